"""Real pyperf runs on tiny cases. Nothing here depends on how long they take."""

import contextlib
import socket
import subprocess
import sys
import time
from dataclasses import replace

import psutil
import pytest

from bench import processes, store
from bench.cases import Case, Series
from bench.cli import main
from bench.inputs.families import generate
from bench.measuring import turns
from bench.measuring.harness import Unfinished
from bench.measuring.recorder import Recorder
from bench.profiles.catalogue import PROFILES, Profile
from bench.report import provenance
from bench.store import FAILED, FINISHED, GAVE_UP, OUT_OF_TIME, SKIPPED
from bench.tasks import checks
from bench.tasks.checks import check
from bench.tasks.preparing import Request
from tests.benchmarks.synthetic import record

TINY = Case("curve", "uniform", 12, "1", "gmw", "gmpy2", "paper")
SIZES = tuple(replace(TINY, n=n) for n in (12, 13, 14))
side_by_side = pytest.mark.skipif(not turns.AVAILABLE, reason="this system cannot fork")


@pytest.fixture
def run_with(monkeypatch, tmp_path):
    def run(series, *flags):
        monkeypatch.setitem(PROFILES, "quick", Profile("quick", series, 0, 1))
        return main(["run", "--profile", "quick", "--out", str(tmp_path), *flags])

    return run


@pytest.fixture
def started(monkeypatch):
    """The cases handed to the harness, which is replaced. The second is interrupted."""
    cases = []

    def measure(recorder, harness, batch):
        cases.extend(due.case for due in batch)
        if len(cases) == 2:
            raise KeyboardInterrupt
        return [record(due.case, 1) for due in batch]

    monkeypatch.setattr(Recorder, "measure", measure)
    return cases


def test_a_real_run_is_checked_publishable_and_opens_in_pyperf(run_with, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    for name in ("bench", "fptas"):  # a user's own files, which no worker may import
        (tmp_path / f"{name}.py").write_text("raise SystemExit(7)")
    monkeypatch.setattr(sys, "path", [entry for entry in sys.path if entry])
    pinned, cores = replace(TINY, threads=1), processes.usable_cores()
    series = [Series("n", (pinned,), 60, "n"), Series("other", (TINY,), 60, alone=True)]
    assert run_with(series, *(["--core", str(cores[0])] if cores else [])) == 0
    found, paired = (store.load(tmp_path).records[case] for case in (TINY, pinned))
    assert (len(found.values), len(paired.values), paired.held_at_every_x) == (1, 2, True)
    assert paired.by_round("operations")[0] == found.operations
    assert generate(pinned, pinned.seed(1)).weights[0] != generate(pinned).weights[0]
    if len(cores) > 1:
        assert paired.timings.get_metadata()["cpu_affinity"] == str(cores[0])
    assert processes.usable_cores() == cores
    assert (found.status, found.check, found.ran) == (FINISHED, "passed", "gmw")
    assert "every x" in found.evidence
    assert 0 < found.error <= 1
    assert min(found.points, found.pairs, found.merged, found.peak_points, found.depth) > 0
    assert found.peak_memory > 10**7
    path = tmp_path / store.FILE_NAME
    for private in ("hostname", f'"{socket.gethostname()}"', sys.prefix, "fptas-bench-"):
        assert private not in path.read_text()
    for command, expected in (
        (["stats", path], "Mean"),
        (["compare_to", "-v", path, path], "no change"),
    ):
        shown = subprocess.check_output([sys.executable, "-m", "pyperf", *command], text=True)
        assert expected in shown


def test_cases_that_do_not_finish_are_recorded_as_such(run_with, tmp_path):
    endless = tuple(Case("peer", "uniform", n, method="monte-carlo", percent=1) for n in (500, 600))
    too_large = Case("peer", "uniform", 20, method="numpy", percent=50)
    broken = replace(TINY, backend="abacus")
    series = [Series("peers", endless, 0.1, "n"), Series("other", (too_large, broken), 60)]
    assert run_with(series) == 1
    records = store.load(tmp_path).records
    assert [r.status for r in records.values()] == [OUT_OF_TIME, SKIPPED, GAVE_UP, FAILED]
    assert "abacus" in records[broken].detail


def test_a_check_that_crashes_fails_its_case_alone(run_with, tmp_path, monkeypatch):
    def crashing(request, outcome, seconds):
        return 1 / 0 if request.case.n == 12 else check(request, outcome, seconds)

    monkeypatch.setattr(checks, "check", crashing)
    assert run_with([Series("other", SIZES[:2], 60)]) == 1
    first, second = store.load(tmp_path).records.values()
    assert (first.status, "ZeroDivisionError" in first.detail) == (FAILED, True)
    assert second.check == "passed"


@pytest.mark.skipif(sys.platform == "win32", reason="Windows has no interval timer")
def test_a_check_that_hangs_is_stopped_and_passes_nothing(monkeypatch):
    monkeypatch.setattr(checks, "check", lambda *_: time.sleep(600))
    finding = checks.check_in_time(Request(TINY, 60, None), None, 0)
    assert (finding.status, "stopped" in finding.evidence) == ("unchecked", True)


def test_an_interrupted_run_resumes_and_cases_can_be_measured_again(run_with, started, tmp_path):
    series = [Series("n", SIZES, 60, "n")]
    assert run_with(series) == 130
    assert list(store.load(tmp_path).records) == [SIZES[0]]
    assert run_with(series) == run_with(series) == 0
    assert [case.n for case in started] == [12, 13, 13, 14]
    assert run_with(series, "--again", "--only", "gmw-*/n=13") == 0
    assert [case.n for case in started[4:]] == [13]
    assert list(store.load(tmp_path).records) == list(SIZES)


@side_by_side
def test_a_group_is_timed_side_by_side_and_resumes_by_whole_rounds(run_with, monkeypatch):
    seen = []

    def measure(recorder, harness, batch):
        rounds = {len(due.earlier.values) if due.earlier else 0 for due in batch}
        seen.append((*rounds, sorted(f"{due.case.method[0]}{due.case.n}" for due in batch)))
        if len(seen) == 4:
            raise KeyboardInterrupt
        return [record(due.case, 1, spread=[1] * (max(rounds) + 1)) for due in batch]

    monkeypatch.setattr(Recorder, "measure", measure)
    series = [
        Series(group, tuple(replace(c, method=method, threads=1) for c in cases), 60, "n")
        for group, cases in (("n", SIZES[:2]), ("other", SIZES[2:]))
        for method in ("halman", "gmw")
    ]
    assert (run_with(series), run_with(series), run_with(series)) == (130, 0, 0)
    first, second = ["g12", "g13", "h12", "h13"], ["g14", "h14"]
    assert seen == [(0, first), (0, second), (1, second), (1, first), (1, first)]


@side_by_side
def test_each_case_beside_others_has_its_own_fate(run_with, tmp_path):
    small, larger, endless = (replace(TINY, n=n, threads=1) for n in (12, 40, 2000))
    series = [Series("n", (small, larger), 60, repeats=0), Series("n", (endless,), 0.01)]
    assert run_with(series) == 0
    records = store.load(tmp_path).records
    assert [r.status for r in records.values()] == [FINISHED, FINISHED, OUT_OF_TIME]
    assert all(records[case].held_at_every_x for case in (small, larger))
    assert records[small].operations < records[larger].operations
    assert records[small].timings.get_metadata()["loops"] > 1
    assert list(provenance.warnings(store.load(tmp_path))) == []
    assert run_with(series, "--again", "--only", "n=12") == 0
    [warning] = provenance.warnings(store.load(tmp_path))
    assert "group n were not all timed side by side" in warning


def test_no_pinned_case_is_in_two_groups():
    groups = {(c, s.group) for s in PROFILES["full"].series for c in s.cases if c.pinned}
    assert len(groups) == len({case for case, _ in groups}) > 100


@pytest.mark.skipif(sys.platform == "win32", reason="Windows has no SIGTERM to catch")
@pytest.mark.parametrize(
    ("pattern", "least"), [("uniform/monte-carlo/n=1000000", 1), ("*-gmpy2*/n=1280", 3)]
)
def test_sigterm_leaves_no_worker(tmp_path, pattern, least):
    command = [*processes.python_calling("bench.cli"), "run", "--only", pattern, "--out", tmp_path]
    with subprocess.Popen(command, env=processes.environment()) as process:
        parent, workers = psutil.Process(process.pid), []
        while len(workers) < least and process.poll() is None:
            time.sleep(0.05)
            workers = [p for p in parent.children(recursive=True) if _is_busy(p)]
        process.terminate()
    assert (process.returncode, len(workers)) == (143, least)
    _, left = psutil.wait_procs(workers, timeout=2)
    assert [p for p in left if p.status() != psutil.STATUS_ZOMBIE] == []


def _is_busy(process):
    with contextlib.suppress(psutil.Error):
        return process.cpu_times().user > 0.1
    return False


def test_a_run_grows_into_a_larger_profile_and_groups_select(started, tmp_path, capsys):
    def run(profile, *flags):
        return main(["run", "--profile", profile, "--out", str(tmp_path), *flags])

    assert run("headline", "--only", "halman-gmpy2/n=160/eps=16777216") == 0
    assert run("full", "--group", "n", "--only", "halman-gmpy2/n=160/eps=16777216") == 0
    assert (len(started), store.load(tmp_path).profile) == (1, "full")
    assert run("headline") == run("full", "--group", "m") == run("full", "--core", "-1") == 2
    assert "bounded-eps" in capsys.readouterr().err


def test_a_case_predicted_to_be_hopeless_is_not_started(run_with, started, tmp_path):
    huge = replace(TINY, n=500)
    assert run_with([Series("n", (TINY, huge), 2, "n")]) == 0
    assert started == [TINY]
    assert "predicted" in store.load(tmp_path).records[huge].detail


@pytest.mark.parametrize("difference", [{"profile": "full"}, {"machine": {"cpu": "another"}}])
def test_unlike_runs_are_not_mixed(run_with, started, tmp_path, capsys, difference):
    series = [Series("n", (TINY,), 60, "n")]
    run_with(series)
    store.save(replace(store.load(tmp_path), **difference), tmp_path)
    before = (tmp_path / store.FILE_NAME).read_bytes()
    assert run_with(series) == 2
    assert "--fresh" in capsys.readouterr().err
    assert (tmp_path / store.FILE_NAME).read_bytes() == before


def test_patterns_match_whole_parts(capsys):
    assert main(["run", "--list", "--only", "count/uniform/fourier/n=1000"]) == 0
    assert len(capsys.readouterr().out.split()) == 3
    assert main(["run", "--list", "--only", "four"]) == 2


def test_public_files_add_their_inequalities(shared, capsys):
    assert main(["run", "--list", "--only", "command", "--data", str(shared / "instances")]) == 0
    names = capsys.readouterr().out
    assert names.count("kplib/") == 5
    assert "latte" not in names
    assert "p0033" not in names


def test_a_folder_without_a_listing_is_refused(tmp_path, capsys):
    assert main(["run", "--list", "--data", str(tmp_path)]) == 2
    assert "expected.json" in capsys.readouterr().err


def test_details_hold_no_path():
    error = Unfinished(FAILED, "cannot read '/home/ann/items.csv': n³/ε is 1/2")
    assert error.detail == "cannot read '…': n³/ε is 1/2"
