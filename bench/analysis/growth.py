"""How time, operations and peak size grow along a series, and how the ratio of two series does."""

import statistics
from collections.abc import Sequence
from dataclasses import replace

from bench.analysis.claims import Logs, no_logs
from bench.analysis.fit import Fit, Points, fit_power
from bench.cases import SEEDS, Series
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


def rivals(run: Run, group: str = "n") -> list[tuple[Series, Series]]:
    """Each sweep of §3 with the sweep of tuned §4 on the same backend and instances."""
    by_start = {series.cases[0]: series for series in run.group(group) if run.measured(series)}
    return [
        (series, by_start[partner])
        for start, series in by_start.items()
        if start.method == "halman"
        and (partner := replace(start, method="gmw", schedule="tuned")) in by_start
    ]
