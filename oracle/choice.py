"""Reduce a question, price it with every counter, and run the cheapest that fits."""

from __future__ import annotations

import math
from collections.abc import Iterable
from dataclasses import dataclass, replace
from operator import index

from oracle import halving, heaviest, limbs, middle, packed, product, recurrence, sparse
from oracle.costs import HUGE, MAX_SECONDS, Estimate, TooLargeError, fits, integer_bytes, require
from oracle.instance import Instance
from oracle.kinds import Array, Kinds, group
from oracle.pricing import cheapest

# Each has count(instance) and cost(instance, whole) -> (seconds, bytes).
# Those for the whole function also have masses(instance): the pairs (x, f(x)), in order.
WHOLE_COUNTERS = {"packed": packed, "sparse": sparse, "product": product, "recurrence": recurrence}
COUNTERS = {
    **WHOLE_COUNTERS,
    "limbs": limbs,
    "middle": middle,
    "halving": halving,
    "heaviest": heaviest,
}

_CLOSED_FORM = Estimate("closed form", 1e-5, 0)
_NOT_WORTH_COMPARING = 2e-4  # seconds: pricing the other counters would take as long
_NOT_WORTH_A_TRIAL = 0.02  # seconds: `heaviest` prices itself by running about as long


@dataclass(frozen=True)
class Reduction:
    """The answer is the instance's count, or the rest of `complement_in`, times `weightless`."""

    instance: Instance
    weightless: Kinds
    complement_in: Kinds | None = None


def count(
    weights: Iterable[int],
    capacity: int,
    bounds: Iterable[int] | None = None,
    *,
    low: int = 0,
    max_memory: int | None = None,
) -> int:
    """The number of selections with low ≤ weight ≤ capacity, by the cheapest counter."""
    reduction = _reduce(weights, bounds, low, index(capacity))
    instance = reduction.instance
    if instance.is_trivial:
        found = instance.kinds.selections() if instance.low <= instance.high else 0
    else:
        chosen = _cheapest(instance, False, max_memory)
        require(chosen, max_memory)
        found = COUNTERS[chosen.counter].count(instance)
    if reduction.complement_in is not None:
        found = reduction.complement_in.selections() - found
    return found * reduction.weightless.selections()


def steps(
    weights: Iterable[int], bounds: Iterable[int] | None = None, *, max_memory: int | None = None
) -> tuple[list[int], list[int]]:
    """The positions at which f≤ jumps, and its value from each of them on."""
    reduction = _reduce(weights, bounds, 0, None)
    instance, multiplier = reduction.instance, reduction.weightless.selections()
    if not len(instance.kinds):
        return [0], [multiplier]
    chosen = _cheapest(instance, True, max_memory, reduction.weightless.selection_bits)
    require(chosen, max_memory)
    positions, totals, total = [], [], 0
    for position, ways in WHOLE_COUNTERS[chosen.counter].masses(instance):
        if ways:
            total += ways * multiplier
            positions.append(position * instance.unit)
            totals.append(total)
    return positions, totals


def estimate(
    weights: Iterable[int],
    capacity: int | None,
    bounds: Iterable[int] | None = None,
    *,
    low: int = 0,
    max_memory: int | None = None,
) -> Estimate:
    """What `count` would cost, or `steps` if capacity is None. Infinite seconds mean a refusal."""
    whole = capacity is None
    try:
        reduction = _reduce(weights, bounds, low, capacity)
    except TooLargeError:
        return Estimate("none", math.inf, math.inf)
    instance = reduction.instance
    if not len(instance.kinds) or (instance.is_trivial and not whole):
        return _CLOSED_FORM
    chosen = _cheapest(instance, whole, max_memory, reduction.weightless.selection_bits)
    runs = chosen.seconds <= MAX_SECONDS and fits(chosen.memory, max_memory)
    return chosen if runs else replace(chosen, seconds=math.inf)


def table_size(weights: Array, capacity: int | None) -> tuple[float, float]:
    """For 0/1 items, upper bounds on log2 f≤(capacity) and on the jumps of f≤ up to there."""
    try:
        kinds = group(weights, None, capacity)
    except TooLargeError:
        return len(weights), HUGE
    instance = Instance.trimmed(kinds, 0, kinds.total_weight if capacity is None else capacity)
    return min(instance.bits, len(weights)), sparse.points(instance)


def _reduce(
    weights: Iterable[int], bounds: Iterable[int] | None, low: int, high: int | None
) -> Reduction:
    kinds = group(weights, bounds, None if high is None else index(high))
    is_weightless = kinds.weights == 0
    weightless, kinds = kinds[is_weightless], kinds[~is_weightless]
    if high is None:
        return Reduction(Instance.trimmed(kinds, 0, kinds.total_weight), weightless)
    low, high = max(index(low), 0), index(high)
    if high < low:
        return Reduction(Instance.trimmed(kinds, 1, 0), weightless)
    instance = Instance.trimmed(kinds, low, high)
    kinds, total = instance.kinds, instance.kinds.total_weight
    if instance.is_trivial or instance.low + instance.high < total:
        return Reduction(instance, weightless)
    # Taking u − x of each item in place of x turns weight y into total − y.
    if instance.low == 0:
        return Reduction(Instance.trimmed(kinds, 0, total - instance.high - 1), weightless, kinds)
    mirrored = Instance.trimmed(kinds, total - instance.high, total - instance.low)
    return Reduction(mirrored, weightless)


def _cheapest(
    instance: Instance, whole: bool, max_memory: int | None, multiplier_bits: float = 0
) -> Estimate:
    """The quickest counter that fits, or else the one that needs the least memory."""
    output_seconds = output_memory = 0.0
    if whole:
        points, bits = sparse.points(instance), instance.bits + multiplier_bits
        position_bits = instance.high.bit_length() + instance.unit.bit_length()
        output_seconds = points * (2e-7 + bits * 2e-10)
        output_memory = points * (integer_bytes(bits) + integer_bytes(position_bits))
    estimates: list[Estimate] = []
    for name, counter in (WHOLE_COUNTERS if whole else COUNTERS).items():
        if counter is heaviest and any(
            priced.seconds < _NOT_WORTH_A_TRIAL and fits(priced.memory, max_memory)
            for priced in estimates
        ):
            continue
        seconds, memory = counter.cost(instance, whole)
        priced = Estimate(name, seconds + output_seconds, memory + output_memory)
        if seconds < _NOT_WORTH_COMPARING and fits(priced.memory, max_memory):
            return priced
        estimates.append(priced)
    return cheapest(estimates, max_memory)
