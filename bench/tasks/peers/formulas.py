"""Saddlepoints and characteristic functions in plain doubles: quick, and with no error bound.

They assume that the sums spread smoothly, and go wrong without warning where they do not.
"""

import math
from collections.abc import Callable
from fractions import Fraction
from typing import Any

import numpy as np

from bench.cases import Case
from bench.inputs.families import Array, generate
from bench.tasks.questions import QUESTIONS

_REACH = 6.5  # standard deviations, past which a sum and its transform count as 0


def saddlepoint_count(case: Case) -> Callable[[], Fraction]:
    from scipy.special import erfcx

    instance = generate(case)
    assert instance.capacity is not None
    capacity = float(instance.capacity) + 0.5 * (instance.weights.dtype.kind == "i")

    def count() -> Fraction:
        weights, tilt = instance.weights.astype(float), 0.0
        for _ in range(50):
            odds = np.exp(-tilt * weights)
            taken = weights * odds / (1 + odds)
            excess, variance = taken.sum() - capacity, (taken * (weights - taken)).sum()
            if excess**2 < 1e-8 * variance:
                break
            tilt += excess / variance
        share = erfcx(tilt * math.sqrt(variance / 2)) / 2
        bits = (np.log1p(odds).sum() + tilt * capacity + math.log(share)) / math.log(2)
        return Fraction(2 ** (bits % 1)) * (1 << int(bits))

    return count


def saddlepoint_tail(case: Case) -> Callable[[], float]:
    """Lugannani and Rice's formula, with the continuity correction for events of weight 1."""
    _, threshold, chances = QUESTIONS["probability"].pose(case)

    def tail() -> float:
        tilt, goal = 0.0, threshold - 0.5
        for _ in range(50):
            growth = chances * math.expm1(tilt)
            tilted = (chances + growth) / (1 + growth)
            lack, variance = goal - tilted.sum(), (tilted * (1 - tilted)).sum()
            if lack**2 < 1e-12 * variance:
                break
            tilt += lack / variance
        w = math.sqrt(2 * (tilt * goal - np.log1p(growth).sum()))
        u = 2 * math.sinh(tilt / 2) * math.sqrt(variance)
        density = math.exp(-w * w / 2) / math.sqrt(2 * math.pi)
        return math.erfc(w / math.sqrt(2)) / 2 + density * (1 / u - 1 / w)

    return tail


def _frequencies(x: float, deviation: float) -> Array:
    """The nodes of the midpoint rule for an inversion at x."""
    step = 2 * math.pi / (abs(x) + _REACH * deviation)
    return np.arange(step / 2, _REACH / deviation, step)


def _below(x: float, t: Array, transform: Array) -> float:
    """Gil-Pelaez's formula, for a sum that is symmetric about 0."""
    return float(0.5 + 2 * t[0] / math.pi * (np.sin(t * x) * transform / t).sum())


def inverted_means(case: Case) -> Callable[[], float]:
    """A second transform, over u, keeps the selections of exactly half the values."""
    first, second = QUESTIONS["means"].pose(case)

    def p_value() -> float:
        values = np.concatenate((first, second))
        values -= values.mean()
        seen, u = values[: case.n].sum(), _frequencies(0, math.sqrt(case.n / 2))
        u = np.concatenate((-u, u))[:, None] / 2
        t = _frequencies(seen, math.sqrt((values * values).sum()) / 2)
        cos, sin = np.cos(u), np.sin(u)
        angles = np.outer(t / 2, values)
        joint = [(cos * np.cos(row) - sin * np.sin(row)).prod(1).sum() for row in angles]
        return _below(seen, t, np.array(joint) / (cos ** len(values)).sum())

    return p_value


def inverted_ranks(case: Case) -> Callable[[], float]:
    """Mann and Whitney's statistic has a product of ratios of sines as its transform."""
    (first, second), n = QUESTIONS["ranks"].pose(case), case.n

    def p_value() -> float:
        seen = np.searchsorted(np.sort(second), first).sum() + 0.5 - n * n / 2
        t, i = _frequencies(seen, n * math.sqrt((2 * n + 1) / 12)), np.arange(1, n + 1)
        turns = t[:, None] / (2 * math.pi)
        transform = (np.sinc(turns * (n + i)) / np.sinc(turns * i)).prod(1)
        return _below(seen, t, transform / np.sinc(turns[:, 0]))

    return p_value


def inverted_swings(case: Case) -> Callable[[], Any]:
    weights, quota = QUESTIONS["banzhaf"].pose(case)

    def indices() -> Any:
        kinds, kind_of, times = np.unique(weights, return_inverse=True, return_counts=True)
        offset = quota - 0.5 - weights.sum() / 2
        t = _frequencies(abs(offset) + kinds[-1], math.sqrt(times @ kinds**2) / 2)
        angles = np.outer(t / 2, kinds)
        shared = (np.cos(angles) ** times).prod(1) * np.cos(t * offset) / np.sin(t / 2)
        swings = (shared @ np.tan(angles))[kind_of]
        return swings / swings.sum()

    return indices
