"""How time, operations and peak size grow along a series, and how the ratio of two series does."""

import statistics
from collections.abc import Iterable, Sequence
from dataclasses import replace

from bench.analysis import fit
from bench.analysis.claims import Logs, no_logs
from bench.analysis.fit import Fit, Points, fit_power
from bench.cases import SEEDS, Series
from bench.profiles.sweeps import IN_N
from bench.store import Run

Samples = dict[float, Sequence[float]]  # by position on the axis, a value for each round


def samples(run: Run, series: Series, quantity: str, logs: Logs = no_logs) -> Samples:
    rounds = None if quantity == "time" else SEEDS  # later rounds only repeat the counts
    return {
        record.case.along(series.axis): [value / logs(record.case) for value in values]
        for record in run.measured(series)
        if min(values := record.by_round(quantity)[:rounds]) > 0
    }


def means(found: Samples) -> Points:
    """Geometric, so that a round's own speed, which all its sizes share, drops out of a slope."""
    return [(x, statistics.geometric_mean(values)) for x, values in found.items()]


def points(run: Run, series: Series, quantity: str) -> Points:
    return means(samples(run, series, quantity))


def fit_series(run: Run, series: Series, quantity: str, logs: Logs = no_logs) -> Fit | None:
    return _fit(samples(run, series, quantity, logs), series)


def ratios(run: Run, top: Series, bottom: Series, quantity: str) -> Samples:
    """Paired: a value is divided by that of the same round, which had the same instance."""
    above, below = (samples(run, series, quantity) for series in (top, bottom))
    return {
        x: [a / b for a, b in zip(values, below[x], strict=False)]
        for x, values in above.items()
        if x in below
    }


def fit_ratio(run: Run, top: Series, bottom: Series, quantity: str) -> Fit | None:
    return _fit(ratios(run, top, bottom, quantity), bottom)


def _fit(found: Samples, series: Series) -> Fit | None:
    found = {x: values for x, values in found.items() if x >= series.fit_from}
    complete = min(map(len, found.values()), default=0)
    rounds = [[(x, values[round_]) for x, values in found.items()] for round_ in range(complete)]
    return fit_power(means(found), rounds, series.period)


def rivals(run: Run, group: str = "n", schedule: str = "tuned") -> list[tuple[Series, Series]]:
    """Each sweep of §3 with the sweep of §4 on this schedule, the same backend and instances."""
    kinds = {replace(s.cases[0], n=0): s for s in run.group(group) if run.measured(s)}
    return [
        (series, kinds[partner])
        for kind, series in kinds.items()
        if kind.method == "halman"
        and (partner := replace(kind, method="gmw", schedule=schedule)) in kinds
    ]


def all_rivals(run: Run, groups: Iterable[str] = IN_N) -> list[tuple[Series, Series]]:
    """Those on the published schedule first."""
    schedules = ("paper", "tuned")
    return [pair for each in schedules for group in groups for pair in rivals(run, group, each)]


def crossover(run: Run, gmw: Series, halman: Series, quantity: str) -> fit.Crossover | None:
    """At depth 0, §4 is §3 under another name, and a win would be noise."""
    flat = {record.case.n for record in run.measured(gmw) if record.depth == 0}
    convolving = [point for point in points(run, gmw, quantity) if point[0] not in flat]
    return fit.crossover(convolving, points(run, halman, quantity))
