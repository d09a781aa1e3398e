"""Seeded instances. A case's family and size, and a seed, decide its weights, on any machine."""

import zlib
from collections.abc import Callable
from dataclasses import dataclass
from fractions import Fraction
from typing import Any

import numpy as np
from numpy.typing import NDArray

from bench.cases import Case
from bench.inputs import lumpy
from fptas.suite.problems import Problem, exact_sum, make_problem

Array = NDArray[Any]
Draw = Callable[[np.random.RandomState, int], Array]


def _uniform(bits: int) -> Draw:
    return lambda random, n: random.randint(1, 1 << bits, n, np.int64)


def _wide(bits: int) -> Draw:
    def draw(random: np.random.RandomState, n: int) -> Array:
        high, low = (_uniform(bits // 2)(random, n).astype(object) for _ in range(2))
        weights: Array = (high << bits // 2) + low
        return weights

    return draw


def _shifted_normal(random: np.random.RandomState, n: int) -> Array:
    return random.normal(-2 / n**0.5, 1, n)  # two standard errors: a telling p-value


def _signed_ranks(random: np.random.RandomState, n: int) -> Array:
    sample = _shifted_normal(random, n)
    ranks: Array = np.abs(sample).argsort().argsort() + 1
    return np.where(sample > 0, ranks, -ranks)


def _half_chosen(random: np.random.RandomState, n: int) -> Array:
    weights = (1 << 40) + random.randint(0, 1 << 20, n, np.int64)
    return np.where(np.arange(n) < n // 2, weights, -weights)


# Each draws a sample whose magnitudes are the weights. Unless a case sets a percentage, the
# capacity is the sum of the sample's positive values, as in a sign-flip test.
FAMILIES: dict[str, tuple[str, Draw]] = {
    "uniform": ("uniform 40-bit weights", _uniform(40)),
    "narrow": ("uniform 24-bit weights", _uniform(24)),  # with bounds, sums still fit 63 bits
    "short": ("uniform 16-bit weights", _uniform(16)),
    "wide": ("uniform 100-bit weights", _wide(100)),
    "long": ("uniform 120-bit weights", _wide(120)),  # sums take three words for any U to 2^56
    "floats": ("uniform floats", lambda random, n: random.uniform(0, 1000, n)),
    "small": ("uniform 10-bit weights", _uniform(10)),
    "log-uniform": (
        "log-uniform weights below 2^40",
        lambda random, n: np.exp2(random.uniform(0, 40, n)).astype(np.int64),
    ),
    "lumpy": ("weights of 2^40 plus 20 bits of noise", _half_chosen),
    "ranks": ("the ranks of a Wilcoxon signed-rank test", _signed_ranks),
    "gaussian": ("the Gaussian floats of a sign-flip test", _shifted_normal),
}


@dataclass(frozen=True)
class Instance:
    """Raw values, as a user would hold them."""

    weights: Array
    bounds: Array | None
    capacity: int | Fraction | None

    def problem(self) -> Problem:
        return make_problem(self.weights, self.capacity, bounds=self.bounds)


def generator(case: Case, seed: int = 0) -> np.random.RandomState:
    # Unlike Generator, RandomState promises the same stream in every NumPy release.
    name = f"{case.family} {case.n} {seed or ''}".strip()
    return np.random.RandomState(zlib.crc32(name.encode()))


def sample(case: Case, seed: int = 0) -> Array:
    return FAMILIES[case.family][1](generator(case, seed), case.n)


def generate(case: Case, seed: int = 0) -> Instance:
    if case.place:
        drawn, at = lumpy.instance(case.family, case.n, case.place, generator(case, seed))
        return Instance(drawn, None, at)
    signed = sample(case, seed)
    weights = np.abs(signed)
    capacity: int | Fraction | None
    if case.task == "curve":
        capacity = None
    elif case.percent and weights.dtype.kind == "f":
        capacity = int(weights.sum()) * case.percent // 100
    elif case.percent:
        capacity = exact_sum(weights) * case.bound * case.percent // 100
    else:
        chosen = make_problem(signed[signed > 0])
        total = exact_sum(chosen.weights)
        capacity = total if chosen.scale == 1 else Fraction(total, chosen.scale)
    return Instance(weights, np.full(case.n, case.bound) if case.bound > 1 else None, capacity)
