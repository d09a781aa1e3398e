"""Where the figures come from, how they were checked, and what did not finish."""

import re
from collections import Counter
from datetime import datetime
from itertools import zip_longest
from typing import Any

from bench.cases import Series
from bench.report.markdown import Blocks, escaped, table
from bench.store import FILE_NAME, FINISHED, Run

CAMPAIGN = "campaign.json"


def origin(run: Run) -> Blocks:
    records = run.records.values()
    dates = sorted({str(d.date()) for r in records if r.timings for d in _dates(r.timings)})
    when = " to ".join(dict.fromkeys(dates[:1] + dates[-1:]))
    machine = ", ".join(f"{key} {value}" for key, value in run.machine.items())
    data = " --data DIR" if any(case.file for case in run.records) else ""
    yield (
        f"Measured{when and ' '}{when} by `fptas-bench run --profile {escaped(run.profile)}{data}`"
        f", and written by `fptas-bench report` from [{FILE_NAME}]({FILE_NAME}). "
        f"Machine: {escaped(machine)}. The project's `docs/benchmarks.md` gives the method."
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
    statuses = Counter(record.check for record in finished)
    curves = [record for record in finished if record.case.task == "curve"]
    whole = sum(record.held_at_every_x for record in curves)
    return (
        f"Of {len(finished)} timed cases, {statuses['passed']} passed an independent check, "
        f"{statuses['violated']} were refuted, and {statuses['unchecked']} could not be settled "
        f"within the budget. Of the {len(curves)} that are curves, {whole} were checked at every x."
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
    kinds = Counter(kind for r in finished if r.check == "passed" for kind in _kinds(r.evidence))
    yield table(
        ["evidence", "answers that it helped to pass"],
        ([escaped(kind), count] for kind, count in kinds.most_common()),
    )
    curves = [r for r in finished if r.case.task == "curve" and not r.held_at_every_x]
    others = [r for r in finished if r.case.task != "curve" and r.check != "passed"]
    for title, records in (("Curves not checked at every x", curves), ("Other open cases", others)):
        if records:
            yield f"## {title}"
            rows = ([escaped(r.case.name), escaped(r.check), escaped(r.evidence)] for r in records)
            yield table(["case", "check", "evidence"], rows)


def _kinds(evidence: str) -> list[str]:
    """The sources that the evidence names, without the figures of one case."""
    plain = re.sub(r" \([^)]*\)|^\d+ of \d+ |[;:].*", "", evidence)
    where, by, sources = plain.rpartition(" by ")
    return [where + by + source for source in sources.split(", ")]


def unfinished(run: Run) -> Blocks:
    rows = [
        [escaped(record.case.name), record.status, escaped(record.detail)]
        for record in run.records.values()
        if record.status != FINISHED and record.case.task != "peer"
    ]
    if rows:
        yield "## Cases that did not finish"
        yield table(["case", "status", "why"], rows)
