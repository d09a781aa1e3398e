"""What `verdicts` and `targets` print. Each function also says whether all is as it should be."""

from collections import Counter
from collections.abc import Sequence

from bench.analysis import verdicts
from bench.analysis.goals import TARGETS, score
from bench.analysis.growth import all_rivals, fit_ratio
from bench.analysis.verdicts import NOT_MEASURED, Trial
from bench.report.markdown import label
from bench.store import Run
from fptas.suite.problems import InputError


def of_verdicts(runs: Sequence[Run]) -> tuple[list[str], bool]:
    """Sound if every run's controls behave, and two runs give the same verdicts."""
    found = [verdicts.by_name(run) for run in runs]
    if not all(found):
        raise InputError("a run holds no sweep; `fptas-bench run --profile sweeps` measures them")
    deciding = {trial.name for trial in verdicts.cells(runs[0]).values() if trial}
    lines = [
        f"{'*' if name in deciding else ' '} {name}: "
        + " | ".join(_shown(trials.get(name)) for trials in found)
        for name in dict.fromkeys(name for trials in found for name in trials)
    ]
    lines.append("* marks the trials that give the cells.")
    behaving = [verdicts.controls_behave(verdicts.controls(run)) for run in runs]
    for number, (run, behave) in enumerate(zip(runs, behaving, strict=True), 1):
        tally = Counter(t.verdict if t else NOT_MEASURED for t in verdicts.cells(run).values())
        lines.append(f"run {number}: " + ", ".join(f"{n} {name}" for name, n in tally.items()))
        lines.append(f"  the controls {'behave' if behave else 'DO NOT behave'}")
        lines += [
            f"  exponent of the time of §3 over {label(pair[1].cases[0])}: {ratio}"
            for pair in all_rivals(run)
            if (ratio := fit_ratio(run, *pair, "time"))
        ]
    different = verdicts.differences(*runs) if len(runs) == 2 else []
    lines += [f"DIFFERENT {name}: {one}, then {other}" for name, one, other in different]
    if len(runs) == 2 and not different:
        lines.append("The two runs give the same verdicts.")
    return lines, all(behaving) and not different


def _shown(trial: Trial | None) -> str:
    if trial is None:
        return NOT_MEASURED
    fits = ", ".join(f"{item.quantity} {item.plain or '?'}" for item in trial.evidence)
    return f"{trial.verdict} ({'; '.join(filter(None, (fits, trial.reason)))})"


def of_targets(run: Run) -> tuple[list[str], bool | None]:
    """Sound if no measured target is missed. None if none is measured."""
    scores = [score(run, target) for target in TARGETS]
    marks = {True: "met", False: "MISSED", None: "-"}
    lines = [
        f"{marks[s.met]:<7}{s.target.what}: {s.shown} (target {s.target.goal})" for s in scores
    ]
    met = [s.met for s in scores]
    lines.append(
        f"{met.count(True)} met, {met.count(False)} missed, {met.count(None)} not measured"
    )
    return lines, (False not in met if {*met} != {None} else None)
