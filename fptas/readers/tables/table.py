"""CSV, TSV and other delimited tables, with one item a row."""

import re
from collections.abc import Iterable
from fractions import Fraction

from fptas.model.columns import Column
from fptas.model.errors import InputError, excerpt
from fptas.model.numbers import exact_column
from fptas.model.problem import Problem, make_problem
from fptas.readers.cells import units
from fptas.readers.cells.numbers import is_missing, measured_column, plain_column
from fptas.readers.document import Document, note_gaps
from fptas.readers.flags import SEPARATORS
from fptas.readers.guesses import Way, ambiguous
from fptas.readers.tables import headings, markdown
from fptas.readers.tables.body import Body
from fptas.readers.tables.columns import YES_AND_NO
from fptas.readers.tables.commented import uncomment_header
from fptas.readers.tables.layout import Layout, find_layout
from fptas.readers.tables.rivals import weigh_rivals
from fptas.readers.tables.roles import Roles
from fptas.readers.tables.sheet_marks import PERCENTAGE
from fptas.readers.tables.top import check_row_names, check_top
from fptas.readers.tables.totals import Summaries
from fptas.readers.tables.unit_column import check_unit

_ROLES = {
    "column": "weights",
    "bound_column": "bounds",
    "lower_column": "lower bounds",
    "probability_column": "probabilities",
    "unit_column": "unit",
    "name_column": "name",
}


def read_table(document: Document) -> Problem:
    if not (document.delimiter or document.choices.separator) and markdown.is_drawn(document):
        markdown.undraw(document)
    if document.text.startswith("#") and document.choices.header is not False:
        uncomment_header(document)
    table = _Table(document, find_layout(document))
    try:
        return table.problem()
    except InputError as error:
        if not re.search("is not a (finite |whole )?number|is empty$", str(error)):
            raise
        is_blank = any(map(is_missing, table.body.cells[table.roles.weight]))
        ways = ", or with --blanks skip all rows without a weight" * is_blank
        raise InputError(f"{error}: correct it, or leave its row out with --skip{ways}") from None


class _Table:
    def __init__(self, document: Document, layout: Layout) -> None:
        self.document, self.layout, self.choices = document, layout, document.choices
        check_top(layout, document)
        self.roles = Roles(layout, document)
        check_row_names(self.roles, layout, document)
        weigh_rivals(self.roles, document)
        self.body = Body(document, layout, self.roles)

    def problem(self) -> Problem:
        document, roles, body = self.document, self.roles, self.body
        self._check_sure(roles.weight, "weight")
        items = self._items()
        if summaries := Summaries(items, body, roles, document).proven():
            body.drop(summaries)
            items = self._items()
        note_gaps(body.lines, document)
        if roles.unit is not None:
            check_unit(roles, roles.unit, body.cells[roles.unit], self._place, document)
        document.unit = document.unit or units.in_heading(self._heading(roles.weight))
        self._check_shown(self._shown(roles.weight))
        if roles.label is not None:
            document.names = tuple(map(str.strip, body.cells[roles.label]))
        if roles.probability is not None:
            try:
                document.probabilities = self._probabilities(roles.probability)
            except InputError as error:
                if self.choices.probabilities or self.choices.probability_column:
                    raise
                document.notes.append(f"the probabilities are left out: {error}")
                del roles.taken["probability_column"], document.found["probability_column"]
        self._record()
        return items.bounded(self._bounds(), lambda index: f"{self._place(index)}, bound")

    def _place(self, index: int) -> str:
        return f"line {self.body.lines[index]}"

    def _heading(self, index: int) -> str:
        """With the unit that a second row of the header gives."""
        below = self.layout.units[1][index : index + 1] if self.layout.units else []
        unit = "".join(below).strip(" ()[]")
        return self.roles.name(index) + (f" ({unit})" if unit else "")

    def _items(self) -> Problem:
        roles = self.roles
        cells = self.body.cells[roles.weight]
        beside = (cell for i in roles.numeric if i != roles.weight for cell in roles.cells(i))
        weights = measured_column(cells, self._place, self.document, self.layout.delimiter, beside)
        return make_problem(weights, weight_place=self._place)

    def _numbers(self, index: int, what: str, spelt: dict[str, str] | None = None) -> Column:
        self._check_sure(index, what)
        cells = self.body.cells[index]
        if spelt:
            cells = [spelt.get(cell.strip().lower(), cell) for cell in cells]
        if units.split_unit(cells[0])[1] == "pcs":
            cells = units.without_unit(cells, self._place)[0]
        if "" in cells:
            raise InputError(f"{self._place(cells.index(''))}: the {what} is empty")
        return plain_column(cells, self._place, self.document, self.layout.delimiter)

    def _bounds(self) -> object:
        roles, highs = self.roles, self.choices.bounds
        if roles.bound is not None:
            if highs is not None:
                raise InputError(
                    "--bounds does not apply: the table has bounds, unless you pass "
                    "--bound-column none"
                )
            highs = self._numbers(roles.bound, "bound")
        if roles.lower is None:
            return highs
        lows = self._numbers(roles.lower, "lower bound", YES_AND_NO)
        if roles.bound is not None:
            assert isinstance(highs, Iterable)
            return list(zip(lows, highs, strict=True))
        if highs is None and self.choices.bound_column is None and {*map(str, lows)} != {"0"}:
            raise ambiguous(
                f"{roles.title(roles.lower)}, with no upper bounds beside it,",
                Way("lower bounds", "--bounds 1, --bounds inf or --bound-column"),
                Way("an unrelated column", "--lower-column none"),
            )
        return [(low, 1 if highs is None else highs) for low in lows]

    def _probabilities(self, column: int) -> tuple[Fraction, ...]:
        def place(index: int) -> str:
            return f"{self._place(index)}, probability"

        self._check_sure(column, "probability")
        cells, document = self.body.cells[column], self.document
        numbers, unit = units.without_unit(cells, place)
        if unit and headings.scale_in(unit) == 1:
            raise InputError(f"a probability cannot be in {excerpt(unit)}")
        plain = plain_column(numbers, place, document, self.layout.delimiter)
        values, scale = exact_column(plain, "probabilities", place)
        whole = self.choices.probability_scale or headings.scale_in(unit)
        if not (unit or self.choices.probability_scale):
            whole = self._guessed_scale(column, 0 < values.max() <= scale)
        document.found["probability_scale"] = whole
        if (wrong := (values < 0) | (values.astype(object) > scale * whole)).any():
            index = int(wrong.argmax())
            raise InputError(
                f"{place(index)}: {excerpt(cells[index])} is not from 0 to {whole}: "
                "--probability-scale gives the value of certainty, as 100 does for percent"
            )
        return tuple(Fraction(value, scale * whole) for value in values.tolist())

    def _guessed_scale(self, column: int, are_small: bool) -> int:
        """From the heading, a column of % signs beside it, or a workbook's display."""
        shown, beside = set(self._shown(column)), set(self.roles.cells(column + 1))
        signs = [self._heading(column), *shown - {PERCENTAGE}, *beside & {"%", "‰"}]
        whole = 1 if shown == {PERCENTAGE} else headings.scale_in(" ".join(signs))
        if whole > 1 and (are_small or PERCENTAGE in shown):
            cause = "no value is above 1" if are_small else "only some cells are percentages"
            raise ambiguous(
                f"column {excerpt(self._heading(column))}, where {cause},",
                Way(f"parts in {whole:,}", f"--probability-scale {whole}"),
                Way("plain probabilities", "--probability-scale 1"),
            )
        return whole

    def _shown(self, column: int) -> dict[str, int]:
        """The units that a workbook shows in this column, each with a line. Zero fits any."""
        shown, cells = self.document.shown, self.body.cells[column]
        pairs = zip(self.body.lines, cells, strict=True) if shown else ()
        return {shown.get((line, column), ""): line for line, cell in pairs if cell != "0"}

    def _check_shown(self, shown: dict[str, int]) -> None:
        first, *others = [unit for unit in shown if unit] or [""]
        other = next((unit for unit in others if not units.same_unit(unit, first)), None)
        if other and not self.choices.as_saved:
            raise InputError(
                f"line {shown[other]}: the weights are shown in the mixed units {excerpt(first)} "
                f"and {excerpt(other)}: convert them to one unit, or pass --as-saved"
            )
        if PERCENTAGE in shown:
            self.document.unit, self.document.whole = "%", 1
            self.document.notes.append("a weight that is shown as 30% is read as 0.3")
        elif not other:
            self.document.unit = self.document.unit or first

    def _check_sure(self, column: int, what: str) -> None:
        """A workbook's cell may show a number that was never saved, or was rounded."""
        if not (unsure := self.document.unsure):
            return
        for line, cell in zip(self.body.lines, self.body.cells[column], strict=True):
            if cause := unsure.get((line, column)):
                way = "; pass --as-saved if the saved value is right" if cell else ": fill it in"
                raise InputError(f"line {line}: the {what} {cause}{way}")

    def _record(self) -> None:
        document, roles, layout = self.document, self.roles, self.layout
        uses = {index: _ROLES[option] for option, index in roles.taken.items()}
        document.columns = [(roles.name(index), uses.get(index)) for index in range(roles.width)]
        document.header_line = layout.header[0] if layout.header else None
        document.found["header"] = "yes" if layout.header else "no"
        if not document.delimiter:
            names = {character: name for name, character in SEPARATORS.items()}
            document.found["separator"] = names.get(layout.delimiter, layout.delimiter)
        used = (f"{role} from {roles.title(at)}" for at, role in uses.items() if role.endswith("s"))
        document.notes.append(", ".join(used) + ("" if roles.names else "; there is no header"))
