"""What every method takes and returns.

A method is a module or an object that meets some of the protocols below. It returns
upper ≤ (1+ε)·lower, or raises `LimitError`.
"""

from __future__ import annotations

from bisect import bisect_right
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from fractions import Fraction
from typing import Protocol

import gmpy2

from fptas.model.items import Items
from fptas.model.job import Job


@dataclass(frozen=True)
class Options:
    eps: Fraction
    method: str = "auto"
    backend: str = "auto"
    schedule: str = "tuned"
    seed: int = 0  # for probabilistic methods
    depth: int | None = None  # forces the depth of the tuned §4 tree, so checks reach every shape
    lowered: bool = False  # lowers thresholds, so that small inputs reach the large-input code
    reductions: int = 0  # how many reductions for lumpy weights may still be nested
    # Of "tree", "order" and "blocks", what the tuned schedule leaves as the paper has it. The
    # benchmarks go from one schedule to the other a step at a time.
    untuned: tuple[str, ...] = ()

    def tunes(self, part: str) -> bool:
        return self.schedule == "tuned" and part not in self.untuned


@dataclass(frozen=True)
class Cost:
    """Computed from the input alone, so that choices repeat. Seconds are those of a 3 GHz core."""

    seconds: float
    memory: float  # bytes


@dataclass(frozen=True)
class Enclosure:
    lower: int
    upper: int
    backend: str | None = None  # the one that really ran
    confidence: Fraction = Fraction(1)  # the probability that the count lies within
    certificate: Mapping[str, object] | None = None  # what a checker needs, as JSON values

    def meets(self, eps: Fraction) -> bool:
        slack = gmpy2.mpz(self.lower) * eps.numerator
        return bool(gmpy2.mpz(self.upper - self.lower) * eps.denominator <= slack)

    @classmethod
    def from_upper(cls, upper: int, factor: Fraction, backend: str | None = None) -> Enclosure:
        """The enclosure implied by count ≤ upper ≤ factor·count."""
        lower = -(gmpy2.mpz(-upper) * factor.denominator // factor.numerator)
        return cls(int(lower), int(upper), backend)


@dataclass(frozen=True)
class Steps:
    """A step function F≤ with f≤ ≤ F≤ ≤ factor·f≤ at every x.

    F≤ is `totals[i]` from `positions[i]` up to the next position, and 0 before the first.
    Positions increase strictly, and totals never decrease.
    """

    positions: Sequence[int]
    totals: Sequence[int]
    factor: Fraction
    backend: str | None = None

    def __len__(self) -> int:
        return len(self.positions)

    def __iter__(self) -> Iterator[tuple[int, int]]:
        return zip(map(int, self.positions), map(int, self.totals), strict=True)

    def at_most(self, x: int) -> int:
        index = bisect_right(self.positions, x, key=int)
        return int(self.totals[index - 1]) if index else 0


class Encloses(Protocol):
    def enclose(self, items: Items, capacity: int, options: Options, job: Job) -> Enclosure:
        """Selections of weight ≤ capacity, for at least one item and 0 ≤ capacity < total."""


class EnclosesRanges(Encloses, Protocol):
    def enclose_range(
        self, items: Items, low: int, high: int, options: Options, job: Job
    ) -> Enclosure:
        """Selections with low ≤ weight ≤ high, for 0 ≤ low ≤ high ≤ total weight."""


class MakesCurves(Encloses, Protocol):
    def curve(self, items: Items, options: Options, job: Job) -> Steps:
        """The whole function, for any number of items."""


class Estimates(Encloses, Protocol):
    def estimate(self, items: Items, capacity: int | None, options: Options) -> Cost:
        """What `enclose` would cost, or `curve` if capacity is None. Quick for any input."""
