"""Campaigns: what they reach, repeatability, interruption and processes."""

import json
import shlex
import subprocess
import sys

import pytest

from fptas.methods.prior_art import gkm
from tests.verification.fuzzing import COUNTERS, SMALL, fuzz_in
from verify.campaign import branches, driver, shard
from verify.cli import main


@pytest.fixture
def fuzz(tmp_path, capsys):
    return fuzz_in(tmp_path, capsys)


@pytest.fixture
def small_shards(monkeypatch):
    monkeypatch.setattr("verify.commands.fuzz.SHARD_CASES", 20)


def without_time(summary):
    return summary | {"worker_seconds": None}


def test_a_campaign_by_time_ends(fuzz, small_shards):
    code, summary, _ = fuzz("--lemmas", "--seconds=0.001")
    assert (code, summary["shards"], list(summary["subjects"])) == (0, 1, ["lemmas"])


def test_an_interrupted_campaign_resumes(fuzz, small_shards, monkeypatch, tmp_path):
    flags, real, ran = [f"--target={COUNTERS}:exact", SMALL, "--instances=70"], driver.run_shard, []

    def interrupted_once(settings, index):
        ran.append(index)
        if ran == [0, 1, 2]:
            raise KeyboardInterrupt
        return real(settings, index)

    monkeypatch.setattr(driver, "run_shard", interrupted_once)
    code, summary, told = fuzz(*flags)
    assert (code, summary["complete"], summary["shards"]) == (130, False, 2)
    assert "--resume" in told
    code, resumed, _ = fuzz(*flags, "--resume", "--summary", str(tmp_path / "summary.json"))
    assert (code, ran[:4], len(set(ran[3:]))) == (0, [0, 1, 2, 2], len(ran[3:]))
    assert without_time(resumed) == without_time(fuzz(*flags)[1])
    written = (tmp_path / "summary.json").read_text()
    assert json.loads(written) == resumed
    assert str(tmp_path) not in written
    assert without_time(fuzz(*shlex.split(resumed["command"])[2:])[1]) == without_time(resumed)
    assert fuzz(*flags, "--seed=1")[1]["families"] != resumed["families"]


@pytest.mark.parametrize(
    ("text", "cause"),
    [('{"format": "fptas-fuzz-shard", "version": 2}', "version '2' is unknown"), ("[", "damaged")],
)
def test_an_unreadable_shard_is_named(text, cause, fuzz, tmp_path):
    fuzz("--lemmas", "--instances=1")
    (shard,) = tmp_path.glob("campaign-*/shard-*.json")
    shard.write_text(text)
    code, _, told = fuzz("--lemmas", "--instances=1", "--resume")
    assert code == 2
    assert cause in told
    assert shard.name in told


def test_the_number_of_processes_does_not_change_the_result(tmp_path):
    def summary(jobs):
        script = "import sys, verify.cli; sys.exit(verify.cli.main())"
        flags = ["fuzz", "--json", "--lemmas", "--instances=300", f"--jobs={jobs}"]
        command = [sys.executable, "-c", script, *flags]
        return json.loads(subprocess.check_output(command, cwd=tmp_path))

    assert without_time(summary(1)) == without_time(summary(2))
    assert [path.name for path in tmp_path.iterdir()] == ["fptas-fuzz"]


def test_a_dead_process_is_reported(fuzz):
    code, summary, told = fuzz(f"--target={COUNTERS}:kills_its_worker", "--jobs=2")
    assert (code, summary["complete"]) == (3, False)
    assert "a worker process died" in told


def test_mid_size_families_have_exact_references(fuzz):
    flags = "--family=separated_blocks", "--family=few_distinct", "--family=scaled_up"
    code, summary, _ = fuzz(f"--target={COUNTERS}:by_tables", *flags, "--instances=40")
    (seen,) = summary["subjects"].values()
    assert code == 0
    assert seen["passed"] == seen["reached"] == summary["cases"]  # an exact answer needs no less
    assert sum(summary["sizes"].values()) == summary["instances"]
    assert summary["sizes"]["0-11"] + summary["sizes"]["12-49"] < summary["instances"] / 3


@pytest.mark.parametrize(
    ("flags", "cause"),
    [
        (["--family=lumpi"], "'lumpi' is not one of small, mid, lumpy"),
        (["--family=mid", "--max-items=20"], "none of these suits"),
        (["--call-timeout=1"], "applies to a --target"),
    ],
)
def test_bad_flags_name_their_cause(flags, cause, fuzz):
    code, _, told = fuzz(*flags)
    assert code == 2
    assert cause in told


def test_a_long_campaign_must_reach_every_branch(fuzz, monkeypatch):
    flags = "--method=gmw", "--method=halman", "--family=small", "--instances=20"
    monkeypatch.setitem(branches.KERNELS, "convolve.never", "no input takes it")
    code, summary, _ = fuzz(*flags)
    assert (code, summary["branches"]["convolve.never"]) == (0, 0)
    monkeypatch.setattr("verify.commands.fuzz.LONG_INSTANCES", 20)
    code, _, told = fuzz(*flags, "--resume")
    assert code == 3
    assert "convolve.never" in told
    assert "gmpy2.insertion" not in told


def test_an_estimate_that_raises_is_a_violation(fuzz, monkeypatch):
    def estimate(items, *rest, real=gkm.estimate):
        if items.total_weight >> 32:
            raise OverflowError("long weights")
        return real(items, *rest)

    monkeypatch.setattr(gkm, "estimate", estimate)
    code, summary, told = fuzz("--method=gkm", "--instances=20", "--no-shrink")
    assert code == 1
    assert "raised OverflowError" in summary["violations"][0]["evidence"]
    assert main(shlex.split(told.partition("replay: ")[2])[1:]) == 1


def test_a_crash_of_the_campaign_itself_is_not_lost(fuzz, monkeypatch):
    real, calls = shard.runs_for, iter(range(10**6))
    monkeypatch.setattr(shard, "runs_for", lambda *args: 1 / (next(calls) - 19) and real(*args))
    code, summary, told = fuzz("--lemmas", "--instances=40")
    assert (code, summary["complete"], "ZeroDivisionError" in told) == (3, False, True)


def test_shards_of_other_code_run_again(fuzz, monkeypatch, tmp_path):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "mine.py").write_text(f"from {COUNTERS} import exact as count")
    assert fuzz("--target=mine:count", SMALL, "--instances=8")[0] == 0
    (tmp_path / "mine.py").write_text("def count(*_): return 0")
    code, _, told = fuzz("--target=mine:count", SMALL, "--instances=8", "--resume")
    assert code == 1
    assert "ran on other code" in told
