"""Every reference encloses the count that enumeration gives."""

import itertools
import math
import random
from fractions import Fraction

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import oracle
from fptas.model.items import Items
from fptas.model.problem import make_problem
from verify.positive import Positive, with_finite_bounds
from verify.references.certified import rechecked_certificate
from verify.references.closed import closed_forms
from verify.references.floats import float_table
from verify.references.gaussian import berry_esseen
from verify.references.library import is_independent

WEIGHTS = st.sampled_from([1, 7, 8, 60, 2**70]) | st.integers(1, 300)
PAIRS = st.lists(st.tuples(WEIGHTS, st.integers(1, 6)), min_size=1, max_size=4)


def items_of(pairs):
    return Items.of([w for w, _ in pairs], [u for _, u in pairs])


def listed(pairs, x):
    selections = itertools.product(*(range(u + 1) for _, u in pairs))
    return sum(sum(w * k for (w, _), k in zip(pairs, s, strict=True)) <= x for s in selections)


@pytest.mark.parametrize(
    ("name", "pairs"),
    [
        ("enumeration", [(5, 2), (3, 1), (9, 3)]),
        ("the mixed-radix formula", [(20, 1), (2, 2), (5, 2), (40, 3)]),
        ("sums of binomials", [(3, 1)] * 4 + [(5, 1)] * 3),
        ("sums of binomials", [(3, 1)] * 6),
        ("inclusion–exclusion", [(3, 4)] * 3),
        ("floor sums", [(7, 9), (4, 1), (11, 6), (3, 2)]),
    ],
)
def test_each_formula_applies_and_is_exact(name, pairs):
    items = items_of(pairs)
    at_most = {reference.name: reference for reference in closed_forms(items)}[name].build()
    for x in range(items.total_weight + 1):
        assert at_most(x) == (listed(pairs, x),) * 2


@given(PAIRS, st.integers(0, 100), st.sampled_from([3, 50, 5000]))
def test_formulas_and_tables_hold_on_any_items(pairs, percent, cells):
    items = items_of(pairs)
    x = items.total_weight * percent // 100
    count = listed(pairs, x)
    for reference in closed_forms(items):
        assert reference.build()(x) == (count, count)
    low, high = float_table(items, x, cells).build()(x)
    assert low <= count <= high
    assert cells <= x or low == high


def test_floor_sums_take_huge_bounds():
    (formula,) = closed_forms(items_of([(2, 10**12), (3, 10**12)]))
    k = 10**11  # the solutions of 2a + 3b ≤ 6k, row by row, add up to 3k² + 3k + 1
    assert formula.build()(6 * k) == (3 * k * k + 3 * k + 1,) * 2


@pytest.mark.parametrize("n", [200, 1100])
def test_the_float_table_accounts_for_rounding(n):
    table = float_table(Items.of([1] * n), n // 2, n)
    if table is None:
        pytest.skip("this platform has no float wider than a double")
    at_most = table.build()
    for x, count in enumerate(itertools.accumulate(math.comb(n, k) for k in range(n // 2 + 1))):
        low, high = at_most(x)
        assert low <= count <= high <= low + low // 10**11


@pytest.mark.parametrize("most", [1, 3])
@pytest.mark.parametrize("percent", [1, 20, 45, 49])
def test_berry_esseen_encloses(percent, most):
    chance = random.Random(percent)
    weights = [chance.randint(1, 12) for _ in range(700)]
    bounds = [chance.randint(1, most) for _ in weights]
    items = Items.of(weights, bounds)
    x = items.total_weight * percent // 100
    low, high = berry_esseen(items).build()(x)
    assert 1 < low <= oracle.count(weights, x, bounds) <= high
    assert high < low * (4 if percent == 49 else 10**8)


def test_berry_esseen_is_tight_at_the_middle():
    n = 40_001
    low, high = berry_esseen(Items.of([1] * n)).build()(n // 2)
    assert low <= 1 << n - 1 <= high < low + low // 16


def test_a_rechecked_certificate_encloses():
    chance = random.Random(0)
    weights = [chance.randint(1, 500) for _ in range(150)]
    low, high = rechecked_certificate(Items.of(weights), Fraction(1, 100), 5).build()(9000)
    assert low <= oracle.count(weights, 9000) <= high <= low + low // 100


COMPARE = {"le": "__le__", "lt": "__lt__", "ge": "__ge__", "gt": "__gt__", "eq": "__eq__"}
TENTHS = st.integers(-30, 30).map(lambda tenths: Fraction(tenths, 10))


@settings(max_examples=150)
@given(
    st.lists(st.tuples(TENTHS, st.integers(0, 3)), max_size=4),
    st.integers(-60, 60).map(lambda k: Fraction(k, 20)),
    st.sampled_from(sorted(COMPARE)),
)
def test_the_positive_form_keeps_the_count(pairs, capacity, sense):
    selections = itertools.product(*(range(u + 1) for _, u in pairs))
    sums = (sum(w * k for (w, _), k in zip(pairs, s, strict=True)) for s in selections)
    expected = sum(getattr(Fraction(total), COMPARE[sense])(capacity) for total in sums)
    problem = make_problem(
        [w for w, _ in pairs], capacity, bounds=[u for _, u in pairs], sense=sense
    )
    positive = Positive.of(problem)
    low, high = positive.window(problem)
    kept = positive.items.pairs()
    assert positive.copies * max(listed(kept, high) - listed(kept, low - 1), 0) == expected


def test_unbounded_items_get_the_bounds_that_the_constraint_implies():
    def bounds(*args, **named):
        finite = with_finite_bounds(make_problem(*args, bounds=[None, 2], **named))
        return finite and finite.bounds.tolist()

    assert bounds([3, -4], 10) == [6, 2]
    assert bounds([-3, 4], -10, sense="ge") == [6, 2]
    assert bounds([3, 4], 10, sense="ge") is None
    assert bounds([0, 4], 10) is None


def test_no_method_vouches_for_itself_or_for_shared_code():
    assert is_independent("fourier", "gmw")
    assert is_independent("svv", {"exact", "gmw"})
    for source, checked in [
        ("gmw", "gmw"),
        ("halman", "gmw"),
        ("exact", "auto"),
        ("svv", "dyer"),
        ("halman", {"exact", "gmw"}),
    ]:
        assert not is_independent(source, checked)
