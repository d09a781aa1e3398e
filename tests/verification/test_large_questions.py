"""Campaigns ask every question on 50 items and more, and catch what goes wrong only there."""

import math
import shlex
from collections import Counter
from random import Random

import numpy as np
import pytest

from fptas.methods.fourier import pooled
from fptas.model.pools import ChancePool
from fptas.model.swings import Swings
from fptas.solving import significance
from fptas.solving.sampling.coins import Coins
from fptas.solving.sampling.rejection import Rejection
from oracle import listing, voting
from tests.verification.faults import wrap
from tests.verification.fuzzing import fuzz_in
from verify.campaign import shard
from verify.cli import main
from verify.references import pvalues
from verify.references.parts import Parts
from verify.subjects.questions import KINDS, Question, power


def the_fourier_sum_saturates_at_64_bits(patch):
    wrap(patch, pooled, "_dyadic", lambda real, *args: min(real(*args), 2**63))


def only_one_block_of_64_items_is_weighed(patch):
    def of(real, weights, chances):
        return real(np.where(np.arange(len(weights)) < 64, weights, 0), chances)

    wrap(patch, ChancePool, "of", of)


def exact_swings_pass_through_doubles(patch):
    def exactly(real, swings, fitting):
        return real([int(float(value)) for value in swings], fitting)

    wrap(patch, Swings, "exactly", exactly)


def only_48_coins_are_tossed(patch):
    def toss(real, *args):
        tosses = real(*args)
        tosses[:, 48:] = False
        return tosses

    wrap(patch, Coins, "toss", toss)


def ranks_are_kept_in_bytes(patch):
    wrap(patch, significance, "doubled_ranks", lambda real, values: real(values) % 128)


def the_number_of_splits_passes_through_a_double(patch):
    wrap(patch, significance, "_Tails", lambda real, count, splits: real(count, int(float(splits))))


FAULTS = {
    "size": the_fourier_sum_saturates_at_64_bits,
    "probability": only_one_block_of_64_items_is_weighed,
    "banzhaf": exact_swings_pass_through_doubles,
    "sample": only_48_coins_are_tossed,
    "sign-flip": ranks_are_kept_in_bytes,
    "two-sample": the_number_of_splits_passes_through_a_double,
}


@pytest.mark.parametrize("question", KINDS)
def test_a_fault_of_large_inputs_is_caught_there_alone(question, tmp_path, capsys, monkeypatch):
    fuzz, flags = fuzz_in(tmp_path, capsys), ("--no-shrink", f"--question={question}")
    with monkeypatch.context() as patch:
        FAULTS[question](patch)
        assert fuzz(*flags, "--max-items=49", "--instances=20")[0] == 0
        code, summary, told = fuzz(*flags)
        (violation,) = summary["violations"]
        assert code == 1
        assert len(violation["instance"]["weights"]) >= 50
        assert "misses the" in violation["evidence"] or "not uniform" in violation["evidence"]
        replay = shlex.split(told.partition("replay: ")[2])[1:]
        assert main(replay) == 1
    assert main(replay) == 0


def with_one_row_twice(rows):
    return np.concatenate([rows[:1], rows])


def with_every_item_once(rows):
    return np.concatenate([np.ones_like(rows[:1]), rows])


def without_the_lighter_half(rows):
    """Each item's share moves little, and the law of the weight a lot."""
    return rows[rows @ WEIGHTS > np.median(rows @ WEIGHTS)] if len(rows) else rows


WEIGHTS = [10**6 + 1000 * (item % 9) for item in range(150)]


@pytest.mark.parametrize(
    ("alter", "evidence"),
    [
        (with_one_row_twice, "a draw came twice"),
        (with_every_item_once, "is no solution"),
        (without_the_lighter_half, "the weight is at most"),
    ],
)
def test_each_check_of_large_samples_can_fail(alter, evidence, write, run, monkeypatch):
    instance = write("many.json", WEIGHTS, sum(WEIGHTS) // 2 - 1)
    command = "check", instance, "--question=sample", "--case-seed=0"
    assert run(*command)[0] == 0
    wrap(monkeypatch, Rejection, "attempt", lambda real, *args: alter(real(*args)))
    code, out, _ = run(*command)
    assert code == 1
    assert evidence in out


def test_a_fault_of_the_reference_is_not_blamed_on_the_library(write, run, monkeypatch):
    monkeypatch.setattr(Parts, "mass", lambda *_: [][0])
    code, out, _ = run("check", write("many.json", WEIGHTS, 10**7), "--question=size")
    assert code not in (0, 1)
    assert "VIOLATED" not in out


def test_a_fifth_of_each_question_is_large_in_the_default_campaign(tmp_path, capsys, monkeypatch):
    """Nothing is run, so the steered quarter follows no errors. The rest is the campaign's own."""
    asked, large = Counter(), Counter()

    def examine(search, examiner, text, run, tally):
        if isinstance(run.subject, Question):
            asked[run.subject.label] += 1
            large[run.subject.label] += len(examiner.problem) >= 50
        return 0.0

    monkeypatch.setattr(shard._Search, "_examine", examine)
    monkeypatch.setattr(shard, "affordable", lambda run, _: run)
    fuzz_in(tmp_path, capsys)()
    assert {*asked} == {*KINDS}
    assert not [question for question in KINDS if 5 * large[question] < asked[question]]


@pytest.mark.parametrize("seed", range(40))
def test_the_tables_agree_with_a_list_of_every_case(seed):
    chance = Random(seed)
    n = chance.randint(2, 8)
    weights = [chance.randint(-3, 5) * chance.choice([1, 1, 10**20]) for _ in range(n)]
    low, high = sorted(sum(chance.sample(weights, chance.randint(0, n))) for _ in range(2))
    low, high = chance.choice([(low, high), (None, high), (low, None)])
    sizes = tuple(sorted(chance.randint(0, n) for _ in range(2)))
    sized = Parts.of(weights, sized=True)
    solutions = listing.solutions(weights, low, high, size=sizes)
    assert sized.mass(low, high, sizes) == len(solutions)
    assert sized.without(weights[-1]).mass(low, high, sizes) == sum(not x[-1] for x in solutions)

    odds = [(chance.randint(0, 5), chance.randint(0, 5)) for _ in weights]
    masses = (
        math.prod(map(tuple.__getitem__, odds, x)) for x in listing.solutions(weights, low, high)
    )
    assert Parts.of(weights, sized=False, odds=odds).mass(low, high) == sum(masses)

    votes = [abs(weight) for weight in weights]
    vote = votes, max(sum(votes[::2]), 1), chance.choice([0, sizes[0]])
    assert power._swings(*vote) == voting.swings(*vote)

    cut = chance.randint(1, n - 1)
    for side in ("less", "greater", "two-sided"):
        for ranks, zeros, rule in (
            (False, "wilcox", "distance"),
            (True, "pratt", "double"),
            (True, "wilcox", "distance"),
        ):
            flips = weights, side, ranks, zeros
            assert pvalues.sign_flip(*flips) == listing.sign_flip_pvalue(*flips)
            listed = listing.two_sample_pvalue(weights[:cut], weights[cut:], side, ranks, rule)
            assert pvalues.two_sample(weights, range(cut), side, ranks, rule) == listed
