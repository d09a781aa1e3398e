"""Banzhaf indices, against each voter's swings counted from their definition."""

import math
from dataclasses import replace
from fractions import Fraction

from fptas import Power
from fptas.suite.problems import int_array
from oracle import voting
from verify.finding import Finding, shown, violated
from verify.positive import Positive
from verify.references.parts import NAME, Parts
from verify.subjects import NOT_REACHED, NOT_RUN, NoAnswer, called
from verify.subjects.questions.case import Case, missed

_DEFINITION = "the definition of a swing"


def banzhaf(case: Case) -> Finding | NoAnswer:
    """The voters are the weights without their signs, and the quota is an end of the constraint."""
    from fptas.suite.questions import power_of

    weights, problem = [abs(weight) for weight in case.weights], case.problem
    if not any(weights):
        return NoAnswer(NOT_RUN, "nobody has a vote")
    low, high = Positive.of(problem).window(problem)
    quota = min(max(low or high, 1), sum(weights))
    posed = case.given("quota", Fraction(quota, problem.scale))
    sized = case.is_listed and case.chance.random() < 0.3
    members = case.given("size", case.chance.randint(1, len(weights)) if sized else None)
    method = case.method(("auto", "auto", "auto", "exact", "counts"), "auto")
    lowered = case.lowered(method, 0.7)
    eps = case.tolerance(method)
    vote = replace(problem, weights=int_array(weights), capacity=posed, sense="ge")
    power = called(lambda: power_of(vote, members, eps, method, case.job, lowered))
    case.answered_by(power.method)
    source, count = (_DEFINITION, voting.swings) if case.is_listed else (NAME, _swings)
    swings = count(weights, quota, members or 0)
    if len(power) != len(swings):
        return violated(f"{len(power)} indices for {len(swings)} voters")
    for voter in range(len(swings)):
        if wrong := _fault(power, voter, swings, eps, source):
            return violated(f"voter {voter + 1}: {wrong}")
    if method == "fourier" and "banzhaf fourier" not in case.job.tally.branches:
        return NoAnswer(NOT_REACHED, f"answered by {power.method} instead")
    evidence = f"every voter by {source}"
    return Finding("passed", evidence, proved=True, width=Fraction(0), sources=(source,))


def _swings(weights: list[int], quota: int, members: int) -> list[int]:
    """The others' coalitions that are short of weight alone, and those that lack one member."""
    found, everyone = {}, Parts.of(weights, sized=members > 0)
    for own in set(weights):
        others = everyone.without(own)
        found[own] = others.mass(quota - own, quota - 1, (members, len(weights)))
        if members:
            found[own] += others.mass(quota - own, None, (members - 1, members - 1))
    return [found[own] for own in weights]


def _fault(power: Power, voter: int, swings: list[int], eps: Fraction, source: str) -> str | None:
    if wrong := missed(called(lambda: power.swings(voter)), swings[voter], source):
        return f"the swings {wrong.evidence}"
    lower, upper = float(power.lower[voter]), float(power.upper[voter])
    index = Fraction(swings[voter], sum(swings))
    if not Fraction(lower) <= index <= Fraction(upper):
        return f"the index [{lower}, {upper}] misses the true value, which is {shown(index, 20)}"
    # The width is promised of the ends before they were rounded outwards.
    least, most = Fraction(math.nextafter(lower, 2)), Fraction(math.nextafter(upper, -1))
    if most - least > (eps * least if power.resolved[voter] else eps / len(swings)):
        return f"the index [{lower}, {upper}] is wider than ε = {shown(eps)} allows"
    return None
