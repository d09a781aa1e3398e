"""The top of the report: the answer in three sentences, and the table of cells."""

from bench.analysis import verdicts
from bench.analysis.claims import CLAIMS
from bench.analysis.fit import CONTRADICTED, INCONCLUSIVE, SUPPORTED, Fit
from bench.analysis.growth import fit_ratio, fit_series, means, ratios, rivals
from bench.analysis.verdicts import NOT_MEASURED, Trial
from bench.cases import Series
from bench.profiles.sweeps import LARGE_EPS
from bench.report.markdown import NOTHING, Blocks, escaped, exponent, label, listed, table
from bench.store import Run
from bench.units import rounded

_AXES = ("n", "1/ε", "log U")
_DEARER = 1.1  # a smaller rise in the time for one operation explains nothing


def sentences(run: Run) -> Blocks:
    fitted = [(pair, fit) for pair in rivals(run) if (fit := fit_ratio(run, *pair, "time"))]
    if not fitted:
        yield "This run does not hold enough of the sweeps in n to set §4 beside §3."
        return
    question = (
        "Does dividing the items (§4, n^2.5) grow more slowly than adding them singly (§3, n³)?"
    )
    growth = [
        f"{exponent(fit_series(run, top, 'time'))} for §3 and "
        f"{exponent(fit_series(run, bottom, 'time'))} for tuned §4 on {_backend(top)}"
        for (top, bottom), _ in fitted
    ]
    gaps = [
        f"{fit} on {_backend(pair[0])} ({exponent(fit_ratio(run, *pair, 'operations'))} "
        "in operations)"
        for pair, fit in fitted
    ]
    yield (
        f"**{question} {_reply([fit for _, fit in fitted])}.** The exponent of time in n is "
        f"{', and '.join(growth)}. Their ratio has exponent {listed(gaps)}, where the paper "
        f"predicts 0.5 less logarithms, and {_lead(run, *fitted[0][0])}."
    )
    if any(top.cases[0].eps == LARGE_EPS for (top, _), _ in fitted):
        yield (
            "gmpy2 ran at ε = 2²⁴. That is an instrument that brings large functions' behaviour "
            "within Python's reach, and no setting for users. The compiled backend ran at ε = 1."
        )


def _backend(series: Series) -> str:
    name = escaped(series.cases[0].backend)
    return "the compiled backend" if name == "compiled" else name


def _reply(gaps: list[Fit]) -> str:
    if all(gap.low > 0 for gap in gaps):
        return "Yes"
    return "No" if all(gap.high < 0 for gap in gaps) else "This run does not settle it"


def _lead(run: Run, top: Series, bottom: Series) -> str:
    n, lead = means(ratios(run, top, bottom, "time"))[-1]
    times, pace = rounded(max(lead, 1 / lead), 2), "faster" if lead >= 1 else "slower"
    return f"{label(bottom.cases[0])} is {times} times {pace} at n = {n:,.0f}"


def cell_table(run: Run, repeat: Run | None) -> Blocks:
    cells = verdicts.cells(run)
    if not any(cells.values()):
        return
    yield "## The paper's bounds"
    yield (
        "Each cell has the measured exponent and a verdict on the upper bound, which allows for "
        "its logarithms. *Supported* does not mean tight. U is the largest bound on an item."
    )
    rows = []
    for claim in CLAIMS:
        found = [cells.get((claim.name, axis)) for axis in _AXES]
        measured = _sources([trial for trial in found if trial])
        shown = (
            _cell(trial) if axis in claim.exponents else NOTHING
            for axis, trial in zip(_AXES, found, strict=True)
        )
        rows.append([f"{claim.name}: O({claim.statement})", measured or NOTHING, *shown])
    yield table(["claim", "measured on", *(f"in {axis}" for axis in _AXES)], rows)
    notes = [*_exceptions(run, list(cells.values())), *_controls(run), *_repeated(run, repeat)]
    yield "\n".join(f"- {note}" for note in notes)


def _sources(found: list[Trial]) -> str:
    """The first cell's implementation, and the axes that have another."""
    names = {trial.series.axis: label(trial.series.cases[0]) for trial in found}
    usual = next(iter(names.values()), "")
    return "; ".join([usual, *(f"in {x}, {name}" for x, name in names.items() if name != usual)])


def _cell(trial: Trial | None) -> str:
    if trial is None:
        return NOT_MEASURED
    fit, verdict = trial.evidence[0].plain, trial.verdict
    return (f"{fit.exponent:.2f} " if fit else "") + (
        verdict if verdict == SUPPORTED else f"**{verdict}**"
    )


def _exceptions(run: Run, cells: list[Trial | None]) -> Blocks:
    for verdict in (CONTRADICTED, INCONCLUSIVE):
        if found := [t for t in cells if t and t.verdict == verdict]:
            cases = [f"{t.claim.name} in {t.series.axis} ({_why(t)})" for t in found]
            yield f"{verdict.capitalize()}: {listed(cases)}."
    others = [t for claim in CLAIMS for t in verdicts.trials(run, claim) if t not in cells]
    exact = [t for t in others if t.series.cases[0].backend == "gmpy2"]
    if on_gmpy2 := [
        f"{t.claim.name} is "
        + (t.verdict if t.verdict == SUPPORTED else f"**{t.verdict}** ({_why(t)})")
        for t in exact
    ]:
        yield f"On gmpy2, in n, {listed(on_gmpy2)}."
    if others := [t for t in others if t not in exact]:
        counts = [
            f"{count} {verdict}"
            for verdict in (SUPPORTED, INCONCLUSIVE, CONTRADICTED)
            if (count := sum(trial.verdict == verdict for trial in others))
        ]
        against = "; ".join(escaped(t.name) for t in others if t.verdict == CONTRADICTED)
        yield (
            f"On [the other schedule](verdicts.md), the verdicts are {listed(counts)}"
            + (f" ({against})." if against else ".")
        )


def _why(trial: Trial) -> str:
    """Where only the time falls short, says whether an operation got dearer."""
    time, *counts = trial.evidence
    if [item.verdict for item in counts] != [SUPPORTED] or not (time.plain and counts[0].plain):
        return trial.reason
    operations = dict(counts[0].plain.points)
    costs = [seconds / operations[x] for x, seconds in time.plain.points]
    if costs[-1] < _DEARER * min(costs):
        return trial.reason
    doubt = f"{trial.reason}; " if trial.verdict == INCONCLUSIVE else ""
    return (
        f"{doubt}its operations, at {counts[0].plain}, are supported, but the time for each has "
        f"risen {rounded(costs[-1] / min(costs), 2)}-fold by the largest size"
    )


def _controls(run: Run) -> Blocks:
    if not (found := verdicts.controls(run)):
        return
    what = "§3 and §5.1" if any(trial.claim.bounded for trial in found) else "§3"
    counts = [sum(t.verdict == verdict for t in found) for verdict in (SUPPORTED, CONTRADICTED)]
    state = "The controls behave"
    if not verdicts.controls_behave(found):
        state = "**The controls do not behave, so the rule may not tell n³ from n^2.5 here**"
    yield (
        f"{state}: of {len(found)} trials of {what} against the theorems' bounds, "
        f"{counts[1]} are contradicted and {counts[0] or 'none'} supported."
    )


def _repeated(run: Run, repeat: Run | None) -> Blocks:
    if repeat is None:
        return
    if different := verdicts.differences(run, repeat):
        cases = [f"{escaped(name)} ({one}, then {other})" for name, one, other in different]
        more = f", and {len(cases) - 3} more" if len(cases) > 3 else ""
        yield f"**A second run gave other verdicts:** {'; '.join(cases[:3])}{more}."
    else:
        yield f"A second run gave the same verdict in all {len(verdicts.by_name(run))} trials."
