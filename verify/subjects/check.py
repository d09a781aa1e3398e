"""Examine one problem with one subject."""

from fractions import Fraction

from fptas.suite.problems import InputError, Problem
from verify.judging.evidence import CHOSEN_SHARES, Examiner
from verify.positive import with_finite_bounds

_CHOSEN_COUNTS = 4


def examiner_for(problem: Problem, seconds: float) -> Examiner:
    finite = with_finite_bounds(problem)
    if finite is None:
        raise InputError("the constraint does not bound every unbounded item")
    return Examiner(finite, seconds)


def questions(problem: Problem, examiner: Examiner) -> list[Problem]:
    """The problem's own constraint, if it has one, and capacities in both halves."""
    capacities: dict[Fraction, None] = dict.fromkeys(
        examiner.capacity_at(share) for share in CHOSEN_SHARES[:_CHOSEN_COUNTS]
    )
    chosen = [examiner.problem.asking(capacity) for capacity in capacities]
    return chosen if problem.posed_capacity is None else [problem, *chosen]
