"""One round of a batch of cases: time them, check their answers, and add both to their records."""

import hashlib
import pickle
import secrets
import tempfile
from collections.abc import Sequence
from dataclasses import asdict, dataclass, fields, replace
from fractions import Fraction
from functools import partial
from pathlib import Path

import pyperf

from bench.cases import Case, Series
from bench.measuring.harness import Harness, Unfinished, publishable
from bench.measuring.worker import Measurement
from bench.model.operations import predict
from bench.store import FAILED, FINISHED, Record
from bench.tasks.checks import check_in_time
from bench.tasks.preparing import Outcome, Request, write_input
from fptas.suite.solver import METHODS
from verify.finding import Finding

_PATIENCE = 3  # times the limit, for a case that has finished once
_LEAST_SPAN = 0.6  # seconds; beside a longer case, a short one is looped for this long
_WORST_FIRST = ("violated", "unchecked", "passed")
_FIELDS = {item.name for item in fields(Record)}


@dataclass(frozen=True)
class Due:
    """A case's next round."""

    series: Series
    case: Case
    earlier: Record | None
    expected: float = 1  # seconds for one execution, where the case is timed beside others

    @property
    def is_alone(self) -> bool:
        return self.series.alone and not self.earlier


class Recorder:
    def __init__(self, check_seconds: float, data: Path | None) -> None:
        self._check_seconds, self._data = check_seconds, data and data.resolve()
        self._findings: dict[tuple[Case, int, bytes], Finding] = {}

    def measure(self, harness: Harness, batch: Sequence[Due]) -> list[Record]:
        """A crash in writing an input fails the batch, and one in a check fails its case alone."""
        span = min(_LEAST_SPAN, max(due.expected for due in batch))
        with tempfile.TemporaryDirectory(prefix="fptas-bench-") as folder:
            try:
                requests = [self._request(due, span, Path(folder)) for due in batch]
                if any(due.is_alone for due in batch):
                    harness.close()
                replies = harness.measure(requests)
            except Exception as error:
                harness.close()
                return [_crashed(due.case, error) for due in batch]
        return list(map(partial(self._checked, secrets.token_hex(4)), batch, requests, replies))

    def _request(self, due: Due, span: float, folder: Path) -> Request:
        request = Request(
            due.case,
            due.series.limit * (_PATIENCE if due.earlier else 1),
            Path(tempfile.mkdtemp(dir=folder)),
            self._data,
            due.case.seed(len(due.earlier.values) if due.earlier else 0),
            max(round(span / due.expected), 1),
            due.expected,
        )
        write_input(request)
        return request

    def _checked(
        self, batch_name: str, due: Due, request: Request, reply: Measurement | Unfinished
    ) -> Record:
        if isinstance(reply, Unfinished):
            return Record(due.case, reply.status, reply.detail)
        try:
            finding = self._check(request, reply.outcome, due.series.effort * self._check_seconds)
            record = _record(due.case, reply, finding, batch_name)
        except Exception as error:
            return _crashed(due.case, error)
        if due.is_alone:
            record.peak_memory, record.base_memory = reply.peak_memory, reply.base_memory
        return _joined(due.earlier, record) if due.earlier else record

    def _check(self, request: Request, outcome: Outcome, seconds: float) -> Finding:
        """A later round that gives the same bytes for the same instance needs no second check."""
        key = request.case, request.seed, hashlib.sha256(pickle.dumps(outcome.answer)).digest()
        if key not in self._findings:
            self._findings[key] = check_in_time(request, outcome, seconds)
        return self._findings[key]


def _crashed(case: Case, error: Exception) -> Record:
    crash = Unfinished(FAILED, f"outside the timing: {type(error).__name__}: {error}")
    return Record(case, crash.status, crash.detail)


def _record(case: Case, measured: Measurement, finding: Finding, batch_name: str) -> Record:
    outcome = measured.outcome
    record = Record(
        case,
        FINISHED,
        code=measured.code,
        depth=None if outcome.plan is None else outcome.plan.depth,
        ran=outcome.method,
        check=finding.status,
        evidence=finding.evidence,
        proved=finding.status == "passed" and finding.proved,
        sources=list(finding.sources),
        cause=finding.cause,
        scope=finding.scope if case.task == "curve" else "",
        error=None if finding.worst_ratio is None else _excess(finding.worst_ratio),
        probabilistic=outcome.method in METHODS and METHODS[outcome.method].probabilistic,
        **{name: value for name, value in asdict(outcome.work).items() if name in _FIELDS},
    )
    if outcome.plan and case.task == "curve":
        model = predict(outcome.plan.root, case.backend)
        record.model_points, record.model_pairs = round(model.points), round(model.pairs)
        record.model_peak_points = round(model.peak_points)
    metadata: dict[str, object] = {"name": case.name}
    if case.pinned:
        metadata |= {"operations": record.operations, "peak_points": record.peak_points}
        metadata["batch"] = batch_name
    record.timings = pyperf.Benchmark([publishable(measured.run, metadata)])
    return record


def _joined(earlier: Record, latest: Record) -> Record:
    """The first round's counts, every round's times, and the weakest of the checks."""
    weakest = min(
        earlier, latest, key=lambda r: (_WORST_FIRST.index(r.check), r.held_at_every_x, r.proved)
    )
    errors = [record.error for record in (earlier, latest) if record.error is not None]
    return replace(
        earlier,
        code="+".join(dict.fromkeys([*earlier.code.split("+"), latest.code])),
        check=weakest.check,
        evidence=weakest.evidence,
        proved=earlier.proved and latest.proved,
        sources=weakest.sources,
        scope=weakest.scope,
        cause=weakest.cause,
        error=max(errors, default=None),
        timings=pyperf.Benchmark([*earlier.timings.get_runs(), *latest.timings.get_runs()]),
    )


def _excess(ratio: Fraction) -> float:
    return float(f"{float(min(ratio, Fraction(10**300)) - 1):.4g}")
