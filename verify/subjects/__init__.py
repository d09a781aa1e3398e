"""What can be examined on an instance: a configuration of ours, another counter, the lemmas."""

from collections import Counter
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass, field
from fractions import Fraction
from typing import Protocol

from fptas.suite.problems import LimitError, Problem
from verify.finding import Finding, violated
from verify.judging.evidence import Examiner

GAVE_UP, NOT_RUN, NOT_REACHED = "gave up", "not run", "not reached"


@dataclass(frozen=True)
class NoAnswer:
    """There is nothing to judge, and why."""

    status: str
    evidence: str
    worst_ratio = None
    worst_at = None
    proved = False
    width = None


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


def guarded(question: str, attempt: Callable[[], Trial]) -> Trial:
    """The input is valid, so any exception but a limit is a fault of the code examined."""
    try:
        return attempt()
    except (LimitError, MemoryError) as error:
        return Trial(question, NoAnswer(GAVE_UP, str(error) or "out of memory"))
    except (Exception, SystemExit) as error:
        return Trial(question, violated(f"raised {type(error).__name__}: {str(error)[:200]}"))
