"""Where the figures come from, how they were checked, and what did not finish."""

from collections import Counter
from datetime import datetime
from itertools import zip_longest
from typing import Any

from bench.cases import Series
from bench.report.markdown import Blocks, escaped, listed, table
from bench.store import FILE_NAME, FINISHED, Run

CAMPAIGN = "campaign.json"
_NO_ANSWERS = ("peer", "read", "yardstick")


def origin(run: Run) -> Blocks:
    records = run.records.values()
    dates = sorted({str(d.date()) for r in records if r.timings for d in _dates(r.timings)})
    when = " to ".join(dict.fromkeys(dates[:1] + dates[-1:]))
    machine = ", ".join(f"{key} {value}" for key, value in run.machine.items())
    commands = listed([f"`{command.replace('`', '')}`" for command in run.commands])
    yield (
        f"Measured{when and ' '}{when} by {commands or '`fptas-bench run`'}, and written by "
        f"`fptas-bench report` from [{FILE_NAME}]({FILE_NAME}). Machine: {escaped(machine)}. "
        "The project's `docs/benchmark-method.md` gives the method."
    )


def warnings(run: Run) -> Blocks:
    """Bad news, which comes before any figure."""
    records = run.records.values()
    for record in records:
        if record.is_wrong:
            yield f"**Wrong answer** in {escaped(record.case.name)}: {escaped(record.evidence)}."
    if missing := len(run.planned()) - len(records):
        yield f"**This run is incomplete:** {missing} of {len(run.planned())} cases were not run."
    pinned = [s for s in run.series if s.cases[0].pinned and run.version > 1]
    if short := {r.case for s in pinned for r in run.measured(s) if len(r.values) <= s.repeats}:
        yield f"**This run is incomplete:** {len(short)} cases lack some of their rounds."
    for group in dict.fromkeys(s.group for s in pinned if _is_mixed(run, s)):
        yield (
            f"**The cases of the group {escaped(group)} were not all timed side by side,** so its "
            "exponents and ratios may be off. `run --again --group` measures a group afresh."
        )
    if run.version == 1:
        yield (
            "This file has format version 1. Its times are by the wall clock, and were not taken "
            "in paired rounds, so its intervals are too narrow."
        )


def _is_mixed(run: Run, series: Series) -> bool:
    backend = series.cases[0].backend
    peers = (r for s in run.group(series.group) for r in run.measured(s))
    names = [r.batches for r in peers if r.case.pinned and r.case.backend == backend]
    return any(len(set(round_) - {None}) > 1 for round_ in zip_longest(*names))


def tally(run: Run) -> str:
    finished = [record for record in run.records.values() if record.status == FINISHED]
    answers = [r for r in finished if r.case.task not in _NO_ANSWERS]
    standing = Counter(record.standing for record in answers)
    curves = [record for record in answers if record.case.task == "curve"]
    whole = Counter(record.standing for record in curves if record.held_at_every_x)
    return (
        f"Of {len(answers)} timed answers of ours, an independent check proved "
        f"{standing['proved']}, and {standing['agrees']} only agree with a much tighter reference. "
        f"{standing['violated']} were refuted, and {standing['unchecked']} could not be settled "
        f"within the budget. Of the {len(curves)} that are curves, {whole['proved']} are proved at "
        f"every x, and {whole['agrees']} agree at every x. The other "
        f"{len(finished) - len(answers)} timed cases are peers, file reads and a yardstick."
    )


def _dates(timings: Any) -> list[datetime]:
    return [datetime.fromisoformat(run.get_metadata()["date"]) for run in timings.get_runs()]


def checks(run: Run, has_campaign: bool) -> Blocks:
    finished = [record for record in run.records.values() if record.status == FINISHED]
    yield (
        f"{tally(run)} Checks run outside the timings. A case with several rounds counts as "
        "checked only if the answer of every round was."
        + (f" The fuzzing campaign is summarised in [{CAMPAIGN}]({CAMPAIGN})." * has_campaign)
    )
    versions = Counter(code for record in finished for code in record.code.split("+") if code)
    if len(versions) > 1:
        counts = ", ".join(str(count) for _, count in versions.most_common())
        yield f"The cases were measured on {len(versions)} states of the source ({counts} cases)."
    passed = [r for r in finished if r.check == "passed" and r.case.task not in _NO_ANSWERS]
    uses = Counter((source, r.proved) for r in passed for source in r.sources)
    sources = dict.fromkeys(source for (source, _), _ in uses.most_common())
    yield table(
        ["evidence", "answers that it helped to prove", "answers that only agree with it"],
        ([escaped(source), uses[source, True], uses[source, False]] for source in sources),
    )
    curves = [r for r in finished if r.case.task == "curve" and not r.held_at_every_x]
    others = [r for r in finished if r.case.task != "curve" and r.check != "passed"]
    for title, records in (("Curves not checked at every x", curves), ("Other open cases", others)):
        if records:
            yield f"## {title}"
            rows = (
                [escaped(r.case.name), escaped(r.check), escaped(r.cause or r.evidence)]
                for r in records
            )
            yield table(["case", "check", "why"], rows)


def unfinished(run: Run) -> Blocks:
    rows = [
        [escaped(record.case.name), record.status, escaped(record.detail)]
        for record in run.records.values()
        if record.status != FINISHED and record.case.task != "peer"
    ]
    if rows:
        yield "## Cases that did not finish"
        yield table(["case", "status", "why"], rows)
