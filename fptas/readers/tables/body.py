"""Which of a table's rows are items."""

import re
from collections.abc import Iterator

from fptas.model.errors import InputError, excerpt
from fptas.model.reading import plural
from fptas.readers.cells.numbers import is_number
from fptas.readers.document import Document
from fptas.readers.tables import totals
from fptas.readers.tables.columns import Columns
from fptas.readers.tables.layout import ONE_COLUMN, Layout
from fptas.readers.tables.rows import Row, is_comment, rows

_SUSPECT = ("#", "Total ", "TOTAL ", "total ", "Subtotal ")


class Body:
    """The rows below the header. Usual rows pass one quick test, and the rest a close look."""

    def __init__(self, document: Document, layout: Layout, columns: Columns) -> None:
        self._document, self._layout, self._columns = document, layout, columns
        self._last_line = document.text.count("\n") + 1
        header = layout.header[1] if layout.header else []
        named = [index + 1 for index, name in enumerate(header) if name.strip()]
        needed = max(columns.weight, columns.bound or 0, columns.lower or 0) + 1
        self._named_width = max(*named, needed) if named else columns.width
        self._usually_wider = all(len(row) > columns.width for _, row in layout.sample)
        self._last_filled_line = document.text.rstrip(layout.delimiter + " \n").count("\n") + 1
        self._doubtful: tuple[int, str] | None = None
        self.summary: tuple[int, str] | None = None

    def items(self) -> Iterator[Row]:
        layout, columns = self._layout, self._columns
        top = layout.header or (layout.above[-1] if layout.above else (0, []))
        width, weight = columns.width, columns.weight
        bound = weight if columns.bound is None else columns.bound
        padded, no_summary = self._named_width < width, totals.SUMMARY_LABELS.isdisjoint
        usual = not totals.may_hold_capacity(self._document.text.split("\n", top[0])[-1])
        for line, row in rows(self._document, layout.delimiter):
            if line <= top[0]:
                continue
            if (
                usual
                and len(row) == width
                and row[weight]
                and row[bound]
                and not row[0].startswith(_SUSPECT)
                and no_summary(row)
                and self.summary is None
                and not (padded and row[self._named_width])
            ) or self._is_item(line, row):
                yield line, row
        if self._doubtful:
            self._document.notes.append(totals.counted_note(*self._doubtful))

    def _is_item(self, line: int, row: list[str]) -> bool:
        """An item's row is completed in place."""
        if is_comment(row, self._layout.delimiter):
            return False
        # A lone "" is how pandas writes a missing value in a table of one column.
        if not any(map(str.strip, row)) and (row != [""] or self._columns.width > 1):
            return False
        if self.summary:
            raise totals.not_an_item(*self.summary)
        weight, bound = self._columns.weight, self._columns.bound
        has_weight = weight < len(row) and is_number(row[weight])
        if row[0].startswith("# "):
            if has_weight:
                raise InputError(f"line {line} may be a comment or an item: delete it, or its #")
            return False
        text = totals.label(row)
        if totals.is_summary(text):
            self.summary = line, text
            if totals.is_total(text) and not "".join(row[weight : weight + 1]).strip():
                self._document.notes.append(f"line {line}, {excerpt(text)}, is skipped")
                return False
        elif totals.mentions_total(text) and line < self._last_filled_line:
            self._doubtful = self._doubtful or (line, text)
        self._check_width(line, row)
        row += [""] * (self._columns.width - len(row))
        if not row[weight].strip():
            raise InputError(f"line {line}: the weight is empty")
        if bound is not None and not row[bound].strip():
            if not totals.mentions_total(text):
                raise InputError(f"line {line}: the bound is empty: write 1, or inf for no bound")
            self.summary, row[bound] = (line, text), "1"  # the sum is checked at the end
        return True

    def _check_width(self, line: int, row: list[str]) -> None:
        width, delimiter = self._columns.width, self._layout.delimiter
        found = f"line {line} has {plural(len(row), 'cell')} where the table has {width}"
        if len(row) < width and line == self._last_line:
            raise InputError(f"{found}: the file is truncated")
        if len(row) != width and delimiter == " ":
            raise InputError(found)
        after = "".join(row[self._columns.weight + 1 : self._columns.weight + 2])
        split_number = delimiter == "," and re.fullmatch("[0-9]{3}(\\.[0-9]+)?", after)
        if (
            any(map(str.strip, row[width:]))
            or any(map(is_number, row[self._named_width : width]))
            or (len(row) > width and split_number and not self._usually_wider)
        ):
            mark = "" if delimiter == ONE_COLUMN else f": quote any cell that holds {delimiter!r}"
            raise InputError(f"line {line} has more cells than the table has columns{mark}")
