"""The lemmas on arbitrary functions, and a fault for each that only it needs to see."""

from fractions import Fraction

import pytest
from hypothesis import given
from hypothesis import strategies as st

from fptas.methods.paper import bounded, sums
from fptas.model.problem import make_problem
from tests.verification.faults import wrap
from verify.judging.evidence import Examiner
from verify.subjects import lemmas

NUMBERS = st.integers(0, 40) | st.integers(0, 2**70)
FUNCTIONS = st.dictionaries(NUMBERS, NUMBERS.map(lambda k: k + 1), min_size=1, max_size=12).map(
    lambda masses: sorted(masses.items())
)
DELTAS = st.sampled_from([Fraction(1, 10**9), Fraction(1, 7), Fraction(1), Fraction(10)])
WEIGHTS, BOUNDS = NUMBERS.map(lambda k: k + 1), st.integers(0, 9)
PAIRS = st.lists(st.tuples(WEIGHTS, st.integers(1, 3)), max_size=3)


def broken(verdicts):
    return [name for name, holds in verdicts if not holds]


@given(FUNCTIONS, FUNCTIONS, WEIGHTS, DELTAS, DELTAS)
def test_lemma_1(f, g, weight, eps, delta):
    assert not broken(lemmas.lemma_1(f, g, weight, eps, delta))


@given(FUNCTIONS, DELTAS)
def test_lemma_2_and_the_size_bound(f, delta):
    assert not broken(lemmas.lemma_2(f, delta))


@given(PAIRS, PAIRS, WEIGHTS, BOUNDS)
def test_lemmas_3_to_5(left, right, weight, bound):
    assert not broken(lemmas.lemmas_3_to_5(left, right, weight, bound))


@given(FUNCTIONS, WEIGHTS, BOUNDS, DELTAS)
def test_insert_and_sparsify_is_the_sparsified_sum(f, weight, bound, delta):
    assert not broken(lemmas.insertion(f, weight, bound, delta))


@pytest.mark.parametrize(
    ("owner", "name", "faulty", "expected"),
    [
        (sums, "sparsify", lambda real, f, d: real(f, 9 * d), ["(approximation)", "Lemma 2"]),
        (sums, "sparsify", lambda real, f, d: real(f, d / 9), ["size bound", "explicit sum"]),
        (sums, "sparsify", lambda real, f, d: real(f, d)[:-1], ["mass"]),
        (sums, "add", lambda real, f, g: real(f, g[1:]), ["(summation)", "Lemma 3"]),
        (sums, "shift", lambda real, f, w: real(f, w + 1), ["(shifting)", "Lemma 3"]),
        (sums, "convolve", lambda real, f, g: real(f, g[1:]), ["(convolution)", "Lemma 4"]),
        (sums, "query", lambda real, f, x: real(f, x - 1), ["query"]),
        (bounded, "events", lambda real, f, w, u: real(f, w, u + 1), ["Lemma 5", "guarantee"]),
    ],
)
def test_each_property_can_fail(owner, name, faulty, expected, monkeypatch):
    examiner = Examiner(make_problem([7, 3, 11, 29, 50, 101, 64, 200], bounds=[3] + [1] * 7), 1)
    wrap(monkeypatch, owner, name, faulty)
    (trial,) = lemmas.Lemmas().examine(examiner, [], Fraction(1, 2), 1)
    assert trial.finding.status == "violated"
    assert all(part in trial.finding.evidence for part in expected)
