"""Counts of a given size, and probabilities."""

import math
from collections.abc import Callable
from fractions import Fraction

from fptas import Count, Probability
from fptas.suite.solver import Options
from verify.finding import Finding
from verify.positive import admissible
from verify.references.parts import Parts
from verify.subjects import NoAnswer, SubjectError, called
from verify.subjects.questions.case import Case, Enclosed, judged, missed

_SEEDS = 48  # under lowered thresholds, the seed decides which reduction goes first
_TINY = Fraction(1, 10**120)  # three such events lie below the smallest double


def size(case: Case) -> Finding | NoAnswer:
    from fptas.suite.questions import count_sized

    allowed, options = case.sizes(), _options(case)
    if case.is_listed:
        truth = len(case.solutions(allowed))
    else:
        truth = Parts.of(case.weights, sized=True).mass(*admissible(case.problem), allowed)
    return _held(
        lambda: count_sized(case.problem, allowed, options, case.job), truth, case, options
    )


def probability(case: Case) -> Finding | NoAnswer:
    from fptas.suite.questions import probability_problem, read_chances

    given, options = case.given("probabilities", _probabilities(case)), _options(case)
    exact = [Fraction(str(value)) for value in given]
    ways = [(p.denominator - p.numerator, p.numerator) for p in exact]
    if case.is_listed:
        mass = sum(math.prod(map(tuple.__getitem__, ways, x)) for x in case.solutions())
    else:
        mass = Parts.of(case.weights, sized=False, odds=ways).mass(*admissible(case.problem))
    truth = Fraction(mass, math.prod(p.denominator for p in exact))
    return _held(
        lambda: probability_problem(case.problem, read_chances(given), options, case.job),
        truth,
        case,
        options,
    )


def _probabilities(case: Case) -> list[Fraction | float]:
    chance = case.chance
    palette: list[Fraction | float] = [
        *(Fraction(chance.randint(1, 6), 7) for _ in range(2)),
        *(chance.randint(1, 99) / 100 for _ in range(4)),
    ]
    if chance.random() < 0.4:
        palette += [0, 1, 1e-9]
        palette += [_TINY, 1 - _TINY, chance.random()] if case.is_listed else []
    return chance.choices(
        chance.sample(palette, chance.randint(1, len(palette))), k=len(case.weights)
    )


def _options(case: Case) -> Options:
    method = case.method(("auto",) * 5 + ("exact", "halman", "fourier"))
    lowered = case.lowered(method, 0.9)
    seed = case.chance.randrange(_SEEDS)
    return Options(case.tolerance(method), method, seed=seed, lowered=lowered)


def _held(
    ask: Callable[[], Enclosed], truth: int | Fraction, case: Case, options: Options
) -> Finding | NoAnswer:
    try:
        return judged(case, called(ask), truth, options.eps, options.method)
    except SubjectError as error:
        best = error.best
        if isinstance(best, Count | Probability) and (wrong := missed(best, truth, case.source)):
            return wrong
        raise
