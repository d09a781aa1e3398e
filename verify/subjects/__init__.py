"""What can be examined on an instance: a configuration of ours, another counter, the lemmas."""

from collections import Counter
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass, field
from fractions import Fraction
from typing import Protocol, TypeVar

from fptas.suite.problems import LimitError, Problem
from verify.finding import Finding, combined, support_of, unchecked, violated
from verify.judging.evidence import Examiner

GAVE_UP, NOT_RUN, NOT_REACHED = "gave up", "not run", "not reached"

T = TypeVar("T")


@dataclass(frozen=True)
class NoAnswer:
    """There is nothing to judge, and why."""

    status: str
    evidence: str
    worst_ratio = None
    worst_at = None
    proved = False
    width = None
    sources = ()
    scope = None
    cause = ""


@dataclass(frozen=True)
class Trial:
    """One row of a report."""

    question: str  # "curve", "counts" or "lemmas"
    finding: Finding | NoAnswer
    merged: int = 0  # points that sparsifying removed
    fell_back: bool = False  # another backend ran than the one asked for
    calls: int = 0  # counts or curves that were asked for
    reached: int = 0  # those that the subject's own method and backend answered
    branches: Counter[str] = field(default_factory=Counter)  # how often each of the kernels' ran


class Subject(Protocol):
    @property
    def label(self) -> str: ...

    @property
    def flags(self) -> list[str]:
        """The flags with which `fptas-verify check` examines this subject alone."""

    def examine(
        self, examiner: Examiner, asked: Sequence[Problem], eps: Fraction, seconds: float
    ) -> Iterable[Trial]:
        """`asked` puts constraints on the examiner's items, the one that matters most first."""


class SubjectError(Exception):
    """The code under examination raised `error`."""

    def __init__(self, error: BaseException) -> None:
        self.best = error.best if isinstance(error, LimitError) else None
        # The input is valid, so any exception but a limit is a fault.
        self.outcome: Finding | NoAnswer = (
            NoAnswer(GAVE_UP, str(error) or "out of memory")
            if isinstance(error, LimitError | MemoryError)
            else violated(raised(error))
        )


def raised(error: BaseException) -> str:
    return f"raised {type(error).__name__}: {str(error)[:200]}"


def called(call: Callable[[], T]) -> T:
    """Run the subject's code, and none of the checker's. Only this blames it for an exception."""
    try:
        return call()
    except (Exception, SystemExit) as error:
        raise SubjectError(error) from error


def reported(question: str, attempt: Callable[[], Trial]) -> Trial:
    """The row of an attempt that uses `called`. A fault of the checker is left to the command."""
    try:
        return attempt()
    except SubjectError as error:
        return Trial(question, error.outcome)
    except (LimitError, MemoryError) as error:
        return Trial(question, unchecked(f"the check stopped: {str(error) or 'out of memory'}"))


def tallied(outcomes: Sequence[Finding | NoAnswer]) -> Finding | NoAnswer:
    """One row for several constraints, of which the first is the question that was put.

    It passes only if that one was answered, and every answer passed.
    """
    findings = [outcome for outcome in outcomes if isinstance(outcome, Finding)]
    if wrong := [finding for finding in findings if finding.status == "violated"]:
        return wrong[0]
    missing = [outcome for outcome in outcomes if outcome.status in (GAVE_UP, NOT_RUN)]
    if not findings or (missing and missing[0] is outcomes[0]):
        return (missing or outcomes)[0]
    passed = [finding for finding in findings if finding.status == "passed"]
    asked = len(findings) + len(missing)
    tally = f"{len(passed)} of {asked} capacities" if len(passed) < asked else f"{asked} capacities"
    parts = [f"{'1 capacity' if asked == 1 else tally} by {support_of(passed)}"] if passed else []
    if open_ones := [finding for finding in findings if finding.status == "unchecked"]:
        parts.append(f"{len(open_ones)} unchecked: {open_ones[0].cause}")
    if missing:
        parts.append(f"no answer at {len(missing)}")
    others = Counter(outcome.evidence for outcome in outcomes if outcome.status == NOT_REACHED)
    parts += [f"{times} more {how}" for how, times in others.items()]
    return combined(findings, "; ".join(parts))
