"""The figures that targets bound. Each takes the run last, and may raise `NoFigureError`."""

from dataclasses import replace

from bench.analysis.goals.scoring import NoFigureError
from bench.analysis.growth import fit_series
from bench.cases import Case
from bench.profiles import goal_cases as cases
from bench.store import GAVE_UP, OUT_OF_TIME, Record, Run
from bench.tasks.peers import contests

_MB = 10**6


def finished(run: Run, case: Case) -> Record:
    if record := run.finished(case):
        return record
    raise NoFigureError(run.records.get(case))


def seconds(case: Case, run: Run) -> float:
    return finished(run, case).seconds


def ratio(top: Case, bottom: Case, run: Run) -> float:
    return seconds(top, run) / seconds(bottom, run)


def megabytes(case: Case, run: Run) -> float:
    if not (peak := finished(run, case).peak_memory):
        raise NoFigureError
    return peak / _MB


def nanoseconds_a_point(case: Case, run: Run) -> float:
    return 1e9 * seconds(case, run) / finished(run, case).points


def memory_growth(run: Run) -> float:
    fewer, more = (finished(run, case).added_memory for case in cases.READS)
    return more / max(fewer, 1)


def exponent(base: Case, run: Run) -> float:
    for series in run.group("n"):
        if replace(series.cases[0], n=0, threads=0) == base and (
            fit := fit_series(run, replace(series, fit_from=cases.LARGE), "time")
        ):
            return fit.exponent
    raise NoFigureError


def slowest_file(folder: str, run: Run) -> float:
    files = [c for series in run.group("files") for c in series.cases if c.file.startswith(folder)]
    if not files:
        raise NoFigureError
    return max(seconds(case, run) for case in files)


def against_best(auto: Case, run: Run) -> float:
    rivals = [
        case
        for case in cases.rivals(auto)
        if case not in run.records or run.records[case].status not in (GAVE_UP, OUT_OF_TIME)
    ]
    if not rivals:
        raise NoFigureError
    return max(ratio(auto, rival, run) for rival in rivals)


def unanswered_cells(eps: str, run: Run) -> float:
    if any(case not in run.records for case in cases.grid(eps)):
        raise NoFigureError
    answers = map(run.finished, cases.grid(eps))
    return sum(record is None or record.seconds > cases.GRID_SECONDS for record in answers)


def over_output_growth(run: Run) -> float:
    """Ten times the items give ten times the steps."""
    fewer, more = (finished(run, case) for case in cases.FOURIER_CURVES)
    return more.seconds / fewer.seconds / (more.case.n / fewer.case.n)


def lead_over(peer: str, run: Run) -> float:
    for theirs, ours in contests(run):
        if theirs.case.method == peer:
            return theirs.seconds / seconds(ours, run)
    raise NoFigureError
