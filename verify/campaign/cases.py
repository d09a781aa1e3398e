"""Which families a campaign draws, what it examines on each instance, and at which ε."""

from dataclasses import replace
from fractions import Fraction
from random import Random
from typing import NamedTuple

from hypothesis import strategies as st

from fptas.suite.problems import InputError, Items, Problem, excerpt
from fptas.suite.solver import METHODS
from verify.campaign.settings import Selection, Settings
from verify.positive import admissible
from verify.strategies import GROUPS, LUMPY, QUESTIONS
from verify.strategies.families import FAMILIES, Family
from verify.strategies.instances import Instance, instances
from verify.subjects import Subject
from verify.subjects.configuration import AUTO, Configuration
from verify.subjects.questions import Question
from verify.subjects.questions.case import LARGE_ITEMS
from verify.subjects.target import Target

# Mostly large, since small instances are only sparsified then.
_EPSILONS = ("10", "3", "2", "1", "1", "1/2", "1/2", "1/3", "1/4", "0.1", "0.03", "1e-3")
_TINY_EPSILONS, _FEW_SELECTIONS = ("1e-9", "1e-9", "1e-14"), 512
_LUMPY_EPSILONS = ("3", "1", "1", "1/2", "1/2", "1/4", "0.1", "0.1", "0.01", "0.01", "1e-6")
_QUESTION_EPSILONS = ("3", "1", "1/2", "1/2", "0.1", "0.1", "0.01", "1e-3")
_LARGE_EPSILONS = (*("1", "1/2", "1/4", "0.1", "0.1", "0.01") * 3, "1e-3")
# A large vote can take seconds from ε = 0.1 down, where its swings may be counted one by one.
_LARGE_VOTE_EPSILONS = (*("3", "1", "1", "1/2", "1/2", "1/4") * 4, "0.1")
# Other people's counters rarely expect ε > 1, and may never finish at a tiny one.
_TARGET_EPSILONS = ("0.9", "0.5", "0.25", "0.1", "0.02")
_DEPTHS = (None, 0, 1, 1, 2, 2, 3, 4)
_SECOND_SUBJECT_SHARE = 0.3
_LOWERED_SHARE, _LOWERED_LUMPY_SHARE = 0.5, 0.8
_MOST_LOWERED_BITS = 16  # of the selections: lowered kernels are slow on more
_MOST_FORCED_ITEMS = 150  # with more, each forced part takes too long
_MOST_GMPY2_ITEMS = 100  # with more, a count can take many seconds longer than its estimate
_MOST_FINE_ITEMS = 64  # with more, a question at the last ε of its list can take seconds
_RUN_SECONDS = 0.02
_AFFORDABLE_SHARE = 0.2  # of a run's budget


class Run(NamedTuple):
    subject: Subject
    eps: Fraction


def _takes_bounds(selection: Selection) -> bool:
    ours = (c.method == AUTO or METHODS[c.method].bounded for c in selection.configurations())
    sampled = Question("sample") in selection.questions
    return not selection.target and (selection.lemmas or sampled or any(ours))


def _has_subject(selection: Selection, group: str) -> bool:
    if group == QUESTIONS:
        return bool(selection.campaign_questions())
    return bool(selection.configurations() or selection.others())


def families_for(settings: Settings) -> list[Family]:
    """Those asked for that the selected subjects take."""
    for name in settings.families:
        if name not in (*GROUPS, *FAMILIES):
            known = ", ".join([*GROUPS, *FAMILIES])
            raise InputError(f"--family: {excerpt(name)} is not one of {known}")
    selection, takes_bounds = settings.selection, _takes_bounds(settings.selection)
    found = [
        family
        for family in FAMILIES.values()
        if (not settings.families or {family.name, family.group} & {*settings.families})
        and _has_subject(selection, family.group)
        and (takes_bounds or not family.needs_bounds)
        and not (family.ours_only if selection.target else family.outsiders_only)
        and family.least_items <= settings.most_items
    ]
    if not found:
        raise InputError("--family: none of these suits the chosen subjects and --max-items")
    return found


def instances_for(settings: Settings) -> st.SearchStrategy[Instance]:
    plain, binary = bool(settings.selection.target), not _takes_bounds(settings.selection)
    return instances(families_for(settings), plain, binary, settings.most_items)


def run_seconds(size: int) -> float:
    """A run's budget. The rare long instances get the time that they need."""
    return float(_RUN_SECONDS * max(size / 80, 1) ** 1.3)


def runs_for(
    settings: Settings, family: Family, problem: Problem, items: Items, chance: Random, seed: int
) -> list[Run]:
    """One subject that the family is made for, and often one other subject too."""
    if family.group == QUESTIONS:
        return _question_runs(settings, problem, chance, seed)
    ours, others = settings.selection.configurations(), settings.selection.others()
    if None not in admissible(problem) and items.selections > _FEW_SELECTIONS:
        # The others subtract ever tighter tails, at a cost that no estimate foresees.
        ours = [c for c in ours if c.method == AUTO or METHODS[c.method].ranges] or ours
    if len(items) > _MOST_GMPY2_ITEMS:
        ours = [c for c in ours if c.backend != "gmpy2"] or ours
    lumpy = family.group == LUMPY and Configuration(AUTO) in ours
    first = [Configuration(AUTO)] if lumpy else [c for c in ours if c.backend]
    rest = [*(c for c in ours if not c.backend and c not in first and c.takes(items)), *others]
    subjects: list[Subject] = [chance.choice(first)] if first else []
    if rest and not lumpy and (not first or chance.random() < _SECOND_SUBJECT_SHARE):
        subjects.append(chance.choice(rest))
    epsilons: tuple[str, ...] = _LUMPY_EPSILONS if lumpy else _EPSILONS
    if not lumpy and items.selections <= _FEW_SELECTIONS:
        epsilons = (*epsilons, *_TINY_EPSILONS)
    if settings.selection.target:
        subjects = [*(s for s in subjects if not isinstance(s, Target)), settings.selection.target]
        epsilons = _TARGET_EPSILONS[: 1 if len(items) >= 100 else 2 if len(items) >= 50 else None]
    eps = settings.eps or Fraction(chance.choice(epsilons))
    return [Run(_varied(subject, items, chance, seed), eps) for subject in subjects]


def _question_runs(settings: Settings, problem: Problem, chance: Random, seed: int) -> list[Run]:
    suited = [q for q in settings.selection.campaign_questions() if q.takes(problem)]
    if not suited:
        return []
    question = replace(chance.choice(suited), seed=seed)
    large: tuple[str, ...] = (
        _LARGE_VOTE_EPSILONS if question.label == "banzhaf" else _LARGE_EPSILONS
    )
    large = large if len(problem) <= _MOST_FINE_ITEMS else large[:-1]
    epsilons = large if len(problem) >= LARGE_ITEMS else _QUESTION_EPSILONS
    return [Run(question, settings.eps or Fraction(chance.choice(epsilons)))]


def _varied(subject: Subject, items: Items, chance: Random, seed: int) -> Subject:
    """Left to itself, the library would take none of its large-input branches on these inputs."""
    if isinstance(subject, Target):
        return replace(subject, seed=seed)
    if not isinstance(subject, Configuration):
        return subject
    if subject.method == AUTO:
        lowered = chance.random() < _LOWERED_LUMPY_SHARE and len(items) <= _MOST_FORCED_ITEMS
        return replace(subject, lowered=lowered, seed=chance.randrange(12) * lowered)
    if (subject.method, subject.schedule) == ("gmw", "tuned"):
        subject = replace(subject, depth=chance.choice(_DEPTHS))
    if METHODS[subject.method].probabilistic:
        return replace(subject, seed=chance.randrange(100))
    if subject.backend and items.selections.bit_length() <= _MOST_LOWERED_BITS:
        return replace(subject, lowered=chance.random() < _LOWERED_SHARE)
    if subject.method == "fourier":
        return replace(subject, lowered=chance.random() < _LOWERED_SHARE)
    return subject


def affordable(run: Run, items: Items) -> Run:
    """Raise ε to about where the run is quick, taking its cost as inversely proportional."""
    subject, eps = run
    if not isinstance(subject, Configuration):
        return run
    capacity = None if subject.has_curve else (items.total_weight - 1) // 2
    excess = subject.cost(items, capacity, eps) / (_AFFORDABLE_SHARE * run_seconds(len(items)))
    if excess <= 1 or eps >= 3:
        return run
    return Run(subject, min(max(eps * int(min(excess, 1e9) + 1), Fraction(1, 4)), Fraction(3)))
