"""A table's columns: their names, their first cells, and how a flag or a message refers to them."""

import re
from fractions import Fraction

from fptas.model.errors import InputError, excerpt
from fptas.readers.cells.numbers import is_infinite, is_missing, is_number, rough
from fptas.readers.flags import flag
from fptas.readers.guesses import Way, ambiguous
from fptas.readers.tables import headings
from fptas.readers.tables.layout import Layout

YES_AND_NO = {
    **dict.fromkeys(("yes", "y", "true", "x", "ja"), "1"),
    **dict.fromkeys(("no", "n", "false", "nein"), "0"),
}
_LISTED = 6


class Columns:
    def __init__(self, layout: Layout) -> None:
        self.sample = [row for _, row in layout.sample]
        self.names = layout.header[1] if layout.header else []
        line, first = layout.header or layout.sample[0]
        self.place = f"line {line}"
        self.width = len(first)
        self.is_cut = layout.is_cut
        self.numeric = set(filter(self._is_numeric, range(self.width)))

    def name(self, index: int) -> str:
        return self.names[index].strip() if index < len(self.names) else ""

    def title(self, index: int) -> str:
        return f"column {excerpt(self.name(index)) if self.name(index) else index + 1}"

    def cells(self, index: int) -> list[str]:
        """The first of this column's cells that hold something."""
        cells = (row[index].strip() for row in self.sample if index < len(row))
        return [cell for cell in cells if not is_missing(cell)]

    def values(self, index: int) -> list[Fraction | None]:
        """One for each of the first rows. Yes and no are 1 and 0."""
        cells = ("".join(row[index : index + 1]).strip() for row in self.sample)
        return [rough(YES_AND_NO.get(cell.lower(), cell)) for cell in cells]

    def _is_numeric(self, index: int) -> bool:
        """Whether most cells are numbers. One name such as 1984 or 3M does not make it so."""
        cells = self.cells(index)
        numbers, endless = sum(map(is_number, cells)), sum(map(is_infinite, cells))
        return numbers > 0 and 2 * (numbers + endless) >= len(cells) + (index == 0)

    def holds_counts(self, index: int) -> bool:
        """Whether the values could be bounds, and would change the count as such."""
        known = {value for value in self.values(index) if value is not None}
        is_whole = all(value >= 0 and value.denominator == 1 for value in known)
        cells = self.cells(index)
        is_endless = any(map(is_infinite, cells))
        if index not in self.numeric:
            return is_endless and all(map(is_infinite, cells))
        return is_whole and (is_endless or bool(known - {1}) or self.is_cut)

    def affix(self, index: int) -> str | None:
        """What stands around a number in every cell, as in 'Ksh 3', '5 st' or '2k' and '1.5M'."""
        forms = {re.sub(r"\d([\d.,' ]*\d)?", "0", cell[:40]) for cell in self.cells(index)}
        forms = {re.sub(r"(?i)0 ?(k|m|mn|mio|b|bn)$", "0k", form) for form in forms}
        return forms.pop() if len(forms) == 1 and "".join(forms).count("0") == 1 else None

    def is_identifier(self, index: int) -> bool:
        """Whether it is named as one, and does not hold small numbers that repeat."""
        values = [value for value in self.values(index) if value is not None]
        repeats = len(set(values)) < len(values) and max(values) < 1000
        return headings.is_label(self.name(index)) and not repeats

    def counts_rows(self, index: int) -> bool:
        """Whether the column is an index, as pandas and R write one, or looks like one."""
        if index == 0 and self.width > 1 and headings.words(self.name(0)) in ("", "unnamed 0"):
            return True
        cells = self.cells(index)[:3]
        counts = any(cells == [str(k + i) for i in range(len(cells))] for k in (0, 1))
        return counts and headings.is_label(self.name(index))

    def matching(self, given: str) -> list[int]:
        """The columns with this name or number. #2 is a number, even if a column is named 2."""
        number = given.removeprefix("#")
        found = headings.named(self.names, given)
        if number.isdecimal() and len(number) < 9 and 1 <= int(number) <= self.width:
            exact = [i for i in found if number == given or self.name(i) == given]
            return sorted({*exact, int(number) - 1})
        return found

    def find(self, given: str, option: str) -> int | None:
        """None is for the word 'none', which every column but the weights' may be."""
        if found := self.matching(given):
            return self.single(found, excerpt(given), option)
        if given.lower() == "none" and option != "column":
            return None
        columns = self.listed(list(range(self.width)))
        raise InputError(
            f"{flag(option)}: {excerpt(given)} is not in the table, which has {columns}"
        )

    def single(self, found: list[int], what: str, option: str) -> int:
        if len(found) > 1:
            ways = [self.way(index, option, self.title(index)) for index in found[:_LISTED]]
            ways += [Way("another", f"{flag(option)} and a name")] * (len(found) > _LISTED)
            raise ambiguous(f"{self.place}: the column of {what}", *ways)
        return found[0]

    def reference(self, index: int) -> str:
        """What a flag calls the column: its name, if that is plain and its alone."""
        name = self.name(index)
        is_plain = name.isprintable() and 0 < len(name) <= 40 and not is_number(name)
        return name if is_plain and self.matching(name) == [index] else f"#{index + 1}"

    def way(self, index: int, option: str, meaning: str) -> Way:
        return Way(meaning, flag(option, self.reference(index)))

    def listed(self, indices: list[int]) -> str:
        titles = [
            f"{index + 1} {excerpt(self.name(index))}" if self.name(index) else str(index + 1)
            for index in indices[: 2 * _LISTED]
        ]
        more = ", …" if len(indices) > len(titles) else ""
        return ("column " if len(titles) == 1 else "columns ") + ", ".join(titles) + more
