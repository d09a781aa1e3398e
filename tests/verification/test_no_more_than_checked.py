"""A verdict says what was asked, who is at fault, and how firm the evidence is."""

import json
import subprocess
import sys
from dataclasses import replace
from fractions import Fraction
from itertools import count

import pytest

import fptas
from fptas.errors import LimitError
from fptas.suite.problems import make_problem
from fptas.suite.solver import Job, curve_problem, make_options
from oracle import choice
from tests.verification.fuzzing import COUNTERS, ROOT, SMALL, fuzz_in
from tests.verification.test_commands import WEIGHTS
from tests.verification.test_evidence import HALF, forty_bits
from verify.finding import Finding
from verify.judging.evidence import Examiner, check_curve, check_enclosure
from verify.known import Known
from verify.subjects import lemmas, runs
from verify.subjects.audits.sizes import check_sizes
from verify.subjects.configuration import Configuration


@pytest.fixture
def fuzz(tmp_path, capsys):
    return fuzz_in(tmp_path, capsys)


def results(out):
    return {row["of"]: row["result"] for row in json.loads(out)["rows"]}


def raising(error):
    def call(*_):
        raise error

    return call


def test_a_method_that_gives_up_on_the_files_constraint_does_not_pass(write, run, monkeypatch):
    def inequalities_only(problem, *rest, real=runs.count_problem):
        if problem.sense == "eq":
            raise LimitError("an equation")
        return real(problem, *rest)

    monkeypatch.setattr(runs, "count_problem", inequalities_only)
    file = write("a.json", WEIGHTS, 5700, sense="eq")
    code, out, err = run("check", file, "--method=svv", "--json")
    assert (code, results(out)) == (3, {"curve": "passed", "counts": "gave up"})
    assert "no answer came from svv" in err


@pytest.mark.parametrize(
    ("name", "code", "result"), [("exact", 3, "not run"), ("a_little_low", 1, "violated")]
)
def test_a_target_that_is_not_asked_the_files_constraint_can_only_fail(
    name, code, result, write, run
):
    file = write("a.json", WEIGHTS, 5700, sense="ge")
    ended, out, _ = run("check", file, f"--target={COUNTERS}:{name}", "--json")
    assert (ended, results(out)) == (code, {"counts": result})


def test_a_target_with_a_slash_in_its_name_is_missed(write, run, tmp_path, monkeypatch):
    source = f"from {COUNTERS} import exact\nglobals()['bin/count'] = exact"
    (tmp_path / "mine.py").write_text(source)
    monkeypatch.chdir(tmp_path)
    file = write("a.json", ["0.5", "2", "3"], 3)
    code, _, err = run("check", file, "--target=mine:bin/count", "--method=svv")
    assert (code, "no answer came from mine:bin/count" in err) == (3, True)


@pytest.mark.parametrize(
    ("place", "flag"), [((Examiner, "decide"), "--method=gkm"), ((lemmas, "counting"), "--lemmas")]
)
def test_a_fault_of_the_checker_is_no_violation(place, flag, write, run, fuzz, monkeypatch):
    monkeypatch.setattr(*place, raising(IndexError("planted")))
    code, out, err = run("check", write("a.json", WEIGHTS, 5700), flag)
    assert (code, "VIOLATED" in out, "the checker raised IndexError" in out) == (3, False, True)
    assert "Traceback" in err
    code, summary, told = fuzz(flag, "--instances=5")
    assert (code, summary["violations"], "the checker itself failed" in told) == (3, [], True)


def test_a_limit_of_the_checker_is_not_the_subject_giving_up(write, run, monkeypatch):
    monkeypatch.setattr(Examiner, "decide", raising(MemoryError()))
    code, out, _ = run("check", write("a.json", WEIGHTS, 5700), "--method=gkm", "--json")
    assert (code, results(out)) == (3, {"counts": "unchecked"})


@pytest.mark.parametrize(
    ("place", "flag"),
    [
        ((runs, "count_problem"), "--method=gkm"),
        ((runs, "curve_problem"), "--method=svv"),
        ((lemmas.sums, "convolve"), "--lemmas"),
    ],
)
def test_an_exception_of_the_subject_is_a_violation(place, flag, write, run, monkeypatch):
    monkeypatch.setattr(*place, raising(IndexError("planted")))
    code, out, _ = run("check", write("a.json", WEIGHTS, 5700), flag)
    assert (code, "raised IndexError: planted" in out) == (1, True)


def test_a_campaign_keeps_proof_apart_from_agreement(fuzz, monkeypatch):
    def every_third_agrees(*args, real=lemmas._trial, turns=count()):  # noqa: B008
        trial = real(*args)
        return replace(trial, finding=replace(trial.finding, proved=next(turns) % 3 > 0))

    monkeypatch.setattr(lemmas, "_trial", every_third_agrees)
    code, summary, told = fuzz("--lemmas", "--instances=12")
    seen = summary["subjects"]["lemmas"]
    agreed, proved = -(-seen["passed"] // 3), 2 * seen["passed"] // 3
    assert (code, seen["proved"], seen["agreed"]) == (0, proved, agreed)
    assert told.endswith(f"{proved} answers proved, {agreed} only agree, 0 unchecked (0.00%)\n")


def test_a_campaign_that_checks_too_few_answers_exits_3(fuzz, monkeypatch):
    def every_other(*args, turns=count()):  # noqa: B008
        return Finding("unchecked" if next(turns) % 2 else "passed", "a stand-in")

    monkeypatch.setattr("verify.subjects.target.check_claim", every_other)
    flags = f"--target={COUNTERS}:exact", SMALL, "--instances=12"
    code, summary, told = fuzz(*flags)
    assert code == 3
    share = Fraction(summary["answers"]["unchecked"], summary["cases"])
    assert told.endswith(f"unchecked ({float(share):.2%})\n")
    assert fuzz(*flags, "--resume", f"--max-unchecked={share}")[0] == 0
    assert fuzz(*flags, "--resume", f"--max-unchecked={share - Fraction(1, 10**30)}")[0] == 3
    assert fuzz(*flags, "--max-unchecked=10")[0] == 2


def test_only_stages_with_a_size_bound_are_counted():
    job = Job()
    curve_problem(make_problem(WEIGHTS), make_options(HALF, "halman", "gmpy2", "paper"), job)
    root = job.plan.root
    for kept, words in ((3, "size bound held at 3 stages"), (0, "no size bound applies")):
        exact = [replace(step, delta=Fraction(0)) for step in root.steps[kept:]]
        node = replace(root, steps=(*root.steps[:kept], *exact), delta=Fraction(0))
        assert check_sizes(replace(job.plan, root=node), "gmpy2").evidence == words


@pytest.mark.parametrize(
    ("ends", "status", "proved"),
    [
        ((100, 102), "passed", True),
        ((101, 133), "passed", False),
        ((101, 132), "unchecked", False),
        ((103, 200), "violated", False),
        ((1, 99), "violated", False),
    ],
)
def test_what_is_known_judges_an_enclosure(ends, status, proved):
    finding = Known(100, 102, "a table (of sorts)").judge(*ends)
    assert (finding.status, finding.proved) == (status, proved)
    assert finding.sources == ("a table (of sorts)",)
    assert bool(finding.cause) == (status == "unchecked")


def test_only_a_curve_that_was_swept_has_the_scope_of_every_x():
    def fields(finding):
        return finding.status, finding.proved, finding.scope, finding.sources

    few, many = make_problem(WEIGHTS, 5700), forty_bits(100)
    exact = check_curve(few, fptas.curve(WEIGHTS, eps=1, method="gmw"), 1, method="gmw", seconds=1)
    assert fields(exact)[:3] == ("passed", True, "every x")
    assert exact.evidence.startswith(f"every x by {exact.sources[0]}")
    curve = fptas.curve(many, eps=3, method="gmw", backend="compiled")
    near, none = (
        check_curve(make_problem(many), curve, 3, method="gmw", seconds=s) for s in (2, 0)
    )
    assert fields(near) == ("passed", False, "every x", ("the fourier curve",))
    assert fields(none) == ("unchecked", False, "some x", ())
    assert "pass the budget" in none.cause
    one = check_enclosure(make_problem([1, 2, 3], 3), 5, 5, 0, method="gmw", seconds=1)
    assert (fields(one)[:3], len(one.sources)) == (("passed", True, "the answer"), 1)


def test_a_row_has_its_sources_and_scope(write, run):
    flags = "--method=halman", "--backend=gmpy2", "--schedule=paper", "--json"
    rows = json.loads(run("check", write("a.json", WEIGHTS, 5700), *flags)[1])["rows"]
    assert [(row["scope"], row["cause"]) for row in rows] == [
        ("every x", None),
        ("the answer", None),
    ]
    for row in rows:
        assert row["sources"]
        assert all(source in row["evidence"] for source in row["sources"])


def test_a_campaign_runs_without_the_private_names_of_hypothesis(tmp_path):
    script = (
        "import sys, hypothesis, verify.cli;"
        "sys.modules['hypothesis.internal.constants_ast'] = None;"
        "del sys.modules['hypothesis.internal'].constants_ast;"
        "sys.exit(verify.cli.main())"
    )
    command = [sys.executable, "-c", script, "fuzz", "--lemmas", "--instances=3"]
    done = subprocess.run([*command, f"--dir={tmp_path}"], cwd=ROOT, capture_output=True, text=True)
    assert (done.returncode, "lacks hypothesis.internal.constants_ast" in done.stderr) == (0, True)


def test_an_answer_does_not_pass_on_a_method_that_counted_its_parts(monkeypatch):
    def spied(problem, options, job, real=runs.count_problem):
        found = real(problem, options, job)
        answers.append((found.method, bool(counted)))
        counted.clear()
        return found

    def counting(*args, real=choice.count, **named):
        counted.append(args)
        return real(*args, **named)

    answers, counted, parts_by_oracle = [], [], 0
    monkeypatch.setattr(runs, "count_problem", spied)
    monkeypatch.setattr(choice, "count", counting)
    monkeypatch.setattr("verify.judging.truth.built_in", lambda _: [])
    weights = [*(10**6 * k + 1 for k in (3, 7, 16)), *range(100, 160)]
    problem = make_problem(weights, weights[0] + weights[1] + 3000)
    for seed in range(12):
        counted.clear()
        subject = Configuration("auto", lowered=True, seed=seed)
        (trial,) = subject.examine(Examiner(problem, 1), [problem], HALF, 1)
        name, used_oracle = answers[-1]
        assert trial.finding.status == "passed"
        assert not (used_oracle and "the exact count" in trial.finding.sources)
        parts_by_oracle += used_oracle and name != "exact"
    assert parts_by_oracle
