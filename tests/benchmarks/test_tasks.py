"""Each kind of task gives an answer that passes its check, and the check can fail."""

import json
import subprocess
import sys
from dataclasses import replace

import pytest

from bench.cases import Case
from bench.inputs.families import generate
from bench.tasks.checks import check, check_in_time
from bench.tasks.peers import PEERS
from bench.tasks.preparing import Outcome, Request, missing_modules, prepare, write_input

TESTS = {"wilcoxon": "ranks", "permutation": "gaussian"}
COUNTERS = [
    name for name, p in PEERS.items() if name not in TESTS and not (p.question or p.is_formula)
]
CASES = [
    *(Case("peer", family, 10, method=name) for name, family in TESTS.items()),
    *(Case("peer", "small", 12, method=name, percent=40) for name in COUNTERS),
    Case("peer", "small", 1000, method="saddlepoint", percent=25),
    *(Case("peer", "gaussian", 16, method=name) for name in ("halves", "rounded", "monte-carlo")),
    Case("count", "decimals", 12, "0.01", "auto", place="inside"),
    Case("peer", "small", 800, method="numpy", percent=30),  # rescales on the way
    Case("count", "gaussian", 14, "0.1", "halman", "gmpy2"),
    Case("count", "narrow", 4, "0.1", "gmw", "gmpy2", bound=9, percent=30),
    Case("command", "small", 12, "0.01", "auto", percent=50),
    Case("certificate", "small", 100, "0.01", "fourier", percent=25),
    Case("read", "uniform", 50),
    *(Case("read", "narrow", 50, method=name) for name in ("xlsx", "mps", "opb", "r-table")),
    Case("yardstick", n=1000),
]


def spoiled(case, answer):
    if case.task == "read":
        return replace(answer, weights=answer.weights + 1)
    return tuple(4 * end for end in answer) if isinstance(answer, tuple) else 4 * answer


@pytest.mark.parametrize("case", CASES, ids=lambda case: case.name)
def test_right_answers_pass_and_wrong_ones_do_not(case, tmp_path):
    if missing_modules(case):
        pytest.skip("the extra `peers` is not installed")
    request = Request(case, 60, tmp_path)
    write_input(request)
    outcome = prepare(request)()
    assert check(request, outcome, 2).status == "passed"
    wrong = replace(outcome, answer=spoiled(case, outcome.answer))
    assert check(request, wrong, 2).status == "violated"


def test_the_lumpy_capacity_is_the_weight_of_half_the_items():
    instance = generate(Case("count", "lumpy", 10))
    assert instance.capacity == sum(instance.weights[:5].tolist())
    assert all(0 <= weight - 2**40 < 2**20 for weight in instance.weights.tolist())


def test_no_kernel_is_compiled_or_loaded_inside_a_timing():
    script = """
from numba.core import event
from bench.cases import Case
from bench.tasks.preparing import Request, prepare
for case in (
    Case("curve", "uniform", 400, "1", "gmw", "compiled", "tuned"),
    Case("curve", "uniform", 300, "1", "halman", "compiled", threads=1),
    Case("curve", "narrow", 20, "1", "gmw", "compiled", "paper", bound=255),
    Case("curve", "wide", 200, "1", "gmw", "compiled", "tuned"),
    Case("curve", "long", 8, "1", "gmw", "compiled", "paper", bound=2**40),
    Case("count", "lumpy", 100, "0.2", "auto"),
):
    work = prepare(Request(case, 60, None))
    with event.install_recorder("numba:compiler_lock") as recorder:
        work()
    print(len(recorder.buffer))
"""
    assert subprocess.check_output([sys.executable, "-c", script]).split() == [b"0"] * 6


def test_a_certificate_settles_what_other_evidence_cannot(tmp_path):
    request = Request(Case("count", "uniform", 1000, "1e-3", "fourier", percent=25), 60, tmp_path)
    outcome = prepare(request)()
    assert (
        check_in_time(request, outcome, 0).cause == "rechecking the certificate passes the budget"
    )
    shifted = tuple(end + end // 10**2 for end in outcome.answer)
    assert check_in_time(request, replace(outcome, answer=shifted), 0.5).status == "violated"
    finding = check_in_time(request, outcome, 0.5)
    assert (finding.proved, "certificate" in finding.sources[0]) == (True, True)

    coarser = replace(request, case=replace(request.case, eps="0.1"))
    assert check_in_time(coarser, prepare(coarser)(), 0).proved  # the same instance
    assert not check_in_time(replace(coarser, seed=1), prepare(coarser)(), 0).proved


@pytest.mark.parametrize(("listed", "status"), [("5", "passed"), ("6", "violated")])
def test_a_public_file_is_held_to_its_listed_count(tmp_path, listed, status):
    (tmp_path / "a.kp").write_text("3\n3\n\n1 1\n1 2\n1 3\n")
    row = {"file": "a.kp", "lower": listed, "upper": listed}
    (tmp_path / "expected.json").write_text(json.dumps([row]))
    request = Request(Case("count", eps="0", method="exact", file="a.kp"), 60, tmp_path, tmp_path)
    assert check(request, prepare(request)(), 1).status == status


def test_an_answer_names_every_method_that_had_a_part_in_it(tmp_path):
    case = Case("count", "uniform", 12, "0.1", "exact", percent=50)
    assert prepare(Request(case, 60, tmp_path))().authors == {"exact"}
    assert Outcome((1, 1), "branching").authors == {"auto"}
