"""What every reader is given."""

import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from fractions import Fraction

from fptas.model import limits
from fptas.model.errors import InputError, excerpt
from fptas.model.problem import Problem
from fptas.model.reading import Reading as Reading  # stored pickles look for it here
from fptas.model.reading import plural
from fptas.readers.flags import Choices
from fptas.readers.guesses import Way, ambiguous

# `#N/A`, `#DIV/0!` and `####` are what a spreadsheet writes in place of a number.
COMMENT = re.compile(r"#(?!N/?[AV]\b|[A-Z/0]+[!?]|##+$)")

_BREAK, _SPECIAL = re.compile("[\n\r\0]"), re.compile('[\n\r\0\t"]')
_BLOCK = 1 << 16


@dataclass
class Document:
    """Decoded text whose lines end in LF, the user's choices, and the notes made so far."""

    text: str
    choices: Choices
    decimal: str | None = None  # the chosen mark, or the one that a cell has proven
    delimiter: str | None = None  # of a table that was rewritten as tab-separated text
    # Of a workbook, by line and column: why a cell's value is not sure, and the unit that it shows.
    unsure: dict[tuple[int, int], str] = field(default_factory=dict)
    shown: dict[tuple[int, int], str] = field(default_factory=dict)
    # What a reader finds besides the problem.
    notes: list[str] = field(default_factory=list)
    unit: str = ""
    whole: int = 100
    names: tuple[str, ...] | None = None
    probabilities: tuple[Fraction, ...] | None = None
    # How it read the file: each guess under the name of its flag, and what became of each part.
    found: dict[str, str | int | None] = field(default_factory=dict)
    header_line: int | None = None
    columns: list[tuple[str, str | None]] = field(default_factory=list)  # name and role
    skipped: list[tuple[range, str]] = field(default_factory=list)
    kept: list[range] = field(default_factory=list)  # items that were in doubt

    def reading(self, problem: Problem, format: str) -> Reading:
        notes, spelling = tuple(dict.fromkeys(self.notes)), (self.decimal, self.unit, self.whole)
        return Reading(problem, format, notes, self.names, self.probabilities, *spelling)

    def drop_skipped_lines(self) -> None:
        """They become empty, so the others keep their numbers."""
        if not self.choices.skip or self.skipped:
            return
        lines = self.text.removesuffix("\n").split("\n")
        for span in self.choices.skip:
            if span[0] > len(lines):
                raise InputError(f"--skip: there is no line {span[0]}, as the last is {len(lines)}")
            span = range(span[0], min(span[-1], len(lines)) + 1)
            lines[span[0] - 1 : span[-1]] = [""] * len(span)
            self.skipped.append((span, "by flag"))
        self.text = "\n".join(lines) + "\n" * self.text.endswith("\n")
        left_out = {line for span, _ in self.skipped for line in span} if self.unsure else ()
        self.unsure = {cell: why for cell, why in self.unsure.items() if cell[0] not in left_out}

    def lines(self) -> Iterator[str]:
        """Every line without its end. Only a block of them is held at a time."""
        start = 0
        while start < len(self.text):
            end = self.text.find("\n", start + _BLOCK)
            end = len(self.text) if end < 0 else end
            yield from self.text[start:end].split("\n")
            start = end + 1

    def content(self) -> Iterator[tuple[int, str]]:
        """The number and stripped text of each line that is neither empty nor a # comment."""
        for number, line in enumerate(self.lines(), 1):
            if (line := line.strip()) and not (line[0] == "#" and COMMENT.match(line)):
                yield number, line

    def may_be_printed(self) -> bool:
        """Whether it opens with a bracket or a call. Other files are spared a slow import."""
        return re.match(r"\s*+[\w.]*+[\[(]", self.text) is not None

    def holds_records(self) -> bool:
        """Whether it is a JSON array of objects, which is a table."""
        return re.match(r"\s*+\[\s*+\{", self.text) is not None

    def ends_within_line(self) -> bool:
        return not self.text.rstrip(" \t").endswith("\n")


def tab_separated(cells: Sequence[str]) -> str:
    """One line that reads back as these cells, with any line end in them turned into a space."""
    return "\t".join(
        '"' + _BREAK.sub(" ", cell).replace('"', '""') + '"' if _SPECIAL.search(cell) else cell
        for cell in cells
    )


def declared_count(text: str, what: str, line: int) -> int:
    """A size that a file announces, checked before anything of that size is made."""
    if not (text.isascii() and text.isdigit()):
        raise InputError(f"line {line}: expected the number of {what}, found {excerpt(text)}")
    significant = text.lstrip("0") or "0"
    if len(significant) > 18 or int(significant) > limits.MAX_ITEMS:
        raise InputError(
            f"line {line}: {excerpt(text)} {what} are too many: the limit is {limits.MAX_ITEMS:,}"
        )
    return int(significant)


def note_gaps(lines: Sequence[int], document: Document) -> None:
    """In a single column, an empty line may be a missing value, so it is worth a note."""
    known = sum(len(span) for span, _ in document.skipped if lines[0] < span[0] < lines[-1])
    if (gaps := lines[-1] - lines[0] + 1 - len(lines) - known) > 0:
        document.notes.append(f"{plural(gaps, 'line')} without an item skipped between the items")


def numbered_header(line: int, text: str) -> InputError:
    header = Way("the header that pandas writes", "--header yes")
    return ambiguous(f"line {line}: {excerpt(text)}", Way("an item", "--header no"), header)
