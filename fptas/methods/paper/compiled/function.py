"""F≤ in doubles, with the exponent's high part kept apart so that counts of any size fit."""

from __future__ import annotations

import math
from bisect import bisect_right
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, replace
from fractions import Fraction
from itertools import repeat

import numpy as np
from numpy.typing import NDArray

from fptas.methods.on_demand import OnDemand
from fptas.methods.paper.compiled import positions
from fptas.methods.paper.compiled.positions import Positions

Values = NDArray[np.float64]

TIER_BITS = 256
TIER = 2.0**TIER_BITS

# Consecutive points whose F≤ is value·TIER^tier, with 1 ≤ value < TIER^4.
Piece = tuple[Positions, Values, int]


@dataclass(frozen=True)
class Function:
    """F≤(x[i]) = v[i]·TIER^t with 1 ≤ v[i] < TIER, for the last tier t with edges[t] ≤ i.

    Entry 0 is the sentinel (−1, 0), so each position has a point at or before it. F≤ is within
    a factor (1 ± 2^-53)^roundings of bounds that exact arithmetic would keep.
    """

    x: Positions
    v: Values
    edges: list[int]
    roundings: int
    restarts: int = 0  # these two describe the last sparsification, as in `Size`
    passes: int = 1

    @classmethod
    def unit(cls, limbs: int, head_start: int = 0) -> Function:
        return cls(positions.encode([-1, 0], limbs), np.array([0.0, 2.0**head_start]), [0], 0)

    def __len__(self) -> int:
        return len(self.x) - 1

    @property
    def limbs(self) -> int:
        return positions.limbs_of(self.x)

    @property
    def last(self) -> int:
        return positions.at(self.x, -1)

    def nothing(self) -> Function:
        """The function with no points, in this one's layout."""
        return Function(self.x[:1].copy(), np.zeros(1), [0], 0)

    def tier(self, index: int) -> int:
        return bisect_right(self.edges, index) - 1

    def index_at(self, position: int) -> int:
        """Of the last point at or before the position."""
        return positions.rank(self.x, position) - 1 if position >= 0 else 0

    def tiers(self) -> Positions:
        return np.repeat(np.arange(len(self.edges)), np.diff([*self.edges, len(self.x)]))

    def masses(self) -> Values:
        """F(x[i]) in units of its own tier, with one rounding each."""
        masses = np.diff(self.v, prepend=0.0)
        for edge in set(self.edges[1:]):
            before = self.v[edge - 1] * tier_scale(self.tier(edge - 1) - self.tier(edge))
            masses[edge] = self.v[edge] - before
        return masses

    def copy(self) -> Function:
        return replace(self, x=self.x.copy(), v=self.v.copy())


def tier_scale(tiers: int) -> float:
    """TIER^tiers for tiers ≤ 0. What lies two tiers below a value vanishes in its rounding."""
    return TIER**tiers if tiers > -2 else 0.0


class Buffer:
    """Arrays that are used again and again: fresh pages cost more than the work done on them."""

    def __init__(self) -> None:
        self._x: Positions = np.empty(0, np.int64)
        self._v: Values = np.empty(0)

    def take(self, size: int, limbs: int) -> tuple[Positions, Values]:
        """Each buffer serves one layout."""
        if size > len(self._x):
            room = size + size // 2 + 1024
            self._x, self._v = positions.empty(room, limbs), np.empty(room)
        return self._x[:size], self._v[:size]


def pack(
    pieces: Sequence[Piece], limbs: int, roundings: int, into: Buffer, restarts: int = 0
) -> Function:
    """Join pieces, in order, giving each point its own tier. Scaling by TIER is exact."""
    x, v = into.take(1 + sum(len(piece[0]) for piece in pieces), limbs)
    x[0], v[0] = positions.split(-1, limbs) if limbs else -1, 0.0
    size, edges = 1, [0]
    for places, values, tier in _by_tier(pieces):
        # A piece may start by repeating the value so far, or fall short of it by rounding.
        # Bounds that hold for a value hold for the running maximum too, as f≤ never decreases.
        if tier < len(edges) - 1:
            continue
        if tier == len(edges) - 1 and values[0] <= v[size - 1]:
            first = values.searchsorted(v[size - 1], "right")
            places, values = places[first:], values[first:]
        edges += [size] * (tier + 1 - len(edges))
        x[size : size + len(values)], v[size : size + len(values)] = places, values
        size += len(values)
    return Function(x[:size], v[:size], edges, roundings, restarts)


def _by_tier(pieces: Iterable[Piece]) -> Iterable[Piece]:
    for places, values, tier in pieces:
        if len(values) and values[0] < 1:  # only by rounding, so 1 is nearer the exact value
            values = np.maximum(values, 1.0)
        while len(values) and values[-1] >= TIER:
            if below := int(values.searchsorted(TIER)):
                yield places[:below], values[:below], tier
            places, values, tier = places[below:], values[below:] / TIER, tier + 1
        if len(values):
            yield places, values, tier


def floor_scaled(value: float, tier: int, factor: Fraction) -> int:
    """⌊value·TIER^tier·factor⌋, exactly."""
    mantissa, exponent = math.frexp(value)
    product = int(mantissa * 2**53) * factor.numerator
    bits = exponent - 53 + TIER_BITS * tier
    return (product << bits if bits >= 0 else product >> -bits) // factor.denominator


@dataclass(frozen=True)
class Totals(OnDemand):
    """A function's values as integers."""

    function: Function
    factor: Fraction

    def __len__(self) -> int:
        return len(self.function)

    def _one(self, index: int) -> int:
        point = range(1, len(self) + 1)[index]
        return floor_scaled(float(self.function.v[point]), self.function.tier(point), self.factor)

    def _many(self, part: slice) -> list[int]:
        tiers = map(self.function.tier, range(1, len(self) + 1)[part])
        values = self.function.v[1:][part].tolist()
        return list(map(floor_scaled, values, tiers, repeat(self.factor)))
