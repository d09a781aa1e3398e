"""Other tools beside ours, the questions beyond a count, and the public files."""

from collections.abc import Iterator, Mapping

from bench.cases import Case, Series
from bench.profiles import goal_cases
from bench.report.markdown import (
    NOTHING,
    Blocks,
    escaped,
    label,
    started,
    table,
    time_of,
    times_by_size,
)
from bench.report.plots import workloads
from bench.store import GAVE_UP, Record, Run
from bench.tasks.peers import PEERS
from bench.units import duration, rounded

_HEADER = ["input", "n", "peer", "its guarantee", "its time", "our time", "we are"]


def summary(run: Run) -> Blocks:
    tools, formulas = (
        table(
            _HEADER, (row for each in workloads(run).items() for row in _contest(run, *each, kind))
        )
        for kind in (False, True)
    )
    if tools or formulas:
        yield "## Peers"
        yield (
            "Each input is shown at the size where a peer does best against us, and at our "
            "largest. Our answers are proven enclosures. Rows that we lose are in bold, and † "
            "marks an answer that no check settled. [Another page](peers.md) has every size."
        )
        yield tools
    if formulas:
        yield "These formulas promise nothing. A size counts unless they were seen to miss our ε:"
        yield formulas


def _contest(run: Run, title: str, entrants: list[Series], formulas: bool) -> Iterator[list[str]]:
    """Times are compared only at a size that both sides tried."""
    cases = (case for series in entrants for case in series.cases if case in run.records)
    ours = {case.n: case for case in cases if case.task != "peer"}
    ladders = [
        s for s in entrants if s.cases[0].task == "peer" and _is_formula(s.cases[0]) == formulas
    ]
    theirs = [record for series in ladders for record in run.measured(series)]
    if not theirs or not ours:
        return
    shared = [record for record in theirs if record.case.n in ours]

    def lead(peer: Record) -> float:
        record = run.finished(ours[peer.case.n])
        return peer.seconds / record.seconds if record else 0

    largest = max(ours, key=lambda n: (bool(run.finished(ours[n])), n))
    at_largest = [record for record in shared if record.case.n == largest]
    best = [min(some, key=lead) for some in (shared, at_largest) if some]
    for peer in {peer.case: peer for peer in best}.values():
        cells = [label(peer.case), _guarantee(peer.case), _marked(run, peer.case)]
        yield [title, f"{peer.case.n:,}", *cells, _marked(run, ours[peer.case.n]), _we(lead(peer))]
        title = ""
    if not at_largest:
        last = max(theirs, key=lambda record: (record.case.n, -record.seconds)).case
        nobody = [f"none; {label(last)} goes furthest, to n = {last.n:,}", NOTHING, NOTHING]
        yield [title, f"{largest:,}", *nobody, _marked(run, ours[largest]), NOTHING]


def _we(lead: float) -> str:
    if lead >= 1:
        return f"{rounded(lead, 2)}× faster"
    return f"**{rounded(1 / lead, 2)}× slower**" if lead else "**behind**"


def _marked(run: Run, case: Case) -> str:
    return time_of(run, case) + " †" * (run.records[case].check == "unchecked")


def _is_formula(case: Case) -> bool:
    return case.method in PEERS and PEERS[case.method].is_formula


def _guarantee(case: Case) -> str:
    if case.task != "peer":
        return f"proven, ε = {escaped(case.eps)}"
    return PEERS[case.method].guarantee if case.method in PEERS else NOTHING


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
    if not (inputs := workloads(run)):
        return
    limit = max(series.limit for entrants in inputs.values() for series in entrants)
    yield (
        f"The largest n on each tool's ladder of sizes that it finished in {limit:g} s with an "
        "answer that no check refuted, and then every time. The tools do not promise the same "
        "thing, so read the guarantee beside the size. A tool with no guarantee is held to the ε "
        "that we are asked for, and its answer is called wrong where it misses that."
    )
    yield pictures["peers"]
    for title, entrants in inputs.items():
        yield f"## On {title}"
        header = ["tool", "guarantee", "largest n", "time", "check", "where it fails"]
        yield table(header, (_row(run, series) for series in entrants))
        yield times_by_size(run, entrants)


def _row(run: Run, series: Series) -> list[str]:
    first, measured = series.cases[0], run.measured(series)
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
    return [label(first), _guarantee(first), *reached, "; ".join(notes) or NOTHING]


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
