"""Exact masses of many 0/1 items that come in two runs, each with few distinct sums.

The order of the items tells where the runs meet. The solver sorts them, and so is not told. Each
run is tabulated from the definition, an item at a time. None of this uses the oracle.
"""

from __future__ import annotations

import math
from bisect import bisect_left, bisect_right
from collections import Counter
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from functools import cached_property
from itertools import accumulate

NAME = "exact tables of two runs of items"
_MOST_ITEMS, _MOST_STEPS = 400, 52_000_000  # enough for any 100 items that weigh 5,000 in all

Odds = tuple[int, int]  # the factor of a selection that leaves an item, and of one that takes it


@dataclass(frozen=True)
class _Table:
    """The mass at each key, which is weight·radix + size. With the radix 1 it is the weight."""

    masses: dict[int, int]
    radix: int

    @classmethod
    def of(cls, weights: Iterable[int], odds: Iterable[Odds], radix: int) -> _Table:
        masses = {0: 1}
        for weight, (left, taken) in zip(weights, odds, strict=True):
            before, step = masses, weight * radix + (radix > 1)
            masses = before.copy() if left == 1 else {k: m * left for k, m in before.items()}
            for key, mass in before.items():
                masses[key + step] = masses.get(key + step, 0) + mass * taken
        return cls(masses, radix)

    def without(self, weight: int) -> _Table:
        """Undo the step of an item with even odds."""
        if not (step := weight * self.radix + (self.radix > 1)):
            return _Table({key: mass // 2 for key, mass in self.masses.items()}, self.radix)
        rest: dict[int, int] = {}
        for key in sorted(self.masses, reverse=step < 0):
            if mass := self.masses[key] - rest.get(key - step, 0):
                rest[key] = mass
        return _Table(rest, self.radix)

    @cached_property
    def rows(self) -> dict[int, tuple[list[int], list[int]]]:
        """For each size, its weights in order, and the mass before each and after the last."""
        keys: dict[int, list[int]] = {}
        for key in sorted(self.masses):
            keys.setdefault(key % self.radix, []).append(key)
        return {
            size: (
                [key // self.radix for key in row],
                list(accumulate((self.masses[key] for key in row), initial=0)),
            )
            for size, row in keys.items()
        }


@dataclass(frozen=True)
class Parts:
    first: _Table
    second: _Table
    cut: int  # the items in the first run
    weights: Sequence[int]

    @classmethod
    def of(cls, weights: Sequence[int], sized: bool, odds: Sequence[Odds] | None = None) -> Parts:
        cut, radix = _cheapest_cut(weights)[1], len(weights) + 2 if sized else 1
        odds = odds or [(1, 1)] * len(weights)
        first, second = (_Table.of(weights[s], odds[s], radix) for s in _runs(cut))
        return cls(first, second, cut, weights)

    def mass(self, low: int | None, high: int | None, sizes: tuple[int, int] | None = None) -> int:
        """Of the selections with low ≤ weight ≤ high. `sizes` needs tables that are sized."""
        if low is not None and high is not None and low > high:
            return 0
        short, long = sorted((self.first, self.second), key=lambda table: len(table.masses))
        found = 0
        for size, (weights, before) in short.rows.items():
            for other, (others, totals) in long.rows.items():
                if sizes is None or sizes[0] <= size + other <= sizes[1]:
                    for place, weight in enumerate(weights):
                        start = 0 if low is None else bisect_left(others, low - weight)
                        stop = -1 if high is None else bisect_right(others, high - weight)
                        mass = before[place + 1] - before[place]
                        found += mass * (totals[stop] - totals[start])
        return found

    def without(self, weight: int) -> Parts:
        """The items less one of this weight. The odds must be even."""
        if (item := self.weights.index(weight)) < self.cut:
            tables = self.first.without(weight), self.second, self.cut - 1
        else:
            tables = self.first, self.second.without(weight), self.cut
        return Parts(*tables, [*self.weights[:item], *self.weights[item + 1 :]])


def is_within_reach(weights: Sequence[int]) -> bool:
    return len(weights) <= _MOST_ITEMS and len(weights) * _cheapest_cut(weights)[0] <= _MOST_STEPS


def _runs(cut: int) -> tuple[slice, slice]:
    return slice(cut), slice(cut, None)


def _cheapest_cut(weights: Sequence[int]) -> tuple[int, int]:
    """The most entries that the two tables can have together, and the cut that gives it."""
    pairs = zip(_entries(weights), _entries(weights[::-1])[::-1], strict=True)
    return min((first + second, cut) for cut, (first, second) in enumerate(pairs))


def _entries(weights: Sequence[int]) -> list[int]:
    """For each prefix, a bound on its distinct pairs of a size and a weight."""
    found, copies = [1], Counter[int]()
    unit = spread = 0
    choices = 1
    for size, weight in enumerate(weights, 1):
        copies[weight] += 1
        choices = choices // copies[weight] * (copies[weight] + 1)
        # The sums of one size differ by multiples of the unit, and by no more than either spread.
        unit, spread = math.gcd(unit, weight - weights[0]), spread + abs(weight)
        span = min(spread, size * (max(copies) - min(copies)) // 2)
        found.append(min(choices, (size + 1) * (span // max(unit, 1) + 1)))
    return found
