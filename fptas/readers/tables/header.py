"""A table's columns: their names, their first cells, and how a flag or a message refers to them."""

from fptas.model.errors import InputError, excerpt
from fptas.readers.tables import headings
from fptas.readers.tables.layout import Layout

_LISTED = 8


class Header:
    def __init__(self, layout: Layout) -> None:
        self.sample = [row for _, row in layout.sample]
        self.names = layout.header[1] if layout.header else []
        line, first = layout.header or layout.sample[0]
        self.place = f"line {line}"
        self.width = len(first)
        self.numeric = [
            index
            for index in range(self.width)
            if any(map(headings.looks_like_value, self.cells(index)))
        ]

    def name(self, index: int) -> str:
        return self.names[index].strip() if index < len(self.names) else ""

    def title(self, index: int) -> str:
        return f"column {excerpt(self.name(index)) if self.name(index) else index + 1}"

    def cells(self, index: int) -> list[str]:
        """The first of this column's cells that hold something."""
        return [cell for row in self.sample if index < len(row) and (cell := row[index].strip())]

    def unfilled(self) -> list[int]:
        """Named columns that are empty so far, and may be weights that are missing."""
        return [index for index in range(self.width) if self.name(index) and not self.cells(index)]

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

    def find(self, given: str, flag: str) -> int:
        if not (found := self.matching(given)):
            columns = self.listed(list(range(self.width)))
            raise InputError(f"{flag}: {excerpt(given)} is not in the table, which has {columns}")
        return self.single(found, excerpt(given), flag)

    def find_optional(self, given: str, flag: str) -> int | None:
        absent = given.lower() == "none" and not headings.named(self.names, given)
        return None if absent else self.find(given, flag)

    def single(self, found: list[int], what: str, flag: str) -> int:
        if len(found) > 1:
            raise InputError(
                f"{self.place}: {self.listed(found)} could each be {what}: "
                f"choose with {flag}, by name or by number, as in {flag} '#{found[0] + 1}'"
            )
        return found[0]

    def listed(self, indices: list[int]) -> str:
        titles = [
            f"{index + 1} {excerpt(self.name(index))}" if self.name(index) else str(index + 1)
            for index in indices[:_LISTED]
        ]
        more = ", …" if len(indices) > _LISTED else ""
        return ("column " if len(titles) == 1 else "columns ") + ", ".join(titles) + more
