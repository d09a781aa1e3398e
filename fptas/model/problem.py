"""A problem as it was posed: any signs, decimals, bounds and comparison."""

from __future__ import annotations

import math
from dataclasses import dataclass, replace
from fractions import Fraction
from typing import TypeVar

import numpy as np

from fptas.model.bounds import UNBOUNDED as UNBOUNDED
from fptas.model.bounds import exact_bounds
from fptas.model.columns import check_labels, in_order_of
from fptas.model.errors import InputError, excerpt
from fptas.model.integers import INT64_MAX, IntArray, exact_dot, magnitude
from fptas.model.numbers import Place, exact_column, exact_number

SENSES = {"le": "≤", "lt": "<", "ge": "≥", "gt": ">", "eq": "="}
UNEQUAL = "ne"  # a further sense, which is no interval, and which only a count supports

# One value, or the two ends of a range, both included.
Capacity = Fraction | tuple[Fraction, Fraction]
Size = TypeVar("Size")


@dataclass(frozen=True, eq=False)
class Problem:
    """Item i weighs `weights[i] / scale`. Its bound is a whole number or `UNBOUNDED`.

    `capacity` is None where only the items are known. A range has the sense "le".

    Every variable counts up from 0, and `capacity` refers to these variables, so a count needs
    nothing more. Lower bounds and negated literals are rewritten to get there. `offset`, `least`
    and `falling` lead back to the problem as it was posed.
    """

    weights: IntArray
    scale: int
    bounds: IntArray
    capacity: Capacity | None = None
    sense: str = "le"
    offset: int = 0  # the sum as posed is offset + Σ weights[i]·x_i, over `scale`
    least: IntArray | None = None  # variable i as posed is least[i] + x_i; None if all are 0
    falling: tuple[int, ...] = ()  # or least[i] − x_i, for those that have only an upper bound
    # Stands in place of `capacity` under `UNEQUAL`, so that no question takes it for a limit.
    excluded: Fraction | None = None
    # The fewest and most items that a file lets be taken. A question must `take_size` first.
    size: tuple[int, int] | None = None
    # A file's constraints contradict each other. Weights of 0 and a capacity of −1 stand for that,
    # so a user's capacity must not replace this one.
    is_void: bool = False

    def __len__(self) -> int:
        return len(self.weights)

    def bounded(self, bounds: object, place: Place) -> Problem:
        """These items, which have no lower bounds yet, under other bounds."""
        least, spans = exact_bounds(bounds, len(self), place)
        offset = 0 if least is None else exact_dot(self.weights, least)
        return replace(self, bounds=spans, offset=offset, least=least)

    def take_size(self, given: Size) -> tuple[Problem, Size | tuple[int, int]]:
        """The problem without its size; and that size, unless another is given."""
        return replace(self, size=None), self.size if given is None and self.size else given

    def asking(self, capacity: object, sense: str = "le") -> Problem:
        """The same items under another constraint, which limits the sum as it was posed."""
        if not isinstance(sense, str) or sense not in (*SENSES, UNEQUAL):
            raise InputError(f"sense: {excerpt(sense)} is not one of {', '.join(SENSES)}, ne")
        items = replace(self, capacity=None, sense=sense, excluded=None)
        if capacity is None:
            return items
        moved = Fraction(self.offset, self.scale)
        if isinstance(capacity, np.ndarray) and capacity.ndim == 1:
            capacity = list(capacity)
        if not isinstance(capacity, tuple | list):
            value = exact_number(capacity, "capacity") - moved
            is_unequal = sense == UNEQUAL
            return replace(items, excluded=value) if is_unequal else replace(items, capacity=value)
        if len(capacity) != 2:
            raise InputError(f"capacity: a range has two ends, not {len(capacity)}")
        if sense != "le":
            raise InputError(f"sense: a range includes both ends, so {sense!r} does not apply")
        low, high = (exact_number(end, "capacity") - moved for end in capacity)
        return replace(items, capacity=(low, high))

    @property
    def posed_capacity(self) -> Capacity | None:
        """What `asking` was given."""
        return self._capacity_raised_by(self.offset)

    @property
    def lower_bounds(self) -> IntArray | None:
        """`least`, unless a variable counts down: only the rewritten problem can express that."""
        return None if self.falling else self.least

    @property
    def capacity_with_lower_bounds(self) -> Capacity | None:
        """The one that goes with `weights` and `lower_bounds`."""
        least = self.lower_bounds
        return self._capacity_raised_by(0 if least is None else exact_dot(self.weights, least))

    def _capacity_raised_by(self, numerator: int) -> Capacity | None:
        capacity = self.capacity if self.excluded is None else self.excluded
        amount = Fraction(numerator, self.scale)
        if isinstance(capacity, tuple):
            return capacity[0] + amount, capacity[1] + amount
        return None if capacity is None else capacity + amount

    def from_zero(self) -> Problem:
        """The rewritten problem in its own right. Its count is the same."""
        return replace(self, offset=0, least=None, falling=())

    def restore(self, solutions: IntArray) -> IntArray:
        """Solutions, with the items along the last axis, in the variables as they were posed."""
        if self.least is None:
            return solutions
        wide = magnitude(solutions.ravel()) + magnitude(self.least) > INT64_MAX
        steps = solutions.astype(object if wide else np.int64)
        steps[..., list(self.falling)] *= -1
        restored: IntArray = steps + self.least
        return restored

    def interval(self) -> tuple[int | None, int | None]:
        """The least and greatest admissible Σ weights[i]·x_i; None where there is no limit."""
        if self.excluded is not None:
            raise unequal_refusal()
        if self.size:
            raise size_refusal()
        if self.capacity is None:
            raise InputError("no capacity is given")
        if isinstance(self.capacity, tuple):
            low, high = self.capacity
            return math.ceil(low * self.scale), math.floor(high * self.scale)
        below, above = math.floor(self.capacity * self.scale), math.ceil(self.capacity * self.scale)
        return {
            "le": (None, below),
            "lt": (None, above - 1),
            "ge": (above, None),
            "gt": (below + 1, None),
            "eq": (above, below),
        }[self.sense]


def unequal_refusal() -> InputError:
    return InputError(
        "!= is supported only in a plain count, without a certificate: ask with the senses lt and "
        "gt, one after the other"
    )


def void_refusal() -> InputError:
    return InputError("the file's constraints contradict each other: nothing fits any capacity")


def size_refusal() -> InputError:
    return InputError(
        "the file also limits the number of items taken, which only count, sample and banzhaf "
        "support: leave that constraint out"
    )


def make_problem(
    weights: object,
    capacity: object = None,
    *,
    bounds: object = None,
    sense: str = "le",
    weight_place: Place = "weights[{}]".format,
    bound_place: Place = "bounds[{}]".format,
) -> Problem:
    """Check and convert raw values. The places name an item in messages."""
    numerators, scale = exact_column(weights, "weights", weight_place)
    bounds = in_order_of(weights, bounds)
    check_labels(weights=weights, bounds=bounds)
    items = Problem(numerators, scale, numerators).bounded(bounds, bound_place)
    return items.asking(capacity, sense)
