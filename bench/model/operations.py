"""The operation model: points, pairs and the peak size of a whole curve, from its plan alone.

A sparsification that spends s = ln(1+δ) on a function of M selections leaves about
ln(1 + M·g)/g points, where g = s/density is the mean gap between the logarithms of its steps.
An insertion reads its input twice, and a convolution forms the product of its inputs' sizes. The
weights are taken to be long, so that no two sums coincide.
"""

from dataclasses import dataclass
from itertools import pairwise
from typing import Any

import numpy as np
from numpy.typing import NDArray

from fptas.suite.paper import Join, Node

Floats = NDArray[np.float64]

# Fitted once to exact counts. A run of a coarse function overshoots 1+δ by much of a step, and
# more so when the items come lightest first.
SORTED_DENSITY, UNSORTED_DENSITY, NODE_DENSITY = 0.36, 0.47, 1.05
_EARLY_EXCESS = 1.1  # insertion k is denser by this/√k
_BOUNDED_SHORTFALL = 0.9  # the density of a bounded insertion is 1 − this/ln(U+1)
_MOST_DOUBLED = 127  # the compiled backend splits a bound up to this into 0/1 insertions


@dataclass(frozen=True)
class Prediction:
    points: float
    pairs: float
    peak_points: float
    size: float  # of the result

    @property
    def operations(self) -> float:
        return self.points + self.pairs


def size(log_selections: Any, spent: Any, density: Any) -> Any:
    gap = np.maximum(spent / density, 1e-100)
    return np.maximum(np.logaddexp(0, log_selections + np.log(gap)) / gap, 1)


def insertion_density(k: Floats, settled: float) -> Floats:
    return np.minimum(settled + _EARLY_EXCESS / np.sqrt(k), 1)


def leaf(sizes: Floats, shares: Floats, log_selections: float, closing: float) -> Prediction:
    """`sizes` follow the insertions, each of which stands for its share of them."""
    last = float(sizes[-1])
    points = 2 * (float(sizes @ shares) - last + 1) + (last if closing else 0)
    closed = min(last, float(size(log_selections, closing, NODE_DENSITY)))
    return Prediction(points, 0, float(sizes.max()), closed)


def join(left: Prediction, right: Prediction, log_selections: float, spent: float) -> Prediction:
    formed = left.size * right.size
    result = min(formed, float(size(log_selections, spent, NODE_DENSITY)))
    peak = max(left.peak_points, right.peak_points, result)
    return Prediction(left.points + right.points, left.pairs + right.pairs + formed, peak, result)


def predict(root: Node, backend: str = "compiled") -> Prediction:
    return _predict(root, _MOST_DOUBLED if backend == "compiled" else 1)[0]


def _passes(bound: int, most_doubled: int) -> int:
    """Doubling takes a pass for each bit of U + 1 after the first, and one more if it is set."""
    return (bound + 1).bit_length() + (bound + 1).bit_count() - 2 if bound <= most_doubled else 1


def _predict(node: Node, most_doubled: int) -> tuple[Prediction, float]:
    """Also gives the logarithm of the number of the node's selections."""
    spent = float(np.log1p(float(node.delta)))
    if isinstance(node, Join):
        (left, left_log), (right, right_log) = (
            _predict(child, most_doubled) for child in (node.left, node.right)
        )
        return join(left, right, left_log + right_log, spent), left_log + right_log
    if not node.steps:
        return Prediction(0, 0, 1, 1), 0
    logs = np.log1p([float(step.bound) for step in node.steps])
    in_order = all(first.weight <= second.weight for first, second in pairwise(node.steps))
    settled = SORTED_DENSITY if in_order else UNSORTED_DENSITY
    passes = np.array([_passes(step.bound, most_doubled) for step in node.steps], dtype=float)
    least = insertion_density(passes.cumsum(), settled)
    densities = np.maximum(1 - _BOUNDED_SHORTFALL * passes / logs, least)
    steps = np.log1p([float(step.delta) for step in node.steps]) / passes
    sizes, total = size(logs.cumsum(), steps, densities), float(logs.sum())
    return leaf(sizes, passes, total, spent), total
