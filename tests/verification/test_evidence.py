"""Verdicts on enclosures, curves and plans: right ones pass, and the nearest wrong ones do not."""

import random
from dataclasses import dataclass
from fractions import Fraction
from itertools import pairwise

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import fptas
import oracle
from fptas.methods.paper.plan import Join
from fptas.model.job import Job
from fptas.model.problem import make_problem
from fptas.solving.curve import curve_problem
from fptas.solving.options import make_options
from verify.judging.evidence import check_curve, check_enclosure
from verify.subjects.audits.plans import check_budget, most_points
from verify.subjects.audits.sizes import check_sizes

HALF = Fraction(1, 2)


def forty_bits(n):
    chance = random.Random(n)
    return [chance.getrandbits(40) + 1 for _ in range(n)]


@dataclass
class Staircase:
    steps: list
    factor: Fraction

    def __len__(self):
        return len(self.steps)

    def points(self):
        return iter(self.steps)

    def at_most(self, x):
        return max((value for at, value in self.steps if at <= x), default=0)


@pytest.mark.parametrize(
    ("lower", "upper", "status"),
    [
        (5, 5, "passed"),
        (4, 6, "passed"),
        (6, 7, "violated"),
        (3, 4, "violated"),
        (4, 7, "violated"),  # holds the count, but is too wide
        (5, 4, "violated"),
    ],
)
def test_an_enclosure_is_judged_exactly(lower, upper, status):
    finding = check_enclosure(
        make_problem([1, 2, 3], 3), lower, upper, 0.5, method="gmw", seconds=1
    )
    assert finding.status == status
    assert status == "violated" or finding.worst_ratio == Fraction(upper, 5)


@settings(max_examples=300)
@given(
    st.lists(st.integers(-4, 6), max_size=4),
    st.lists(st.tuples(st.integers(0, 15), st.integers(-1, 1), st.integers(-1, 2)), max_size=2),
)
def test_the_sweep_agrees_with_a_look_at_every_x(weights, edits):
    def exact(x):
        return oracle.enumerate_count(weights, None, x)

    steps = [(x, exact(x)) for x in range(-17, 26) if exact(x) > exact(x - 1)]
    for index, moved, raised in edits:
        x, value = steps[index % len(steps)]
        steps[index % len(steps)] = x + moved, value + raised
    curve = Staircase(steps, 1 + HALF)
    ordered = all(a[0] < b[0] and a[1] <= b[1] for a, b in pairwise(steps))
    right = all(exact(x) <= curve.at_most(x) <= curve.factor * exact(x) for x in range(-20, 30))
    finding = check_curve(make_problem(weights), curve, HALF, method="gmw", seconds=1)
    assert (finding.status == "passed") == (ordered and right)
    if ordered and right:
        ratios = [Fraction(curve.at_most(x), exact(x)) for x in range(-20, 30) if exact(x)]
        assert finding.worst_ratio == max(ratios)
        assert Fraction(curve.at_most(finding.worst_at), exact(int(finding.worst_at))) == max(
            ratios
        )


def test_chosen_capacities_can_refute_a_curve_but_never_pass_it(monkeypatch):
    monkeypatch.setattr("verify.judging.truth.method_curves", lambda *_: [])
    weights = forty_bits(150)
    problem, curve = make_problem(weights), fptas.curve(weights, eps=1, backend="compiled")
    finding = check_curve(problem, curve, 1, method="gmw", seconds=2)
    assert (finding.status, finding.proved) == ("unchecked", False)
    assert "chosen capacities by the fourier method (relative width" in finding.evidence
    # The middle is untouched, so the invariants hold; only a relative check sees the thin tail.
    steps = [(x, value if value > 2**130 else value // 3) for x, value in curve.points()]
    thin = check_curve(problem, Staircase(steps, curve.factor), 1, method="gmw", seconds=2)
    assert thin.status == "violated"
    assert "misses the count" in thin.evidence


def test_invariants_alone_can_refute_but_never_pass():
    weights = forty_bits(60)
    problem, curve = make_problem(weights), fptas.curve(weights, eps=3, backend="compiled")
    finding = check_curve(problem, curve, 3, method="gmw", seconds=0)
    assert finding.status == "unchecked"
    light = Staircase([(x, min(value, 2**60 - 1)) for x, value in curve.points()], curve.factor)
    assert check_curve(problem, light, 3, method="gmw", seconds=0).status == "violated"


def test_a_stated_factor_is_held_against_the_curve():
    problem, steps = make_problem([1]), [(0, 2)]
    verdicts = [
        check_curve(problem, Staircase(steps, Fraction(factor)), 2, method="gmw", seconds=1).status
        for factor in (1.5, 2, 4)
    ]
    assert verdicts == ["violated", "passed", "violated"]


def test_fourier_is_checked_by_its_certificate():
    weights = forty_bits(400)
    problem = make_problem(weights, sum(weights) // 4)
    count = fptas.count(weights, sum(weights) // 4, eps=1e-3, method="fourier")

    def judged(lower, upper):
        return check_enclosure(problem, lower, upper, 1e-3, method="fourier", seconds=1)

    finding = judged(count.lower, count.upper)
    assert (finding.status, finding.proved) == ("passed", True)
    assert "ball arithmetic" in finding.evidence
    assert judged(count.upper + 1, count.upper + 2).status == "violated"


def test_coarse_evidence_can_refute_but_never_pass():
    weights = forty_bits(30_000)
    capacity = sum(weights) // 4
    problem = make_problem(weights, capacity)
    count = fptas.count(weights, capacity, eps=1e-3, method="fourier")
    right, wrong = (
        check_enclosure(
            problem, count.lower * k, count.upper * k, 1e-3, method="fourier", seconds=1
        )
        for k in (1, 1000)
    )
    assert (right.status, wrong.status) == ("unchecked", "violated")
    assert "Berry–Esseen" in right.evidence


@pytest.mark.parametrize(("n", "proved"), [(80, True), (200, False)])
def test_an_exact_answer_is_not_checked_by_the_oracle(n, proved, monkeypatch):
    monkeypatch.setattr("verify.judging.truth.built_in", lambda _: [])
    weights = list(range(100, 100 + n))
    problem, count = make_problem(weights, 50 * n), oracle.count(weights, 50 * n)
    monkeypatch.setattr(
        oracle.choice, "count", lambda *_, **__: pytest.fail("it vouched for itself")
    )
    right, *wrong = (
        check_enclosure(problem, value, value, 0, method="exact", seconds=1)
        for value in (count, count + count // 10**8, count + 1, count - 2**64)
    )
    assert (right.status, right.proved) == ("passed", proved)
    assert ("agreement" in right.evidence) == (not proved)
    assert {finding.status for finding in wrong} == {"violated"}


def test_plans_are_audited_in_rationals():
    job, options = Job(), make_options(HALF, "gmw", "gmpy2", "paper")
    curve = curve_problem(make_problem(forty_bits(12)), options, job)
    plan = job.plan
    assert isinstance(plan.root, Join)
    product = Fraction(1)
    for delta in plan.deltas():
        product *= 1 + delta
    assert check_budget(plan, product - 1).status == "passed"
    assert check_budget(plan, product - 1 - Fraction(1, 10**90)).status == "violated"
    most = most_points(2**12, plan.root.delta)
    assert len(curve) <= most
    assert [check_sizes(plan, "gmpy2", most + k).status for k in (0, 1)] == ["passed", "violated"]


def test_the_size_bound_counts_an_exact_power():
    assert [most_points(total, Fraction(2)) for total in (1, 3**40 - 10**6, 3**40)] == [1, 40, 41]
