"""The timings outside the sweeps, each beside the one that gives it a scale."""

from collections.abc import Iterator
from dataclasses import replace

from bench.cases import Case
from bench.profiles import goal_cases as cases
from bench.report.markdown import NOTHING, Blocks, label, table, time_of
from bench.store import Run
from bench.units import rounded


def page(run: Run) -> Blocks:
    rows = [
        [what, time_of(run, case), beside, time_of(run, other), _quotient(run, case, other)]
        for what, case, beside, other in _pairs()
        if case in run.records
    ]
    if rows:
        yield "## Other timings"
        yield table(["what", "time", "beside", "its time", "ratio"], rows)
    rows = [
        [what, time_of(run, case)]
        for what, case in (
            ("`fptas count` on 20 items, with start-up", cases.START_UP),
            ("checking the certificate of 10,000 items at ε = 1e-3", cases.CERTIFICATE),
            ("a count on 100,000 Gaussian floats at ε = 1e-4", cases.SIGN_FLIP),
        )
        if case in run.records
    ]
    yield table(["what", "time"], rows)


def _quotient(run: Run, top: Case, bottom: Case) -> str:
    above, below = run.finished(top), run.finished(bottom)
    return f"{rounded(above.seconds / below.seconds)}×" if above and below else NOTHING


def _pairs() -> Iterator[tuple[str, Case, str, Case]]:
    halman, tuned = cases.LEAD
    yield f"{label(halman)}, n = {halman.n:,}, one thread", halman, label(tuned), tuned
    for wide in cases.WIDE:
        what = f"{label(wide)} on 100-bit weights, n = {wide.n}"
        yield what, wide, "40-bit weights", replace(wide, family="uniform")
    fewer, more = cases.FOURIER_CURVES
    what, scale = f"a Fourier curve at ε = {fewer.eps}", replace(cases.HALMAN, n=1024)
    yield f"{what}, n = {fewer.n:,}", fewer, f"{label(scale)}, n = 1,024, ε = 1", scale
    yield f"{what}, n = {more.n:,}", more, f"n = {fewer.n:,}", fewer
    yield "`auto` on a million floats", cases.FLOATS, "a million integers", cases.INTEGERS
    for percent in cases.PERCENTS:
        fewer, more = (cases.fourier(n, percent) for n in (10**6, 10**7))
        what = f"`fourier` at ε = {more.eps} and C = {percent}%, n = {more.n:,}"
        yield what, more, f"n = {fewer.n:,}", fewer
    for name, (fewer, more) in ({"csv": cases.READS} | cases.FORMATS).items():
        yield f"reading {name}, {more.n:,} rows", more, f"{fewer.n:,} rows", fewer
