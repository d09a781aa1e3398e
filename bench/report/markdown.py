"""Tables, and the phrases that several sections share."""

import re
from collections.abc import Iterable, Iterator, Sequence

from bench.analysis.fit import Fit
from bench.cases import Case, Series
from bench.inputs.families import FAMILIES
from bench.profiles.sweeps import LARGE_EPS
from bench.store import Run
from bench.tasks import questions
from bench.tasks.peers import PEERS
from bench.units import duration, rounded

Blocks = Iterator[str]  # paragraphs; empty ones are dropped
NOTHING = "–"


def escaped(text: str) -> str:
    """A file's name or a message, which must not become markup."""
    return re.sub(r"([\\`*_\[\]<>|&~$])", r"\\\1", " ".join(text.split()))


def table(header: Sequence[str], rows: Iterable[Sequence[object]]) -> str:
    """Empty where there are no rows."""
    lines = ["| " + " | ".join(map(str, row)) + " |" for row in (header, *rows)]
    return "\n".join((lines[0], "|" + "---|" * len(header), *lines[1:])) if lines[1:] else ""


def listed(words: Sequence[str]) -> str:
    return " and ".join(filter(None, (", ".join(words[:-1]), *words[-1:])))


def label(case: Case) -> str:
    if case.task == "peer":
        return PEERS[case.method].label if case.method in PEERS else escaped(case.method)
    if case.task == "question" and case.method in questions.QUESTIONS:
        return f"`{questions.QUESTIONS[case.method].call}`"
    if case.backend:
        return escaped(f"{case.backend} {case.algorithm}")
    return f"`{case.method}`" if case.method.replace("-", "").isalnum() else escaped(case.method)


def weights(case: Case) -> str:
    known = questions.FAMILIES | {name: text for name, (text, _) in FAMILIES.items()}
    return known.get(case.family) or escaped(case.family)


def exponent(fit: Fit | None) -> str:
    return str(fit) if fit else NOTHING


def held(series: Series) -> str:
    """What a sweep holds fixed."""
    first = series.cases[0]
    fixed = {"n": f"n = {first.n}", "1/ε": f"ε = {eps_of(first)}"}
    fixed |= {"log U": f"U = {first.bound}"} if first.bound > 1 else {}
    return ", ".join(text for axis, text in fixed.items() if axis != series.axis)


def eps_of(case: Case) -> str:
    return "2²⁴" if case.eps == LARGE_EPS else escaped(case.eps)


def span(axis: str, fit: Fit | None) -> str:
    if fit is None:
        return axis
    return f"{axis} = {rounded(fit.points[0][0], 4)} to {rounded(fit.points[-1][0], 4)}"


def time_of(run: Run, case: Case) -> str:
    record = run.records.get(case)
    if record is None:
        return NOTHING
    if record.check == "violated":
        return "wrong answer"
    return duration(record.seconds) if record.counts else record.status


def started(run: Run, *groups: str) -> list[Series]:
    """The series of these groups that have any record."""
    return [
        series
        for series in run.series
        if series.group in groups and any(case in run.records for case in series.cases)
    ]


def times_by_size(run: Run, columns: Sequence[Series]) -> str:
    """For series along one axis."""
    axis = columns[0].axis or "n"
    cells = [{c.along(axis): time_of(run, c) for c in series.cases} for series in columns]
    sizes = sorted({c.along(axis) for series in columns for c in series.cases if c in run.records})
    return table(
        [axis, *(label(series.cases[0]) for series in columns)],
        ([rounded(x, 4), *(column.get(x, NOTHING) for column in cells)] for x in sizes),
    )


def alike(columns: Iterable[Series]) -> list[list[Series]]:
    """The series that share an axis, a family, and all that they hold fixed."""
    found: dict[tuple[str, ...], list[Series]] = {}
    for series in columns:
        found.setdefault((series.axis, series.cases[0].family, held(series)), []).append(series)
    return list(found.values())
