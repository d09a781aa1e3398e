"""Units and currencies beside a number. They are never converted, so a column may have only one."""

import re
from collections.abc import Sequence

from fptas.model.errors import InputError, excerpt
from fptas.model.numbers import Place

_SIGN = "[$€£¥₹₽₩₺₪₫₱₴₦฿¢]"
_CODES = (
    "USD EUR GBP CHF JPY CNY INR BRL CAD AUD NZD SEK NOK DKK PLN CZK HUF RUB ZAR MXN KRW TRY HKD "
    "SGD BTC ETH"
)
_CURRENCY = rf"(?:[A-Z]{{1,3}})?{_SIGN}|{'|'.join(_CODES.split())}|kr\.?|zł|Kč|Rs\.?|Rp|Fr\.|руб\.?"
# The spellings of one unit stand together. Multipliers such as the k of 3k are left out on purpose.
_MEASURES = (
    "kg kgs kilo kilos kilogram kilograms кг, g gr gram grams г, mg, t ton tons tonne tonnes, "
    "lb lbs pound pounds, stone, oz ounce ounces, ml, cl, l litre litres liter liters, "
    "mm, cm, km, ft, m2 m², m3 m³, ms, "
    "s sec secs seconds, min mins minutes, h hr hrs hour hours, day days, byte bytes, kb, mb, gb, "
    "tb, kib, mib, gib, tib, kcal, cal, kj, w, kw, kwh, mwh, pt pts point points, vote votes, "
    "seat seats, share shares, pcs, %, ‰"
)
_SPELLINGS = {name: group.split()[0] for group in _MEASURES.split(",") for name in group.split()}
_BEFORE = re.compile(rf"([-+−]?)({_CURRENCY})\s?([-+−.,]?\d.*)")
_AFTER = re.compile(r"(.*\d\.?)\s?([^\d\s.,]\D{0,9}|m[23])")
_IS_CURRENCY = re.compile(_CURRENCY).fullmatch
_HEADING = re.compile(r"[(\[](?:in )?([^()\[\]]+)[)\]]$|(%)$")
_LONGEST = 100


def split_unit(cell: str) -> tuple[str, str]:
    """'R$ 3' is ('3', 'R$'), and '30%' is ('30', '%'). Unknown text stays with the number."""
    cell = cell.strip()
    if len(cell) <= _LONGEST:
        if match := _BEFORE.fullmatch(cell):
            return match[1] + match[3], match[2]
        if (match := _AFTER.fullmatch(cell)) and is_unit(match[2]):
            return match[1], match[2]
    return cell, ""


def in_heading(name: str) -> str:
    """The unit of 'Weight (kg)', 'mass [g]' or 'share %', and else nothing."""
    match = _HEADING.search(name[-_LONGEST:])
    unit = "".join(match.groups("")).strip() if match else ""
    return unit if is_unit(unit) and unit != "s" else ""  # 'weight(s)' is a plural


def is_unit(text: str) -> bool:
    return _standard(text) in _SPELLINGS or is_currency(text)


def is_currency(text: str) -> bool:
    return _IS_CURRENCY(text) is not None


def same_unit(first: str, second: str) -> bool:
    if {first.strip(), second.strip()} == {"mg", "Mg"}:  # a milligram and a tonne
        return False
    return _standard(first) == _standard(second)


def _standard(unit: str) -> str:
    unit = unit.strip().removesuffix(".").replace("％", "%")
    # Mb and MB, or mW and MW, differ by case alone.
    if unit.lower() in ("kb", "mb", "gb", "tb", "mwh"):
        return unit.lower() if unit[-1] != "b" or unit.islower() else unit
    return _SPELLINGS.get(unit.lower(), unit)


def without_unit(cells: Sequence[str], place: Place) -> tuple[list[str], str]:
    """The bare numbers, and the unit that they share."""
    numbers, found, bare = [], "", None
    for index, cell in enumerate(cells):
        number, unit = split_unit(cell)
        numbers.append(number)
        if not unit:
            bare = index if bare is None and number.strip("0.,") else bare
        elif found and unit != found and not same_unit(unit, found):
            raise mixed(place(index), found, unit)
        found = found or unit
    # A currency sign is often left out. But beside 30%, a 0.5 may be a half.
    if found and bare is not None and not _IS_CURRENCY(found) and numbers[bare][-1:].isdigit():
        raise InputError(
            f"{place(bare)}: {excerpt(cells[bare])} has no unit, where other cells have "
            f"{excerpt(found)}: give the unit in all of them, or in none"
        )
    return numbers, found


def mixed(place: str, first: str, second: str) -> InputError:
    return InputError(
        f"{place}: the column mixes the units {excerpt(first)} and {excerpt(second)}: "
        "convert the weights to one unit"
    )
