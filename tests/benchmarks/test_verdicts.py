"""Verdicts, controls and targets, on runs whose costs are made up."""

from dataclasses import replace

import pyperf
import pytest

from bench import store
from bench.analysis.claims import CLAIMS
from bench.analysis.fit import CONTRADICTED, INCONCLUSIVE, SUPPORTED
from bench.analysis.goals import TARGETS, score
from bench.analysis.growth import fit_ratio, fit_series, rivals
from bench.analysis.verdicts import cells, controls, controls_behave, trials
from bench.cli import main
from bench.measuring.harness import publishable
from bench.profiles import goal_cases
from bench.profiles.catalogue import PROFILES
from bench.profiles.goal_cases import TUNED
from bench.store import GAVE_UP, OUT_OF_TIME, Record
from tests.benchmarks.synthetic import power_law_run, record


def verdicts(run, name):
    [claim] = [claim for claim in CLAIMS if claim.name == name]
    return {trial.verdict for trial in trials(run, claim) if trial.series.axis == "n"}


def scored(run, words):
    return score(run, next(target for target in TARGETS if words in target.what))


def test_claims_follow_the_data():
    assert verdicts(power_law_run(2.5), "Theorem 1 time") == {SUPPORTED}
    assert verdicts(power_law_run(3.5), "Theorem 1 time") == {CONTRADICTED}
    assert verdicts(power_law_run(3.5), "§3 time") == {SUPPORTED}


def test_the_theorems_logarithms_are_divided_out():
    run = power_law_run(2.75)  # about n^2.5 log²n over 512 to 4096
    assert verdicts(run, "Theorem 1 time") == {SUPPORTED}
    assert scored(run, "tuned §4: exponent").met is False


@pytest.mark.parametrize("field", ["merged", "depth"])
def test_a_sweep_that_never_sparsified_or_convolved_supports_nothing(field):
    run = power_law_run()
    for found in run.records.values():
        setattr(found, field, 0)
    assert verdicts(run, "Theorem 1 time") == {INCONCLUSIVE}


def test_leaves_too_short_to_sparsify_give_no_verdict_on_space():
    run = power_law_run()
    assert cells(run)["Theorem 1 space", "n"].verdict == SUPPORTED
    for found in run.records.values():
        found.depth = 5  # ten items a leaf at n = 320
    assert cells(run)["Theorem 1 space", "n"].verdict == INCONCLUSIVE
    assert SUPPORTED in verdicts(run, "Theorem 1 space")  # the tuned schedule has no such leaves


def test_the_full_profile_measures_every_target_but_those_on_public_files():
    run = power_law_run()
    missing = [target.what for target in TARGETS if score(run, target).met is None]
    assert len(missing) == 3
    assert all("kplib" in what or "public" in what for what in missing)


def test_a_target_is_a_ratio_and_is_missed_by_a_timeout_or_a_wrong_answer():
    run, words, case = power_law_run(), "compiled §3, n = 1024", replace(TUNED, n=1024)
    assert scored(run, words).figure == pytest.approx((1024 / 300) ** 0.5)
    assert scored(run, words).met is False
    run.records[case] = record(case, 0.001)
    assert scored(run, words).met is True
    for bad in (record(case, 0.001, check="violated"), Record(case, OUT_OF_TIME)):
        run.records[case] = bad
        assert scored(run, words).met is False


def test_auto_is_held_to_the_best_method_that_finished():
    run, auto = power_law_run(), goal_cases.LUMPY[0]
    gmw, halman, fourier, exact = goal_cases.rivals(auto)
    run.records |= {case: record(case, t) for case, t in ((auto, 6), (gmw, 9), (halman, 3))}
    run.records |= {fourier: Record(fourier, GAVE_UP), exact: Record(exact, OUT_OF_TIME)}
    assert scored(run, "over the best single").figure == pytest.approx(2)


def saved(run, folder):
    folder.mkdir()
    store.save(run, folder)
    return str(folder)


def test_the_logarithms_do_not_excuse_the_whole_improvement():
    assert SUPPORTED not in verdicts(power_law_run(2.9), "Theorem 1 time")
    assert SUPPORTED not in verdicts(power_law_run(2.9), "Theorem 2 time")


def test_each_cell_has_one_sweep_of_eight_sizes_chosen_beforehand():
    found = cells(power_law_run())
    assert len(found) == 20
    assert all(trial.series.decides and trial.verdict == SUPPORTED for trial in found.values())
    assert sum(series.decides for series in PROFILES["sweeps"].series) == 10
    assert {trial.series.cases[0].schedule for trial in found.values()} == {"", "paper"}
    for series in (series for series in PROFILES["sweeps"].series if series.group != "steps"):
        assert (len(series.cases) >= 8, series.repeats >= 2) == (True, True)
        assert all(case.pinned for case in series.cases)
        first, *_, last = (case.along(series.axis) for case in series.cases)
        assert round(last / first, 1) >= 8


def test_the_controls_reject_a_cubic_and_notice_when_they_cannot():
    run = power_law_run()
    assert controls_behave(controls(run))
    for case, found in run.records.items():
        if case.method == "halman":  # as if fixed costs hid its growth
            run.records[case] = record(case, case.n**2.6, points=found.points, merged=1)
    assert not controls_behave(controls(run))


def test_pairing_cancels_what_a_round_does_to_both_methods():
    run = power_law_run()
    pair = rivals(run)[0]
    for case in pair[0].cases + pair[1].cases:
        drift = [case.n**tilt for tilt in (-0.2, 0, 0, 0.2)]
        run.records[case] = record(case, run.records[case].seconds, drift)
    assert fit_series(run, pair[0], "time").margin > 0.2
    ratio = fit_ratio(run, *pair, "time")
    assert [ratio.low, ratio.high] == pytest.approx([0.5, 0.5])


def test_two_runs_must_give_the_same_verdicts(tmp_path, capsys):
    runs = [power_law_run(exponent) for exponent in (2.5, 2.55, 3.5, 2.5, 2.5)]
    runs[3].records = {case: r for case, r in runs[3].records.items() if case.bound == 1}
    runs[4].records = {}
    first, *others = (saved(run, tmp_path / str(number)) for number, run in enumerate(runs))
    assert [main(["verdicts", first, other]) for other in others] == [0, 1, 1, 2]
    shown = capsys.readouterr().out
    assert (
        "DIFFERENT Theorem 1 time in n, gmpy2 §4 tuned at ε = 2²⁴: supported, then contradicted"
        in shown
    )
    assert "supported, then not measured" in shown


def test_a_near_miss_is_not_rounded_onto_its_goal(tmp_path, capsys):
    run = power_law_run()
    for n, seconds in ((10**6, 1), (10**7, 12.02)):
        case = goal_cases.fourier(n, 1)
        run.records[case] = record(case, seconds)
    assert main(["targets", saved(run, tmp_path / "run")]) == 1
    line = "MISSED Fourier, C = 1%: 10^7 items over 10^6: 12.02× (target ≤ 12×)"
    assert line in capsys.readouterr().out


def test_one_slow_cell_misses_the_lumpy_grid():
    run, case = power_law_run(), goal_cases.grid("1e-4")[0]
    assert scored(run, "grid at ε = 1e-4").met is True
    run.records[case] = record(case, 5.1)
    assert (scored(run, "grid at ε = 1e-4").figure, scored(run, "ε = 1e-2").figure) == (1, 0)


def test_rounds_that_repeat_a_seed_do_not_narrow_an_interval_of_counts():
    def fit(rounds):
        run = power_law_run()
        series = run.series[0]
        for case in series.cases:
            timings = record(case, 1, spread=[1] * rounds).timings.get_runs()
            exponents = (3 + round_ % 3 / 10 for round_ in range(rounds))
            counts = ({"name": case.name, "operations": round(case.n**k)} for k in exponents)
            run.records[case].timings = pyperf.Benchmark(list(map(publishable, timings, counts)))
        return fit_series(run, series, "operations")

    assert fit(6) == fit(3)
    assert fit(3).margin > 0.2
