"""What a request records about its own work. Jobs derived from one another share it."""

from __future__ import annotations

from collections import Counter
from dataclasses import dataclass, field
from typing import Protocol


@dataclass
class Work:
    """Exact operation counts. They do not depend on the machine or on the number of threads."""

    points: int = 0  # points, events or table cells read by linear passes
    pairs: int = 0  # |F|·|G| over all convolutions, less the pairs past the capacity
    merged: int = 0  # points, or groups of them, sparsified away; 0 if nothing was approximated
    peak_points: int = 0  # the size of the largest function or table row
    skipped: int = 0  # of the pairs, those that were spared by adding them in blocks

    def add(self, other: Work) -> None:
        self.points += other.points
        self.pairs += other.pairs
        self.skipped += other.skipped
        self.merged += other.merged
        self.peak_points = max(self.peak_points, other.peak_points)


class Described(Protocol):
    def describe(self) -> dict[str, object]:
        """As JSON values."""


@dataclass
class Tally:
    work: Work = field(default_factory=Work)
    plan: Described | None = None  # of the last run of the paper's algorithms
    branches: Counter[str] = field(default_factory=Counter)  # how often each named branch ran
    methods: set[str] = field(default_factory=set)  # all of the table's that ran, on any part
