"""What `read` returns."""

from dataclasses import dataclass, field
from fractions import Fraction

from fptas.model.display import number_text
from fptas.model.problem import SENSES, UNBOUNDED, Capacity, Problem


@dataclass(frozen=True)
class Reading:
    """A problem, the format that it was read in, and whatever the reader had to interpret."""

    problem: Problem
    format: str
    notes: tuple[str, ...] = ()
    # Each is None unless it was asked for and the input has it.
    names: tuple[str, ...] | None = field(default=None, repr=False)
    probabilities: tuple[Fraction, ...] | None = field(default=None, repr=False)
    # How the weights were spelt, so that a flag can be read the same way.
    decimal: str | None = None
    unit: str = ""
    whole: int = 100  # the weight that stands for 100%, if the unit is %

    @property
    def weights(self) -> list[int] | list[Fraction]:
        scale, numerators = self.problem.scale, self.problem.weights.tolist()
        return list(numerators) if scale == 1 else [Fraction(top, scale) for top in numerators]

    @property
    def bounds(self) -> list[int | None] | list[tuple[int, int | None]]:
        """None stands for no limit. If an item has a lower bound, each entry is (low, high)."""
        spans = [None if span == UNBOUNDED else span for span in self.problem.bounds.tolist()]
        if (least := self.problem.lower_bounds) is None:
            return spans
        pairs = zip(least.tolist(), spans, strict=True)
        return [(low, None if span is None else low + span) for low, span in pairs]

    @property
    def capacity(self) -> Capacity | None:
        """The one that goes with `weights` and `bounds`."""
        return self.problem.capacity_with_lower_bounds

    @property
    def sense(self) -> str:
        return self.problem.sense

    @property
    def size(self) -> tuple[int, int] | None:
        """The fewest and the most items that may be taken, if the file limits their number."""
        return self.problem.size

    def summary(self) -> str:
        problem, capacity = self.problem, self.problem.posed_capacity
        items = plural(len(problem), "item")
        if (problem.bounds != 1).any() or problem.least is not None:
            items += " with bounds"
        if capacity is None:
            limit = "no capacity"
        elif isinstance(capacity, tuple):
            limit = "weight from {} to {}".format(*map(brief, capacity))
        elif problem.sense == "le":
            limit = f"capacity {brief(capacity)}"
        else:
            limit = f"weight {SENSES.get(problem.sense, '≠')} {brief(capacity)}"
        return f"{self.format}, {items}, {limit}"


def plural(count: int, noun: str) -> str:
    return f"{count:,} {noun}" + ("" if count == 1 else "s")


def brief(value: Fraction | int) -> str:
    """A number for a message: exact, with the middle left out if it is long."""
    text = number_text(value)
    return text if len(text) <= 60 else f"{text[:20]}…{text[-20:]} ({len(text):,} characters)"
