"""The operation model on n 0/1 items, for an n whose plan would not fit in memory.

Each schedule is restated by levels, so that equal subtrees are computed once. Every operation has
the same price here, as in the paper.
"""

import math
from collections.abc import Callable
from functools import cache

import numpy as np

from bench.model import operations as model
from bench.model.operations import (
    NODE_DENSITY,
    SORTED_DENSITY,
    UNSORTED_DENSITY,
    Floats,
    Prediction,
)

_LN2 = math.log(2)
_SAMPLES = 200  # of a leaf's insertions
_KEEP_UP = 1.2  # the tuned root spends this many times what its children do


def _insertions(items: float) -> tuple[Floats, Floats]:
    """Which insertions are sampled, and for how many each stands."""
    sampled = np.linspace(1, items, max(min(round(items), _SAMPLES), 2))
    shares = np.full(len(sampled), sampled[1] - sampled[0])
    shares[[0, -1]] = (shares[0] + 1) / 2
    return sampled, shares


def _leaf(
    items: float, spent: Callable[[Floats], Floats], density: float, end: float
) -> Prediction:
    sampled, shares = _insertions(items)
    sizes = model.size(sampled * _LN2, spent(sampled), model.insertion_density(sampled, density))
    return model.leaf(sizes, shares, items * _LN2, end)


def one_at_a_time(n: float, eps: float) -> Prediction:
    """§3 on the tuned schedule, in which insertion k spends in proportion to √k."""
    sampled, shares = _insertions(n)
    unit = math.log1p(eps) / float(np.sqrt(sampled) @ shares)
    return _leaf(n, lambda k: unit * np.sqrt(k), SORTED_DENSITY, 0)


def paper(n: float, eps: float) -> Prediction:
    """§4 with the paper's leaf size and δ_i, scaled down if they would overspend."""
    capped, c = min(eps, 1), 2**0.5 / (2**0.5 - 1)
    depth = max(math.ceil(math.log(n * capped, 4) - 1e-9), 0)
    spent = np.log1p(capped**0.75 / (2 * c * 2 ** (np.arange(depth + 1) / 2) * n**0.25))
    spent *= min(1, math.log1p(eps) / float(spent @ 2 ** np.arange(depth + 1)))
    items, half = n / 2**depth, float(spent[-1]) / 2
    found = _leaf(items, lambda k: np.full_like(k, half / items), UNSORTED_DENSITY, half)
    for level in reversed(range(depth)):
        found = model.join(found, found, n / 2**level * _LN2, float(spent[level]))
    return found


def tuned(n: float, eps: float) -> Prediction:
    """§4 with the number of leaves, and the sharing of ln(1+ε), that take the fewest operations."""
    best = one_at_a_time(n, eps)
    scale = math.sqrt(
        n * math.log1p(eps)
    )  # the best number of leaves is a tenth to a quarter of this
    for leaves in sorted({round(scale * 1.1**-step) for step in range(13, 29)} - {0, 1}):
        best = min(best, _with_leaves(n, eps, leaves), key=lambda found: found.operations)
    return best


def _with_leaves(n: float, eps: float, leaves: int) -> Prediction:
    """At a price λ for spending s, a cost a/s is least at s = √(a/λ), and b/s² at s = ∛(2b/λ)."""
    from scipy.optimize import brentq

    items = n / leaves
    sampled, shares = _insertions(items)

    def of_insertions(k: Floats, price: float) -> Floats:
        return np.sqrt(2 * SORTED_DENSITY * _LN2 * k / price)

    def of_node(below: int, price: float) -> float:
        if below == leaves:  # the root's size costs nothing
            return _KEEP_UP * of_node(below - below // 2, price)
        return math.cbrt((NODE_DENSITY * _LN2 * items * below) ** 2 / price)

    def excess(log_price: float) -> float:
        price = math.exp(log_price)

        @cache
        def of_subtree(below: int) -> float:
            if below == 1:
                return of_node(1, price) + float(of_insertions(sampled, price) @ shares)
            return of_node(below, price) + of_subtree(below // 2) + of_subtree(below - below // 2)

        return math.log(of_subtree(leaves) / math.log1p(eps))

    price = math.exp(brentq(excess, -50, 300, xtol=1e-6))

    @cache
    def subtree(below: int) -> Prediction:
        spent = of_node(below, price)
        if below == 1:
            return _leaf(items, lambda k: of_insertions(k, price), SORTED_DENSITY, spent)
        halves = subtree(below // 2), subtree(below - below // 2)
        return model.join(*halves, below * items * _LN2, spent)

    return subtree(leaves)


SCHEDULES: dict[str, Callable[[float, float], Prediction]] = {
    "§3": one_at_a_time,
    "§4 tuned": cache(tuned),
    "§4 paper": paper,
}
