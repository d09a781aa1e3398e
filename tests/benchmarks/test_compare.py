import json
import random
from dataclasses import replace

import pytest

from bench import store
from bench.analysis import compare
from bench.cases import Series
from bench.cli import main
from bench.profiles.goal_cases import TUNED
from bench.store import OUT_OF_TIME, UNAVAILABLE, Record, Run
from tests.benchmarks.synthetic import record

CASE = replace(TUNED, n=100)
USUAL = record(CASE, 1, points=1000)


def saved(folder, only):
    folder.mkdir()
    store.save(Run("quick", {}, [Series("n", (only.case,), 1)], {only.case: only}), folder)
    return str(folder)


@pytest.mark.parametrize(
    ("after", "code", "start"),
    [
        (record(CASE, 1.05), 0, "regressions: 0"),
        (record(CASE, 1.15), 1, "regression  "),
        (record(CASE, 0.5), 0, "improvement"),
        (record(CASE, 1.15, spread=(0.7, 1, 1.5)), 3, "unclear"),
        (record(CASE, 1.15, spread=(1,)), 3, "unclear"),
        (record(CASE, 1.3, spread=(1,), within=(0.999, 1, 1.001)), 3, "unclear"),
        (record(CASE, 1.15, spread=(0.8, 1.2), within=(0.999, 1, 1.001) * 9), 3, "unclear"),
        (record(CASE, 0.8, spread=(1,)), 0, "unclear"),
        (record(CASE, 1, check="unchecked"), 3, "unclear"),
        (record(CASE, 1.5, spread=(1,)), 1, "regression  "),
        (record(CASE, 1, points=1200), 1, "regression  "),
        (record(CASE, 1, peak_memory=2 * 10**8), 1, "regression  "),
        (record(CASE, 1, check="violated"), 1, "regression  "),
        (Record(CASE, OUT_OF_TIME), 1, "regression  "),
        (Record(CASE, UNAVAILABLE), 0, "regressions: 0"),
    ],
)
def test_what_counts_as_a_regression(tmp_path, capsys, after, code, start):
    assert main(["compare", saved(tmp_path / "a", USUAL), saved(tmp_path / "b", after)]) == code
    assert capsys.readouterr().out.startswith(start)


def test_processes_of_identical_code_rarely_differ_clearly():
    draw, cases = random.Random(0), [replace(CASE, n=n) for n in range(1, 20)]

    def run():
        noisy = {
            case: record(case, 1, [draw.lognormvariate(0, 0.1) for _ in range(3)], (0.999, 1.001))
            for case in cases
        }
        return Run("quick", {}, [Series("n", tuple(cases), 1)], noisy)

    found = [change.kind for _ in range(10) for change in compare.changes(run(), run(), 0.1)]
    assert found.count(compare.UNCLEAR) > 30
    assert len(found) - found.count(compare.UNCLEAR) <= 1


@pytest.mark.parametrize("batched", [True, False])
def test_one_doubled_time_among_many_is_flagged(batched):
    """With three rounds whose instances differ in cost, on a machine whose speed drifts."""
    draw, cases = random.Random(0), [replace(CASE, n=n) for n in range(1, 155)]
    instances = {case: [draw.lognormvariate(0, 0.15) for _ in range(3)] for case in cases}

    def run(doubled=None):
        speeds = [draw.uniform(0.7, 1.3) if batched else 1 for _ in range(3)]
        records = {}
        for case in cases:
            rounds = zip(instances[case], speeds, strict=True)
            spread = [cost * speed * draw.lognormvariate(0, 0.05) for cost, speed in rounds]
            records[case] = record(case, 1 + (case == doubled), spread, batched=batched)
        return Run("sweeps", {}, [Series("n", tuple(cases), 1)], records)

    for case in cases[::40]:
        found = compare.changes(run(), run(case), 0.1)
        assert case.name in [change.case for change in found if change.kind == compare.REGRESSION]


def test_targets_on_an_empty_run_is_no_pass(tmp_path, capsys):
    store.save(Run("full", {}, [Series("n", (CASE,), 1)]), tmp_path)
    assert main(["targets", str(tmp_path)]) == 3
    assert "0 met, 0 missed" in capsys.readouterr().out


def test_the_threshold_can_be_raised(tmp_path):
    runs = [saved(tmp_path / "a", USUAL), saved(tmp_path / "b", record(CASE, 1.3))]
    assert [main(["compare", *runs, f"--threshold={t}"]) for t in (20, 40)] == [1, 0]
    with pytest.raises(SystemExit, match="2"):
        main(["compare", *runs, "--threshold=nan"])


def test_runs_with_nothing_in_common_do_not_pass(tmp_path, capsys):
    other = record(replace(CASE, n=5), 1)
    assert main(["compare", saved(tmp_path / "a", USUAL), saved(tmp_path / "b", other)]) == 2
    assert "no case in common" in capsys.readouterr().err


@pytest.mark.parametrize(
    ("damage", "message"),
    [
        (lambda run: run["fptas_bench"].update(version=4), "format version '4'"),
        (lambda run: run.pop("fptas_bench"), "is not a run of fptas-bench"),
        (lambda run: run.update(benchmarks=[]), "is not a run of fptas-bench"),
        (lambda run: run["fptas_bench"]["records"][0].update(case=9), "is not a run"),
        (lambda run: run["fptas_bench"]["records"][0].update(points="x"), "points"),
        (lambda run: run["fptas_bench"]["cases"][0].update(n=None), "is not a run"),
    ],
)
def test_a_damaged_file_gets_a_clear_error(tmp_path, capsys, damage, message):
    folder = saved(tmp_path / "a", USUAL)
    path = tmp_path / "a" / store.FILE_NAME
    document = json.loads(path.read_text())
    damage(document)
    path.write_text(json.dumps(document))
    for command in (["report", folder], ["compare", folder, folder]):
        assert main(command) == 2
        assert message in capsys.readouterr().err
