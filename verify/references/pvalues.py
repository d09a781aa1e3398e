"""Exact p-values of many values, from the tables of `parts`. Arguments are as in the listing's."""

import math
from bisect import bisect_left, bisect_right
from collections.abc import Sequence
from fractions import Fraction

from verify.references.parts import Parts


def sign_flip(differences: Sequence[int], alternative: str, ranks: bool, zeros: str) -> Fraction:
    kept = [d for d in differences if d or zeros == "pratt"]
    sizes = _twice_ranked([abs(d) for d in kept]) if ranks else [abs(d) for d in kept]
    observed = sum(size for size, d in zip(sizes, kept, strict=True) if d > 0)
    sizes = [size for size, d in zip(sizes, kept, strict=True) if d]
    law = Parts.of(sorted(sizes) if ranks else sizes, sized=False)
    tails = law.mass(None, observed), law.mass(observed, None)
    return _pvalue(*tails, 1 << len(sizes), alternative)


def two_sample(
    values: Sequence[int], first: Sequence[int], alternative: str, ranks: bool, rule: str
) -> Fraction:
    """`first` holds the places of the first sample's values."""
    scores = _twice_ranked(values) if ranks else values
    law = Parts.of(sorted(scores) if ranks else scores, sized=True)
    observed, size = sum(scores[place] for place in first), (len(first), len(first))
    splits = math.comb(len(values), len(first))
    if alternative == "two-sided" and rule == "distance":
        mean = Fraction(sum(scores) * len(first), len(values))
        gap = abs(observed - mean)
        nearer = law.mass(math.floor(mean - gap) + 1, math.ceil(mean + gap) - 1, size)
        return 1 - Fraction(nearer, splits)
    tails = law.mass(None, observed, size), law.mass(observed, None, size)
    return _pvalue(*tails, splits, alternative)


def _pvalue(less: int, greater: int, cases: int, alternative: str) -> Fraction:
    both = min(2 * less, 2 * greater, cases)
    return Fraction({"less": less, "greater": greater, "two-sided": both}[alternative], cases)


def _twice_ranked(values: Sequence[int]) -> list[int]:
    """The first place that a value holds in their order, plus the last."""
    ordered = sorted(values)
    return [bisect_left(ordered, value) + 1 + bisect_right(ordered, value) for value in values]
