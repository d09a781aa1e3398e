"""Numbers as people and spreadsheets write them, turned into plain notation."""

import re
import unicodedata
from collections.abc import Iterable, Sequence
from fractions import Fraction

import numpy as np

from fptas.model import limits
from fptas.model.errors import InputError, excerpt
from fptas.model.integers import IntArray
from fptas.model.numbers import Place, exact_number
from fptas.readers.cells.units import is_currency, split_unit, without_unit
from fptas.readers.document import Document
from fptas.readers.flags import DECIMALS
from fptas.readers.guesses import Evidence, Way, ambiguous, doubt_if, settle

_LONGEST = 2 * limits.MAX_DIGITS
_ODD = re.compile(r"[^0-9.eE+/-]")
_PERHAPS_UNIT = re.compile(r"[^0-9.,eE+/ -]")
_LOOKALIKES = str.maketrans("−–‐‑－＋．，’\xa0\u202f\u2009", "-----+.,'   ")
_FRACTION = re.compile(r"[+-]?[0-9]++ ?/ ?[0-9]++")
_SHORT_INTEGERS = re.compile(r"(?:[+-]?[0-9]{1,18}\n)*+")
_MISSING = re.compile(r"(?i)[+-]?nan|n/?a|null|none|#[A-Z/0]+[!?]?|[-?.–—]*")
_BLOCK = 1 << 16


def _notation(mark: str, separator: str) -> re.Pattern[str]:
    western = rf"[1-9]\d{{0,2}}(?P<gap>[{separator} '_])\d{{3}}(?:(?P=gap)\d{{3}})*+"
    indian = rf"[1-9]\d?(?:[{separator}]\d\d(?!\d))++[{separator}]\d{{3}}"
    return re.compile(
        rf"([+-]?)(?=[{mark}]?\d)({western}|{indian}|\d*+)(?:[{mark}](\d*+))?([eE][+-]?\d++)?",
        re.ASCII,
    )


_NOTATIONS = {"point": _notation(".", ","), "comma": _notation(",", ".")}
_NO_GAPS = str.maketrans("", "", ".,'_ ")


def is_number(cell: str) -> bool:
    """Whether the cell is a number under either decimal mark, perhaps with a unit."""
    return any(spellings(split_unit(cell)[0]))


def is_missing(cell: str) -> bool:
    return _MISSING.fullmatch(cell.strip()) is not None


def is_infinite(cell: str) -> bool:
    return cell.strip().lstrip("+-").lower() in ("inf", "infinity", "∞", "unbounded", "unlimited")


def looks_like_value(cell: str) -> bool:
    """Whether the cell holds a number, a damaged one, or a sign that one is missing."""
    if not (cell := cell.strip()):
        return False
    is_odd = re.match(r"(?i)[(+−-]?(\.?\d|(inf|infinity|∞)$)", cell) is not None
    return is_odd or is_missing(cell) or is_number(cell)


def rough(cell: str) -> Fraction | None:
    """The cell's number under whichever mark fits. It serves as evidence, and never as a weight."""
    plain = next(filter(None, spellings(split_unit(cell)[0])), "")
    is_short = re.fullmatch(r"[+-]?[0-9.]{1,40}(e-?[0-9]{1,2})?", plain)
    return Fraction(plain) if is_short else None


def spellings(text: str) -> list[str | None]:
    """The number in plain notation under a decimal point, and under a decimal comma."""
    return [_plain(_tidy(text), mark) for mark in DECIMALS]


def spelt_number(text: str, flag: str, mark: str | None) -> str:
    """A flag's value in plain notation. `mark` is the file's decimal mark, if that is known."""
    point, comma = spellings(text)
    if mark == "comma":
        return comma or point or text
    if mark is None and "," in text and comma is not None:
        raise InputError(
            f"{flag}: the comma in {excerpt(text)} is ambiguous: write "
            + " or ".join(filter(None, (point, comma)))
        )
    return point or text


def packed(cells: Sequence[str]) -> Sequence[str] | IntArray:
    """An int64 array if every cell is a short integer, which is the usual case; else the cells."""
    values = np.empty(len(cells), np.int64)
    for start in range(0, len(cells), _BLOCK):
        block = cells[start : start + _BLOCK]
        joined = "\n".join(block) + "\n"
        if joined.count("\n") != len(block) or not _SHORT_INTEGERS.fullmatch(joined):
            return cells
        values[start : start + _BLOCK] = np.fromstring(joined, np.int64, sep="\n")
    return values


def measured_column(
    cells: Sequence[str],
    place: Place,
    document: Document,
    delimiter: str = "",
    beside: Iterable[str] = (),
) -> Sequence[str] | IntArray:
    """As `plain_column`, for the weights, which may carry a unit."""
    if (integers := packed(cells)) is not cells:
        return integers
    if _PERHAPS_UNIT.search(joined := "".join(cells)):
        cells, document.unit = without_unit(cells, place)
        if document.unit:
            document.notes.append(f"the weights are in {excerpt(document.unit)}")
        if "(" in joined:
            document.notes.append("a weight in brackets is read as negative")
    return plain_column(cells, place, document, delimiter, beside)


def plain_column(
    cells: Sequence[str],
    place: Place,
    document: Document,
    delimiter: str = "",
    beside: Iterable[str] = (),
) -> Sequence[str] | IntArray:
    """The cells, fit for `make_problem`, which reports those that are no numbers at all.

    One decimal mark holds for a whole document, so a mark that these cells prove is stored there.
    Where they prove none, the cells `beside` them are evidence.
    """
    if (integers := packed(cells)) is not cells:
        return integers
    if max(map(len, cells)) > _LONGEST:
        index = next(index for index, cell in enumerate(cells) if len(cell) > _LONGEST)
        exact_number(cells[index], place(index))  # refuses it, before any work is spent on it
    odd = _ODD.search("".join(cells)) is not None
    tidied = [_tidy(cell) for cell in cells] if odd else cells
    mark = document.decimal or _infer_mark(tidied, place, document, delimiter, beside)
    if mark == "point" and not odd:
        return cells
    plain = []
    for index, cell in enumerate(tidied):
        number = cell if cell.isdigit() else _plain(cell, mark)
        if number is None and is_number(cell):
            raise InputError(
                f"{place(index)}: {excerpt(cell)} does not fit the file's decimal {mark}"
            )
        plain.append(cells[index] if number is None else number)
    return packed(plain)


def _tidy(cell: str) -> str:
    if not cell.isascii():
        # Not NFKC, which would turn 10² into 102.
        cell = cell.translate(_LOOKALIKES)
        cell = re.sub(r"[^\D0-9]", lambda digit: str(unicodedata.decimal(digit[0])), cell)
    return cell.strip()


def _plain(cell: str, mark: str) -> str | None:
    match = _NOTATIONS[mark].fullmatch(cell)
    if match is None:
        return cell if _FRACTION.fullmatch(cell) else None
    sign, whole, _, decimals, exponent = match.groups("")
    if not whole.isdigit():
        whole = whole.translate(_NO_GAPS)
    return f"{sign}{whole}.{decimals}{exponent}" if decimals else f"{sign}{whole}{exponent}"


def _infer_mark(
    cells: Sequence[str], place: Place, document: Document, delimiter: str, beside: Iterable[str]
) -> str:
    doubtful = None
    for index, cell in enumerate(cells):
        if "." not in cell and "," not in cell:
            continue
        if not any(spellings(cell)):
            return "point"  # the error about this cell comes first
        if mark := _proven_mark(cell):
            if mark == "comma" or any("," in other for other in cells):
                document.notes.append(f"the decimal mark is a {mark}, as in {excerpt(cell)}")
            document.decimal = mark
            return mark
        if doubtful is None or ("," in cell and "," not in cells[doubtful]):
            doubtful = index
    if doubtful is None:
        return "point"
    cell = cells[doubtful]
    subject = f"{place(doubtful)}: {excerpt(cell)}"
    ways = {
        mark: Way(f"{_plain(cell, mark)}, with a decimal {mark}", f"--decimal {mark}")
        for mark in DECIMALS
    }
    shown = {*filter(None, (_proven_mark(split_unit(other)[0]) for other in beside))}
    # Three decimals throughout are ordinary. Beside 950, a 1.250 may well be a thousand and more.
    beside_hundreds = any(len(other) <= 3 and other.isdigit() for other in cells)
    if "," in cell or delimiter == ";" or (beside_hundreds and delimiter != ","):
        if len(shown) != 1:
            raise ambiguous(subject, *ways.values())
        document.decimal = mark = shown.pop()
        taken = ways.pop(mark)
        settle(subject, ways.popitem()[1], taken, Evidence.PROOF, document.notes)
        return mark
    # Money has no third decimal, and weights beside probabilities are losses.
    has_chances = "probability_column" in document.found
    is_money = is_currency(document.unit) or has_chances
    is_doubtful = (shown or is_money) if delimiter != "," else (shown and has_chances)
    settle(
        subject,
        ways["point"],
        ways["comma"],
        doubt_if(is_doubtful and "point" not in shown),
        document.notes,
    )
    document.found["decimal"] = "point"
    return "point"


def _proven_mark(cell: str) -> str | None:
    point, comma = spellings(cell)
    return None if bool(point) == bool(comma) else "point" if point else "comma"
