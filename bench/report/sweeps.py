"""The page of raw tables: times, operations, cores, error, space and the prior art."""

from collections.abc import Mapping
from dataclasses import replace
from fractions import Fraction

from bench.analysis.growth import fit_series
from bench.analysis.verdicts import SWEEPS
from bench.profiles.goal_cases import HALMAN
from bench.report.markdown import (
    NOTHING,
    Blocks,
    alike,
    exponent,
    held,
    label,
    started,
    table,
    time_of,
    times_by_size,
    weights,
)
from bench.report.plots import error_records
from bench.store import Record, Run
from bench.units import megabytes, rounded

Pictures = Mapping[str, str]


def times(run: Run, pictures: Pictures) -> Blocks:
    if not (found := started(run, *SWEEPS)):
        return
    clock = (
        "CPU time on one pinned thread" if found[0].cases[0].pinned else "wall time on all cores"
    )
    yield "## The sweeps"
    yield (
        f"Whole curves, in {clock}, as the median of the rounds in tables and their geometric mean "
        "in plots. Dotted lines have the slopes of the bounds, without their logarithms."
    )
    yield pictures["axes"]
    for columns in alike(found):
        yield f"On {weights(columns[0].cases[0])}, with {held(columns[0])}:"
        yield times_by_size(run, columns)


def anatomy(run: Run, pictures: Pictures) -> Blocks:
    rows = [
        [
            label(record.case),
            f"{record.case.n:,}",
            record.depth,
            f"{record.operations:.2e}",
            f"{1 - record.points / record.operations:.0%}",
            f"{record.skipped / record.pairs:.0%}" if record.pairs else NOTHING,
            f"{rounded(1e9 * record.seconds / record.operations, 2)} ns",
        ]
        for series in started(run, "n")
        for record in run.measured(series)
        if record.operations
    ]
    if rows:
        yield "## Where the time goes"
        yield (
            "Operations are the points read plus the pairs formed, without those added in bulk. "
            "They are exact, and do not "
            "depend on the machine. Their exponent differs from that of time where the time for "
            "one drifts with n: fixed costs fade, caches overflow, and the mix shifts. The tuned "
            "schedule picks its tree by cost, and depth 0 is §3."
        )
        yield pictures["slopes"]
        header = ["algorithm", "n", "depth", "operations", "of them pairs", "pairs added in bulk"]
        yield table([*header, "time each"], rows)


def cores(run: Run) -> Blocks:
    rows = []
    for case in run.planned():
        many, one = (run.finished(replace(case, threads=threads)) for threads in (0, 1))
        if case.task == "curve" and many and one and not case.threads:
            found = (time_of(run, record.case) for record in (one, many))
            rows.append([label(case), f"{case.n:,}", *found, _quotient(one, many)])
    if rows:
        yield "## All cores"
        yield "No verdict rests on this table, as the gain from a core varies with n and the load."
        yield table(["algorithm", "n", "one thread", "all cores, by the wall clock", "gain"], rows)


def _quotient(top: Record | None, bottom: Record | None) -> str:
    return f"{rounded(top.seconds / bottom.seconds)}×" if top and bottom else NOTHING


def families(run: Run) -> Blocks:
    rows = []
    for series in run.group("families"):
        if measured := run.measured(series):
            last = measured[-1]
            fits = (exponent(fit_series(run, series, q)) for q in ("time", "operations"))
            sizes = f"{measured[0].case.n:,}–{last.case.n:,}"
            halman = run.finished(replace(HALMAN, family=last.case.family, n=last.case.n))
            lead = _quotient(halman, last) if last.case.method == "gmw" else NOTHING
            row = [weights(last.case), label(last.case), sizes, *fits]
            rows.append([*row, time_of(run, last.case), lead])
    if rows:
        yield "## Other weights"
        header = ["weights", "algorithm", "n", "exponent of time", "of operations"]
        yield table([*header, "time at the largest n", "lead over §3"], rows)


def error(run: Run, pictures: Pictures) -> Blocks:
    shares: dict[str, list[float]] = {}
    for record in error_records(run):
        assert record.error is not None
        used = record.error / float(Fraction(record.case.eps))
        shares.setdefault(record.case.algorithm, []).append(used)
    if not shares:
        return
    yield "## Error seen against ε allowed"
    yield (
        "The error is the largest F≤/f≤ − 1 that the check of a whole curve established. The "
        "true worst error may be larger, by the width of the reference. The runs at ε = 2²⁴ are "
        "left out."
    )
    yield pictures["error"]
    yield table(
        ["algorithm", "curves", "least error/ε", "greatest error/ε"],
        ([name, len(v), rounded(min(v), 2), rounded(max(v), 2)] for name, v in shares.items()),
    )


def space(run: Run, pictures: Pictures) -> Blocks:
    if not pictures["space"]:
        return
    yield "## Space"
    yield (
        "Peak points is the size of the largest function held. Peak memory is that of a process "
        "that ran one case, and added memory leaves out what it held before the timing began."
    )
    yield pictures["space"]
    found = started(run, "cores", "n", "fourier")
    largest = [m[-1] for series in found if (m := run.measured(series)) and m[-1].peak_memory]
    yield table(
        ["algorithm", "n", "peak points", "peak memory", "added memory"],
        (
            [
                label(r.case) + (f", C = {r.case.percent}%" if r.case.percent else ""),
                f"{r.case.n:,}",
                f"{r.peak_points:,}" if r.peak_points else NOTHING,
                *map(megabytes, (r.peak_memory, r.added_memory)),
            ]
            for r in largest
        ),
    )


_PRIOR_ART = {
    "prior-curves": "The whole curve",
    "prior-counts": "One capacity, where §3 and §4 also drop points that cannot matter (a shortcut "
    "that is ours and not the paper's)",
    "prior-bounded": "Bounded items",
}


def prior_art(run: Run, pictures: Pictures) -> Blocks:
    if not started(run, *_PRIOR_ART):
        return
    yield "## Prior art"
    yield (
        "Like with like: the same weights, the same ε and one thread, with §3 to §5 on the gmpy2 "
        "backend. `dyer` is randomised, so its bounds hold only with a stated probability."
    )
    if started(run, "prior-bounded"):
        yield (
            "`halman-2016` is the scheme that Theorem 2 improves on. It was rebuilt from its "
            "abstract, since the paper could not be opened, and takes about one factor log U more "
            "than the abstract states. So its growth in U overstates the published scheme's."
        )
    yield pictures["prior-art"]
    for group, caption in _PRIOR_ART.items():
        for columns in alike(started(run, group)):
            fits = " | ".join(exponent(fit_series(run, series, "time")) for series in columns)
            yield f"{caption}, with {held(columns[0])}:"
            yield f"{times_by_size(run, columns)}\n| exponent | {fits} |"
