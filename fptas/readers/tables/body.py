"""The rows below a table's header, gathered by column."""

import re
from array import array

from fptas.model.errors import InputError, excerpt
from fptas.model.reading import plural
from fptas.readers.cells.numbers import is_missing, is_number
from fptas.readers.document import Document
from fptas.readers.flags import lines_text
from fptas.readers.guesses import Way, ambiguous
from fptas.readers.tables import labels
from fptas.readers.tables.layout import ONE_COLUMN, Layout
from fptas.readers.tables.roles import Roles
from fptas.readers.tables.rows import is_comment, rows, span


class Body:
    """Usual rows pass one quick test, and the rest get a close look."""

    def __init__(self, document: Document, layout: Layout, roles: Roles) -> None:
        self._document, self._layout, self._roles = document, layout, roles
        self._last_line = document.text.count("\n") + 1
        named = [index + 1 for index in range(roles.width) if roles.name(index)]
        self._named_width = max(*named, max(roles.taken.values()) + 1) if named else roles.width
        self._usually_wider = all(len(row) > roles.width for row in roles.sample)
        self.lines = array("i")
        self.cells: dict[int, list[str]] = {index: [] for index in roles.taken.values()}
        self.notable: dict[int, list[str]] = {}  # by position, the rows that may be no items
        self._gather()

    def _gather(self) -> None:
        layout, roles, lines = self._layout, self._roles, self.lines
        top = (layout.units or layout.header or (layout.above or [(0, [])])[-1])[0]
        width, weight, named_width = roles.width, roles.weight, self._named_width
        filled = (i for i in range(width) if 2 * len(roles.cells(i)) > len(roles.sample))
        label = next((index for index in filled if index != weight), weight)
        suspects = labels.lines_with_labels(self._document.text)
        suspects.update(line for line, _ in self._document.unsure)
        kept, last = list(self.cells.items()), None
        has_blanks = self._document.choices.blanks is not None
        for line, row in rows(self._document, layout.delimiter):
            if line <= top:
                continue
            if not (
                len(row) == width
                and row[weight]
                and row[label]
                and row[0][:1] != "#"
                and line not in suspects
                and lines
                and not (named_width < width and row[named_width])
                and not (has_blanks and is_missing(row[weight]))
            ):
                if not self._is_item(line, row):
                    continue
                self.notable[len(lines)] = row
            last = row
            lines.append(line)
            for index, column in kept:
                column.append(row[index])
        if last is None:
            raise InputError("the table has no items")
        self.notable[len(lines) - 1] = last

    def _is_item(self, line: int, row: list[str]) -> bool:
        """An item's row is completed in place."""
        document, weight = self._document, self._roles.weight
        cell, unsure = "".join(row[weight : weight + 1]), document.unsure.get((line, weight))
        if is_comment(row, self._layout.delimiter):
            return False
        # A lone "" is how pandas writes a missing value in a table of one column.
        is_lone = row == [""] and self._roles.width == 1 and not document.delimiter
        if not (any(map(str.strip, row[: self._own_width(row)])) or is_lone or unsure):
            return False
        lines, label = span(line, row), labels.label(row)
        is_kept = document.choices.keeps(line)
        if row[0].startswith("# ") and not is_kept:
            if is_number(cell):
                ways = Way("a comment", f"--skip {line}"), Way("an item", f"--keep {line}")
                raise ambiguous(f"line {line}: {excerpt(row[0])}", *ways)
            return False
        if (unsure or is_missing(cell)) and labels.is_total(label) and not is_kept:
            document.notes.append(f"line {line}, {excerpt(label)}, is skipped")
            document.skipped.append((lines, "a total"))
            return False
        self._check_width(line, row)
        row += [""] * (self._roles.width - len(row))
        if is_missing(cell) and document.choices.blanks == "skip":
            document.skipped.append((lines, "no weight"))
            document.notes.append("rows without a weight are skipped: `fptas read` lists them")
            return False
        if is_missing(cell) and document.choices.blanks == "zero":
            row[weight] = "0"
            document.unsure.pop((line, weight), None)
        elif not cell.strip():
            raise InputError(
                f"line {line}: the weight {unsure or 'is empty'}"
                + (f", in the row {excerpt(label)}" if label else "")
                + f": fill it in, or pass --skip {lines_text([lines])} to leave this row out, "
                "--blanks skip to leave out all such rows, or --blanks zero"
            )
        return True

    def _own_width(self, row: list[str]) -> int:
        """Cells beyond an empty, unnamed column are remarks beside the table."""
        end = self._named_width
        return end if end < self._roles.width and not "".join(row[end : end + 1]) else len(row)

    def _check_width(self, line: int, row: list[str]) -> None:
        width, delimiter = self._roles.width, self._layout.delimiter
        found = f"line {line} has {plural(len(row), 'cell')} where the table has {width}"
        if len(row) < width and line == self._last_line:
            raise InputError(f"{found}: the file is truncated")
        if len(row) != width and delimiter == " ":
            raise InputError(f"{found}: quote any cell that holds a space")
        after = "".join(row[self._roles.weight + 1 : self._roles.weight + 2])
        split_number = delimiter == "," and re.fullmatch("[0-9]{3}(\\.[0-9]+)?", after)
        unnamed = [] if self._document.delimiter else row[self._named_width : self._own_width(row)]
        if (
            any(map(str.strip, row[width:]))
            or any(map(is_number, unnamed))
            or (len(row) > width and split_number and not self._usually_wider)
        ):
            mark = "" if delimiter == ONE_COLUMN else f": quote any cell that holds {delimiter!r}"
            raise InputError(f"line {line} has more cells than the table has columns{mark}")

    def drop(self, positions: set[int]) -> None:
        self.lines = array("i", (x for at, x in enumerate(self.lines) if at not in positions))
        for index, cells in self.cells.items():
            self.cells[index] = [cell for at, cell in enumerate(cells) if at not in positions]

    def rows_at(self, positions: list[int]) -> list[list[str]]:
        """Those that were not kept are split again."""
        if all(at in self.notable for at in positions):
            return [self.notable[at] for at in positions]
        wanted = {self.lines[at] for at in positions}
        return [row for line, row in rows(self._document, self._layout.delimiter) if line in wanted]
