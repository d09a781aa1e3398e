"""Work through a profile in interleaved rounds, saving as it goes so that a run can resume."""

import contextlib
import time
from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import replace
from fnmatch import fnmatchcase
from functools import partial
from pathlib import Path

from bench import processes, store
from bench.cases import Case, Series
from bench.inputs.families import generate
from bench.measuring.harness import Harness
from bench.measuring.recorder import Due, Recorder
from bench.measuring.turns import takes_turns
from bench.profiles.catalogue import Profile
from bench.store import FAILED, FINISHED, OUT_OF_TIME, SKIPPED, UNAVAILABLE, Record, Run
from bench.tasks.preparing import load_kernels, missing_modules, options_of
from fptas.suite.problems import InputError, Items, excerpt
from fptas.suite.solver import METHODS

_HOPELESS = 1.5  # times the limit: a case predicted to take longer is not started
_LEAST_ESTIMATE = 2e-3  # seconds; an estimate leaves out the planning
_SAVE_EVERY = 5  # seconds

Listener = Callable[[Record, int, float], None]  # a record, its round, and the share done


def select(profile: Profile, patterns: Sequence[str], groups: Sequence[str] = ()) -> list[Case]:
    """The cases of these groups whose names hold a pattern as whole parts. Empty means all."""
    known = list(dict.fromkeys(series.group for series in profile.series))
    for group in groups:
        if group not in known:
            raise InputError(
                f"--group: {profile.name} has no group {excerpt(group)}, but {', '.join(known)}"
            )
    wanted = [series for series in profile.series if series.group in (groups or known)]
    cases = list(dict.fromkeys(case for series in wanted for case in series.cases))
    chosen = set() if patterns else set(cases)
    for pattern in patterns:
        matches = {case for case in cases if fnmatchcase(f"/{case.name}/", f"*/{pattern}/*")}
        if not matches:
            raise InputError(f"--only: no case matches {excerpt(pattern, 80)}; --list names them")
        chosen |= matches
    return [case for case in cases if case in chosen]


def run_cases(
    run: Run,
    profile: Profile,
    chosen: Sequence[Case],
    folder: Path,
    *,
    again: bool = False,
    data: Path | None = None,
    core: int | None = None,
    on_record: Listener = lambda *_: None,
) -> None:
    """Each round gets a new worker process. The pinned cases finish all their rounds first."""
    for case in chosen:  # dropped now, so that an interrupted --again resumes without it
        record = run.records.get(case)
        if record and (again or record.status in (FAILED, UNAVAILABLE, SKIPPED)):
            del run.records[case]
    store.save(run, folder)
    terms = {case: _terms(profile, case) for case in chosen}
    rounds = list(_rounds(profile, terms))
    recorder, saved = Recorder(profile.check_seconds, data), time.monotonic()
    done, total = 0, sum(len(cases) for _, cases in rounds)
    with processes.unwinding_on_signals(), contextlib.ExitStack() as cleanup:
        cleanup.callback(store.save, run, folder)
        if any(case.may_compile and case not in run.records for case in chosen):
            load_kernels()  # fills Numba's cache, so no worker's memory includes the compiler's
        for round_, cases in rounds:
            pinned = cases[0].pinned
            harness = Harness(one_thread=pinned)
            with processes.pinned_to(core if pinned else None), contextlib.closing(harness):
                for batch in _batches(cases, terms):
                    done += len(batch)
                    due = [
                        case for case in batch if _is_due(run.records.get(case), round_, profile)
                    ]
                    _measure(run, due, terms, partial(recorder.measure, harness))
                    if time.monotonic() > saved + _SAVE_EVERY:
                        store.save(run, folder)
                        saved = time.monotonic()
                    for case in due:
                        on_record(run.records[case], round_, done / total)


def _measure(
    run: Run,
    cases: list[Case],
    terms: dict[Case, Series],
    measure: Callable[[list[Due]], list[Record]],
) -> None:
    """The batch is recorded whole or not at all, since only its own times can be compared."""
    batch = []
    for case in cases:
        earlier = run.records.get(case)
        if not earlier and (excuse := _excuse(run, terms[case], case)):
            run.records[case] = excuse
        elif len(cases) == 1:
            batch.append(Due(terms[case], case, earlier))
        else:
            expected = earlier.seconds if earlier else max(_estimate(case), _LEAST_ESTIMATE)
            batch.append(Due(terms[case], case, earlier, expected))
    if batch:
        run.records.update({record.case: record for record in measure(batch)})


def _terms(profile: Profile, case: Case) -> Series:
    """A case that several series share gets the most that any of them asks."""
    sharing = [series for series in profile.series if case in series.cases]
    return replace(
        max(sharing, key=lambda series: series.limit),
        repeats=max(series.repeats for series in sharing),
        alone=any(series.alone for series in sharing),
        effort=max(series.effort for series in sharing),
    )


def _rounds(profile: Profile, terms: dict[Case, Series]) -> Iterator[tuple[int, list[Case]]]:
    """Within a group the methods take turns at each size. Every other round runs backwards, so
    that a drift in the machine's speed favours no method and no size."""
    groups = [series.group for series in profile.series]
    order = sorted(terms, key=lambda c: (groups.index(terms[c].group), terms[c].cases.index(c)))
    for pinned in (True, False):
        cases, round_ = [case for case in order if case.pinned == pinned], 0
        while cases := [case for case in cases if terms[case].repeats >= round_]:
            yield round_, cases[::-1] if round_ % 2 else cases
            round_ += 1


def _batches(cases: list[Case], terms: dict[Case, Series]) -> Iterable[list[Case]]:
    """The pinned cases of one group and backend are timed side by side, and the others singly."""
    batches: dict[object, list[Case]] = {}
    for case in cases:
        key = (terms[case].group, case.backend) if takes_turns(case) else case
        batches.setdefault(key, []).append(case)
    return batches.values()


def _is_due(record: Record | None, round_: int, profile: Profile) -> bool:
    if record is None:
        return True
    if not record.counts or len(record.values) != round_:
        return False
    return record.case.pinned or round_ * record.seconds <= profile.repeat_seconds


def _excuse(run: Run, series: Series, case: Case) -> Record | None:
    """A record of why the case is not worth starting."""
    if missing := missing_modules(case):
        return Record(case, UNAVAILABLE, f"needs {', '.join(missing)}, from the extra `peers`")
    if not series.axis:
        return None
    before = series.cases[: series.cases.index(case)]
    smaller = [run.records[sibling] for sibling in before if sibling in run.records]
    if any(record.status == OUT_OF_TIME for record in smaller):
        return Record(case, SKIPPED, "a smaller case ran out of time")
    last = next((record for record in reversed(smaller) if record.status == FINISHED), None)
    if last and case.task == "curve" and not METHODS[case.method].may_give_up:
        predicted = last.seconds * _estimate(case) / _estimate(last.case)
        if predicted > _HOPELESS * series.limit:
            detail = f"predicted to take {predicted:.0f} s; the limit is {series.limit:g} s"
            return Record(case, SKIPPED, detail)
    return None


def _estimate(case: Case) -> float:
    problem = generate(case).problem()
    items = Items(problem.weights, problem.bounds)
    return float(METHODS[case.method].estimate(items, None, options_of(case)).seconds)
