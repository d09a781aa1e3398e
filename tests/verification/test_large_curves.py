"""A curve too large for any table is still held at every x."""

import json
from fractions import Fraction
from functools import cache

import pytest

from fptas.suite.problems import make_problem
from fptas.suite.solver import Job, curve_problem, make_options
from tests.verification.test_evidence import HALF, Staircase, forty_bits
from verify.judging.evidence import Examiner

PROBLEM = make_problem(forty_bits(120))


@cache
def examined():
    curve = curve_problem(PROBLEM, make_options(HALF, "halman", "gmpy2"), Job())
    return Examiner(PROBLEM, 5), tuple(curve.points()), curve.factor


def judged(steps):
    examiner, _, factor = examined()
    return examiner.curve(Staircase(steps, factor), HALF, "halman")


def test_the_evidence_names_every_x_and_the_width():
    finding = judged(examined()[1])
    assert finding.status == "passed"
    assert finding.evidence.startswith("every x by")
    assert "the fourier curve (relative width" in finding.evidence
    assert 0 < finding.width <= HALF / 16
    assert finding.proved == ("agreement" not in finding.evidence)


@pytest.mark.parametrize("place", [Fraction(1, 50), Fraction(1, 3), Fraction(9, 10)])
def test_a_curve_that_is_wrong_at_a_single_step_is_caught(place):
    """The steps that a doubling of F≤ spans become one. That step alone is too high, or too low."""
    steps = list(examined()[1])
    first = int(place * len(steps))
    last = next(i for i in range(first, len(steps)) if steps[i][1] >= 2 * steps[first][1])
    early = [*steps[:first], (steps[first][0], steps[last][1]), *steps[last + 1 :]]
    late = steps[: first + 1] + steps[last:]
    for wrong, side in ((early, "above"), (late, "below")):
        finding = judged(wrong)
        assert (finding.status, side in finding.evidence) == ("violated", True)
    assert judged(early).worst_at == steps[first][0]


def test_a_fourier_curve_is_not_its_own_witness(write, run):
    file = write("a.json", forty_bits(60))
    code, out, _ = run("check", file, "--method=fourier", "--eps=3", "--json")
    row = json.loads(out)["rows"][0]
    assert (code, row["of"], row["result"]) == (0, "curve", "passed")
    assert "every x" in row["evidence"]
    assert "fourier" not in row["evidence"]
