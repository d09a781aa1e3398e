"""What got worse, and what got better, between two runs."""

import math
import statistics
from collections.abc import Iterator
from dataclasses import dataclass

from bench.cases import Case
from bench.store import FINISHED, UNAVAILABLE, Record, Run
from bench.units import duration, megabytes

REGRESSION, IMPROVEMENT, UNCLEAR = "regression", "improvement", "unclear"
_SIGNIFICANCE = 0.05
_MEMORY_NOISE = 16 * 10**6  # bytes
_LEAST_BATCH = 6  # cases timed side by side, whose median then shows the machine's own change
_LARGE = 4  # a change that passes the threshold this many times over needs no test

Pair = tuple[Record, Record]


@dataclass(frozen=True)
class Change:
    kind: str
    case: str
    what: str
    is_worse: bool = True


def changes(old: Run, new: Run, threshold: float) -> list[Change]:
    """`threshold` is the relative change below which nothing is reported."""
    found = [
        Change(REGRESSION, case.name, f"wrong answer: {record.evidence}")
        for case, record in new.records.items()
        if record.is_wrong
    ]
    pairs = [(old.records[case], now) for case, now in new.records.items() if case in old.records]
    for before, after in pairs:
        found += _differences(before, after, 1 + threshold)
    timed = [pair for pair in pairs if pair[0].status == pair[1].status == FINISHED]
    return found + list(_times(timed, math.log1p(threshold)))


def _differences(before: Record, after: Record, factor: float) -> Iterator[Change]:
    def change(is_worse: bool, what: str) -> Change:
        return Change(REGRESSION if is_worse else IMPROVEMENT, after.case.name, what, is_worse)

    statuses = (before.status, after.status)
    if statuses != (FINISHED, FINISHED):
        if FINISHED in statuses and UNAVAILABLE not in statuses:
            yield change(after.status != FINISHED, " → ".join(statuses))
        return
    if (before.check, after.check) == ("passed", "unchecked"):
        yield Change(UNCLEAR, after.case.name, f"passed → unchecked: {after.evidence}")
    for label, was, now, noise, shown in (
        ("operations", before.operations, after.operations, 0, "{:,}".format),
        ("peak points", before.peak_points, after.peak_points, 0, "{:,}".format),
        ("peak memory", before.peak_memory, after.peak_memory, _MEMORY_NOISE, megabytes),
    ):
        if was and now and abs(now - was) > noise and max(was, now) > factor * min(was, now):
            yield change(now > was, f"{label} {shown(was)} → {shown(now)}")


def _times(pairs: list[Pair], threshold: float) -> Iterator[Change]:
    """Changes are logarithms of ratios, one for each round, whose instance both runs share."""
    plain = {
        after.case: [math.log(b / a) for a, b in zip(before.values, after.values, strict=False)]
        for before, after in pairs
    }
    own = _beside_their_batches(pairs, plain)
    significant = _significant(plain)
    for before, after in pairs:
        case, rounds = after.case, plain[after.case]
        what = f"time {duration(before.seconds)} → {duration(after.seconds)}"
        if case in own and _is_large(own[case], threshold):
            change = statistics.fmean(own[case])
            what += f" ({math.exp(change):.2f}× beside the cases timed with it)"
        elif abs(change := statistics.fmean(rounds)) <= threshold:
            continue
        elif case in significant or _is_large(rounds, threshold):
            what += f" ({math.exp(change):.2f}×)"
        else:
            yield Change(UNCLEAR, case.name, f"{what}, which may be noise", change > 0)
            continue
        yield Change(REGRESSION if change > 0 else IMPROVEMENT, case.name, what, change > 0)


def _beside_their_batches(
    pairs: list[Pair], plain: dict[Case, list[float]]
) -> dict[Case, list[float]]:
    """Cases timed side by side met the same machine, so their median change is the machine's."""
    batches: dict[tuple[str, str], dict[Case, float]] = {}
    for before, after in pairs:
        for *names, change in zip(before.batches, after.batches, plain[after.case], strict=False):
            if all(names):
                batches.setdefault((str(names[0]), str(names[1])), {})[after.case] = change
    own: dict[Case, list[float]] = {}
    for batch in (batch for batch in batches.values() if len(batch) >= _LEAST_BATCH):
        drift = statistics.median(batch.values())
        for case, change in batch.items():
            own.setdefault(case, []).append(change - drift)
    return own


def _is_large(rounds: list[float], threshold: float) -> bool:
    """Every round passes the threshold the same way, and their mean does so several times over."""
    is_unanimous = min(rounds) > threshold or max(rounds) < -threshold
    return is_unanimous and abs(statistics.fmean(rounds)) > _LARGE * max(threshold, math.log(1.1))


def _significant(changes: dict[Case, list[float]]) -> set[Case]:
    """By a paired t-test on the rounds, allowing for the number of cases tested."""
    from scipy import stats

    tested = {case: rounds for case, rounds in changes.items() if len(rounds) > 1}
    chances = [
        stats.ttest_1samp(rounds, 0).pvalue
        if statistics.stdev(rounds) > 1e-9
        else float(not rounds[0])
        for rounds in tested.values()
    ]
    adjusted = stats.false_discovery_control(chances) if chances else ()
    return {case for case, p in zip(tested, adjusted, strict=True) if p < _SIGNIFICANCE}
