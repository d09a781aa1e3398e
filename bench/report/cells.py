"""The table of the paper's bounds, with a verdict for each claim, schedule and axis."""

from bench.analysis import verdicts
from bench.analysis.claims import CLAIMS
from bench.analysis.fit import CONTRADICTED, INCONCLUSIVE, SUPPORTED
from bench.analysis.verdicts import NOT_MEASURED, Trial
from bench.report.markdown import NOTHING, Blocks, escaped, table
from bench.store import Run
from bench.units import rounded

_AXES = ("n", "1/ε", "log U")
_DEARER = 1.1  # a smaller rise in the time for one operation explains nothing


def cell_table(run: Run, repeat: Run | None) -> Blocks:
    rows: dict[tuple[str, str], dict[str, Trial]] = {}
    found = [trial for claim in CLAIMS for trial in verdicts.trials(run, claim)]
    for trial in sorted(found, key=lambda t: (CLAIMS.index(t.claim), t.series.cases[0].schedule)):
        if (first := trial.series.cases[0]).backend == "compiled":
            claim = f"{trial.claim.name}: O({trial.claim.statement})"
            rows.setdefault((claim, first.schedule), {})[trial.series.axis] = trial
    if not rows:
        return
    yield "## The paper's bounds"
    yield (
        "Each cell has the measured exponent and a verdict on the upper bound, which allows for "
        "its logarithms. A verdict is about this code over the range measured, as no sweep refutes "
        "an O(·) bound, and *supported* does not mean tight. The backend is compiled, and U is "
        "the largest bound on an item."
    )
    body = (
        [
            "the same" if schedule == "tuned" and (claim, "paper") in rows else claim,
            "tuned" if schedule == "tuned" else "published",
            *(_cell(trials.get(axis)) if axis in _axes(trials) else NOTHING for axis in _AXES),
        ]
        for (claim, schedule), trials in rows.items()
    )
    yield table(["claim", "algorithm", *(f"in {axis}" for axis in _AXES)], body)
    notes = [*_exceptions(run, found), *_controls(run), *_repeated(run, repeat)]
    yield "\n".join(f"- {note}" for note in notes)


def _axes(trials: dict[str, Trial]) -> dict[str, float]:
    return next(iter(trials.values())).claim.exponents


def _cell(trial: Trial | None) -> str:
    if trial is None:
        return NOT_MEASURED
    fit, verdict = trial.evidence[0].plain, trial.verdict
    return (f"{fit.exponent:.2f} " if fit else "") + (
        verdict if verdict == SUPPORTED else f"**{verdict}**"
    )


def _exceptions(run: Run, found: list[Trial]) -> Blocks:
    """Every contradiction has its reason here, on either backend."""
    for trial in (trial for trial in found if trial.verdict == CONTRADICTED):
        yield f"Contradicted: {escaped(trial.name)} ({_why(trial)}).{_caveat(run, trial)}"
    if count := sum(trial.verdict == INCONCLUSIVE for trial in found):
        yield (
            f"With those on gmpy2, {count} of {len(found)} trials are inconclusive. "
            "[The page of fits](verdicts.md) gives the reason for each."
        )


def _caveat(run: Run, trial: Trial) -> str:
    """What keeps a sweep of the published §4 short of the range that its bound describes."""
    if trial.series.cases[0].schedule != "paper":
        return ""
    records = run.measured(trial.series)
    if all(map(verdicts.has_short_leaves, records)):
        return " At these sizes its leaves are too short to be sparsified."
    return f" Its tree is at most {max(record.depth or 0 for record in records)} levels deep here."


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
    shared = verdicts.by_name(run).keys() & verdicts.by_name(repeat).keys()
    if different := [each for each in verdicts.differences(run, repeat) if each[0] in shared]:
        cases = [f"{escaped(name)} ({one}, then {other})" for name, one, other in different]
        more = f", and {len(cases) - 3} more" if len(cases) > 3 else ""
        yield f"**A second run gave other verdicts:** {'; '.join(cases[:3])}{more}."
    else:
        yield f"A second run gave the same verdict in all {len(shared)} trials that both hold."
