"""From items and options to a plan. Both backends get their plans here."""

import math
from fractions import Fraction
from functools import cache, cached_property

import numpy as np

from fptas.methods.paper import schedules
from fptas.methods.paper.plan import Insert, Join, Leaf, Node, Plan, Window
from fptas.methods.paper.stages import Prices, Stages, Tree, prices_for
from fptas.methods.paper.thresholds import thresholds_for
from fptas.methods.paper.windows import MAX_TOTAL_WEIGHT, Tails
from fptas.model.contract import Cost, Options
from fptas.model.items import Items
from fptas.model.job import Job

# The share of ε kept back for the selections outside the windows.
_WINDOW_SHARE = Fraction(1, 32)


class Planner:
    """Plans §4 if `divide` is set and §3 if not, for one capacity or (None) the whole curve."""

    def __init__(
        self, items: Items, capacity: int | None, options: Options, divide: bool, job: Job
    ) -> None:
        if options.tunes("order"):  # light items first keep the early functions short
            order = items.weights.argsort(kind="stable")
            items = Items(items.weights[order], items.bounds[order])
        self._items, self._capacity, self._options = items, capacity, options
        self._divide, self._job = divide, job
        self.last = items.total_weight if capacity is None else capacity  # of all positions
        self._spending = cache(self._find_spending)

    def guess_log_count(self) -> float | None:
        """A first value for `log_count`; None if there can be no windows."""
        if not self._capacity or self._items.total_weight > MAX_TOTAL_WEIGHT:
            return None
        return self._tails.guess_log_count() + thresholds_for(self._options).overguess

    def prices(self, backend: str) -> Prices:
        return prices_for(backend, self.last, self._options.tunes("blocks"))

    def cost(self, backend: str, log_count: float | None) -> Cost:
        stages, spent = self._spending(backend, self._trimming(log_count))
        return stages.cost(spent)

    def plan(self, backend: str, log_count: float | None) -> Plan:
        """Windows are set so that little of e^log_count is dropped. None drops nothing."""
        trimming = self._trimming(log_count)
        stages, spent = self._spending(backend, trimming)
        deltas = np.expm1(spent).tolist()
        root = self._build(stages.tree, deltas, self._windows(stages, len(deltas)))
        dropped = trimming[0].dropped(trimming[1]) if trimming else 0
        options, cost = self._options, stages.cost(spent)
        plan = Plan(root, options.schedule, options.eps, cost, dropped, (), options.tunes("blocks"))
        if plan.factor > 1 + plan.eps:
            raise ArithmeticError("the plan overspends its error budget")
        return plan

    @cached_property
    def _tails(self) -> Tails:
        assert self._capacity
        self._job.reserve(1500 * len(self._items), "planning")
        return Tails(self._items, self._capacity)

    def _trimming(self, log_count: float | None) -> tuple[Tails, float] | None:
        if log_count is None:
            return None
        # `dropped` rounds up to a power of two, and a lower bound may be 1+ε below the count.
        allowed = min(self._options.eps, Fraction(1)) * _WINDOW_SHARE / 4
        log_allowed = math.log(allowed.numerator) - math.log(allowed.denominator) + log_count
        return self._tails, self._tails.margin(log_allowed)

    def _find_spending(
        self, backend: str, trimming: tuple[Tails, float] | None
    ) -> schedules.Spending:
        options, count = self._options, len(self._items)
        eps = options.eps - (min(options.eps, Fraction(1)) * _WINDOW_SHARE if trimming else 0)

        prices = self.prices(backend)

        def stages_of(tree: Tree) -> Stages:
            self._job.checkpoint()
            return Stages(self._items, tree, prices, self._capacity, trimming)

        if options.schedule == "paper":
            return schedules.paper(count, eps, self._divide, stages_of)
        if self._divide and not options.tunes("tree"):
            return schedules.on_paper_tree(count, eps, stages_of)
        return schedules.tuned(count, eps, options.depth if self._divide else 0, stages_of)

    def _windows(self, stages: Stages, count: int) -> list[Window]:
        capacity = self._capacity
        if capacity is None or stages.windows is None:
            return [None if capacity is None else (0, capacity)] * count
        lows, highs = (ends.tolist() for ends in stages.windows)
        tops = [max(0, min(math.ceil(high), capacity)) for high in highs]
        return [(min(math.floor(low), top), top) for low, top in zip(lows, tops, strict=True)]

    def _build(self, tree: Tree, deltas: list[float], windows: list[Window]) -> Node:
        count, steps = len(self._items), []
        for index, item in enumerate(self._items.pairs()):
            self._job.checkpoint()
            steps.append(Insert(*item, Fraction(deltas[index]), windows[index]))

        def node(index: int) -> Node:
            delta = Fraction(deltas[count + index])
            if left := int(tree.left[index]):
                return Join(node(left), node(left + 1), delta, windows[count + index])
            return Leaf(tuple(steps[tree.starts[index] : tree.stops[index]]), delta)

        return node(0)
