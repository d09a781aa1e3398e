"""Audit a plan's error budget."""

from collections import Counter
from fractions import Fraction
from functools import lru_cache
from typing import Any

import gmpy2

from fptas.suite.paper import Join, Node, Plan
from verify.finding import Finding, shown, violated
from verify.precision import mp


def log1p(value: Fraction | int) -> Any:
    return _log1p(mp(), value)


@lru_cache(maxsize=1024)
def _log1p(context: Any, value: Fraction | int) -> Any:
    return context.log1p(context.mpf(value.numerator) / value.denominator)


def steps_within(distance: Any, step: Any) -> int:
    """⌊distance/step⌋, rounded so that no error of mpmath can lower it."""
    quotient = distance / step
    return int(quotient + mp().ldexp(quotient, -100))


def most_points(total: int, delta: Fraction) -> int:
    """The size bound, 1 + log_{1+δ}(total)."""
    return 1 + steps_within(mp().log(total), log1p(delta))


def _deltas(node: Node) -> Counter[Fraction]:
    if isinstance(node, Join):
        return _deltas(node.left) + _deltas(node.right) + Counter([node.delta])
    return Counter([node.delta, *(step.delta for step in node.steps)])


def check_budget(plan: Plan, eps: Fraction) -> Finding:
    """By Lemma 1 the factors 1 + δ of all sparsifications multiply.

    Their product must be at most 1 + ε, and at most the factor that the plan states.
    """
    deltas = _deltas(plan.root)
    if min(deltas) < 0:
        return violated("the plan has a negative δ")
    spent = mp().fsum(times * log1p(delta) for delta, times in deltas.items())
    top = bottom = gmpy2.mpz(1)
    for delta, times in deltas.items():
        top *= gmpy2.mpz(delta.numerator + delta.denominator) ** times
        bottom *= gmpy2.mpz(delta.denominator) ** times
    for limit, name in ((1 + eps, "1 + ε"), (plan.factor, "its stated factor")):
        if top * limit.denominator > bottom * limit.numerator:
            product = mp().nstr(mp().exp(spent), 12)
            return violated(
                f"the plan's factors multiply to {product}, past {name}, {shown(limit, 12)}"
            )
    share = float(spent / log1p(eps)) if eps else 0.0
    return Finding("passed", f"budget {share:.0%} spent", proved=True)
