"""What a campaign is: everything on which its cases depend."""

import hashlib
from dataclasses import dataclass
from fractions import Fraction

from verify import strategies
from verify.campaign.identity import Code
from verify.subjects import Subject
from verify.subjects.configuration import AUTO, Configuration, configurations
from verify.subjects.lemmas import Lemmas
from verify.subjects.questions import KINDS, Question
from verify.subjects.target import Target

QUICK_INSTANCES = 1000
SHARD_CASES = 250
MOST_ITEMS, MOST_TARGET_ITEMS = 2000, 256
GROUPS = strategies.GROUPS


@dataclass(frozen=True)
class Selection:
    """Which subjects a command examines."""

    methods: tuple[str, ...] = ()
    backends: tuple[str, ...] = ()
    schedules: tuple[str, ...] = ()
    lemmas: bool = False
    target: Target | None = None
    questions: tuple[Question, ...] = ()

    def configurations(self) -> list[Configuration]:
        if not self.methods and (self.lemmas or self.target or self.questions):
            return []
        found = configurations(self.methods, self.backends, self.schedules)
        return [*found, Configuration(AUTO)] if self == Selection() else found

    def others(self) -> list[Subject]:
        lemmas: list[Subject] = [Lemmas()] if self.lemmas or self == Selection() else []
        return [*lemmas, self.target] if self.target else lemmas

    def campaign_questions(self) -> tuple[Question, ...]:
        """A campaign of everything has them all. A file is asked only those that are named."""
        return tuple(map(Question, KINDS)) if self == Selection() else self.questions

    @property
    def flags(self) -> list[str]:
        named = {"method": self.methods, "backend": self.backends, "schedule": self.schedules}
        flags = [f"--{name}={value}" for name, values in named.items() for value in values]
        flags += [f"--question={question.label}" for question in self.questions]
        return flags + ["--lemmas"] * self.lemmas + (self.target.flags if self.target else [])


@dataclass(frozen=True)
class Settings:
    seed: int = 0
    selection: Selection = Selection()
    eps: Fraction | None = None  # None draws it
    shard_cases: int = SHARD_CASES
    shrink: bool = True
    families: tuple[str, ...] = ()  # names of families or of their groups; none admits all
    max_items: int | None = None
    code: Code | None = None  # what every worker must have loaded

    @property
    def most_items(self) -> int:
        return self.max_items or (MOST_TARGET_ITEMS if self.selection.target else MOST_ITEMS)

    @property
    def flags(self) -> list[str]:
        eps = [] if self.eps is None else [f"--eps={self.eps}"]
        shrink = [] if self.shrink else ["--no-shrink"]
        drawn = [f"--family={name}" for name in self.families]
        drawn += [f"--max-items={self.max_items}"] if self.max_items else []
        return [f"--seed={self.seed}", *self.selection.flags, *drawn, *eps, *shrink]


def digest(text: str) -> str:
    return hashlib.blake2b(text.encode(), digest_size=8).hexdigest()
