"""Numbers as people and spreadsheets write them, turned into plain notation."""

import re
import unicodedata
from collections.abc import Sequence

from fptas.model import limits
from fptas.model.errors import InputError, excerpt
from fptas.model.integers import IntArray
from fptas.model.numbers import Place, exact_number
from fptas.readers.cells.literals import packed
from fptas.readers.cells.units import split_unit, without_unit
from fptas.readers.choices import DECIMALS
from fptas.readers.document import Document

_LONGEST = 2 * limits.MAX_DIGITS
_ODD = re.compile(r"[^0-9.eE+/-]")
_PERHAPS_UNIT = re.compile(r"[^0-9.,eE+/ -]")
_LOOKALIKES = str.maketrans("−–‐‑－＋．，’\xa0\u202f\u2009", "-----+.,'   ")
_FRACTION = re.compile(r"[+-]?[0-9]++ ?/ ?[0-9]++")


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
    cell = _tidy(split_unit(cell)[0])
    return any(_plain(cell, mark) is not None for mark in DECIMALS)


def spelt_number(text: str, flag: str, mark: str | None) -> str:
    """A flag's value in plain notation. `mark` is the file's decimal mark, if that is known."""
    point, comma = (_plain(_tidy(text), each) for each in DECIMALS)
    if mark == "comma":
        return comma or point or text
    if mark is None and "," in text and comma is not None:
        raise InputError(
            f"{flag}: the comma in {excerpt(text)} is ambiguous: write "
            + " or ".join(filter(None, (point, comma)))
        )
    return point or text


def measured_column(
    cells: Sequence[str], place: Place, document: Document, delimiter: str = ""
) -> Sequence[str] | IntArray:
    """As `plain_column`, for the weights, which may carry a unit."""
    if (integers := packed(cells)) is not cells:
        return integers
    if _PERHAPS_UNIT.search("".join(cells)):
        cells, document.unit = without_unit(cells, place)
        if document.unit:
            document.notes.append(f"the weights are in {excerpt(document.unit)}")
    return plain_column(cells, place, document, delimiter)


def plain_column(
    cells: Sequence[str], place: Place, document: Document, delimiter: str = ""
) -> Sequence[str] | IntArray:
    """The cells, fit for `make_problem`, which reports those that are no numbers at all.

    One decimal mark holds for a whole document, so a mark that these cells prove is stored there.
    """
    if (integers := packed(cells)) is not cells:
        return integers
    if max(map(len, cells)) > _LONGEST:
        index = next(index for index, cell in enumerate(cells) if len(cell) > _LONGEST)
        exact_number(cells[index], place(index))  # refuses it, before any work is spent on it
    odd = _ODD.search("".join(cells)) is not None
    tidied = cells
    if odd:
        tidied = [_tidy(cell) for cell in cells]
    mark = document.decimal or _infer_mark(tidied, place, document, delimiter)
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


def _infer_mark(cells: Sequence[str], place: Place, document: Document, delimiter: str) -> str:
    doubtful = None
    for index, cell in enumerate(cells):
        if "." not in cell and "," not in cell:
            continue
        fitting = [mark for mark in DECIMALS if _plain(cell, mark) is not None]
        if not fitting:
            return "point"  # the error about this cell comes first
        if len(fitting) == 1:
            document.decimal = fitting[0]
            if document.decimal == "comma" or any("," in other for other in cells):
                document.notes.append(
                    f"the decimal mark is a {document.decimal}, as in {excerpt(cell)}"
                )
            return document.decimal
        if doubtful is None or ("," in cell and "," not in cells[doubtful]):
            doubtful = index
    if doubtful is None:
        return "point"
    cell = cells[doubtful]
    # Three decimals throughout are ordinary. Beside 950, a 1.250 may well be a thousand and more.
    beside_hundreds = any(len(other) <= 3 and other.isdigit() for other in cells)
    if "," in cell or delimiter == ";" or (beside_hundreds and delimiter != ","):
        point, comma = (_plain(cell, mark) for mark in DECIMALS)
        raise InputError(
            f"{place(doubtful)}: {excerpt(cell)} is ambiguous: "
            f"pass --decimal point for {point}, or --decimal comma for {comma}"
        )
    document.notes.append(f"the point in {excerpt(cell)} is read as a decimal point")
    return "point"
