"""The route that never gives up: at most one count for each kind of voter (lemmas 1 and 6)."""

from dataclasses import replace
from fractions import Fraction

import numpy as np

from fptas.model.contract import Options
from fptas.model.job import Job
from fptas.model.problem import Problem
from fptas.model.swings import Game, Swings
from fptas.solving.count import count_problem
from fptas.solving.size import count_sized
from oracle import choice

_OVERHEAD_SECONDS = 1e-3


def by_counts(game: Game, eps: Fraction, job: Job, spread: Fraction = Fraction(0)) -> Swings:
    """Each count is within 1 + eps. Kinds between two whose swings are within 1 + spread of each
    other need none (lemma 2)."""
    job.tally.branches["swings by counts"] += 1
    weights = game.each_weight
    quiet = replace(job, on_progress=lambda _: None, note=lambda _: None)
    fewest, most = fitting = _fitting(weights, game.capacity, game.most, eps, quiet)
    quiet = replace(quiet, warn=lambda _: None)
    lower, upper = np.zeros(len(game), object), np.zeros(len(game), object)
    job.reserve(len(game) * (200 + most.bit_length() / 3), "the swings of all voters")
    firsts = game.firsts.tolist()

    def count(kind: int) -> None:
        first = firsts[kind]
        capacity = game.capacity - int(weights[first])
        members = None if game.most is None else game.most - 1
        least_with, most_with = _fitting(np.delete(weights, first), capacity, members, eps, quiet)
        lower[kind], upper[kind] = max(fewest - 2 * most_with, 0), most - 2 * least_with

    for kind in {0, len(game) - 1}:
        count(kind)
    gaps = [(0, len(game) - 1)]
    while gaps:
        heavy, light = gaps.pop()
        job.checkpoint(heavy / len(game))
        if light - heavy < 2 or upper[heavy] <= (1 + spread) * lower[light]:
            lower[heavy + 1 : light], upper[heavy + 1 : light] = lower[light], upper[heavy]
        else:
            count(middle := (heavy + light) // 2)
            gaps += [(middle, light), (heavy, middle)]
    return Swings(lower, upper, fitting)


def exact_seconds(game: Game, job: Job) -> float:
    """What `by_counts` costs with eps = 0."""
    if game.most is None:
        one = choice.estimate(game.each_weight, game.capacity, max_memory=job.max_memory)
    else:
        from oracle import sizes

        one = sizes.estimate(game.each_weight.tolist(), game.capacity, (0, game.most))
    return (len(game) + 1) * (one.seconds + _OVERHEAD_SECONDS)


def _fitting(
    weights: np.ndarray, capacity: int, most: int | None, eps: Fraction, job: Job
) -> tuple[int, int]:
    if capacity < 0 or (most is not None and most < 0):
        return 0, 0
    problem = Problem(weights, 1, np.ones(len(weights), np.int64), Fraction(capacity))
    if most is None:
        found = count_problem(problem, Options(eps), job)
    else:
        found = count_sized(problem, (0, most), Options(eps), job)
    return found.lower, found.upper
