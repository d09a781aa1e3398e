import re
from dataclasses import replace

import pytest

from bench import store
from bench.cases import Case, Series
from bench.cli import main
from bench.profiles import goal_cases, sweeps
from bench.report import heat_map, plots
from bench.store import OUT_OF_TIME, Record, Run
from tests.benchmarks.synthetic import power_law_run, record


def report_of(run, folder):
    store.save(run, folder)
    assert main(["report", str(folder)]) == 0
    return (folder / "README.md").read_text(encoding="utf-8")


@pytest.fixture
def no_drawing(monkeypatch):
    monkeypatch.setattr(plots, "draw", lambda *_: None)
    monkeypatch.setattr(heat_map, "draw", lambda *_: "")


def test_the_report_states_the_data_and_its_links_resolve(tmp_path):
    (tmp_path / "campaign.json").write_text("theirs")
    run = power_law_run()
    (tmp_path / "repeat").mkdir()
    store.save(run, tmp_path / "repeat")
    text = report_of(run, tmp_path)
    assert text.splitlines()[2].startswith("**Does dividing")
    published, tuned = text.splitlines()[4:7:2]
    assert published.startswith("**As published:** **yes**")
    assert tuned.startswith("**As we tuned it:** **yes**")
    assert "2.9 times as fast as §3 at n = 2,560" in published
    assert "| published | compiled, ε = 1, n = 320 to 2,560 | 2.50 ± 0.00 (3.00 ± 0.00) |" in text
    assert "from n ≈ 210,000 (computed)" in text  # gmpy2's sweep ends below the crossover
    assert len(re.findall(r"\d supported \|", text)) == 30
    assert "| light items first |" in text
    assert "The controls behave" in text
    assert "A second run gave the same verdict" in text
    assert "target" not in text.lower()
    assert (len(text.splitlines()) < 120, text.count("![")) == (True, 1)
    assert "Yes, from n ≈ 300 (measured)" in (tmp_path / "verdicts.md").read_text(encoding="utf-8")
    pages = "".join(path.read_text(encoding="utf-8") for path in tmp_path.glob("*.md"))
    links = set(re.findall(r"\]\(([^#)]+)\)", pages))
    assert links == {path.name for path in tmp_path.iterdir()} - {"repeat"}
    assert sum(link.endswith(".png") for link in links) == 9
    assert (tmp_path / "campaign.json").read_text() == "theirs"


@pytest.mark.usefixtures("no_drawing")
def test_bad_news_comes_first(tmp_path):
    run, case = power_law_run(3.5), replace(sweeps.HALMAN, n=512)
    run.records[case] = record(case, 1, check="violated", evidence="it misses the count")
    (tmp_path / "repeat").mkdir()
    store.save(power_law_run(), tmp_path / "repeat")
    top = report_of(run, tmp_path).partition("## What to pick")[0]
    assert top.splitlines()[2].startswith("**Wrong answer**")
    assert "**As published:** Theorem 1's bound on time is **contradicted**" in top
    assert "Contradicted: Theorem 1 time in n, compiled §4 paper (time: contradicted; oper" in top
    assert "times as slow as" in top
    assert "**A second run gave other verdicts:** Theorem 1 time in n" in top
    assert "gives no crossover" in (tmp_path / "verdicts.md").read_text(encoding="utf-8")


@pytest.mark.usefixtures("no_drawing")
def test_operations_that_get_dearer_are_given_as_the_reason(tmp_path):
    run = power_law_run()
    for case, found in run.records.items():
        if (case.backend, case.method, case.eps) == ("gmpy2", "halman", sweeps.LARGE_EPS):
            found.timings = record(case, found.seconds * case.n ** (1 / 3)).timings
    assert (
        "gmpy2 §3 at ε = 2²⁴ (its operations, at 3.00 ± 0.00, are supported, but the time "
        "for each has risen 2-fold by the largest size)"
    ) in report_of(run, tmp_path)


@pytest.mark.usefixtures("no_drawing")
def test_what_was_not_answered_checked_or_won_is_named(tmp_path):
    run, curve = power_law_run(), replace(sweeps.HALMAN, n=512)
    cell, ours = goal_cases.grid("1e-4")[5], Case("question", "voters", 280, "1e-4", "banzhaf")
    run.records[curve] = replace(run.records[curve], check="unchecked", evidence="too long")
    agreed = replace(curve, n=640)
    run.records[agreed] = replace(run.records[agreed], proved=False, sources=["a finer curve"])
    run.commands = ["fptas-bench run --profile full --group n"]
    run.records |= {cell: Record(cell, OUT_OF_TIME, "not done"), ours: record(ours, 9)}
    text = report_of(run, tmp_path)
    assert "96 of 96 at ε = 1e-2, 95 of 96 at ε = 1e-4" in text
    assert text.count("| 9 s | **32,000× slower** |") == 2
    assert cell.name in (tmp_path / "lumpy.md").read_text(encoding="utf-8")
    checks = (tmp_path / "checks.md").read_text(encoding="utf-8")
    assert "| a finer curve | 0 | 1 |" in checks
    assert "and 1 only agree with a much tighter reference" in text
    assert "and 1 agree at every x" in text
    assert "by `fptas-bench run --profile full --group n`" in text
    assert checks.partition("not checked at every x")[2].count("| curve/") == 1


@pytest.mark.usefixtures("no_drawing")
@pytest.mark.parametrize("stride", [2, 7, 10_000])
def test_any_part_of_a_run_can_be_reported(tmp_path, stride):
    run = power_law_run()
    run.records = dict(list(run.records.items())[stride - 1 :: stride])
    assert "This run is incomplete" in report_of(run, tmp_path)


@pytest.mark.usefixtures("no_drawing")
def test_file_names_stay_text_and_stale_plots_go(tmp_path):
    case = Case("command", eps="0.01", method="auto", file="a|b<img>.kp")
    run = Run("full", {}, [Series("files", (case,), 1)], {case: record(case, 1)})
    (tmp_path / "time.png").touch()
    (tmp_path / "lumpy.md").touch()
    report_of(run, tmp_path)
    assert r"a\|b\<img\>.kp" in (tmp_path / "peers.md").read_text(encoding="utf-8")
    assert not (tmp_path / "lumpy.md").exists()
    assert not (tmp_path / "time.png").exists()
