"""The two exact tests, against a list of all sign patterns or splits, or tables of their sums."""

from fractions import Fraction
from functools import partial

import fptas
from oracle import listing
from verify.finding import Finding, violated
from verify.references import pvalues
from verify.subjects import NOT_RUN, NoAnswer, called
from verify.subjects.questions.case import Case, judged

_ALTERNATIVES = ("two-sided", "two-sided", "less", "greater")
_METHODS = ("auto", "auto", "halman")
_MOST_RANKED = 180  # the tables for two samples of this many ranks take seconds


def sign_flip(case: Case) -> Finding | NoAnswer:
    """The differences are the weights, some of them negated."""
    chance, scale = case.chance, case.problem.scale
    if not case.weights:
        return NoAnswer(NOT_RUN, "a test needs a value")
    share = chance.choice([0.1, 0.5, 0.9])
    differences = [-weight if chance.random() < share else weight for weight in case.weights]
    paired = chance.random() < 0.5
    before = [Fraction(chance.randint(0, 99) * paired, 10) for _ in differences]
    after = [base + Fraction(d, scale) for base, d in zip(before, differences, strict=True)]
    x, y = case.given("x", _typed(after)), case.given("y", _typed(before) if paired else None)
    alternative, ranks = case.drawn("alternative", *_ALTERNATIVES), case.drawn("ranks", False, True)
    zeros, method = case.drawn("zero_method", "wilcox", "pratt"), case.method(_METHODS)
    eps = case.tolerance(method)
    test = partial(
        fptas.sign_flip_test, x, y, alternative=alternative, ranks=ranks, zero_method=zeros
    )
    found = called(lambda: test(eps=eps, method=method, timeout=case.job.timeout))
    exact = listing.sign_flip_pvalue if case.is_listed else pvalues.sign_flip
    return _held(case, found, exact(differences, alternative, ranks, zeros), eps, method)


def two_sample(case: Case) -> Finding | NoAnswer:
    """The weights are the values, and some of them are the first sample."""
    weights = case.weights
    if len(weights) < 2:
        return NoAnswer(NOT_RUN, "each sample needs a value")
    cut = case.given("len(x)", case.chance.randint(1, len(weights) - 1))
    values = _typed([Fraction(weight, case.problem.scale) for weight in weights])
    order = list(range(len(weights))) if case.is_listed else _mixed(case)
    x, y = [values[place] for place in order[:cut]], [values[place] for place in order[cut:]]
    alternative = case.drawn("alternative", *_ALTERNATIVES)
    unranked = [False] * (1 if len(weights) <= _MOST_RANKED // 2 else 5)
    ranks = case.drawn("ranks", *unranked, len(weights) <= _MOST_RANKED)
    rule, method = case.drawn("two_sided", "double", "distance"), case.method(_METHODS)
    eps = case.tolerance(method)
    test = partial(
        fptas.two_sample_test, x, y, alternative=alternative, ranks=ranks, two_sided=rule
    )
    found = called(lambda: test(eps=eps, method=method, timeout=case.job.timeout))
    if case.is_listed:
        truth = listing.two_sample_pvalue(weights[:cut], weights[cut:], alternative, ranks, rule)
    else:
        truth = pvalues.two_sample(weights, order[:cut], alternative, ranks, rule)
    return _held(case, found, truth, eps, method)


def _mixed(case: Case) -> list[int]:
    """The places in a random order, which may lean to that of the values, for a small p-value."""
    weights, lean = case.weights, case.chance.choice([0, 0, 0.2, -0.2, 1, -1])
    ranked = sorted(range(len(weights)), key=weights.__getitem__)
    keys = {p: case.chance.random() + lean * rank / len(ranked) for rank, p in enumerate(ranked)}
    return case.given("order", sorted(keys, key=keys.__getitem__))


def _typed(values: list[Fraction]) -> list[Fraction | float]:
    """As floats where they print as these very numbers, since that is what users have."""
    return [float(v) if abs(v) < 1e15 and Fraction(repr(float(v))) == v else v for v in values]


def _held(
    case: Case, found: fptas.Significance, truth: Fraction, eps: Fraction, method: str
) -> Finding | NoAnswer:
    if Fraction(found.pvalue) < found.upper:
        return violated(f"pvalue = {found.pvalue} misses the true value's bound, {found.upper}")
    return judged(case, found, truth, eps, method)
