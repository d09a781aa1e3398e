"""The top of the report: §4 as published against §3, then the tuned §4, and the steps between."""

import math

from bench.analysis import fit, verdicts
from bench.analysis.claims import CLAIMS
from bench.analysis.growth import crossover, fit_ratio, fit_series, means, points, ratios, rivals
from bench.cases import Series
from bench.profiles.sweeps import IN_N, LARGE_EPS
from bench.report import modelled
from bench.report.markdown import NOTHING, Blocks, eps_of, escaped, exponent, span, table
from bench.store import Run
from bench.units import duration, rounded

Pair = tuple[Series, Series]  # §3, and §4

_THEOREM = next(claim for claim in CLAIMS if claim.name == "Theorem 1 time")
_STEPS = {
    "paper": "§4 as published",
    "deltas": "each δ set by its cost, so that all of ε is spent",
    "tree": "the number of leaves set by their cost",
    "order": "light items first",
    "tuned": "pairs that matter little added in blocks: tuned §4",
}


def answer(run: Run) -> Blocks:
    published, tuned = (
        [pair for group in IN_N for pair in rivals(run, group, schedule) if _share_sizes(run, pair)]
        for schedule in ("paper", "tuned")
    )
    question = "Does dividing the items (§4, n^2.5) beat adding them singly (§3, n³)?"
    if not published and not tuned:
        yield "This run does not hold enough of the sweeps in n to set §4 beside §3."
        return
    yield f"**{question}**"
    for name, pairs in (("As published", published), ("As we tuned it", tuned)):
        yield f"**{name}:** " + (_verdict(run, pairs[0]) if pairs else "not measured in this run.")
    header = ["§4", "backend and range", "exponent of time (§3's)", "of operations (§3's)"]
    rows = (_row(run, pair) for pair in (*published, *tuned))
    yield table([*header, "takes less time", "takes fewer operations"], rows)
    yield (
        "An operation is a point read or a pair formed. The published algorithm forms every pair. "
        "A pair that tuned §4 adds within a block is not counted. *Computed* figures come from "
        "[the operation model](model.md), and for time from the cost of an operation at the "
        "largest size measured."
        + " ε = 2²⁴ is an instrument that brings large functions within Python's reach, and no "
        "setting for users. The published schedule treats it as ε = 1."
        * any(top.cases[0].eps == LARGE_EPS for top, _ in tuned)
    )


def _share_sizes(run: Run, pair: Pair) -> bool:
    return len(ratios(run, *pair, "time")) > 1


def _verdict(run: Run, pair: Pair) -> str:
    halman, gmw = pair
    trial = next((t for t in verdicts.trials(run, _THEOREM) if t.series == gmw), None)
    gap, (n, lead) = fit_ratio(run, *pair, "time"), means(ratios(run, *pair, "time"))[-1]
    if trial is None or gap is None:
        state = "there are too few sizes for a verdict"
    elif trial.verdict == fit.SUPPORTED and gap.low > 0:
        state = "**yes**, and Theorem 1's bound on time is supported"
    elif trial.verdict == fit.SUPPORTED:
        state = "Theorem 1's bound on time is supported, but §4 is not shown to grow more slowly"
    else:
        state = f"Theorem 1's bound on time is **{trial.verdict}** at these sizes ({trial.reason})"
    pace = "as fast as" if lead >= 1 else "as slow as"
    return (
        f"{state}. On {_backend(halman)} it is {rounded(max(lead, 1 / lead), 2)} times {pace} §3 "
        f"at n = {n:,.0f}. It takes less time {_crossing(run, pair, 'time')}, and fewer operations "
        f"{_crossing(run, pair, 'operations')}."
    )


def _backend(series: Series) -> str:
    name = escaped(series.cases[0].backend)
    return "the compiled backend" if name == "compiled" else name


def _row(run: Run, pair: Pair) -> list[str]:
    halman, gmw = pair
    first, quantities = gmw.cases[0], ("time", "operations")
    sizes = span("n", fit_series(run, gmw, "time"))
    return [
        "published" if first.schedule == "paper" else "tuned",
        f"{escaped(first.backend)}, ε = {eps_of(first)}, {sizes}",
        *(
            f"{exponent(fit_series(run, gmw, q))} ({exponent(fit_series(run, halman, q))})"
            for q in quantities
        ),
        *(_crossing(run, pair, quantity) for quantity in quantities),
    ]


def _crossing(run: Run, pair: Pair, quantity: str) -> str:
    """Measured where the run reaches it, and else computed."""
    halman, gmw = pair
    found = crossover(run, gmw, halman, quantity)
    if found and found.kind == "always":
        return f"at every size from n = {found.x:,.0f} (measured)"
    if found and found.kind == "measured":
        return f"from n ≈ {rounded(found.x, 2)} (measured)"
    price = 1.0
    if quantity == "time":
        leads = (means(ratios(run, *pair, each)) for each in ("operations", "time"))
        by_count, by_time = (lead[-1][1] if lead else math.nan for lead in leads)
        price = by_count / by_time
    is_modelled = gmw.cases[0].along("1/ε") == 1 and price > 0
    computed = modelled.crossover(gmw.cases[0].algorithm, price) if is_modelled else None
    if computed and found and computed > found.x * (found.kind == "never"):
        return f"from n ≈ {rounded(computed, 2)} (computed)"
    return "at no size that the run can vouch for"


def steps(run: Run) -> Blocks:
    by_schedule = {s.cases[0].schedule: s for s in run.group("steps") if run.measured(s)}
    last = {name: run.finished(series.cases[-1]) for name, series in by_schedule.items()}
    if not ((halman := last.get("")) and last.get("paper")):
        return
    sizes = [case.n for case in by_schedule["paper"].cases]
    yield "## From published to tuned"
    yield (
        "Each row adds one change to the row above. The curves are compiled, at "
        f"ε = {eps_of(halman.case)} and n = {sizes[-1]:,}. A slope is the exponent from "
        f"n = {sizes[0]:,}, by those two sizes alone."
    )
    named = {"": "§3, for comparison"} | _STEPS
    rows = (
        [named[name], *_figures(run, by_schedule[name], by_schedule[""])]
        for name in named
        if last.get(name)
    )
    header = ["change", "time", "§3's over it", "slope", "operations", "§3's over them", "slope"]
    yield table(header, rows)
    if (tuned := last.get("tuned")) and tuned.skipped:
        formed = tuned.operations + tuned.skipped
        yield f"With the pairs in blocks counted, the last row has {formed:.2e} operations."


def _figures(run: Run, series: Series, halman: Series) -> list[str]:
    figures = []
    for quantity, shown in (("time", duration), ("operations", "{:.2e}".format)):
        found, leads = points(run, series, quantity), means(ratios(run, halman, series, quantity))
        slopes = fit.local_slopes(found)
        figures += [
            shown(found[-1][1]) if found else NOTHING,
            rounded(leads[-1][1], 2) if leads else NOTHING,
            f"{slopes[-1][1]:.2f}" if slopes else NOTHING,
        ]
    return figures
