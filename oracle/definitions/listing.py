"""Answers found by listing every case: the solutions of a knapsack, and exact p-values."""

import math
from collections.abc import Callable, Iterable, Sequence
from fractions import Fraction
from itertools import combinations, product

from oracle.costs import TooLargeError

MAX_CASES = 1 << 22

Number = int | Fraction


def solutions(
    weights: Sequence[int],
    low: int | None,
    high: int | None,
    bounds: Sequence[int] | None = None,
    size: tuple[int, int] | None = None,
) -> list[tuple[int, ...]]:
    """Each x with low ≤ weights·x ≤ high and Σ x within `size`. None is no limit."""
    ranges = [range(bound + 1) for bound in ([1] * len(weights) if bounds is None else bounds)]
    _require(math.prod(map(len, ranges)))
    found = []
    for x in product(*ranges):
        load = sum(weight * copies for weight, copies in zip(weights, x, strict=True))
        fits = (low is None or low <= load) and (high is None or load <= high)
        if fits and (size is None or size[0] <= sum(x) <= size[1]):
            found.append(x)
    return found


def sign_flip_pvalue(
    differences: Sequence[Number],
    alternative: str = "two-sided",
    ranks: bool = False,
    zero_method: str = "wilcox",
) -> Fraction:
    """Over all sign patterns, with the signed sum of the values or their ranks as the statistic."""
    values = [d for d in differences if d or zero_method == "pratt"]
    if ranks:
        sizes = _mid_ranks([max(d, -d) for d in values])
        values = [((d > 0) - (d < 0)) * rank for d, rank in zip(values, sizes, strict=True)]
    _require(2 ** len(values))
    totals = [sum(signed) for signed in product(*((d, -d) for d in values))]
    return _pvalue(totals, sum(values), alternative)


def two_sample_pvalue(
    x: Sequence[Number],
    y: Sequence[Number],
    alternative: str = "two-sided",
    ranks: bool = False,
    two_sided: str = "double",
) -> Fraction:
    """Over all splits of the pooled values, with the difference of means as the statistic."""
    pooled = _mid_ranks([*x, *y]) if ranks else [*x, *y]
    _require(math.comb(len(pooled), len(x)))
    whole = sum(pooled)

    def difference(first: Iterable[Number]) -> Fraction:
        part = sum(first)
        return Fraction(part, len(x)) - Fraction(whole - part, len(y))

    totals = [difference(first) for first in combinations(pooled, len(x))]
    observed = difference(pooled[: len(x)])
    if alternative == "two-sided" and two_sided == "distance":
        return _share(totals, lambda total: total * total >= observed * observed)
    return _pvalue(totals, observed, alternative)


def _pvalue(totals: Sequence[Number], observed: Number, alternative: str) -> Fraction:
    less = _share(totals, lambda total: total <= observed)
    greater = _share(totals, lambda total: total >= observed)
    both = min(2 * less, 2 * greater, Fraction(1))
    return {"less": less, "greater": greater, "two-sided": both}[alternative]


def _share(totals: Sequence[Number], is_extreme: Callable[[Number], bool]) -> Fraction:
    return Fraction(sum(map(is_extreme, totals)), len(totals))


def _mid_ranks(values: Sequence[Number]) -> list[Number]:
    return [
        sum(other < value for other in values) + Fraction(values.count(value) + 1, 2)
        for value in values
    ]


def _require(cases: int) -> None:
    if cases > MAX_CASES:
        raise TooLargeError(f"listing stops at {MAX_CASES:,} cases")
