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
_MEASURES = {
    "mass": "kg kgs kgm kilo kilos kilogram kilograms kilogramm kilogrammes kilogramos кг 公斤, "
    "g gr grm gram grams gramm grammes gramos г 克, mg, "
    "t ton tons tonne tonnes, lb lbs pound pounds, stone, oz ounce ounces",
    "volume": "ml, cl, l litre litres liter liters, m3 m³",
    "length": "mm, cm, km, ft",
    "time": "ms, s sec secs seconds, min mins minutes, h hr hrs hour hours, day days",
    "data": "byte bytes, kb, mb, gb, tb, kib, mib, gib, tib",
    "energy": "kcal, cal, kj, w, kw, kwh, mwh",
    "other": "m2 m², pt pts point points, vote votes, seat seats, share shares, pcs, %, ‰, bp bps",
}
_GROUPS = [(kind, group.split()) for kind, text in _MEASURES.items() for group in text.split(",")]
_SPELLINGS = {name: names[0] for _, names in _GROUPS for name in names}
_KINDS = {name: kind for kind, names in _GROUPS for name in names}
_BEFORE = re.compile(rf"([-+−]?)({_CURRENCY})\s*([-+−.,]?\d.*)")
# In accounts, a dash beside the currency is zero, and brackets are a minus sign.
_NIL = re.compile(rf"({_CURRENCY})\s*[-–]|[-–]\s*({_CURRENCY})")
_BRACKETS = re.compile(rf"({_CURRENCY})?\s*\(([^-+−()]*\d[^-+−()]*)\)\s*({_CURRENCY})?")
_AFTER = re.compile(r"(.*\d\.?)\s?([^\d\s.,]\D{0,9}|m[23])")
_IS_CURRENCY = re.compile(_CURRENCY).fullmatch
_HEADING = re.compile(r"[(\[](?:in )?([^()\[\]]+)[)\]]$|(%)$")
_LONGEST = 100


def split_unit(cell: str) -> tuple[str, str]:
    """'R$ 3' is ('3', 'R$'), and '30%' is ('30', '%'). Unknown text stays with the number."""
    cell = cell.strip()
    if len(cell) <= _LONGEST:
        if "(" in cell and (match := _BRACKETS.fullmatch(cell)):
            number, unit = split_unit("".join(match.groups("")))
            return f"-{number}", unit
        if match := _NIL.fullmatch(cell):
            return "0", match[1] or match[2]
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


def kind_of(unit: str) -> str | None:
    """What the unit measures."""
    return "money" if is_currency(unit) else _KINDS.get(unit.strip(". ").lower())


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
            raise InputError(
                f"{place(index)}: the column mixes the units {excerpt(found)} and "
                f"{excerpt(unit)}: convert the values to one unit"
            )
        found = found or unit
    # A currency sign is often left out. But beside 30%, a 0.5 may be a half.
    if found and bare is not None and not _IS_CURRENCY(found) and numbers[bare][-1:].isdigit():
        raise InputError(
            f"{place(bare)}: {excerpt(cells[bare])} has no unit, where other cells have "
            f"{excerpt(found)}: give the unit in all of them, or in none"
        )
    return numbers, found
