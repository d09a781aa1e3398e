"""A target, and how a run is scored against it."""

import math
from collections.abc import Callable
from dataclasses import dataclass

from bench.store import UNAVAILABLE, Record, Run
from bench.units import rounded


class NoFigureError(Exception):
    """A case that a target needs has no result. `record` is None if it was never run."""

    def __init__(self, record: Record | None = None) -> None:
        self.record = record


@dataclass(frozen=True)
class Target:
    what: str
    unit: str
    figure: Callable[[Run], float]
    most: float = math.inf
    least: float = 0

    def admits(self, figure: float) -> bool:
        return self.least <= figure <= self.most

    def amount(self, value: float) -> str:
        """A near miss gets the digits that keep it from printing as the goal itself."""
        faithful = (
            d for d in (3, 4, 5) if self.admits(float(f"{value:.{d}g}")) == self.admits(value)
        )
        return (
            f"{rounded(value, next(faithful, 6))}{'' if self.unit in ('', '×') else ' '}{self.unit}"
        )

    @property
    def goal(self) -> str:
        if self.most == math.inf:
            return f"≥ {self.amount(self.least)}"
        return f"{rounded(self.least) + ' to' if self.least else '≤'} {self.amount(self.most)}"


@dataclass(frozen=True)
class Score:
    target: Target
    figure: float | None
    met: bool | None  # None where it was not measured
    remark: str = ""

    @property
    def shown(self) -> str:
        return self.remark if self.figure is None else self.target.amount(self.figure)


def score(run: Run, target: Target) -> Score:
    try:
        figure = target.figure(run)
    except NoFigureError as missing:
        if missing.record is None or missing.record.status == UNAVAILABLE:
            return Score(target, None, None, "not measured")
        status = "a wrong answer" if missing.record.is_wrong else missing.record.status
        return Score(target, None, False, status)
    return Score(target, figure, target.admits(figure))
