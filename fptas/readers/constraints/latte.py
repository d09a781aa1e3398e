"""LattE's h-representation: rows `b -a1 … -ad` that each say b − a·x ≥ 0."""

from fptas.model.errors import InputError, excerpt
from fptas.model.problem import Problem
from fptas.model.reading import plural
from fptas.readers.constraints.linear import Constraint, Ends, System, coefficient, single_problem
from fptas.readers.document import Document, declared_count
from fptas.readers.lists.benchmarks import Records, require_line_end

_KEYWORDS = ("linearity", "nonnegative")


def read_latte(document: Document) -> Problem:
    records = Records(document)
    header = records.take("the numbers of rows and columns", 2)
    count = declared_count(header[0], "rows", records.line)
    size = declared_count(header[1], "columns", records.line) - 1
    if count < 1 or size < 1:
        raise InputError(f"line {records.line}: at least 1 row and 2 columns are needed")
    rows = []
    for _ in range(count):
        fields = records.take(f"a row of {size + 1:,} numbers ({count:,} are declared)", size + 1)
        limit = coefficient(fields[0], records.line)
        terms = {
            index: -value
            for index, field in enumerate(fields[1:])
            if field != "0" and (value := coefficient(field, records.line))
        }
        rows.append((terms, limit, records.line))
    equations, nonnegative = _keywords(records, count, size)
    constraints = [
        Constraint(terms, "eq" if index in equations else "le", limit, line)
        for index, (terms, limit, line) in enumerate(rows)
    ]
    domains: dict[int, Ends] = {i: (0 if i in nonnegative else None, None) for i in range(size)}
    require_line_end(document, records, "latte")
    system = System(size, constraints, domains, lambda index: f"variable {index + 1}")
    return single_problem(system, document.notes)


def _keywords(records: Records, rows: int, variables: int) -> tuple[set[int], set[int]]:
    listed: dict[str, set[int]] = {keyword: set() for keyword in _KEYWORDS}
    while (text := records.next_line()) is not None:
        keyword, *fields = text.split()
        if keyword not in listed:
            raise InputError(
                f"line {records.line}: only 'linearity' and 'nonnegative' may follow the "
                f"{plural(rows, 'row')} declared, not {excerpt(text)}"
            )
        numbers = [declared_count(field, "entries", records.line) for field in fields]
        if not numbers or numbers[0] != len(numbers) - 1:
            raise InputError(
                f"line {records.line}: '{keyword}' needs a count and then that many indices: "
                "is the file truncated?"
            )
        last = rows if keyword == "linearity" else variables
        for index in numbers[1:]:
            if not 1 <= index <= last:
                raise InputError(f"line {records.line}: {index} is not from 1 to {last}")
            listed[keyword].add(index - 1)
    return listed["linearity"], listed["nonnegative"]
