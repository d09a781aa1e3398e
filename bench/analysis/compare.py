"""What got worse, and what got better, between two runs."""

import math
from collections.abc import Iterator
from dataclasses import dataclass

from bench.cases import Case
from bench.store import FINISHED, UNAVAILABLE, Record, Run
from bench.units import duration, megabytes

REGRESSION, IMPROVEMENT, UNCLEAR = "regression", "improvement", "unclear"
_SIGNIFICANCE = 0.05
_MEMORY_NOISE = 16 * 10**6  # bytes


@dataclass(frozen=True)
class Change:
    kind: str
    case: str
    what: str


def changes(old: Run, new: Run, threshold: float) -> list[Change]:
    """`threshold` is the relative change below which nothing is reported."""
    found = [
        Change(REGRESSION, case.name, f"wrong answer: {record.evidence}")
        for case, record in new.records.items()
        if record.is_wrong
    ]
    pairs = [(old.records[case], now) for case, now in new.records.items() if case in old.records]
    clear = _clear_changes(pairs, 1 + threshold)
    for before, after in pairs:
        differences = _differences(before, after, 1 + threshold, after.case in clear)
        found += [Change(kind, after.case.name, what) for kind, what in differences]
    return found


def _differences(
    before: Record, after: Record, factor: float, clear: bool
) -> Iterator[tuple[str, str]]:
    statuses = (before.status, after.status)
    if statuses != (FINISHED, FINISHED):
        if FINISHED in statuses and UNAVAILABLE not in statuses:
            yield IMPROVEMENT if after.status == FINISHED else REGRESSION, " → ".join(statuses)
        return
    if kind := _direction(before.seconds, after.seconds, factor):
        what = f"time {duration(before.seconds)} → {duration(after.seconds)}"
        if clear:
            yield kind, f"{what} ({after.seconds / before.seconds:.2f}×)"
        else:
            yield UNCLEAR, f"{what}, which may be noise"
    for label, was, now in (
        ("operations", before.operations, after.operations),
        ("peak points", before.peak_points, after.peak_points),
    ):
        if was and now and (kind := _direction(was, now, factor)):
            yield kind, f"{label} {was:,} → {now:,}"
    was, now = before.peak_memory, after.peak_memory
    if was and now and abs(now - was) > _MEMORY_NOISE and (kind := _direction(was, now, factor)):
        yield kind, f"peak memory {megabytes(was)} → {megabytes(now)}"


def _direction(was: float, now: float, factor: float) -> str | None:
    if now > was * factor:
        return REGRESSION
    return IMPROVEMENT if was > now * factor else None


def _clear_changes(pairs: list[tuple[Record, Record]], factor: float) -> set[Case]:
    """By Welch's test on one value for each process, allowing for the number of cases tested.

    A single process shows no spread, so its change must pass the threshold four times over.
    """
    from scipy import stats

    clear, chances = set(), {}
    for before, after in pairs:
        if not before.status == after.status == FINISHED:
            continue
        samples = [[math.log(value) for value in record.values] for record in (before, after)]
        if all(len(set(sample)) > 1 for sample in samples):
            chances[after.case] = stats.ttest_ind(*samples, equal_var=False).pvalue
        elif _direction(before.seconds, after.seconds, factor**4):
            clear.add(after.case)
    adjusted = stats.false_discovery_control(list(chances.values())) if chances else ()
    return clear | {case for case, p in zip(chances, adjusted, strict=True) if p < _SIGNIFICANCE}
