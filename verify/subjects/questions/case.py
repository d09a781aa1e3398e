"""What the questions share: one case, its drawn arguments, and judging an enclosure."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from fractions import Fraction
from random import Random
from typing import Any, Protocol, TypeVar

from fptas.suite.problems import Problem
from fptas.suite.solver import Job
from oracle import listing
from verify.finding import Finding, shown, violated
from verify.positive import admissible
from verify.references import parts
from verify.subjects import NOT_REACHED, NoAnswer

LISTED_ITEMS, LARGE_ITEMS = 12, 50
LISTING = "a list of every case"

T = TypeVar("T")


class Enclosed(Protocol):
    @property
    def lower(self) -> int | Fraction: ...
    @property
    def upper(self) -> int | Fraction: ...
    @property
    def method(self) -> str: ...


@dataclass(frozen=True)
class Case:
    question: str
    problem: Problem  # with finite bounds and a constraint
    eps: Fraction
    chance: Random
    job: Job
    arguments: dict[str, Any] = field(default_factory=dict)  # those drawn, for the report

    @property
    def weights(self) -> list[int]:
        weights: list[int] = self.problem.weights.tolist()
        return weights

    @property
    def is_listed(self) -> bool:
        return len(self.problem) <= LISTED_ITEMS

    @property
    def is_large(self) -> bool:
        return len(self.problem) >= LARGE_ITEMS

    @property
    def source(self) -> str:
        return LISTING if self.is_listed else parts.NAME

    def answered_by(self, route: str) -> None:
        """Count what `auto` chose for a large case as a branch, so that a summary shows it."""
        if self.is_large:
            chosen = self.arguments.get("method", "auto") == "auto"
            self.job.tally.branches[large_branch(self.question, route if chosen else None)] += 1

    def given(self, name: str, value: T) -> T:
        self.arguments[name] = value
        return value

    def drawn(self, name: str, *values: T) -> T:
        return self.given(name, self.chance.choice(values))

    def method(self, listed: Sequence[str], named: str = "halman") -> str:
        """On a crowd `auto` would count exactly, and on a large case it has real choices."""
        if self.is_listed:
            return self.drawn("method", *listed)
        if not self.is_large:
            return self.drawn("method", "auto", "fourier", "fourier", named)
        is_quick = len(self.problem) <= 80 and self.eps >= Fraction(1, 4)  # for the FPTAS
        return self.drawn("method", *["auto"] * 7, "fourier", *[named] * 2 * is_quick)

    def lowered(self, method: str, share: float) -> bool:
        """A large case takes the routes of large inputs by itself."""
        wanted = method == "auto" and not self.is_large and self.chance.random() < share
        return self.given("lowered", wanted)

    def tolerance(self, method: str) -> Fraction:
        """At times 0, where the method can be exact."""
        exact = method == "auto" and self.is_listed and self.chance.random() < 0.15
        return self.given("eps", Fraction(0) if exact else self.eps)

    def sizes(self) -> tuple[int, int]:
        """Mostly one size, near that at which a typical selection meets the constraint's edge."""
        n, weights = len(self.problem), self.weights
        low, high = admissible(self.problem)
        edge, total = high if high is not None else low or 0, sum(weights)
        typical = min(max(n * edge // total, 0), n) if total else n // 2
        size = self.chance.choice([typical, typical, typical + 1, self.chance.randint(0, n)])
        below, above = self.chance.choice([(0, 0), (0, 0), (0, 0), (1, 1), (0, 2), (n, 0), (0, n)])
        return self.given("size", (max(size - below, 0), size + above))

    def solutions(self, sizes: tuple[int, int] | None = None) -> list[tuple[int, ...]]:
        bounds = self.problem.bounds.tolist()
        return listing.solutions(self.weights, *admissible(self.problem), bounds, sizes)

    def described(self) -> str:
        return ", ".join(f"{name}={_plain(value)}" for name, value in self.arguments.items())


def large_branch(question: str, route: str | None) -> str:
    return f"large {question} by {route or 'a named method'}"


def _plain(value: object) -> str:
    return f"[{', '.join(map(str, value))}]" if isinstance(value, list) else str(value)


def missed(found: Enclosed, truth: int | Fraction, source: str) -> Finding | None:
    if found.lower <= truth <= found.upper:
        return None
    claim = f"[{shown(found.lower)}, {shown(found.upper)}]"
    why = f"{claim} misses the true value, which is {shown(truth)} by {source}"
    return Finding("violated", why, sources=(source,))


def judged(
    case: Case, found: Enclosed, truth: int | Fraction, eps: Fraction, method: str
) -> Finding | NoAnswer:
    """An answer that did not come from the named method can fail, but not pass."""
    case.answered_by(found.method)
    if wrong := missed(found, truth, case.source):
        return wrong
    if found.upper > (1 + eps) * found.lower:
        claim = f"[{shown(found.lower)}, {shown(found.upper)}]"
        return violated(f"{claim} is not an enclosure of relative width ε = {shown(eps)}")
    if method not in ("auto", found.method):
        return NoAnswer(NOT_REACHED, f"answered by {found.method} instead")
    excess = Fraction(found.upper) / truth if truth else None
    return Finding(
        "passed", case.source, excess, proved=True, width=Fraction(0), sources=(case.source,)
    )
