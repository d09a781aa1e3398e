"""The operation model against the exact counters, and its projection against the model."""

import math
from dataclasses import replace
from fractions import Fraction

import pytest

from bench.cases import STEPS, Case
from bench.inputs.families import generate
from bench.model.operations import predict
from bench.model.projection import SCHEDULES
from bench.profiles import sweeps
from bench.tasks.preparing import Request, options_of, prepare
from fptas.suite.paper import plan_of
from fptas.suite.solver import Job, curve_problem


@pytest.mark.parametrize(
    "case",
    [
        Case("curve", "uniform", 200, "1", "halman", "compiled"),
        Case("curve", "uniform", 256, "0.5", "gmw", "compiled", "paper"),
        Case("curve", "uniform", 200, str(2**24), "gmw", "gmpy2", "tuned"),
        Case("curve", "narrow", 20, "1", "halman", "compiled", bound=2**16 - 1),
        Case("curve", "uniform", 60, "1", "halman", "compiled", bound=7),
        Case("curve", "narrow", 30, "1", "gmw", "compiled", "paper", bound=255),
    ],
    ids=lambda case: case.name,
)
def test_the_model_is_near_the_counters(case):
    job = Job()
    curve_problem(generate(case).problem(), options_of(case), job)
    found, work = predict(plan_of(job).root, case.backend), job.work
    assert [found.points, found.pairs] == pytest.approx([work.points, work.pairs], rel=0.35)
    assert found.peak_points == pytest.approx(work.peak_points, rel=0.45)
    if case.bound == 1:
        projected = SCHEDULES[case.algorithm](case.n, float(Fraction(case.eps)))
        assert projected.operations == pytest.approx(work.points + work.pairs, rel=0.3)


@pytest.mark.parametrize(
    ("name", "time", "space"), [("§3", 3, 2), ("§4 tuned", 2.5, 1.5), ("§4 paper", 2.5, 1.5)]
)
def test_the_projection_settles_on_the_papers_exponents(name, time, space):
    small, large = (SCHEDULES[name](n, 1) for n in (4**12, 4**15))
    assert math.log(large.operations / small.operations, 64) == pytest.approx(time, abs=0.06)
    assert math.log(large.peak_points / small.peak_points, 64) == pytest.approx(space, abs=0.06)


def test_each_step_from_published_to_tuned_changes_one_thing(tmp_path):
    names = ["paper", *STEPS, "tuned"]
    cases = [replace(sweeps.TUNED, n=400, schedule=name) for name in names]
    paper, deltas, tree, order, tuned = (prepare(Request(c, 60, tmp_path))() for c in cases)
    assert paper.plan.leaves == deltas.plan.leaves != tree.plan.leaves
    assert paper.plan.factor < deltas.plan.factor <= 2
    firsts = [next(n for n in o.plan.nodes() if hasattr(n, "steps")).steps for o in (tree, order)]
    assert [[s.weight for s in f] == sorted(s.weight for s in f) for f in firsts] == [False, True]
    assert [o.work.skipped > 0 for o in (paper, deltas, tree, order, tuned)] == [False] * 4 + [True]
