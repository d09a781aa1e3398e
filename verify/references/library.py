"""The oracle and the library's other methods, as references for one another."""

from bisect import bisect_right
from collections.abc import Collection, Iterator
from fractions import Fraction

from fptas.suite.problems import Items, LimitError
from fptas.suite.solver import METHODS, Job, Method, Options
from oracle import TooLargeError, choice
from verify.references import AtMost, Bounds, Reference, exactly

EXACT_CURVE = "the exact curve"

Authors = str | Collection[str]  # the method that gave an answer, or all that ran for it

MAX_MEMORY = 1 << 31
_MAX_ORACLE_ITEMS = 200_000  # past this, even asking for an estimate is slow
_COARSEST = Fraction(4)


def is_independent(source: str, checked: Authors) -> bool:
    """Whether a method may vouch for an answer. Any of them may be behind `auto`."""
    ran = {checked} if isinstance(checked, str) else {*checked}
    return "auto" not in ran and _family(source) not in map(_family, ran)


def _family(name: str) -> str:
    return (name in METHODS and METHODS[name].family) or name


def oracle_curve(items: Items) -> Reference | None:
    seconds = _oracle_seconds(items, 0, None)
    if seconds is None:
        return None

    def build() -> AtMost:
        positions, totals = choice.steps(
            items.weights.tolist(), items.bounds.tolist(), max_memory=MAX_MEMORY
        )
        return exactly(lambda x: totals[bisect_right(positions, x) - 1])

    return Reference(EXACT_CURVE, build, seconds)


def oracle_count(items: Items, low: int, high: int, seconds: float) -> int | None:
    """The selections with low ≤ weight ≤ high, if counting them fits the budget."""
    needed = _oracle_seconds(items, low, high)
    if needed is None or needed > seconds:
        return None
    weights, bounds = items.weights.tolist(), items.bounds.tolist()
    return int(choice.count(weights, high, bounds, low=low, max_memory=MAX_MEMORY))


def _oracle_seconds(items: Items, low: int, high: int | None) -> float | None:
    if len(items) > _MAX_ORACLE_ITEMS:
        return None
    try:
        estimate = choice.estimate(
            items.weights.tolist(), high, items.bounds.tolist(), low=low, max_memory=MAX_MEMORY
        )
    except TooLargeError:
        return None
    return estimate.seconds if estimate.memory <= MAX_MEMORY else None


def instance_methods(
    items: Items, eps: Fraction, checked: Authors, seconds: float
) -> list[Reference]:
    """The methods that are quick or give up."""
    return [
        _reference(method, items, min(eps, Fraction(1, 2)), seconds, seconds)
        for method in witnesses(items, checked)
        if method.may_give_up
    ]


def worst_case_method(
    items: Items, x: int, eps: Fraction, checked: Authors, seconds: float
) -> Iterator[Reference | None]:
    """The approximation scheme that gets closest to ε/16 within the budget."""
    schemes = [m for m in witnesses(items, checked) if not m.may_give_up and m.name != "exact"]
    best, finer = None, _COARSEST
    while schemes and finer > min(eps / 32, _COARSEST / 2):
        costs = {m: m.estimate(items, x, Options(finer, m.name)) for m in schemes}
        schemes = [m for m, c in costs.items() if c.seconds <= seconds and c.memory <= MAX_MEMORY]
        if schemes:
            method = min(schemes, key=lambda m: costs[m].seconds)
            best = _reference(method, items, finer, costs[method].seconds, seconds)
        finer /= 2
    yield best


def witnesses(items: Items, checked: Authors) -> list[Method]:
    """The methods that may vouch for `checked` on these items."""
    return [
        method
        for method in METHODS.values()
        if is_independent(method.name, checked)
        and not method.probabilistic
        and (method.bounded or items.is_binary)
    ]


def _reference(method: Method, items: Items, eps: Fraction, cost: float, limit: float) -> Reference:
    def at_most(x: int) -> Bounds:
        offered = [(1, items.selections)]
        job = Job(
            max_memory=MAX_MEMORY,
            allows=lambda seconds: seconds <= limit,
            offer=lambda low, high: offered.append((low, high)),
        )
        try:
            enclosure = method.enclose(items, x, Options(eps, method.name), job)
        except LimitError:
            return max(low for low, _ in offered), min(high for _, high in offered)
        return enclosure.lower, enclosure.upper

    return Reference(f"the {method.name} method", lambda: at_most, 0, cost)
