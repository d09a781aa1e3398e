"""Other tools beside ours, the questions beyond a count, and the public files."""

from collections.abc import Mapping

from bench.cases import Series
from bench.profiles import goal_cases
from bench.profiles.peer_cases import PEER_LIMIT
from bench.report.markdown import NOTHING, Blocks, escaped, label, started, table, time_of
from bench.report.plots import workloads
from bench.store import GAVE_UP, Run
from bench.tasks.peers import PEERS
from bench.units import duration


def summary(run: Run) -> Blocks:
    rows = [row for title, tools in workloads(run).items() if (row := _contest(run, title, tools))]
    if rows:
        yield "## Peers"
        header = ["input", f"the peer that goes furthest in {PEER_LIMIT} s", "its n", "its time"]
        yield table([*header, "our n", "our time"], rows)


def _contest(run: Run, title: str, entrants: list[Series]) -> list[str]:
    """Ours is at the peer's size if it was tried there, and else at the largest that it reached."""
    theirs = [r for series in entrants for r in run.measured(series) if r.case.task == "peer"]
    ours = [c for s in entrants for c in s.cases if c.task != "peer" and c in run.records]
    if not theirs or not ours:
        return []
    best = max(theirs, key=lambda record: (record.case.n, -record.seconds))
    case = max(ours, key=lambda case: (case.n == best.case.n, bool(run.finished(case)), case.n))
    record = run.finished(case)
    behind = not record or (case.n, -record.seconds) < (best.case.n, -best.seconds)
    time = f"**{time_of(run, case)}: behind**" if behind else time_of(run, case)
    return [
        title,
        label(best.case),
        f"{best.case.n:,}",
        duration(best.seconds),
        f"{case.n:,}",
        time,
    ]


def questions(run: Run) -> Blocks:
    rows = [
        [what, label(case), case.eps or "exact", time_of(run, case)]
        for what, case in goal_cases.QUESTIONS.items()
        if case in run.records
    ]
    if rows:
        yield "## Larger questions"
        yield table(["question", "call", "ε", "time"], rows)


def page(run: Run, pictures: Mapping[str, str]) -> Blocks:
    if not workloads(run):
        return
    yield (
        f"The largest n on each tool's ladder of sizes that it finished in "
        f"{PEER_LIMIT} s with an answer that no check refuted. The tools do "
        "not promise the same thing, so read the guarantee beside the size."
    )
    yield pictures["peers"]
    for title, entrants in workloads(run).items():
        yield f"## On {title}"
        header = ["tool", "guarantee", "largest n", "time", "check", "beyond that"]
        yield table(header, (_row(run, series) for series in entrants))


def _row(run: Run, series: Series) -> list[str]:
    first, measured = series.cases[0], run.measured(series)
    guarantee = (
        PEERS[first.method].guarantee if first.method in PEERS else f"proven, ε = {first.eps}"
    )
    last = measured[-1] if measured else None
    reached = [f"{last.case.n:,}", duration(last.seconds), last.check] if last else [NOTHING] * 3
    notes = []
    for case in series.cases:
        record = run.records.get(case)
        if record and not record.counts:
            why = escaped(record.detail) if record.status == GAVE_UP else time_of(run, case)
            notes.append(f"n = {case.n:,}: {why}")
            if record.check != "violated":
                break
    return [label(first), guarantee, *reached, "; ".join(notes) or "not tried"]


def public_files(run: Run) -> Blocks:
    rows = [
        [escaped(case.file), time_of(run, case), record.ran or NOTHING, record.check or NOTHING]
        for series in started(run, "files")
        for case in series.cases
        if (record := run.records.get(case))
    ]
    if rows:
        yield "## Public files"
        yield "`fptas count FILE` with `auto`, start-up included."
        yield table(["file", "time", "method", "check"], rows)
