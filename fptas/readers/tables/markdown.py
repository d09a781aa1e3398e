"""Tables drawn with | and a rule below the header: Markdown's, and those of database shells."""

import re
from itertools import islice

from fptas.model.errors import InputError
from fptas.model.reading import plural
from fptas.readers.document import Document, tab_separated

_HEAD = 200  # lines
_RULE = re.compile(r"(?=[^|+]*+[|+])(?=[^-=]*+[-=])[-=:|+ \t]++")
_FOOTER = re.compile(r"\(\d+ rows?\)|\d+ rows? in set.*")
_BAR = re.compile(r"(?<!\\)\|")
_EMPHASIS = re.compile(r"(\*{1,3}|_{1,3}|`)(.+?)\1")


def is_drawn(document: Document) -> bool:
    above = ""
    for line in islice(document.lines(), _HEAD):
        if "|" in above and _RULE.fullmatch(line):
            return True
        above = line
    return False


def undraw(document: Document) -> None:
    """Leave only the table's cells, each row on its line."""
    texts = [*document.lines(), ""]
    rows = [""] * len(texts)
    start, skipped, ended = None, 0, False
    for at, line in enumerate(texts[:-1]):
        # A row of single dashes is a rule only below the header: elsewhere, values are missing.
        if _RULE.fullmatch(line) and ("--" in line or "==" in line or at - 1 == start):
            continue
        is_header = "|" in line and _RULE.fullmatch(texts[at + 1]) is not None
        if is_header and ended:
            raise InputError(f"line {at + 1}: a second table starts here: keep only one")
        start = at if is_header and start is None else start
        if "|" in line and start is not None:
            rows[at] = tab_separated(_cells(line))
        elif line.strip() and start is not None and not ended and not _FOOTER.fullmatch(line):
            raise InputError(f"line {at + 1} has no |: if it is no row, put an empty line above it")
        elif "|" in line:
            raise InputError(f"line {at + 1} may be a row, but stands above the table's header")
        else:
            ended = start is not None
            skipped += bool(line.strip())
    if skipped:
        document.notes.append(f"{plural(skipped, 'line')} of text around the table skipped")
    document.text, document.delimiter = "\n".join(rows), "\t"


def _cells(line: str) -> list[str]:
    cells = [cell.strip().replace("\\|", "|") for cell in _BAR.split(line.strip())]
    cells = cells[not cells[0] : len(cells) - (not cells[-1])]
    return [match[2] if (match := _EMPHASIS.fullmatch(cell)) else cell for cell in cells]
