"""What a user can say about a file, by flag or by keyword."""

import argparse
import re
import shlex
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, fields
from typing import Any

from fptas.model.bounds import exact_bounds
from fptas.model.columns import is_single
from fptas.model.errors import InputError, excerpt

FORMATS = (
    *("kplib", "pisinger", "pisinger-csv", "jooken", "opb", "latte"),
    *("csv", "list", "json", "workbook", "lp", "mps"),
)
DECIMALS = ("point", "comma")
SEPARATORS = {"tab": "\t", "space": " ", "none": "\x1f"}  # the last splits nothing

_ROLES = {
    "column": "the weights",
    "bound_column": "how often an item may be taken, or 'none'",
    "lower_column": "how often an item must be taken, or 'none'",
    "unit_column": "the weights' unit, or 'none'",
    "name_column": "the items' names, or 'none'",
    "probability_column": "the items' probabilities, or 'none'",
}
_CHOICES = {"format": FORMATS, "decimal": DECIMALS, "blanks": ("skip", "zero")}
_LINES = re.compile(r"\s*([1-9][0-9]{0,17})(?:-([1-9][0-9]{0,17}))?\s*")


@dataclass(frozen=True)
class Choices:
    """None leaves the matter to detection."""

    format: str | None
    instance: int | None
    sheet: str | None
    encoding: str | None
    separator: str | None
    header: bool | None
    skip: tuple[range, ...]
    keep: tuple[range, ...]
    blanks: str | None
    as_saved: bool
    column: str | None
    bound_column: str | None
    lower_column: str | None
    unit_column: str | None
    name_column: str | None
    probability_column: str | None
    probability_scale: int | None
    bounds: object  # one upper bound for all items
    decimal: str | None
    names: bool
    probabilities: bool | None  # None takes them only if they are plain and valid

    def table_flags(self) -> list[str]:
        """The flags given that only a table can obey."""
        names = (*_ROLES, "separator", "blanks", "probability_scale")
        given = [flag(name) for name in names if getattr(self, name) is not None]
        return given + ["--header"] * bool(self.header) + ["--keep"] * bool(self.keep)

    def keeps(self, line: int) -> bool:
        return any(line in lines for lines in self.keep)


def make_choices(options: Mapping[str, Any]) -> Choices:
    given = dict(options)
    for name, allowed in _CHOICES.items():
        if (value := given[name]) is not None and value not in allowed:
            raise InputError(f"--{name}: {excerpt(value)} is not one of {', '.join(allowed)}")
    for name in ("instance", "probability_scale"):
        if (value := given[name]) is not None and (not isinstance(value, int) or value < 1):
            raise InputError(f"{flag(name)}: {excerpt(value)} is not a whole number ≥ 1")
    if given["header"] not in (None, True, False):
        raise InputError(f"header: {excerpt(given['header'])} is not True, False or None")
    if (bounds := given["bounds"]) is not None:
        is_list = isinstance(bounds, str) and len(bounds.replace(",", " ").split()) > 1
        if is_list or not is_single(bounds):
            raise InputError("--bounds takes one value for a file; a list goes with --weights")
        exact_bounds([bounds], 1, lambda _: "--bounds")
    for name in ("sheet", "separator", *_ROLES):
        given[name] = None if given[name] is None else str(given[name])
    if (separator := given["separator"]) is not None:
        given["separator"] = checked_separator(SEPARATORS.get(separator, separator), "--separator")
    given["names"] = given["names"] or given["name_column"] is not None
    given["skip"], given["keep"] = _lines(given["skip"], "skip"), _lines(given["keep"], "keep")
    return Choices(**given)


def checked_separator(text: str, place: str) -> str:
    text = "\t" if text == r"\t" else text
    if len(text) != 1 or text.isalnum() or text in '".-\n\r\0':
        raise InputError(f"{place}: {excerpt(text)} cannot separate cells")
    return text


def _lines(given: object, name: str) -> tuple[range, ...]:
    """From 4, '4,7-9', or a list of these."""
    if given is None:
        return ()
    several = given if isinstance(given, Iterable) and not isinstance(given, str) else [given]
    spans = []
    for part in (part for each in several for part in str(each).split(",")):
        match = _LINES.fullmatch(part)
        if not (match and (span := range(int(match[1]), int(match[2] or match[1]) + 1))):
            raise InputError(f"--{name}: {excerpt(part)} is not a line such as 4, or a range 7-9")
        spans.append(span)
    return tuple(spans)


def lines_text(spans: Iterable[range]) -> str:
    return ",".join(f"{s[0]}-{s[-1]}" if len(s) > 1 else str(s[0]) for s in spans)


def flag(name: str, value: object = None) -> str:
    """As it is typed in a shell."""
    text = "--" + name.replace("_", "-")
    if value is None:
        return text
    return text + ("=" if str(value).startswith("-") else " ") + shlex.quote(str(value))


def add_reader_arguments(parser: argparse.ArgumentParser) -> None:
    add = parser.add_argument_group("reading the file (`fptas read` shows how)").add_argument
    add("--format", choices=FORMATS, help="default: detected from the content")
    add("--instance", type=int, metavar="K", help="which of a file's instances, counting from 1")
    add("--sheet", help="a workbook's sheet: its name, or its number counting from 1")
    add("--encoding", help="such as cp1251 (default: detected)")
    add("--separator", metavar="S", help=f"of cells: a character, {', '.join(SEPARATORS)}")
    add("--decimal", choices=DECIMALS, help="the decimal mark of a table or list, and of the flags")
    add("--header", choices=("yes", "no"), help="whether a first row of numbers is a header")
    add("--skip", action="append", metavar="LINES", help="lines to leave out, such as 1-3,12")
    add("--keep", action="append", metavar="LINES", help="rows that are items, whatever their name")
    add("--blanks", choices=_CHOICES["blanks"], help="what to do with rows that have no weight")
    add("--as-saved", action="store_true", help="trust a workbook's long numbers and formulas")
    for name, what in _ROLES.items():
        add(flag(name), metavar="COLUMN", help=f"the name or number of the column with {what}")
    add("--probability-scale", type=int, metavar="N", help="100 for percent, 1000 for per mille")
    add(
        "--bounds",
        metavar="U",
        help="how often each item may be taken, such as 3 or inf (default: 1); "
        "with --weights, also one for each, as in 2,1,inf",
    )


def options_from(namespace: argparse.Namespace, **more: object) -> dict[str, Any]:
    options = {each.name: getattr(namespace, each.name, None) for each in fields(Choices)}
    return (
        options | more | {"header": None if namespace.header is None else namespace.header == "yes"}
    )
