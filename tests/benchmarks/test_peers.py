"""The peers and references of the questions, the count by centres, and the table of contests."""

import itertools
from dataclasses import replace
from fractions import Fraction

import numpy as np
import pyperf
import pytest

import oracle
from bench.cases import Case, Series
from bench.inputs import lumpy
from bench.inputs.families import generate
from bench.profiles import peer_cases
from bench.report import peers
from bench.store import FINISHED, OUT_OF_TIME, Record, Run
from bench.tasks import clusters, tallies
from bench.tasks.checks import check, check_in_time
from bench.tasks.preparing import Request, prepare


def answered(case):
    request = Request(case, 60, None)
    return request, prepare(request)()


@pytest.mark.parametrize(
    ("family", "n", "method"),
    [
        ("groups", 9, "means-halves"),
        ("groups", 1000, "means-inversion"),
        ("groups", 50, "ranks-inversion"),
        ("voters", 600, "swings-table"),  # rescales on the way
        ("voters", 60, "swings-inversion"),
        ("events", 1000, "convolution"),
        ("events", 2000, "tail-saddlepoint"),
    ],
)
def test_a_peer_is_held_to_our_enclosure(family, n, method):
    request, outcome = answered(Case("peer", family, n, method=method))
    assert check(request, outcome, 5).status == "passed"
    assert check(request, replace(outcome, answer=1.001 * outcome.answer), 5).status == "violated"


@pytest.mark.parametrize(
    ("family", "n", "question"),
    [
        ("groups", 8, "means"),
        ("groups", 16, "means"),
        ("groups", 20, "ranks"),
        ("groups", 150, "ranks"),
        ("voters", 20, "banzhaf"),
        ("voters", 300, "banzhaf"),
        ("events", 100, "probability"),
        ("events", 5000, "probability"),
    ],
)
def test_a_table_proves_our_answer_and_refutes_one_beside_it(family, n, question):
    request, outcome = answered(Case("question", family, n, "1e-4", question))
    assert check(request, outcome, 1).proved
    factor = 1.0002 if question == "banzhaf" else Fraction(10002, 10000)
    for wrong in ([e * factor for e in outcome.answer], [e / factor for e in outcome.answer]):
        assert check(request, replace(outcome, answer=wrong), 1).status == "violated"


def test_a_simulation_that_sees_no_rare_event_refutes_nothing():
    request, outcome = answered(Case("question", "groups", 100, "1e-4", "means"))
    assert outcome.answer[1] < 1e-5
    assert check(request, outcome, 1).status == "unchecked"
    assert check(request, replace(outcome, answer=(0.01, 0.01)), 1).status == "violated"


def test_the_tables_of_two_groups_match_a_listing():
    values = np.random.default_rng(0).normal(size=11)
    ranks = values.argsort().argsort()
    for data, p_value in ((values, tallies.means_p_value), (ranks, tallies.ranks_p_value)):
        sums = list(map(sum, itertools.combinations(data, 5)))
        share = Fraction(sum(bool(total <= sums[0]) for total in sums), len(sums))
        assert p_value(data[:5], data[5:]) == (share, share)


@pytest.mark.parametrize("kind", lumpy.KINDS)
def test_centres_enclose_the_count_whatever_the_weights(kind):
    for place, seed in itertools.product(lumpy.PLACES, range(4)):
        problem = generate(Case("count", kind, 14, place=place), seed).problem()
        count = oracle.count(problem.weights.tolist(), int(problem.capacity * problem.scale))
        known = clusters.by_centres(problem, 1)
        assert known.low <= count <= known.high


@pytest.mark.parametrize("kind", ["one-size", "multiples", "two-scales", "thirds"])
def test_centres_refute_an_exact_answer_that_is_off_by_one(kind):
    request, outcome = answered(Case("count", kind, 300, "1e-6", "auto", place="between"))
    wrong = replace(outcome, answer=tuple(end + 1 for end in outcome.answer))
    assert check_in_time(request, wrong, 0.3).status == "violated"
    finding = check_in_time(request, outcome, 0.3)
    assert (finding.proved, finding.sources) == (True, (clusters.SOURCE,))


def test_every_entrant_on_an_input_climbs_the_same_ladder():
    ladders = [[case.n for case in series.cases] for series in peer_cases.full_series()]
    tasks = [series.cases[0].task for series in peer_cases.full_series()]
    for ladder, following, task in zip(ladders, ladders[1:], tasks, strict=False):
        assert task != "peer" or ladder == following  # ours comes last


def test_the_summary_shows_the_peers_best_sizes_and_marks_our_losses():
    times = {
        "numpy": (1, 8, None, None),
        "saddlepoint": (0.01, 0.5, 3, None),  # wrong at first
        "auto": (2, 2, 2, 2),
    }
    run = Run("full", {}, [])
    for method, seconds in times.items():
        task = "count" if method == "auto" else "peer"
        cases = tuple(Case(task, "small", n, method=method) for n in (10, 20, 30, 40))
        run.series.append(Series("peers", cases, 10, "n"))
        for case, value in zip(cases, seconds, strict=True):
            run.records[case] = record = Record(case, FINISHED if value else OUT_OF_TIME)
            if value:
                record.check = "violated" if value == 0.01 else "passed"
                timed = pyperf.Run([value], metadata={"name": case.name}, collect_metadata=False)
                record.timings = pyperf.Benchmark([timed])
    run.records[cases[-1]].check = "unchecked"
    lines = "\n".join(peers.summary(run)).splitlines()
    rows = [line.split(" | ") for line in lines if line.startswith("| ") and "our time" not in line]
    assert [(row[1], row[2], row[5], row[6]) for row in rows] == [
        ("10", "NumPy table", "2 s", "**2× slower** |"),
        ("40", "none; NumPy table goes furthest, to n = 20", "2 s †", "– |"),
        ("20", "NumPy saddlepoint", "2 s", "**4× slower** |"),
        ("40", "none; NumPy saddlepoint goes furthest, to n = 30", "2 s †", "– |"),
    ]
