"""CSV, TSV and other delimited tables, with one item a row."""

import re
from array import array
from collections.abc import Iterable
from fractions import Fraction
from itertools import islice

from fptas.model.columns import Column
from fptas.model.errors import InputError, excerpt
from fptas.model.numbers import Place, exact_column
from fptas.model.problem import Problem, make_problem
from fptas.model.reading import plural
from fptas.readers.cells import units
from fptas.readers.cells.numbers import is_number, measured_column, plain_column
from fptas.readers.document import Document, note_gaps, numbered_header
from fptas.readers.tables import markdown, totals
from fptas.readers.tables.body import Body
from fptas.readers.tables.columns import YES_AND_NO, Columns
from fptas.readers.tables.layout import Layout, find_layout


def read_table(document: Document) -> Problem:
    if not document.delimiter and markdown.is_drawn(document):
        markdown.undraw(document)
    if document.text.startswith("#") and document.choices.header is not False:
        from fptas.readers.tables.commented import uncomment_header

        uncomment_header(document)
    layout = find_layout(document)
    _check_above(layout, document)
    _check_first_row(layout, document)
    columns = Columns(layout, document)
    _check_row_names(columns, layout, document)
    _note_columns(columns, document)
    roles = (columns.weight, columns.bound, columns.lower, columns.probability, columns.label)
    cells: dict[int, list[str]] = {i: [] for i in (*roles, *columns.units) if i is not None}
    body, lines = Body(document, layout, columns), array("i")
    kept = list(cells.items())
    row: list[str] = []
    for line, row in body.items():
        lines.append(line)
        for index, column in kept:
            column.append(row[index])
    if not lines:
        raise InputError("the table has no items")
    note_gaps(lines, document)

    def place(index: int) -> str:
        return f"line {lines[index]}"

    weights = measured_column(cells[columns.weight], place, document, layout.delimiter)
    for index in columns.units:
        _check_unit(cells[index], columns.title(index), place, document)
    document.unit = document.unit or units.in_heading(columns.name(columns.weight))
    highs = document.choices.bounds
    if columns.bound is not None:
        if highs is not None:
            raise InputError(
                "--bounds does not apply: the table has bounds, unless you pass --bound-column none"
            )
        highs = plain_column(cells[columns.bound], place, document, layout.delimiter)

    def problem_with(bounds: object, size: int) -> Problem:
        return make_problem(
            weights[:size],
            bounds=bounds,
            weight_place=place,
            bound_place=lambda index: f"{place(index)}, bound",
        )

    problem = (
        problem_with(highs, len(lines)) if columns.lower is None else problem_with(None, len(lines))
    )
    earlier = [cells for line, cells in layout.sample if line < lines[-1]]
    items = totals.without_total(problem, lines[-1], row, earlier, document)
    size = len(items)
    if body.summary and body.summary[0] == lines[-1] and size == len(problem):
        raise totals.not_an_item(*body.summary)
    if columns.lower is not None:
        spelt = [YES_AND_NO.get(cell.strip().lower(), cell) for cell in cells[columns.lower][:size]]
        lows = plain_column(spelt, place, document, layout.delimiter)
        items = problem_with(_pairs(lows, highs, columns, document), size)
    if columns.label is not None:
        document.names = tuple(name.strip() for name in cells[columns.label][:size])
    if columns.probability is not None:
        try:
            document.probabilities = _probabilities(
                cells[columns.probability][:size],
                columns.name(columns.probability),
                place,
                document,
                layout.delimiter,
            )
        except InputError:
            if document.choices.probabilities or document.choices.probability_column:
                raise
    return items


def _note_columns(columns: Columns, document: Document) -> None:
    roles = {"weights": columns.weight, "bounds": columns.bound, "lower bounds": columns.lower}
    if document.choices.probabilities:
        roles["probabilities"] = columns.probability
    used = (f"{role} from {columns.title(at)}" for role, at in roles.items() if at is not None)
    document.notes.append(", ".join(used) + ("" if columns.names else "; there is no header"))


def _check_first_row(layout: Layout, document: Document) -> None:
    if layout.header is None and document.choices.header is None and len(layout.sample) > 1:
        line, row = layout.sample[0]
        if all(cell.strip() == str(index) for index, cell in enumerate(row)):
            raise numbered_header(line, layout.delimiter.join(row))


def _check_row_names(columns: Columns, layout: Layout, document: Document) -> None:
    """R leaves its row numbers unnamed. With an empty last column, that looks like a stray tab."""
    if columns.weight or columns.width < 2 or layout.header is None or len(layout.sample) < 2:
        return
    texts = ["", *islice(document.lines(), layout.sample[-1][0])]
    tabs = texts[layout.header[0]].count("\t")
    if all(
        row[0] == str(number) and (len(row) > columns.width or texts[line].count("\t") > tabs > 0)
        for number, (line, row) in enumerate(layout.sample, 1)
    ):
        raise InputError(
            f"{columns.place}: each row has a cell more than the header, and starts with its "
            "number: name the first column if these are row numbers, or else the last"
        )


def _check_unit(cells: list[str], title: str, place: Place, document: Document) -> None:
    for unit in dict.fromkeys(cells):
        if not unit.strip():
            continue
        document.unit = document.unit or unit.strip()
        if not units.same_unit(unit, document.unit):
            error = units.mixed(f"{place(cells.index(unit))}, {title}", document.unit, unit)
            raise InputError(f"{error}, or pass --unit-column none if this is not their unit")


def _pairs(
    lows: Column, highs: object, columns: Columns, document: Document
) -> list[tuple[object, object]]:
    if columns.bound is not None:
        assert isinstance(highs, Iterable)
        return list(zip(lows, highs, strict=False))  # `highs` may still have a row of totals
    if highs is None and document.choices.bound_column is None:
        raise InputError(
            "the table has lower bounds but no upper ones: pass --bounds 1, --bounds inf or "
            "another value for all items, or name their column with --bound-column"
        )
    return [(low, 1 if highs is None else highs) for low in lows]


def _probabilities(
    cells: list[str], name: str, line: Place, document: Document, delimiter: str
) -> tuple[Fraction, ...]:
    def place(index: int) -> str:
        return f"{line(index)}, probability"

    numbers, unit = units.without_unit(cells, place)
    if unit and not units.same_unit(unit, "%"):
        raise InputError(f"a probability cannot be in {excerpt(unit)}")
    values, scale = exact_column(
        plain_column(numbers, place, document, delimiter), "probabilities", place
    )
    if unit or re.search(r"(?i)%|percent|\bpct\b|_pct", name):
        if not unit and values.max() <= scale:
            raise InputError(
                f"column {excerpt(name)} is named as percentages, but none is above 1: write each "
                "with a % sign, or rename the column"
            )
        scale *= 100
    if (wrong := (values < 0) | (values.astype(object) > scale)).any():
        index = int(wrong.argmax())
        raise InputError(f"{place(index)}: {excerpt(cells[index])} is not from 0 to 1, or to 100%")
    return tuple(Fraction(value, scale) for value in values.tolist())


def _check_above(layout: Layout, document: Document) -> None:
    """Skipping a title is harmless. Skipping what may be an item is not."""
    if not layout.above:
        return
    first = (layout.header or layout.sample[0])[1]
    for line, row in layout.above:
        filled = [cell for cell in row if cell.strip()]
        as_wide = len(filled) >= max(len(first), 2)
        only_numbers = all(map(is_number, filled)) and len(filled) >= min(len(first), 2)
        if only_numbers or (as_wide and not layout.has_named_column):
            raise InputError(
                f"line {line}: {excerpt(' '.join(filled))} may be a title, a header or an item: "
                "delete it, or name the weight column with --column"
            )
    line, row = layout.above[0]
    document.notes.append(
        f"{plural(len(layout.above), 'line')} above the table skipped, "
        f"from line {line}: {excerpt(' '.join(row).strip())}"
    )
