"""Carries out a plan in doubles, and pays for every rounding out of the plan's own δs.

Each operation uses `_SHARE` of its δ and counts its roundings. After k roundings a value V obeys
(1−r)·f≤ ≤ V ≤ ρ·f≤/(1−r), with r = k·2^-53 and ρ the product of the factors really used. So
⌊V/(1−r)⌋ is an upper bound on the integer f≤, within ρ/(1−r)² of it.
"""

import math
from collections.abc import Sequence
from dataclasses import dataclass, replace
from fractions import Fraction
from typing import cast

from gmpy2 import mpq

from fptas.methods.paper.compiled import events, positions
from fptas.methods.paper.compiled.convolve import convolve
from fptas.methods.paper.compiled.function import Function, Totals, floor_scaled
from fptas.methods.paper.compiled.merge import Merger
from fptas.methods.paper.compiled.product import Product
from fptas.methods.paper.compiled.workers import Workers
from fptas.methods.paper.meter import Meter
from fptas.methods.paper.plan import Insert, Join, Leaf, Node, Plan, RoundingError, Size
from fptas.model.contract import Steps
from fptas.model.integers import INT64_MAX

NAME = "compiled"

_SHARE = Fraction(127, 128)
_UNDER_SHARE = float(_SHARE) * (1 - 2.0**-40)  # stays below `_SHARE` through a few roundings


def curve(plan: Plan, meter: Meter) -> Steps:
    steps = (step for node in plan.nodes() if isinstance(node, Leaf) for step in node.steps)
    limbs = positions.limbs_for(sum(step.weight * step.bound for step in steps))
    with Workers(meter.job.threads) as workers:
        f = _Run(plan, limbs, meter, workers).approximate(plan.root)
    scale, factor = _account(plan, f.roundings, meter)
    x = positions.Decoded(f.x[1:]) if limbs else cast(Sequence[int], f.x[1:])
    return Steps(x, Totals(f, scale), factor, NAME)


def at_capacity(plan: Plan, capacity: int, meter: Meter) -> tuple[int, Fraction]:
    """F≤(capacity) and its factor. One value needs no convolution at the root."""
    root, limbs = plan.root, positions.limbs_for(capacity)
    with Workers(meter.job.threads) as workers:
        run = _Run(plan, limbs, meter, workers)
        if isinstance(root, Join):
            f, g = run.halves(root)
        else:
            f, g = run.approximate(root), Function.unit(limbs)
    product = Product(f, g, capacity)
    frontier = product.frontier(capacity)
    value = product.total(frontier)
    meter.count(points=len(f) + len(g))
    scale, factor = _account(plan, product.roundings, meter)
    return floor_scaled(value, frontier.tier, scale), factor


def _account(plan: Plan, roundings: int, meter: Meter) -> tuple[Fraction, Fraction]:
    """What to scale values up by, and the factor that then holds."""
    kept = 1 - Fraction(roundings, 1 << meter.thresholds.rounding_bits)
    if kept > 0 and (factor := plan.factor_using(_SHARE) / kept**2) <= 1 + plan.eps:
        return 1 / kept / (1 << meter.thresholds.head_start * plan.leaves), factor
    raise RoundingError


@dataclass(frozen=True)
class _Run:
    plan: Plan
    limbs: int
    meter: Meter
    workers: Workers

    def approximate(self, node: Node, path: str = "") -> Function:
        if isinstance(node, Leaf):
            f = _leaf(node, self.limbs, Merger(self.meter, self.workers, self.plan.leaves), path)
        else:
            f, g = self.halves(node, path)
            delta, bulk = float(node.delta) * _UNDER_SHARE, self.plan.in_blocks
            f = convolve(f, g, delta, node.window, self.meter, self.workers, bulk)
        self.meter.sizes.append(Size(path, None, len(f), f.restarts))
        return f

    def halves(self, node: Join, path: str = "") -> list[Function]:
        halves = [(node.left, path + "L"), (node.right, path + "R")]
        return self.workers.map(lambda half: self.approximate(*half), halves)


def _leaf(leaf: Leaf, limbs: int, merger: Merger, path: str) -> Function:
    f = Function.unit(limbs, merger.meter.thresholds.head_start)
    for index, step in enumerate(leaf.steps):
        f = _insert(f, step, merger)
        merger.meter.sizes.append(Size(path, index, len(f), f.restarts, f.passes))
    if leaf.delta:
        f = merger.sparsify(f, float(leaf.delta) * _UNDER_SHARE, None)
    return f.copy()


def _insert(f: Function, step: Insert, merger: Merger) -> Function:
    delta = float(step.delta) * _UNDER_SHARE
    if step.bound == 1:
        return merger.add(f, f, step.weight, delta, step.window)
    high = f.last + step.bound * step.weight
    high = min(high, step.window[1]) if step.window else high
    if (
        step.bound <= merger.meter.thresholds.most_doubled
        or not 0 < high // step.weight <= INT64_MAX
    ):
        return _insert_by_doubling(f, step, delta, merger)
    f = events.insert(f, step.weight, step.bound, delta, high, merger.meter, merger.workers)
    if not step.window:
        return f
    return replace(merger.sparsify(f, 0.0, step.window), restarts=f.restarts)


def _insert_by_doubling(f: Function, step: Insert, delta: float, merger: Merger) -> Function:
    """With S_k = 1 + z + … + z^{k−1}: S_2k = S_k·(1 + z^k), and S_{k+1} = 1 + z·S_k.

    Nothing is subtracted, so relative errors stay small.
    """
    merger.meter.branch("merge.doubling")
    choices = step.bound + 1
    doubles = [
        kind
        for bit in reversed(range(choices.bit_length() - 1))
        for kind in (True, False)[: 1 + (choices >> bit & 1)]
    ]
    delta = _root_of_delta(delta, len(doubles))
    early_window = step.window and (0, step.window[1])  # later shifts still need the left tail
    original, copies = f.copy(), 1
    for index, double in enumerate(doubles, 1):
        window = step.window if index == len(doubles) else early_window
        if double:
            f, copies = merger.add(f, f, copies * step.weight, delta, window), 2 * copies
        else:
            f, copies = merger.add(original, f, step.weight, delta, window), copies + 1
    return replace(f, passes=len(doubles))


def _root_of_delta(delta: float, passes: int) -> float:
    """A double d with (1+d)^passes ≤ 1+δ, confirmed in rationals."""
    root = math.expm1(math.log1p(delta) / passes) * (1 - 2.0**-40)
    while (1 + mpq(root)) ** passes > 1 + mpq(delta):
        root *= 1 - 2.0**-30
    return root
