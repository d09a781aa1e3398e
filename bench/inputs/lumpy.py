"""Lumpy weights: the kinds of real data whose subset sums cluster, and capacities among them.

A family draws its constants (sizes, noise, tail) from the generator too, so that each seed is
another instance of the kind, and not only another sample of one distribution.
"""

from collections.abc import Callable
from fractions import Fraction
from typing import Any

import numpy as np
from numpy.typing import NDArray

Array = NDArray[Any]
Random = np.random.RandomState
Draw = Callable[[Random, int], Array]

PLACES = ("inside", "between")  # of the capacity: in a cluster of sums, or away from one


def _whole(values: Array) -> Array:
    return np.clip(values, 1, 2.0**56).astype(np.int64)


def _size(random: Random, least_bits: float, most_bits: float) -> int:
    return int(2 ** random.uniform(least_bits, most_bits))


def _noise(random: Random, n: int) -> Array:
    reach = _size(random, 6, 16)
    return random.randint(-reach, reach + 1, n, np.int64)


def _uniform(random: Random, n: int) -> Array:
    return random.randint(1, _size(random, 30, 42), n, np.int64)


def _exponential(random: Random, n: int) -> Array:
    return _whole(random.exponential(_size(random, 26, 38), n))


def _log_normal(random: Random, n: int) -> Array:
    return _whole(_size(random, 20, 30) * random.lognormal(0, random.uniform(1.5, 3), n))


def _pareto(random: Random, n: int) -> Array:
    return _whole(_size(random, 16, 24) * (1 + random.pareto(random.uniform(0.7, 1.5), n)))


def _log_uniform(random: Random, n: int) -> Array:
    return _whole(np.exp2(random.uniform(0, random.uniform(32, 46), n)))


def _giants(random: Random, n: int) -> Array:
    weights = random.randint(1, _size(random, 16, 24), n, np.int64)
    giants = random.permutation(n)[:12]
    weights[giants] = random.randint(1 << 44, 1 << 48, len(giants), np.int64)
    return weights


def _one_size(random: Random, n: int) -> Array:
    return _size(random, 34, 42) + _noise(random, n)


def _multiples(random: Random, n: int) -> Array:
    packs = random.randint(1, random.randint(4, 25), n, np.int64)
    return packs * _size(random, 32, 38) + _noise(random, n)


def _two_scales(random: Random, n: int) -> Array:
    heavy = random.random_sample(n) < random.uniform(0.3, 0.7)
    return heavy * _size(random, 38, 44) + random.randint(1, _size(random, 12, 20), n, np.int64)


def _few_sizes(random: Random, n: int) -> Array:
    sizes = random.randint(1 << 36, 1 << 40, random.randint(2, 5), np.int64)
    weights: Array = random.choice(sizes, n) + _noise(random, n)
    return weights


def _differences(random: Random, n: int, denominator: int) -> Array:
    """x − y in floating point, such as 5.3 − 5.0 = 0.2999999999999998."""
    before = random.randint(1, 100 * denominator, n)
    after = before + random.randint(1, random.randint(3, 12) * denominator, n)
    differences: Array = after / denominator - before / denominator
    return differences


def _decimals(random: Random, n: int) -> Array:
    return _differences(random, n, int(random.choice((10, 100))))


KINDS: dict[str, tuple[str, Draw]] = {
    "even": ("uniform", _uniform),
    "exponential": ("exponential", _exponential),
    "log-normal": ("log-normal", _log_normal),
    "pareto": ("Pareto", _pareto),
    "magnitudes": ("log-uniform", _log_uniform),
    "giants": ("a dozen giants among dwarfs", _giants),
    "one-size": ("one size with noise", _one_size),
    "multiples": ("multiples of one size", _multiples),
    "two-scales": ("two scales", _two_scales),
    "few-sizes": ("a few unrelated sizes", _few_sizes),
    "decimals": ("decimals with float noise", _decimals),
    "thirds": ("thirds with float noise", lambda random, n: _differences(random, n, 3)),
}


def instance(kind: str, n: int, place: str, random: Random) -> tuple[Array, int | Fraction]:
    """The weights, and a capacity at the exact sum of a random subset or else away from it."""
    weights = KINDS[kind][1](random, n)
    taken = weights[random.random_sample(n) < random.uniform(0.3, 0.5)].tolist()
    total = sum(Fraction(repr(w)) for w in taken) if weights.dtype.kind == "f" else sum(taken)
    if place == "inside":
        return weights, total
    return weights, total + _step_aside(kind, weights)


def _step_aside(kind: str, weights: Array) -> int | Fraction:
    """A distance that leaves the subset's cluster, and is no multiple of the clusters' pitch."""
    if weights.dtype.kind == "f":
        return Fraction(37, 1000) if kind == "thirds" else Fraction(37, 10_000)
    return int(weights.min() if kind == "multiples" else weights.max()) * 37 // 100
