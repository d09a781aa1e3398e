"""A reference for weights that cluster: count their centres exactly, and allow for the noise.

With w = c + r, a selection's weight is that of its centres plus something between the sum of the
negative r and that of the positive r. That holds for any centres, so they may be guessed. Where the
capacity lies between two clusters of sums, both ends give the same count, which is then exact.
"""

import math
from collections.abc import Iterator
from fractions import Fraction
from itertools import pairwise

from fptas.suite.problems import Items, Problem, make_problem
from verify.known import Known
from verify.references import AtMost
from verify.references.blocks import built_in
from verify.references.closed import closed_forms

SOURCE = "an exact count of the clusters' centres"
_GAP, _MOST_CLUSTERS = 1 << 12, 256  # clusters lie more than 1/_GAP of the largest weight apart


def by_centres(problem: Problem, seconds: float) -> Known | None:
    """For 0/1 items of positive weight under one capacity, if their centres fit the budget."""
    assert isinstance(problem.capacity, Fraction)
    weights, capacity = sorted(problem.weights.tolist()), int(problem.capacity * problem.scale)
    for centres in _guesses(weights):
        noise = [weight - centre for weight, centre in zip(weights, centres, strict=True)]
        least, most = sum(r for r in noise if r < 0), sum(r for r in noise if r > 0)
        heavy = make_problem([centre for centre in centres if centre])
        items = Items(heavy.weights, heavy.bounds)
        references = [*closed_forms(items), *built_in(items)]
        best = min(references, key=lambda reference: reference.seconds(2), default=None)
        if best and best.seconds(2) <= seconds:
            at_most, free = best.build(), len(weights) - len(heavy)
            low, high = (_count(items, at_most, capacity - shift) for shift in (most, least))
            return Known(low << free, high << free, SOURCE)
    return None


def _count(items: Items, lower_half: AtMost, x: int) -> int:
    if 2 * x >= items.total_weight:
        return items.selections - _count(items, lower_half, items.total_weight - 1 - x)
    return lower_half(x)[0] if x >= 0 else 0


def _guesses(weights: list[int]) -> Iterator[list[int]]:
    """Multiples of one unit, where the clusters are evenly spaced; then each cluster's median."""
    gap = weights[-1] // _GAP
    starts = [i for i, (a, b) in enumerate(pairwise([0, *weights])) if b - a > gap]
    if not 0 < len(starts) <= _MOST_CLUSTERS:
        return
    clusters = list(pairwise([*starts, len(weights)]))
    medians = [weights[(start + end) // 2] for start, end in clusters]
    nearest = min(b - a for a, b in pairwise([0, *medians]))
    unit = medians[-1] // round(medians[-1] / nearest)
    if all(abs(math.remainder(median, unit)) < unit / _GAP for median in medians):
        yield [(weight + unit // 2) // unit * unit for weight in weights]
    sized = zip(medians, clusters, strict=True)
    yield [0] * starts[0] + [median for median, (start, end) in sized for _ in range(end - start)]
