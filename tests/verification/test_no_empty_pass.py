"""A pass rests on answers of the method itself, all of them checked, and says what was compared."""

import json
import random
import sys
from concurrent.futures import ThreadPoolExecutor
from dataclasses import replace
from fractions import Fraction

import flint
import mpmath
import pytest

import fptas
import oracle
from fptas.suite.problems import Items, make_problem
from fptas.suite.solver import Job, curve_problem, make_options
from tests.verification.test_commands import WEIGHTS
from tests.verification.test_evidence import HALF, Staircase, forty_bits
from verify.judging.evidence import Examiner, check_curve, check_enclosure
from verify.known import Known
from verify.references.certified import rechecked_certificate
from verify.references.gaussian import berry_esseen
from verify.subjects import runs
from verify.subjects.audits.sizes import check_sizes
from verify.subjects.configuration import Configuration


def counts_row(configuration, problem):
    *_, trial = configuration.examine(Examiner(problem, 1), [problem], HALF, 1)
    return trial


def test_a_method_that_answered_nothing_exits_3(write, run):
    weights = forty_bits(40)
    file = write("a.json", weights, sum(weights) // 2)
    code, out, err = run("check", file, "--method=gkm", "--budget=0.01", "--json")
    (row,) = json.loads(out)["rows"]
    assert (code, row["result"], row["proved"]) == (3, "not run", False)
    assert row["calls"] > 0
    assert "no answer came from gkm" in err


@pytest.mark.parametrize("method", ["gkm", "exact", "fourier", "auto"])
@pytest.mark.parametrize("capacity", [-1, 96, 97, sum(WEIGHTS) - 1, sum(WEIGHTS)])
def test_normalisation_passes_no_row(method, capacity):
    trial = counts_row(Configuration(method), make_problem(WEIGHTS, capacity))
    assert (trial.finding.status, trial.calls, trial.reached) == ("not reached", 1, 0)
    assert "normalisation" in trial.finding.evidence


def test_a_wrong_answer_of_normalisation_still_fails_the_row(monkeypatch):
    real = runs.count_problem
    monkeypatch.setattr(runs, "count_problem", lambda *args: replace(real(*args), lower=2, upper=2))
    assert counts_row(Configuration("gkm"), make_problem(WEIGHTS, 5)).finding.status == "violated"


def test_a_reduction_alone_passes_auto_but_not_fourier():
    problem = make_problem([3**k for k in range(20)], 3**18 + 3**9 + 1)
    inverted, chosen = (
        counts_row(Configuration(method, lowered=True, seed=2), problem).finding
        for method in ("fourier", "auto")
    )
    assert (inverted.status, chosen.status) == ("not reached", "passed")
    assert "a reduction" in inverted.evidence


def test_another_backend_passes_no_row(write, run):
    flags = ["--method=halman", "--backend=compiled", "--schedule=paper", "--eps=1e-30"]
    code, out, _ = run("check", write("a.json", WEIGHTS, 5700), *flags)
    assert (code, out.count("not reached"), out.count("the gmpy2 backend")) == (3, 3, 2)
    assert "passed" not in out


def test_an_exact_count_that_is_one_percent_off_is_caught():
    weights = forty_bits(200)
    problem = make_problem(weights, sum(weights) // 3)
    near = fptas.count(weights, sum(weights) // 3, eps=1e-6).upper
    for eps in (0, HALF):
        close, *wrong = (
            check_enclosure(problem, value, value, eps, method="exact", seconds=0.3)
            for value in (near, near * 101 // 100, near * 99 // 100)
        )
        assert {finding.status for finding in wrong} == {"violated"}
        assert close.status != "passed"


def test_check_catches_an_exact_method_that_is_one_percent_off(write, run, monkeypatch):
    def off(*args):
        count = real(*args)
        return replace(count, lower=count.lower * 101 // 100, upper=count.upper * 101 // 100)

    real, weights = runs.count_problem, [weight % 997 + 1 for weight in forty_bits(70)]
    monkeypatch.setattr(runs, "count_problem", off)
    code, out, _ = run("check", write("a.json", weights, sum(weights) // 3), "--method=exact")
    assert (code, "misses the count" in out) == (1, True)


@pytest.mark.parametrize("ends", [(0, 75), (25, 100), (24, 75)])
def test_a_count_of_nearly_everything_is_held_by_its_complement(ends):
    weights = forty_bits(1024)
    capacity = tuple(sum(weights) * end // 100 for end in ends)
    everything, tails = 2**1024, (capacity[0] - 1, sum(weights) - capacity[1] - 1)
    rest = sum(fptas.count(weights, x, eps=1e-3).upper for x in tails)
    right, wrong = (
        check_enclosure(
            make_problem(weights, capacity), lower, upper, HALF, method="gmw", seconds=1
        )
        for lower, upper in (
            (everything - rest * 6 // 5, everything - rest * 5 // 6),
            (everything - rest * 5 // 6, everything - rest * 4 // 6),
        )
    )
    assert (right.status, right.proved, wrong.status) == ("passed", True, "violated")


@pytest.mark.parametrize(("high", "status"), [(1005, "passed"), (1006, "unchecked")])
def test_agreement_is_measured_by_the_answers_own_width(high, status, monkeypatch):
    monkeypatch.setattr(Examiner, "decide", lambda *_: Known(995, high, "a stand-in"))
    finding = check_enclosure(make_problem([1], 0), 1000, 1160, 10, method="gmw", seconds=1)
    assert (finding.status, finding.proved) == (status, False)
    assert "relative width 0.01" in finding.evidence


def test_an_exact_curve_is_held_to_its_last_digit(monkeypatch):
    monkeypatch.setattr("verify.judging.truth.built_in", lambda _: [])
    weights = [random.Random(i).randint(1, 9) for i in range(150)]
    steps = list(zip(*oracle.steps(weights), strict=True))

    def judged():
        curve = Staircase(steps, Fraction(1))
        return check_curve(make_problem(weights), curve, 0, method="exact", seconds=1)

    assert (judged().status, judged().proved) == ("passed", False)
    steps[500] = steps[500][0], steps[500][1] + 1
    assert judged().status == "violated"


@pytest.mark.parametrize("as_json", [[], ["--json"]])
def test_rows_print_as_they_finish(as_json, write, run, capsys, monkeypatch):
    def interrupt(*_):
        printed.append(capsys.readouterr().out)
        raise KeyboardInterrupt

    printed = []
    monkeypatch.setattr(runs.Runs, "counts", interrupt)
    code, rest, _ = run("check", write("a.json", WEIGHTS, 5700), "--method=svv", *as_json)
    assert code == 130
    assert "every x" in printed[0]
    assert not as_json or len(json.loads(printed[0] + rest)["rows"]) == 1


@pytest.mark.parametrize("backend", ["gmpy2", "compiled"])
def test_the_size_bound_is_audited_at_every_node(backend):
    job, options = Job(), make_options(HALF, "gmw", backend, "paper")
    points = len(curve_problem(make_problem(forty_bits(12)), options, job))
    plan = job.plan
    assert check_sizes(plan, backend, points).status == "passed"
    caught = set()
    for size in plan.sizes:
        others = tuple(other for other in plan.sizes if other is not size)
        assert check_sizes(replace(plan, sizes=others), backend, points).status == "violated"
        swollen = replace(plan, sizes=(*others, replace(size, points=10**6)))
        if check_sizes(swollen, backend, points).status == "violated":
            caught.add(size.path)
    assert len(caught) == len(list(plan.nodes())) > 1


def test_threads_leave_the_precision_alone():
    items = Items.of(forty_bits(120))
    sources = [berry_esseen(items), rechecked_certificate(items, Fraction(1, 10), 5)] * 4
    before, interval = (flint.ctx.prec, mpmath.mp.prec), sys.getswitchinterval()
    sys.setswitchinterval(1e-5)
    try:
        with ThreadPoolExecutor(4) as pool:
            found = list(pool.map(lambda s: s.build()(items.total_weight // 3), sources))
    finally:
        sys.setswitchinterval(interval)
    assert (flint.ctx.prec, mpmath.mp.prec) == before
    assert found == found[:2] * 4
