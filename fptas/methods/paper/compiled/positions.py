"""Exact positions of any length.

An array of positions is *narrow*, one int64 each, or *wide*: a row of 62-bit limbs each, the
lowest first. One run uses one layout, which `limbs` names; 0 stands for narrow.
"""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from fptas.methods.jit import kernel
from fptas.methods.on_demand import OnDemand
from fptas.model.integers import INT64_MAX, IntArray

Positions = NDArray[np.int64]
Keys = NDArray[np.uint64]

LIMB_BITS = 62  # two limbs and a carry add up without overflow
LIMB_MASK = (1 << LIMB_BITS) - 1
_HALF_BITS = LIMB_BITS // 2
_HALF_MASK = (1 << _HALF_BITS) - 1


def limbs_for(last: int) -> int:
    """The layout that holds positions up to `last`."""
    return 0 if last <= INT64_MAX else -(-last.bit_length() // LIMB_BITS)


def limbs_of(x: Positions) -> int:
    return 0 if x.ndim == 1 else x.shape[1]


def empty(size: int, limbs: int) -> Positions:
    return np.empty((size, limbs) if limbs else size, np.int64)


def split(position: int, limbs: int) -> Positions:
    """One row of a wide array. The top limb carries the sign."""
    low = [position >> LIMB_BITS * limb & LIMB_MASK for limb in range(limbs - 1)]
    return np.array([*low, position >> LIMB_BITS * (limbs - 1)], np.int64)


def encode(values: IntArray | list[int], limbs: int) -> Positions:
    if not limbs:
        return np.asarray(values, np.int64)
    rest, x = np.asarray(values, object), empty(len(values), limbs)
    for limb in range(limbs - 1):
        x[:, limb], rest = rest & LIMB_MASK, rest >> LIMB_BITS
    x[:, -1] = rest
    return x


def decode(x: Positions) -> IntArray:
    """Narrow positions as they are, and wide ones as Python integers."""
    if x.ndim == 1:
        return x
    values = x[:, -1].astype(object)
    for limb in reversed(range(x.shape[1] - 1)):
        values = (values << LIMB_BITS) + x[:, limb].astype(object)
    return values


def at(x: Positions, index: int) -> int:
    if x.ndim == 1:
        return int(x[index])
    return sum(part << LIMB_BITS * limb for limb, part in enumerate(x[index].tolist()))


def rank(x: Positions, position: int) -> int:
    """How many of these sorted positions lie at or before one that their layout holds."""
    if x.ndim == 1:
        return int(x.searchsorted(position, "right"))
    first, stop = 0, len(x)
    for limb, part in reversed(list(enumerate(split(position, x.shape[1]).tolist()))):
        tied = x[first:stop, limb]
        first, stop = first + tied.searchsorted(part), first + tied.searchsorted(part, "right")
        if first == stop:
            break
    return int(stop)


def add(x: Positions, y: Positions) -> Positions:
    """Sums that the layout holds."""
    sums = x + y
    for limb in range(limbs_of(x) - 1):
        sums[:, limb + 1] += sums[:, limb] >> LIMB_BITS
        sums[:, limb] &= LIMB_MASK
    return sums


def multiply(times: Positions, weight: int, limbs: int) -> Positions:
    """Products that the layout holds."""
    if not limbs:
        return times * weight
    halves = [weight >> _HALF_BITS * half & _HALF_MASK for half in range(2 * limbs)]
    return _multiply_wide(times, np.array(halves, np.uint64))


@kernel
def _multiply_wide(times: Positions, halves: Keys) -> Positions:
    """Long multiplication in half limbs. No partial sum reaches 2^62 + 2^63 + 2^34."""
    bits, mask = np.uint64(_HALF_BITS), np.uint64(_HALF_MASK)
    products = np.zeros((len(times), len(halves) // 2), np.int64)
    for row in range(len(times)):
        low, high = np.uint64(times[row]) & mask, np.uint64(times[row]) >> bits
        carry = np.uint64(0)
        for half in range(len(halves)):
            carry += low * halves[half]
            products[row, half >> 1] |= np.int64(carry & mask) << _HALF_BITS * (half & 1)
            carry = (carry >> bits) + high * halves[half]
    return products


def divide(x: Positions, weight: int) -> tuple[Positions, Positions]:
    """Quotients that fit an int64, and remainders. The layout of x must hold the weight."""
    if not (limbs := limbs_of(x)):
        return np.divmod(x, weight)
    divisor, top = split(weight, limbs), (weight.bit_length() - 1) // LIMB_BITS
    scales = np.ldexp(1.0, LIMB_BITS * (np.arange(limbs) - top).clip(-3, 3))
    # Each guess in doubles falls short, by less than a share 2^-39. Two leave at most one weight.
    scales *= (1 - 2.0**-40) / (divisor @ scales)
    quotients = np.zeros(len(x), np.int64)
    for _ in range(2):
        guess = (x.astype(np.float64) @ scales).astype(np.int64)
        quotients, x = quotients + guess, add(x, -multiply(guess, weight, limbs))
    less = add(x, -divisor)
    fits = less[:, -1] >= 0
    return quotients + fits, np.where(fits[:, None], less, x)


def stable_order(x: Positions) -> NDArray[np.intp]:
    """Sorting words of leading bits and an index is several times quicker than a stable sort."""
    index_bits = len(x).bit_length()
    highest = [int(limb.max(initial=0)) for limb in np.atleast_2d(x.T)]
    length = sum(part << LIMB_BITS * limb for limb, part in enumerate(highest)).bit_length()
    unit = max(length + index_bits - 63, 0)
    leading = x >> unit if x.ndim == 1 else keys(x, unit).view(np.int64)
    words = np.sort(leading << index_bits | np.arange(len(x)))
    if not unit or np.diff(words >> index_bits).all():
        return words & (1 << index_bits) - 1
    return x.argsort(kind="stable") if x.ndim == 1 else np.lexsort(x.T)


def first_equal(x: Positions) -> Positions:
    """For each of these sorted positions, the index at which it first occurs."""
    repeats = x[1:] == x[:-1]
    indices = np.arange(len(x))
    indices[1:][repeats if x.ndim == 1 else repeats.all(axis=1)] = 0
    return np.maximum.accumulate(indices)


def keys(x: Positions, unit: int) -> Keys:
    """⌊x/2^unit⌋ mod 2^64, where `unit` is 0 for narrow positions."""
    if x.ndim == 1:
        return x.view(np.uint64)
    result = np.zeros(len(x), np.uint64)
    for limb in range(x.shape[1]):
        if -LIMB_BITS < (up := LIMB_BITS * limb - unit) < 64:
            part = x[:, limb].view(np.uint64)
            result |= part << np.uint64(up) if up >= 0 else part >> np.uint64(-up)
    return result


@dataclass(frozen=True)
class Decoded(OnDemand):
    """Wide positions as integers."""

    x: Positions

    def __len__(self) -> int:
        return len(self.x)

    def _one(self, index: int) -> int:
        return at(self.x, index)

    def _many(self, part: slice) -> list[int]:
        return list(decode(self.x[part]))
