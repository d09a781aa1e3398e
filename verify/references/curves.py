"""One method's whole curve, at a much finer ε, as the reference for another's."""

import math
from bisect import bisect_right
from collections.abc import Iterator
from fractions import Fraction
from functools import lru_cache, partial

import gmpy2

from fptas.suite.problems import Items
from fptas.suite.solver import Job, Method, Options
from verify.known import TIGHTER
from verify.references import AtMost, Bounds, Reference
from verify.references.library import MAX_MEMORY, Authors, witnesses

_WIDEST = Fraction(1, 2)  # a curve that is wider still gets no coarser a reference
_FINER = (16, 4, 1)  # than agreement needs
_SPARE_SHARE = 0.2  # of the budget, for a reference that is finer than it must be
_FOURIER_SECONDS, _SECONDS_PER_STEP = 0.02, 2e-6
_QUERY_SECONDS = 2e-6


def method_curves(
    items: Items, width: Fraction, checked: Authors, seconds: float
) -> Iterator[Reference]:
    """References for a curve of this relative width, best first. `build` may raise `LimitError`."""
    methods = [m for m in witnesses(items, checked) if m.curve and m.name != "exact"]
    needed = min(width, _WIDEST) / TIGHTER
    if not needed:  # an exact curve can only be refuted this way
        needed = _WIDEST / TIGHTER
    for self_limiting in (True, False):
        group = [method for method in methods if method.may_give_up == self_limiting]
        costs = {method: _seconds(method, items, needed) for method in group}
        method = min(costs, key=costs.__getitem__, default=None)
        if method is None or costs[method] > seconds:
            continue
        for finer in _FINER:
            eps = needed / finer
            cost = _seconds(method, items, eps)
            if finer == 1 or cost <= _SPARE_SHARE * seconds:
                build = partial(_build, method, items, eps, seconds)
                yield Reference(f"the {method.name} curve", build, cost, _QUERY_SECONDS, eps)
                break


def _seconds(method: Method, items: Items, eps: Fraction) -> float:
    if method.may_give_up:
        steps = min(
            math.log(items.selections) / max(float(eps), 1e-18), min(items.total_weight, 1e30)
        )
        return _FOURIER_SECONDS + _SECONDS_PER_STEP * steps
    cost = method.estimate(items, None, Options(eps, method.name))
    return cost.seconds if cost.memory <= MAX_MEMORY else math.inf


def _build(method: Method, items: Items, eps: Fraction, seconds: float) -> AtMost:
    job = Job(max_memory=MAX_MEMORY, allows=lambda needed: needed <= seconds)
    steps = method.steps(items, Options(eps, method.name), job)
    positions = list(map(int, steps.positions))
    top, bottom = map(gmpy2.mpz, min(steps.factor, 1 + eps).as_integer_ratio())

    @lru_cache(maxsize=2)
    def after(count: int) -> Bounds:
        high = int(steps.totals[count - 1]) if count else 0
        return int(-(-high * bottom // top)), high

    return lambda x: after(bisect_right(positions, x))
