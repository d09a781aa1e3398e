"""One convolution of exact halves has no slack to hide a skipped pair that was not charged."""

from dataclasses import replace
from fractions import Fraction

import pytest

from fptas.methods.paper.compiled import backend
from fptas.methods.paper.compiled.product import Product
from fptas.methods.paper.meter import Meter
from fptas.methods.paper.plan import Insert, Join, Leaf, Plan
from fptas.methods.paper.thresholds import USUAL
from fptas.model.contract import Cost
from fptas.model.job import Job
from tests.methods.paper.instances import exact_function, random_weights

FEW_BINS = replace(USUAL, bin_bits=7, sorted_pairs=16, bulk_pairs=0)
WEIGHTS = {
    "smooth": random_weights(70, 7),
    "lumpy": [100 + noise for noise in random_weights(70, 2)],
    "unequal": random_weights(35, 4) + random_weights(35, 8),
}


def convolve_halves(weights, delta, schedule="tuned"):
    """Whether the guarantee holds at every x, and the job."""
    steps = tuple(Insert(weight, 1, Fraction(0)) for weight in weights)
    halves = (Leaf(half, Fraction(0)) for half in (steps[:35], steps[35:]))
    plan = Plan(Join(*halves, delta), schedule, delta, Cost(1, 1), in_blocks=schedule == "tuned")
    job = Job(threads=1)
    found = backend.curve(plan, Meter(job, thresholds=FEW_BINS))
    jumps, exact = exact_function(weights, [1] * len(weights))
    places = {*jumps, *map(int, found.positions)}
    return all(exact(x) <= found.at_most(x) <= found.factor * exact(x) for x in places), job


@pytest.mark.parametrize("delta", [Fraction(1, 5), Fraction(1), Fraction(100)])
@pytest.mark.parametrize("kind", WEIGHTS)
def test_skipped_pairs_stay_within_the_delta_of_their_node(kind, delta):
    holds, job = convolve_halves(WEIGHTS[kind], delta)
    assert holds
    assert 0 < job.work.skipped < job.work.pairs


def test_the_paper_schedule_forms_every_pair():
    holds, job = convolve_halves(WEIGHTS["smooth"], Fraction(1), "paper")
    assert holds
    assert job.work.skipped == 0 < job.work.pairs


def loose_masses_dropped(bins):
    bins.loose[:] = 0


def loose_masses_taken_to_lie_first(bins):
    bins.loose[:, 1] = bins.loose[:, 0]


def loose_masses_taken_to_lie_last(bins):
    bins.loose[:, 0] = bins.loose[:, 1]


@pytest.mark.parametrize(
    "fault", [loose_masses_dropped, loose_masses_taken_to_lie_first, loose_masses_taken_to_lie_last]
)
def test_a_pair_that_is_not_charged_breaks_the_guarantee(monkeypatch, fault):
    real = Product.bins

    def faulty(*arguments):
        fault(bins := real(*arguments))
        return bins

    monkeypatch.setattr(Product, "bins", faulty)
    cases = [(weights, delta) for weights in WEIGHTS.values() for delta in (1, Fraction(1, 5))]
    assert not all(convolve_halves(weights, Fraction(delta))[0] for weights, delta in cases)
