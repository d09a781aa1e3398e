"""What is measured: one case, and a series of cases that grow along one axis."""

import math
from dataclasses import dataclass
from fractions import Fraction

SECTIONS = {"halman": "§3", "gmw": "§4"}
BOUNDED_SECTIONS = {"halman": "§5.1", "gmw": "§5.2"}
# The schedules between "paper" and "tuned": what each adds, and what it leaves untuned.
STEPS = {"deltas": ("tree", "order", "blocks"), "tree": ("order", "blocks"), "order": ("blocks",)}
SEEDS = 3  # the rounds of a pinned case cycle through this many instances


@dataclass(frozen=True)
class Case:
    """One timed piece of work. `bench.tasks.preparing` says what each task does."""

    task: str
    family: str = ""
    n: int = 0
    eps: str = ""
    method: str = ""
    backend: str = ""
    schedule: str = ""
    bound: int = 1
    percent: int = 0  # the capacity as a share of the total weight; 0 leaves it to the family
    threads: int = 0  # 0 is every core, by the wall clock; 1 is one pinned thread, by CPU time
    file: str = ""  # within the folder of public files, in place of a family
    instance: int = 0  # within that file, from 1
    place: str = ""  # of the capacity among the sums of a lumpy family

    @property
    def name(self) -> str:
        parts = (
            self.task,
            self.family or self.file,
            self.instance and f"#{self.instance}",
            "-".join(filter(None, (self.method, self.backend, self.schedule))),
            self.n and f"n={self.n}",
            self.eps and f"eps={self.eps}",
            self.bound > 1 and f"U={self.bound}",
            self.percent and f"C={self.percent}%",
            self.place,
            self.threads and f"threads={self.threads}",
        )
        return "/".join(str(part) for part in parts if part)

    @property
    def algorithm(self) -> str:
        """The method as the paper and the report call it."""
        section = (BOUNDED_SECTIONS if self.bound > 1 else SECTIONS).get(self.method, self.method)
        return f"{section} {self.schedule}".strip()

    @property
    def may_compile(self) -> bool:
        return self.backend == "compiled" or self.method == "auto"

    @property
    def pinned(self) -> bool:
        return self.threads == 1

    def seed(self, round_: int) -> int:
        return round_ % SEEDS if self.pinned else 0

    def along(self, axis: str) -> float:
        """The variable in which the theorems are powers."""
        if axis == "n":
            return self.n
        if axis == "1/ε":
            return float(1 / Fraction(self.eps))
        return math.log2(self.bound + 1)  # an item has U + 1 choices


@dataclass(frozen=True)
class Series:
    """Cases of one kind. With an axis, each costs more than the one before it."""

    group: str
    cases: tuple[Case, ...]
    limit: float  # seconds, for one execution of a case
    axis: str = ""  # "n", "1/ε" or "log U"
    fit_from: float = 0  # fits leave out the cases below this point of the axis
    repeats: int = 1  # the most rounds after the first
    period: float = 0  # the factor along the axis after which a sawtooth repeats
    decides: bool = False  # it gives the verdicts of its algorithm and axis
    alone: bool = False  # each case gets a new process, whose peak memory is then the case's
    effort: float = 1  # times the profile's budget for a check
