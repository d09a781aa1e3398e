"""The page on the operation model: its error against the counters, and what it computes beyond."""

import math
import statistics
from collections.abc import Mapping
from dataclasses import replace
from functools import cache

from bench.analysis import fit
from bench.analysis.verdicts import SWEEPS
from bench.model.projection import SCHEDULES
from bench.profiles.sweeps import HALMAN, PAPER, TUNED
from bench.report.drawing import Line, Panel
from bench.report.markdown import NOTHING, Blocks, label, table
from bench.store import Record, Run
from bench.units import rounded

_EPS, _LARGEST, _PERIOD = 1, 10**9, 4
_DECADES = [10**power for power in range(3, 10)]
_CASES = dict(zip(SCHEDULES, (HALMAN, TUNED, PAPER), strict=True))


@cache
def _computed(name: str, n: float, quantity: str = "operations") -> float:
    return float(getattr(SCHEDULES[name](n, _EPS), quantity))


def _slope(name: str, n: float, quantity: str = "operations") -> float:
    """Over one whole period of the paper's sawtooth."""
    return math.log(_computed(name, n, quantity) / _computed(name, n / _PERIOD, quantity), _PERIOD)


def _sizes() -> list[float]:
    return [_LARGEST / 2**step for step in reversed(range(21))]


def panels() -> list[Panel]:
    def line(name: str, found: fit.Points) -> Line:
        return Line(_CASES[name], found, name=name)

    slopes = [line(name, [(n, _slope(name, n)) for n in _sizes()]) for name in SCHEDULES]
    leads = [
        line(name, [(n, _computed("§3", n) / _computed(name, n)) for n in _sizes()])
        for name in SCHEDULES
        if name != "§3"
    ]
    return [
        Panel(
            "Computed: local exponent of operations", "n", "exponent", slopes, "linear", (2.5, 3)
        ),
        Panel("Computed: operations of §3 over those of §4", "n", "ratio", leads, levels=(1,)),
    ]


def page(run: Run, pictures: Mapping[str, str]) -> Blocks:
    yield (
        "The model predicts the points read, the pairs formed and the largest function from a "
        "plan, without running it. **Apart from the table of its errors, every figure on this page "
        f"is computed, not measured.** They are for 0/1 items with long weights at ε = {_EPS}, and "
        "count every point and every pair as one operation."
    )
    yield pictures["model"]
    yield "\n".join(f"- {line}" for line in _findings())
    yield table(
        ["n", *(f"{name}: {what}" for what in ("operations", "exponent") for name in SCHEDULES)],
        (
            [
                f"{n:,}",
                *(f"{_computed(name, n):.2e}" for name in SCHEDULES),
                *(f"{_slope(name, n):.2f}" for name in SCHEDULES),
            ]
            for n in _DECADES
        ),
    )
    yield table(
        ["n", *(f"{name}: {what}" for what in ("peak points", "exponent") for name in SCHEDULES)],
        (
            [
                f"{n:,}",
                *(f"{_computed(name, n, 'peak_points'):.2e}" for name in SCHEDULES),
                *(f"{_slope(name, n, 'peak_points'):.2f}" for name in SCHEDULES),
            ]
            for n in _DECADES
        ),
    )
    yield from _errors(run)


def _findings() -> Blocks:
    for name in ("§4 tuned", "§4 paper"):
        found = crossover(name)
        scaled = [_computed(name, n) / n**2.5 for n in (_LARGEST / _PERIOD**k for k in (6, 3, 0))]
        first, second = scaled[1] - scaled[0], scaled[2] - scaled[1]
        trend = "rises by even steps, as a logarithm does"
        if second < 0.75 * first:
            trend = "rises by shrinking steps, which points to a limit and no logarithm"
        yield (
            f"**{name}** has exponent {_slope(name, _LARGEST):.2f} at a billion items. Its "
            f"operations over n^2.5 are {', '.join(rounded(value) for value in scaled)} as n grows "
            f"by factors of {_PERIOD**3} to a billion: the quotient {trend}. "
            + (
                f"It takes fewer operations than §3 from n ≈ {rounded(found, 2)} on."
                if found
                else "It never takes fewer operations than §3."
            )
        )
    behind = [_computed("§4 paper", n) / _computed("§4 tuned", n) for n in _sizes()]
    yield (
        f"From a thousand to a billion items, the paper's schedule takes {rounded(min(behind), 2)} "
        f"to {rounded(max(behind), 2)} times the operations of the tuned one."
    )


def crossover(name: str, price: float = 1) -> float | None:
    """From what n on this §4 is cheaper than §3, if its operation costs `price` of §3's."""
    ours = [(n, price * _computed(name, n)) for n in _fine_sizes(name)]
    found = fit.crossover(ours, [(n, _computed("§3", n)) for n, _ in ours])
    return found.x if found and found.kind in ("always", "measured") else None


def _fine_sizes(name: str) -> list[float]:
    """The paper's sawtooth needs a fine grid. The tuned schedule is §3 until dividing pays."""
    return [2 ** (step / 4) for step in range(24, 120 if name == "§4 paper" else 48)]


def _errors(run: Run) -> Blocks:
    found: dict[str, dict[object, Record]] = {}
    for series in (series for series in run.series if series.group in SWEEPS):
        for record in run.measured(series):
            if record.model_points:
                found.setdefault(label(record.case), {})[record.case] = record
    if not found:
        return
    yield "## Its error against the exact counters"
    yield (
        "Each cell is the median, and in brackets the worst, of predicted/counted − 1 over the "
        "sweeps. Pairs include those added in bulk. The first three columns predict from the real "
        "plan. The last predicts from n and ε alone, as the figures above do. It is left out for "
        "bounded items, and for compiled tuned §4, whose plan prices a pair below a point."
    )
    yield table(
        ["algorithm", "curves", "points", "pairs", "peak points", "operations, from n and ε"],
        (_error_row(name, list(records.values())) for name, records in found.items()),
    )


def _error_row(name: str, records: list[Record]) -> list[object]:
    planned = (
        _spread([(getattr(r, f"model_{what}"), getattr(r, what)) for r in records])
        for what in ("points", "pairs", "peak_points")
    )
    projected = [
        (
            SCHEDULES[r.case.algorithm](r.case.n, 1 / r.case.along("1/ε")).operations,
            r.points + r.pairs,
        )
        for r in records
        if r.case.algorithm in SCHEDULES and replace(r.case, n=0, eps="1") != TUNED
    ]
    return [name, len(records), *planned, _spread(projected)]


def _spread(pairs: list[tuple[float, int]]) -> str:
    errors = [predicted / counted - 1 for predicted, counted in pairs if counted]
    return f"{statistics.median(errors):+.0%} ({max(errors, key=abs):+.0%})" if errors else NOTHING
