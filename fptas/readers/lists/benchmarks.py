"""The formats of the knapsack benchmark collections. Profits are checked, and then ignored."""

import re
from array import array
from collections.abc import Iterator
from fractions import Fraction
from itertools import chain, islice

from fptas.model.errors import InputError, excerpt
from fptas.model.numbers import exact_number
from fptas.model.problem import Problem, make_problem
from fptas.model.reading import plural
from fptas.readers.cells.numbers import packed
from fptas.readers.document import Document, declared_count


class Records:
    """Lines that must each have a known number of fields."""

    def __init__(self, document: Document) -> None:
        self._lines: Iterator[tuple[int, str]] = document.content()
        self.line = 0

    def next_line(self) -> str | None:
        self.line, text = next(self._lines, (self.line, None))
        return text

    def take(self, what: str, width: int, separator: str | None = None) -> list[str]:
        text = self.next_line()
        if text is None:
            raise InputError(f"the file is truncated: {what} should follow line {self.line}")
        fields = text.split(separator, width)
        if len(fields) != width:
            raise InputError(f"line {self.line}: expected {what}, found {excerpt(text)}")
        return fields

    def number(self, text: str) -> Fraction:
        return exact_number(text, f"line {self.line}")

    def finish(self, after: str) -> None:
        if (text := self.next_line()) is not None:
            raise InputError(f"line {self.line}: {excerpt(text)} is unexpected after {after}")


def read_kplib(document: Document) -> Problem:
    records = Records(document)
    count = declared_count(records.take("the number of items", 1)[0], "items", records.line)
    capacity = records.number(records.take("the capacity", 1)[0])
    items = _items(records, count, "profit weight")
    records.finish(f"the {plural(count, 'item')} declared")
    require_line_end(document, records, "kplib")
    return items.asking(capacity)


def read_pisinger(document: Document) -> Problem:
    records = Records(document)
    size, limit = records.take("the number of items and the capacity", 2)
    count, capacity = declared_count(size, "items", records.line), records.number(limit)
    items = _items(records, count, "profit weight")
    if (text := records.next_line()) is not None:
        flags = text.split(None, count)
        if len(flags) != count or not set(flags) <= {"0", "1"}:
            raise InputError(
                f"line {records.line}: only {plural(count, 'solution flag')} may follow the "
                f"{plural(count, 'item')} declared, not {excerpt(text)}"
            )
        records.finish("the solution")
    elif document.ends_within_line():  # as some of the published files do
        document.notes.append(f"line {records.line} has no line end: check that it is complete")
    return items.asking(capacity)


def read_jooken(document: Document) -> Problem:
    records = Records(document)
    count = declared_count(records.take("the number of items", 1)[0], "items", records.line)
    if document.choices.format is None:
        _check_ids(document, count)
    items = _items(records, count, "id profit weight")
    capacity = records.number(records.take("the capacity", 1)[0])
    records.finish("the capacity")
    require_line_end(document, records, "jooken")
    return items.asking(capacity)


def _check_ids(document: Document, count: int) -> None:
    """OR-Library's files start with lines of one and of three numbers too."""
    ids = [text.split()[0] for _, text in islice(document.content(), 1, min(count, 9) + 1)]
    if ids in ([str(start + i) for i in range(len(ids))] for start in (0, 1)):
        return
    numbers = chain.from_iterable(text.split() for _, text in islice(document.content(), 1, None))
    # Each of their problems has n, m and its optimum, n profits, m rows, and m capacities.
    while sizes := list(islice(numbers, 3)):
        is_sized = len(sizes) == 3 and all(size.isdecimal() and len(size) < 9 for size in sizes[:2])
        wanted = (int(sizes[0]) + 1) * (int(sizes[1]) + 1) - 1 if is_sized else -1
        if wanted < 0 or sum(1 for _ in islice(numbers, wanted)) < wanted:
            if sum(1 for _ in document.content()) == count + 2:  # Jooken's shape
                return
            break
    raise InputError(
        "line 2: the ids do not count the rows, so this may be an OR-Library file with several "
        "constraints, which are not supported: else pass --format jooken"
    )


def read_pisinger_csv(document: Document) -> Problem:
    records = Records(document)
    chosen, found = None, 0
    while (name := records.next_line()) is not None:
        found += 1
        problem = _named_instance(records)
        if found == (document.choices.instance or 1):
            chosen, document.found["instance"] = problem, found
            document.notes.append(f"instance {found} is named {excerpt(name)}")
    if chosen is None or (document.choices.instance is None and found > 1):
        raise InputError(
            f"the file holds {plural(found, 'instance')}: choose with --instance 1 to {found}"
        )
    return chosen


def _named_instance(records: Records) -> Problem:
    count = declared_count(_keyed(records, "n"), "items", records.line)
    capacity = records.number(_keyed(records, "c"))
    _keyed(records, "z")
    _keyed(records, "time")
    items = _items(records, count, "i,profit,weight,x", ",")
    (closing,) = records.take("the closing -----", 1, ",")
    if not re.fullmatch("-{5,}", closing):
        raise InputError(f"line {records.line}: expected -----, found {excerpt(closing)}")
    return items.asking(capacity)


def _keyed(records: Records, key: str) -> str:
    word, value = records.take(f"'{key}' and a number", 2)
    if word != key:
        raise InputError(f"line {records.line}: expected '{key}', found {excerpt(word)}")
    return value


def _items(records: Records, count: int, layout: str, separator: str | None = None) -> Problem:
    names = layout.split(separator)
    weight, width = names.index("weight"), len(names)
    what = f"a row '{layout}' ({count:,} are declared)"
    cells, lines = [], array("i")
    for _ in range(count):
        fields = records.take(what, width, separator)
        if not "".join(fields).isdigit():
            for field in fields:
                records.number(field)
        cells.append(fields[weight])
        lines.append(records.line)
    return make_problem(packed(cells), weight_place=lambda index: f"line {lines[index]}")


def require_line_end(document: Document, records: Records, name: str) -> None:
    """A cut inside the last number leaves a well-formed file, and only this trace."""
    if document.ends_within_line() and document.choices.format is None:
        raise InputError(
            f"line {records.line} has no line end, so its last number may be truncated: "
            f"if it is complete, end the line or pass --format {name}"
        )
