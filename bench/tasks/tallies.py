"""References for the questions, by tables that only add and multiply non-negative numbers.

Each gives proven bounds. An entry that d roundings lie behind is within a factor 1 ± d·2^−52 of
the truth, and small tables hold integers, since an exact answer needs an exact reference.
"""

import math
from fractions import Fraction

import numpy as np

from bench.inputs.families import Array

Ends = tuple[Fraction, Fraction]

_MOST_EXACT = 100  # items, or items in a group
_NEGLIGIBLE, _BLOCK = 1e-30, 64


def _around(value: Fraction, roundings: int) -> Ends:
    error = value * Fraction(roundings, 1 << 52)
    return value - error, value + error


def _sums_by_size(values: Array) -> list[Array]:
    """Entry k holds the sums of k values, in order."""
    sums, none = [np.zeros(1)], np.zeros(0)
    for value in values:
        pairs = zip([*sums, none], [none, *sums], strict=True)
        sums = [np.concatenate((without, fewer + value)) for without, fewer in pairs]
    return [np.sort(each) for each in sums]


def lighter_splits(first: Array, second: Array, *margins: float) -> list[int]:
    """The ways to pick a new first group that weighs at most the old one plus each margin."""
    # Swapping k values for k others gains the sum of those that come, less those that go.
    swaps = list(zip(_sums_by_size(first), _sums_by_size(second), strict=False))
    return [
        sum(int(np.searchsorted(come, go + margin, "right").sum()) for go, come in swaps)
        for margin in margins
    ]


def means_p_value(first: Array, second: Array) -> Ends:
    n = len(first) + len(second)
    margin = n * 2.0**-50 * float(abs(first).sum() + abs(second).sum())
    surely, perhaps = lighter_splits(first, second, -margin, margin)
    splits = math.comb(n, len(first))
    return Fraction(surely + 1, splits), Fraction(perhaps, splits)  # the observed split ties


def ranks_p_value(first: Array, second: Array) -> Ends:
    """Mann and Whitney's recurrence, on whether the largest value is in the first group."""
    seen, exact = int((first[:, None] > second).sum()), len(first) <= _MOST_EXACT
    ways = np.zeros((len(first) + 1, seen + 1), object if exact else float)
    ways[:, 0] = 1
    for others in range(1, len(second) + 1):
        for size in range(1, len(ways)):
            if (end := min(size * others, seen) + 1) > others:
                ways[size, others:end] += ways[size - 1, : end - others]
    n = len(first) + len(second)
    share = Fraction(ways[-1].sum()) / math.comb(n, len(first))
    return _around(share, 0 if exact else n + seen)


def trimmed_tail(chances: Array, threshold: int) -> float:
    """The chance of at least this many events, by direct convolutions without their far ends."""
    padded = np.pad(chances, (0, -len(chances) % _BLOCK)).reshape(_BLOCK, -1)
    blocks = np.zeros((_BLOCK + 1, padded.shape[1]))
    blocks[0] = 1
    for done, row in enumerate(padded, 1):
        happened = blocks[:done] * row
        blocks[:done] *= 1 - row
        blocks[1 : done + 1] += happened
    parts, dropped = list(blocks.T.copy()), 0
    while len(parts) > 1:
        pairs, parts = zip(parts[::2], parts[1::2], strict=False), parts[len(parts) // 2 * 2 :]
        for left, right in pairs:
            both = np.convolve(left, right)
            kept = np.flatnonzero(both > _NEGLIGIBLE)
            parts.append(both[kept[0] : kept[-1] + 1])
            dropped += int(kept[0])
    return float(parts[0][max(threshold - dropped, 0) :].sum())


def tail_chance(chances: Array, threshold: int) -> Ends:
    """A chance stands for its shortest decimal, as it does for the solver."""
    n = len(chances)
    if n <= _MOST_EXACT:
        ways, scale = np.ones(1, object), 1
        for chance in chances.tolist():
            top, bottom = Fraction(repr(chance)).as_integer_ratio()
            ways, scale = np.convolve(ways, np.array([bottom - top, top], object)), scale * bottom
        return _around(Fraction(ways[threshold:].sum(), scale), 0)
    # Each of under 40 levels has at most 2n entries, and rounds at most 2n times along a path.
    entries = 80 * max(n, _BLOCK)
    roundings = entries + n * math.ceil(1 / (1 - chances.max()))
    low, high = _around(Fraction(trimmed_tail(chances, threshold)), roundings)
    return low, high + 2 * entries * Fraction(_NEGLIGIBLE)


def banzhaf_indices(weights: Array, quota: int) -> list[Ends]:
    """Every voter's swings from a table of all the others. Each half shares the other's table."""
    exact = len(weights) <= _MOST_EXACT

    def joined(table: Array, voters: list[int]) -> Array:
        table, spare = table.copy(), np.empty_like(table)
        for weight in voters:
            spare[:weight] = table[:weight]
            np.add(table[weight:], table[:-weight], spare[weight:])
            table, spare = spare, table
        return table

    def swings(others: Array, voters: list[int]) -> list[Fraction]:
        others = others[-sum(voters) :]  # these voters lift no lighter coalition to the quota
        if len(voters) == 1:
            return [Fraction(others.sum())]
        left, right = voters[: len(voters) // 2], voters[len(voters) // 2 :]
        return swings(joined(others, right), left) + swings(joined(others, left), right)

    nobody = np.zeros(quota, object if exact else float)
    nobody[0] = 1
    counts = swings(nobody, weights.tolist())
    total, roundings = sum(counts), 0 if exact else 2 * (len(weights) + quota)
    return [_around(count / total, roundings) for count in counts]
