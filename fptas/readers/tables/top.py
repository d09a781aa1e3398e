"""Doubts about the top of a table: its titles, its header, and a row of units."""

from itertools import islice

from fptas.model.errors import excerpt
from fptas.model.reading import plural
from fptas.readers.cells.numbers import is_number
from fptas.readers.document import Document, numbered_header
from fptas.readers.flags import lines_text
from fptas.readers.guesses import Evidence, Way, ambiguous, settle
from fptas.readers.tables import headings
from fptas.readers.tables.layout import Layout
from fptas.readers.tables.roles import Roles
from fptas.readers.tables.rows import span


def check_top(layout: Layout, document: Document) -> None:
    """Skipping a title is harmless. Skipping what may be an item is not."""
    notes = document.notes
    line, first = layout.header or layout.sample[0]
    is_open = document.choices.header is None
    is_alone = len(first) == 1 and document.choices.column is None and not layout.has_named_column
    if is_open and is_alone and layout.header and headings.holds_number(first[0]):
        subject = f"line {line}: {excerpt(first[0])}, which may be a damaged weight,"
        raise ambiguous(subject, Way("a header", "--header yes or --column 1"))
    is_numbered = all(cell.strip() == str(index) for index, cell in enumerate(first))
    if is_open and is_numbered and not layout.header and layout.sample[1:]:
        raise numbered_header(line, layout.delimiter.join(first))
    titles = [span(*row) for row in layout.above]
    for line, row in layout.above:
        filled = [cell for cell in row if cell.strip()]
        as_wide = len(filled) >= max(len(first), 2)
        only_numbers = all(map(is_number, filled)) and len(filled) >= min(len(first), 2)
        if only_numbers or (as_wide and not layout.has_named_column):
            raise ambiguous(
                f"line {line}: {excerpt(' '.join(filled))}",
                Way("a title", f"--skip {lines_text(titles[:20])}"),
                Way("a header", "its weights' name as --column"),
                Way("an item", "--header no"),
            )
    if titles:
        line, row = layout.above[0]
        document.skipped += [(lines, "a title") for lines in titles]
        notes.append(
            f"{plural(len(titles), 'line')} above the table skipped, "
            f"from line {line}: {excerpt(' '.join(row).strip())}"
        )
    if layout.units:
        line, row = layout.units
        ways = Way("an item", f"--keep {line}"), Way("the columns' units", f"--skip {line}")
        settle(f"line {line} ({excerpt(' '.join(row).strip())})", *ways, Evidence.PROOF, notes)


def check_row_names(roles: Roles, layout: Layout, document: Document) -> None:
    """R's row numbers have no name. Beside an empty last column, that may be a stray tab."""
    if roles.weight or roles.width < 2 or layout.header is None or len(layout.sample) < 2:
        return
    texts = ["", *islice(document.lines(), layout.sample[-1][0])]
    tabs = texts[layout.header[0]].count("\t")
    if document.choices.column is None and all(
        row[0] == str(number) and (len(row) > roles.width or texts[line].count("\t") > tabs > 0)
        for number, (line, row) in enumerate(layout.sample, 1)
    ):
        raise ambiguous(
            f"{roles.place}: a header that is a cell shorter than its numbered rows",
            Way("row numbers in the first column", "--column '#2'"),
            Way("weights there", "--column '#1'"),
        )
