"""The tools that count, each written as a competent user would write it.

A peer takes its case, imports what it needs, and returns the work to time. That
work gives a count, or an estimate of it as an exact fraction.
"""

import math
from collections.abc import Callable
from fractions import Fraction
from typing import Any

import numpy as np

from bench.cases import Case
from bench.inputs.families import Array, Instance, generate, sample
from fptas.suite.solver import Job

Counter = Callable[[], int | Fraction]

ROUNDED_EPS = Fraction(1, 100)
SAMPLING_EPS, SAMPLING_RISK = Fraction(1, 100), 0.05
HASHING_EPS, HASHING_RISK = Fraction(4, 5), 0.2  # ApproxMC's defaults


def _capacity(instance: Instance) -> int:
    assert isinstance(instance.capacity, int)
    return instance.capacity


def _tabulated(weights: Array, capacity: int) -> Fraction:
    table, spare = np.zeros(capacity + 1), np.zeros(capacity + 1)
    table[0], reach, exponent = 1, 0, 0
    for done, weight in enumerate(sorted(weights.tolist()), 1):
        if weight > capacity:
            break
        reach = min(reach + weight, capacity)
        spare[:weight] = table[:weight]
        np.add(table[weight : reach + 1], table[: reach + 1 - weight], spare[weight : reach + 1])
        table, spare = spare, table
        if done % 256 == 0:  # keep the largest cell near the top of the doubles' range
            shift = max(math.frexp(table.max())[1] - 700, 0)
            table *= 2.0**-shift
            exponent += shift
    return Fraction(float(table.sum())) * (1 << exponent)


def numpy_table(case: Case) -> Counter:
    instance = generate(case)
    capacity = _capacity(instance)
    Job().reserve(16 * capacity, "the table")
    return lambda: _tabulated(instance.weights, capacity)


def rounded_tables(case: Case) -> Counter:
    """Weights rounded down and up bound the count. The grid is refined until the two are close."""
    instance, job = generate(case), Job()

    def count() -> Fraction:
        cells = int(4 * case.n**1.5)
        while True:
            job.reserve(16 * cells, "the table")
            scaled = instance.weights * ((cells + 0.5) / _limit(instance))
            high, low = (_tabulated(f(scaled).astype(int), cells) for f in (np.floor, np.ceil))
            if high <= low * (1 + ROUNDED_EPS):
                return high
            cells = int(cells * 1.2 * math.log(high / low) / math.log1p(ROUNDED_EPS))

    return count


def _limit(instance: Instance) -> float:
    """With floats, a selection that ties with the capacity must not be lost to rounding."""
    assert instance.capacity is not None
    return float(instance.capacity) * (1 + 1e-14 * (instance.weights.dtype.kind == "f"))


def halves(case: Case) -> Counter:
    instance = generate(case)
    Job().reserve(40 << min(case.n // 2, 64), "the list of sums")

    def sums(weights: Array) -> Array:
        found = np.zeros(1)  # doubles hold sums of a few dozen 40-bit weights exactly
        for weight in weights:
            found = np.concatenate((found, found + weight))
        return np.sort(found)

    def count() -> int:
        first, second = sums(instance.weights[::2]), sums(instance.weights[1::2])
        return int(np.searchsorted(first, _limit(instance) - second[::-1], "right").sum())

    return count


def flint_product(case: Case) -> Counter:
    from flint import fmpz_poly

    instance = generate(case)
    length = _capacity(instance) + 1
    Job().reserve(length * (16 + len(instance.weights)), "the product")

    def product(weights: list[int]) -> Any:
        if len(weights) == 1:
            return (fmpz_poly([1]).left_shift(weights[0]) + 1).truncate(length)
        return product(weights[::2]).mul_low(product(weights[1::2]), length)

    return lambda: int(product(instance.weights.tolist())(1))


def monte_carlo(case: Case) -> Counter:
    instance = generate(case)
    weights, capacity = instance.weights, _limit(instance)
    eps = float(SAMPLING_EPS)
    # Sampling until this many hits bounds the relative error (Chernoff), however rare they are.
    needed = math.ceil(3 * (1 + eps) * math.log(2 / SAMPLING_RISK) / eps**2)

    def count() -> Fraction:
        # Eight items are drawn at once: a random byte picks one of their 256 subset sums.
        padded = np.pad(weights, (0, -len(weights) % 8)).reshape(-1, 8)
        sums = padded @ np.unpackbits(np.arange(256, dtype=np.uint8)[None], axis=0)
        random, hits, drawn, batch = np.random.default_rng(0), 0, 0, 1 << 15
        while hits < needed:
            totals = np.zeros(batch, sums.dtype)
            for row in sums:
                totals += row.take(np.frombuffer(random.bytes(batch), np.uint8))
            hits, drawn = hits + int(np.count_nonzero(totals <= capacity)), drawn + batch
        return Fraction(hits << len(weights), drawn)

    return count


def _encoder(instance: Instance, encoding: str) -> tuple[list[int], Callable[[], Any]]:
    from pysat.pb import EncType, PBEnc

    variables = list(range(1, len(instance.weights) + 1))
    arguments = (variables, instance.weights.tolist(), _capacity(instance))
    return variables, lambda: PBEnc.leq(*arguments, encoding=getattr(EncType, encoding)).clauses


def approxmc(case: Case) -> Counter:
    import pyapproxmc

    variables, clauses = _encoder(generate(case), "binmerge")

    def count() -> int:
        counter = pyapproxmc.Counter(epsilon=float(HASHING_EPS), delta=HASHING_RISK)
        formula = clauses()
        counter.add_clauses(formula)
        # It refuses a variable that no clause mentions. Each of those doubles the count.
        used = sorted({abs(literal) for clause in formula for literal in clause} & set(variables))
        cell, hashes = counter.count(used)
        return int(cell << (hashes + len(variables) - len(used)))

    return count


def ganak(case: Case) -> Counter:
    import pyganak

    variables, clauses = _encoder(generate(case), "bdd")

    def count() -> int:
        counter = pyganak.Counter()
        counter.add_clauses(clauses())
        counter.set_sampling_set(variables)
        return int(counter.count())

    return count


def wilcoxon(case: Case) -> Counter:
    from scipy.stats import wilcoxon

    ranks = sample(case)
    return lambda: _of_all(wilcoxon(ranks, alternative="less", method="exact").pvalue, case.n)


def permutation(case: Case) -> Counter:
    from scipy.stats import permutation_test

    data = (sample(case),)
    how = {"permutation_type": "samples", "alternative": "less", "batch": 1 << 14}
    return lambda: _of_all(permutation_test(data, np.sum, n_resamples=np.inf, **how).pvalue, case.n)


def _of_all(p_value: float, n: int) -> Fraction:
    return Fraction(float(p_value)) * (1 << n)
