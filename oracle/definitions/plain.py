"""The two counters that are plain enough to check by eye. They share no code with the fast ones."""

from collections.abc import Iterable
from itertools import accumulate, product
from operator import add, index

from gmpy2 import mpz

from oracle.costs import Estimate, TooLargeError, capped, integer_bytes, require

MAX_SELECTIONS = 1 << 25


def enumerate_count(
    weights: Iterable[int], low: int | None, high: int | None, bounds: Iterable[int] | None = None
) -> int:
    """Selections with low ≤ weight ≤ high, one by one. Weights have any sign; None is no limit."""
    items = _pairs(weights, bounds)
    selections = 1
    for _, bound in items:
        selections *= bound + 1
        if selections > MAX_SELECTIONS:
            raise TooLargeError(f"enumeration stops at {MAX_SELECTIONS:,} selections")
    loads = [[weight * copies for copies in range(bound + 1)] for weight, bound in items]
    return sum(
        (low is None or low <= load) and (high is None or load <= high)
        for load in map(sum, product(*loads))
    )


def table(
    weights: Iterable[int],
    bounds: Iterable[int] | None = None,
    limit: int | None = None,
    *,
    max_memory: int | None = None,
) -> list[int]:
    """f≤(0), …, f≤(limit) by the pseudo-polynomial table. The default limit is the total weight."""
    items = _pairs(weights, bounds)
    if any(weight < 0 for weight, _ in items):
        raise ValueError("weights must not be negative")
    limit = sum(weight * bound for weight, bound in items) if limit is None else index(limit)
    if limit < 0:
        return []
    cells, bits = capped(limit + 1), sum(bound.bit_length() for _, bound in items)
    seconds = len(items) * cells * (6e-8 + bits * 2e-11)
    require(Estimate("table", seconds, 3 * cells * integer_bytes(bits)), max_memory)

    row = [mpz(1)] + [mpz(0)] * limit  # row[x] selections weigh exactly x
    for weight, bound in items:
        if weight == 0:
            row = [ways * (bound + 1) for ways in row]
        elif bound == 1:
            row[weight:] = map(add, row[weight:], row)
        else:
            for x in range(weight, limit + 1):  # any number of copies,
                row[x] += row[x - weight]
            too_many = (bound + 1) * weight
            for x in range(limit, too_many - 1, -1):  # less the selections with more than `bound`
                row[x] -= row[x - too_many]
    return [int(total) for total in accumulate(row)]


def _pairs(weights: Iterable[int], bounds: Iterable[int] | None) -> list[tuple[int, int]]:
    if bounds is None:
        return [(index(weight), 1) for weight in weights]
    items = list(zip(map(index, weights), map(index, bounds), strict=True))
    if any(bound < 0 for _, bound in items):
        raise ValueError("bounds must not be negative")
    return items
