"""One method of the library, with its backend and schedule."""

from __future__ import annotations

from collections.abc import Collection, Iterator, Sequence
from dataclasses import dataclass
from fractions import Fraction
from functools import partial
from itertools import product

from fptas.suite.problems import Items, Problem
from fptas.suite.solver import METHODS, Job, Options
from verify.judging.evidence import Examiner
from verify.subjects import NOT_RUN, NoAnswer, Trial, reported
from verify.subjects.runs import AUTO, Runs

__all__ = ["AUTO", "Configuration", "configurations"]

_ALWAYS_QUICK = 2048  # selections: the paper's algorithms then run in the time of an estimate


@dataclass(frozen=True)
class Configuration:
    method: str
    backend: str | None = None
    schedule: str | None = None
    depth: int | None = None
    seed: int = 0
    lowered: bool = False

    @property
    def names(self) -> tuple[str, ...]:
        return tuple(name for name in (self.method, self.backend, self.schedule) if name)

    @property
    def label(self) -> str:
        return "/".join(self.names)

    @property
    def flags(self) -> list[str]:
        given = vars(self) | {"seed": self.seed or None, "lowered": None}
        named = [f"--{name}={value}" for name, value in given.items() if value is not None]
        return named + ["--lowered"] * self.lowered

    @property
    def has_curve(self) -> bool:
        return self.method != AUTO and METHODS[self.method].curve

    def takes(self, items: Items) -> bool:
        return self.method == AUTO or METHODS[self.method].bounded or items.is_binary

    def options(self, eps: Fraction) -> Options:
        backend, schedule = self.backend or "auto", self.schedule or "tuned"
        return Options(eps, self.method, backend, schedule, self.seed, self.depth, self.lowered)

    def cost(self, items: Items, capacity: int | None, eps: Fraction) -> float:
        """Estimated seconds for a count, or for the curve. 0 if the method limits itself."""
        if self.method == AUTO or METHODS[self.method].may_give_up or not len(items):
            return 0
        if capacity is not None and not 0 <= capacity < items.total_weight:
            return 0
        if self.backend and items.selections <= _ALWAYS_QUICK:
            return 0
        cost = METHODS[self.method].estimate(items, capacity, self.options(eps))
        return float(cost.seconds) if Job().fits(cost.memory) else float("inf")

    def examine(
        self, examiner: Examiner, asked: Sequence[Problem], eps: Fraction, seconds: float
    ) -> Iterator[Trial]:
        items = examiner.positive.items
        if not self.takes(items):
            yield Trial("counts", NoAnswer(NOT_RUN, "it takes 0/1 items only"))
            return
        runs = Runs(examiner, self.options(eps), partial(self.cost, items, eps=eps), seconds)
        if self.has_curve:
            yield reported("curve", runs.curve)
        yield reported("counts", partial(runs.counts, asked))


def configurations(
    methods: Collection[str] = (), backends: Collection[str] = (), schedules: Collection[str] = ()
) -> list[Configuration]:
    """Every combination in the table of methods. An empty filter admits everything."""
    return [
        Configuration(method.name, backend, schedule)
        for method in METHODS.values()
        if not methods or method.name in methods
        for backend, schedule in product(method.backends or [None], method.schedules or [None])
        if (not backends or backend in (None, *backends))
        and (not schedules or schedule in (None, *schedules))
    ] + ([Configuration(AUTO)] if AUTO in methods else [])
