"""A vote as it was posed → the game in normal form → the indices of its voters."""

from fractions import Fraction

import numpy as np

from fptas.model.errors import InputError, LimitError, excerpt
from fptas.model.integers import IntArray, exact_sum
from fptas.model.job import Job
from fptas.model.numbers import exact_number
from fptas.model.power import Power
from fptas.model.problem import Problem, Size
from fptas.model.swings import Game
from fptas.solving.options import check_choice, make_options
from fptas.solving.voting.choose import METHODS, enclose

_BYTES_PER_VOTER = 600


def power_of(
    problem: Problem, size: object, eps: object, method: str, job: Job, lowered: bool = False
) -> Power:
    """A coalition wins if it meets the problem's constraint, whose sense is "ge" or "gt".

    `lowered` is for campaigns: small votes then take the routes of large ones.
    """
    tolerance = make_options(eps).eps
    check_choice("method", method, ("auto", *METHODS))
    job.reserve(_BYTES_PER_VOTER * len(problem), "the indices of all voters")
    game, kinds = _game(problem, _fewest_members(size))
    if method == "fourier" and game.most is not None and tolerance:
        raise InputError("method: fourier does not find swings with a size; use auto")
    aim = Fraction(0) if method == "exact" else tolerance
    try:
        name, indices = enclose(game, aim, method if aim else "exact", job, lowered)
    except LimitError as error:
        error.best = None  # it would be that of some count on the way
        raise
    lower, upper = indices.floats()
    resolved = indices.resolved(tolerance)[kinds]
    return Power(lower[kinds], upper[kinds], resolved, tolerance, name, indices.swings, kinds)


def check_voters(problem: Problem) -> None:
    if not len(problem):
        raise InputError("a vote needs at least one voter")
    if (problem.bounds != 1).any() or problem.least is not None:
        raise InputError("banzhaf does not take bounds: each voter votes once")
    if (negative := problem.weights < 0).any():
        raise InputError(f"voter {int(negative.argmax()) + 1} has a negative weight")


def take_least_size(problem: Problem, given: Size) -> tuple[Problem, Size | int]:
    """As `Problem.take_size`, for a vote, where a file may only ask for enough members."""
    if given is not None or problem.size is None:
        return problem.take_size(given)[0], given
    fewest, most = problem.size
    if most < len(problem):
        raise InputError(
            "the file limits the members from above, and a vote can only ask for enough"
        )
    return problem.take_size(None)[0], fewest


def _fewest_members(size: object) -> int:
    if size is None:
        return 0
    if isinstance(size, tuple | list):
        raise InputError("size: a vote takes one number, the fewest members of a winning coalition")
    members = exact_number(size, "size")
    if members < 0 or members.denominator != 1:
        raise InputError(f"size: {excerpt(size)} is not a whole number ≥ 0")
    return int(members)


def _game(problem: Problem, members: int) -> tuple[Game, IntArray]:
    """The sets that fit are those whose absence still lets the others win (lemma 1)."""
    check_voters(problem)
    quota, ceiling = problem.interval()
    if quota is None or ceiling is not None:
        raise InputError("a coalition wins from the quota upwards, so the sense must be ge or gt")
    total = exact_sum(problem.weights)
    if quota > total:
        raise InputError("no coalition wins, so no voter has a swing: the quota is above the total")
    if members > len(problem):
        raise InputError("no coalition wins, so no voter has a swing: size is above the voters")
    if quota <= 0 and not members:
        raise InputError("every coalition wins, so no voter has a swing: the quota is not above 0")
    lightest_first, kinds, repeats = np.unique(
        problem.weights, return_inverse=True, return_counts=True
    )
    fewer = problem.weights[np.argsort(problem.weights)[len(problem) + 1 - members :]]
    size_matters = members > 0 and exact_sum(fewer) >= quota
    most = len(problem) - members if size_matters else None
    game = Game(lightest_first[::-1], repeats[::-1], total - max(quota, 0), most)
    return game, len(game) - 1 - kinds
