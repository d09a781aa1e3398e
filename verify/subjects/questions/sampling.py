"""Samples, against the exact law of solutions. Uniformity can be refuted here, but not proved."""

import math
from bisect import bisect_right
from collections import Counter
from collections.abc import Callable, Hashable, Iterator
from fractions import Fraction
from itertools import compress
from operator import itemgetter, mul

from fptas.suite.problems import InputError
from verify.finding import Finding, shown, violated
from verify.positive import admissible
from verify.references.parts import Parts
from verify.subjects import SubjectError, called
from verify.subjects.questions.case import Case

# One case has a false alarm with a chance of 10⁻¹² at most: half for repeats, half for frequencies.
_HALF_ALARM = Fraction(1, 2 * 10**12)
_MOST_WALKED_WEIGHT = 450  # a forced walk makes a count for each item of each draw
_HALVINGS = 9
# With a size, tables grow with the distinct weights, and the share of each costs a pass over one.
_MOST_SIZED_KINDS, _SIZED_KINDS = 30, 3
_DRAWS, _LOWERED_DRAWS = 600, 60

Row = tuple[int, ...]
Event = tuple[str, int, int]  # its name, and the draws and the solutions in it


def sample(case: Case) -> Finding:
    from fptas.suite.questions import sample_problem

    sized = (case.problem.bounds == 1).all() and case.chance.random() < 0.3
    sizes = case.sizes() if sized and len(set(case.weights)) <= _MOST_SIZED_KINDS else None
    seed = case.given("seed", case.chance.getrandbits(32))
    is_light = case.is_listed or sum(map(abs, case.weights)) <= _MOST_WALKED_WEIGHT
    lowered = case.given("lowered", is_light and case.chance.random() < 0.3)
    draws = case.given("draws", _LOWERED_DRAWS if lowered else _DRAWS)

    def drawn() -> tuple[list[Row], str]:
        rows, route = called(
            lambda: sample_problem(case.problem, sizes, draws, seed, case.job, lowered)
        )
        return list(map(tuple, rows.tolist())), route

    law = _Listed(case, sizes) if case.is_listed else _Tabulated(case, sizes)
    try:
        rows, route = drawn()
    except SubjectError as error:
        if law.total or not isinstance(error.__cause__, InputError):
            raise
        evidence = f"no solution, by {case.source}"
        return Finding("passed", evidence, proved=True, sources=(case.source,))
    case.answered_by(route)
    if len(rows) != draws:
        return violated(f"{len(rows)} rows came back")
    if strays := [row for row in rows if row not in law]:
        return violated(f"the sample {list(min(strays))} is no solution")
    if case.chance.random() < 0.1 and drawn()[0] != rows:
        return violated("the same seed gave other samples")
    if math.comb(draws, 2) <= law.total * _HALF_ALARM and len(set(rows)) < draws:
        return violated(f"not uniform: a draw came twice, of {shown(law.total)} solutions")
    events = [event for event in law.events(rows) if 0 < event[2] < law.total]
    limit = math.log(2 * max(len(events), 1) / _HALF_ALARM)
    for name, hits, ways in events:
        if draws * _divergence(Fraction(hits, draws), Fraction(ways, law.total)) > limit:
            share = f"{ways / law.total:.2%}"
            return violated(f"not uniform: {name} in {hits} draws, and in {share} of solutions")
    evidence = f"agreement of {len(events):,} frequencies with {case.source}"
    return Finding("passed", evidence, sources=(case.source,))


class _Listed:
    def __init__(self, case: Case, sizes: tuple[int, int] | None) -> None:
        self._loads = {row: sum(map(mul, case.weights, row)) for row in case.solutions(sizes)}
        self.total = len(self._loads)

    def __contains__(self, row: Row) -> bool:
        return row in self._loads

    def events(self, rows: list[Row]) -> Iterator[Event]:
        median = sorted(self._loads.values())[self.total // 2]
        features: dict[str, Callable[[Row], Hashable]] = {
            "the selection": lambda row: row,
            "the size": sum,
            "being lighter than the median": lambda row: self._loads[row] < median,
            **{f"item {item + 1}": itemgetter(item) for item in range(len(rows[0]))},
        }
        for name, feature in features.items():
            hits = Counter(map(feature, rows))
            for value, ways in Counter(map(feature, self._loads)).items():
                yield f"{name} is {value}", hits[value], ways


class _Tabulated:
    def __init__(self, case: Case, sizes: tuple[int, int] | None) -> None:
        self._weights, self._sizes = case.weights, sizes
        low, high = admissible(case.problem)
        least, greatest = (sum(end(w, 0) for w in self._weights) for end in (min, max))
        self._low, self._high = least if low is None else low, greatest if high is None else high
        self._parts = Parts.of(self._weights, sized=sizes is not None)
        self.total = self._parts.mass(self._low, self._high, sizes)
        kinds = sorted(set(self._weights))
        self._kinds = case.chance.sample(kinds, min(len(kinds), _SIZED_KINDS)) if sizes else kinds

    def __contains__(self, row: Row) -> bool:
        if len(row) != len(self._weights) or not {*row} <= {0, 1}:
            return False
        fits = self._low <= sum(compress(self._weights, row)) <= self._high
        return fits and (not self._sizes or self._sizes[0] <= sum(row) <= self._sizes[1])

    def events(self, rows: list[Row]) -> Iterator[Event]:
        """Each item's share, and the law of the weight, ever nearer to either end of its range."""
        low, high, sizes = self._low, self._high, self._sizes
        left = {
            weight: self._parts.without(weight).mass(low, high, sizes) for weight in self._kinds
        }
        for item, column in enumerate(zip(*rows, strict=True)):
            if (weight := self._weights[item]) in left:
                yield f"item {item + 1} is 0", column.count(0), left[weight]
        loads = sorted(sum(compress(self._weights, row)) for row in rows)
        gaps = [(high - low) >> halvings for halvings in range(1, _HALVINGS + 1, 3 if sizes else 1)]
        for edge in sorted({*(low + gap for gap in gaps), *(high - gap - 1 for gap in gaps)}):
            ways = self._parts.mass(low, edge, sizes)
            yield f"the weight is at most {edge}", bisect_right(loads, edge), ways


def _divergence(seen: Fraction, expected: Fraction) -> float:
    """Times the draws, it is the exponent of Chernoff's bound on either side."""
    pairs = (seen, expected), (1 - seen, 1 - expected)
    return sum(p * math.log(p / q) for p, q in pairs if p)
