"""The page behind the verdicts: every fit, the ratios, the controls and the second run."""

from collections.abc import Iterable

from bench.analysis import fit, verdicts
from bench.analysis.claims import CLAIMS, no_logs
from bench.analysis.growth import all_rivals, crossover, fit_ratio
from bench.analysis.verdicts import Trial
from bench.cases import Series
from bench.profiles.sweeps import IN_N
from bench.report.markdown import NOTHING, Blocks, exponent, held, label, span, table
from bench.store import Run
from bench.units import rounded


def page(run: Run, repeat: Run | None) -> Blocks:
    if not verdicts.by_name(run):
        return
    yield (
        "Each sweep is fitted by a power law, and ± gives the "
        f"{fit.CONFIDENCE:.0%} interval of its exponent. A bound's logarithms are then divided "
        f"out. *Supported* needs the whole interval at or under the bound plus {fit.TOLERANCE:g}, "
        "and *contradicted* needs it above. In n, a theorem must also stay "
        f"{fit.TOLERANCE:g} under the exponent that it improves on. The last slope, that of the "
        "largest sizes, must agree. The project's `docs/benchmark-method.md` has the whole rule."
    )
    yield from _ratios(run)
    deciding = {trial.name for trial in verdicts.cells(run).values() if trial}
    found = [trial for claim in CLAIMS for trial in verdicts.trials(run, claim)]
    yield "## The algorithms as published, compiled"
    yield (
        "The paper's schedule deepens its tree in whole steps, so each size is compared with one 4 "
        "times as large, at the same phase of that sawtooth. Several of its sweeps end before the "
        "range in which their axis bites. On 0/1 items its leaves are barely sparsified, and along "
        "ε its tree has only two or three levels."
    )
    yield _fits(trial for trial in found if trial.name in deciding)
    if others := _fits(trial for trial in found if trial.name not in deciding):
        yield "## The tuned schedule, and gmpy2"
        yield (
            "On bounded items the tuned schedule trades one point for hundreds of pairs, so its "
            "operations jump whenever it adds leaves."
        )
        yield others
    if controls := _fits(verdicts.controls(run)):
        yield "## Controls"
        yield "Taking one item at a time does not meet the theorems, and the rule should say so."
        yield controls
    if repeat:
        yield "## The second run"
        ours, theirs = verdicts.by_name(run), verdicts.by_name(repeat)
        rows = ([name, _brief(ours.get(name)), _brief(theirs.get(name))] for name in ours | theirs)
        yield table(["trial", "this run", "the second run"], rows)


def _brief(trial: Trial | None) -> str:
    return f"{exponent(trial.evidence[0].plain)}, {trial.verdict}" if trial else NOTHING


def _fits(found: Iterable[Trial]) -> str:
    header = ["claim", "algorithm", "range", "of", "bound", "exponent", "logs divided out"]
    rows = (
        [
            trial.claim.name,
            label(trial.series.cases[0]),
            f"{span(trial.series.axis, item.plain)}; {held(trial.series)}",
            item.quantity,
            f"{trial.claim.exponents[trial.series.axis]:g}",
            exponent(item.plain),
            NOTHING if trial.claim.logs is no_logs else exponent(item.reduced),
            f"{item.reduced.last_slope:.2f}" if item.reduced else NOTHING,
            item.verdict + (f": {item.reason}" if item.reason else ""),
        ]
        for trial in found
        for item in trial.evidence
    )
    return table([*header, "last slope", "verdict"], rows)


def _ratios(run: Run) -> Blocks:
    pairs = all_rivals(run, (*IN_N, "bounded-n"))
    rows = [
        [
            f"{label(top.cases[0])} over {label(bottom.cases[0])}; {held(top)}",
            *(exponent(fit_ratio(run, top, bottom, q)) for q in ("time", "operations")),
            *(crossing(run, bottom, top, q) for q in ("time", "operations")),
        ]
        for top, bottom in pairs
    ]
    if rows:
        yield "## Ratios and crossovers"
        yield (
            "A ratio divides two measurements of the same round and instance, at the sizes that "
            "both sweeps have. The paper predicts exponent 0.5 in n, less its logarithms."
        )
        header = ["ratio", "exponent of time", "of operations"]
        yield table([*header, "does dividing take less time?", "fewer operations?"], rows)


def crossing(run: Run, challenger: Series, incumbent: Series, quantity: str = "time") -> str:
    """From what n on the challenger is the cheaper, in words."""
    found = crossover(run, challenger, incumbent, quantity)
    if found is None:
        return "Too few sizes to say"
    return {
        "always": f"Yes, at every size compared, from n = {found.x:,.0f} (measured)",
        "measured": f"Yes, from n ≈ {rounded(found.x, 2)} (measured)",
        "extrapolated": f"Not yet: only from n ≈ {rounded(found.x, 2)} (extrapolated)",
        "never": f"No: it loses at n = {found.x:,.0f}, and the trend gives no crossover",
    }[found.kind]
