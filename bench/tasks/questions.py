"""The questions beyond a plain count: seeded data, the public call, and a check of its answer.

Where a table of `tallies` reaches, it settles the answer. Beyond that a simulation can refute an
answer and never proves one, so the best finding there is `unchecked`.
"""

import math
from collections.abc import Callable
from dataclasses import dataclass
from fractions import Fraction
from typing import Any

import numpy as np

import fptas
from bench.cases import Case
from bench.inputs.families import Array, generate, generator
from bench.tasks import tallies
from bench.tasks.judging import judged_share
from verify.finding import Finding, violated

Data = tuple[Any, ...]
DRAWS = 1000  # of a `sample` case
_DEVIATIONS = 6  # an answer this many standard errors from a simulation is refuted
_SIMULATED_VALUES, _FEWEST_TRIALS, _MOST_TRIALS = 10**8, 500, 10_000
_MOST_MEANS, _MOST_RANKS, _MOST_VOTERS, _MOST_QUOTA = 22, 300, 1000, 10**6  # a few seconds each

FAMILIES = {
    "groups": "two groups of n Gaussian floats",
    "loans": "log-normal losses, each with a chance of 0.5% to 5%",
    "events": "events of weight 1, each with a chance of its own",
    "voters": "voters with weights to 1,000",
    "shares": "voters with uniform 20-bit weights",
    "holders": "holders of whom 17 dominate",
}


def _groups(case: Case) -> Data:
    random = generator(case)  # the means differ by two standard errors: a telling p-value
    return random.normal(-2 * (2 / case.n) ** 0.5, 1, case.n), random.normal(0, 1, case.n)


def _events(case: Case) -> Data:
    """Weights, a threshold four deviations above the mean, and the chances."""
    random = generator(case)
    if case.family == "events":
        weights, chances = np.ones(case.n, np.int64), random.uniform(0.05, 0.95, case.n)
    else:
        weights = 1 + (10**5 * random.lognormal(0, 1, case.n)).astype(np.int64)
        chances = random.uniform(0.005, 0.05, case.n)
    deviation = math.sqrt(chances * (1 - chances) @ weights.astype(float) ** 2)
    return weights, int(chances @ weights + 4 * deviation), chances


def _voters(case: Case) -> Data:
    random = generator(case)
    weights = random.randint(1, 1001 if case.family == "voters" else 1 << 20, case.n, np.int64)
    if case.family == "holders":
        weights[:17] = random.randint(10**8, 10**9, 17)  # the rest still decide some coalitions
    return weights, sum(weights.tolist()) // 2 + 1


def _items(case: Case) -> Data:
    instance = generate(case)
    return instance.weights, instance.capacity


def _test(ranks: bool) -> Callable[..., Any]:
    def ask(data: Data, **how: Any) -> tuple[Fraction, Fraction]:
        found = fptas.two_sample_test(*data, alternative="less", ranks=ranks, **how)
        return found.lower, found.upper

    return ask


def _tail(data: Data, **how: Any) -> tuple[Fraction, Fraction]:
    found = fptas.probability(*data, sense="ge", **how)
    return found.lower, found.upper


def _indices(data: Data, **how: Any) -> tuple[Array, Array]:
    found = fptas.banzhaf(*data, **how)
    return found.lower, found.upper


def _draws(data: Data, **_: Any) -> Array:
    return fptas.sample(data[0], data[1], DRAWS, seed=0)


def _open(evidence: str) -> Finding:
    return Finding("unchecked", evidence, cause="no reference reaches this question at this size")


def _simulated(answer: Any, eps: Fraction, size: int, trial: Callable[[], float]) -> Finding:
    """`trial` has the answer as its mean, and draws `size` random values."""
    lower, upper = answer
    if not 0 <= lower <= upper <= (1 + eps) * lower:
        return violated("the answer is not an enclosure of relative width ε")
    trials = min(_SIMULATED_VALUES // size, _MOST_TRIALS)
    if trials < _FEWEST_TRIALS:
        return _open("its width only: too large to simulate")
    values = np.array([trial() for _ in range(trials)])
    step = (values.max() or 1) / trials  # a rare event may never have come up
    mean, error = values.mean(), max(values.std() / math.sqrt(trials), step)
    if not lower - _DEVIATIONS * error <= mean <= upper + _DEVIATIONS * error:
        return violated(f"{float(upper):.4g} is far from {mean:.4g}, which a simulation gives")
    return _open(f"consistent with {trials:,} random trials, which prove nothing")


def _check_test(ranks: bool) -> Callable[[Data, Any, Fraction], Finding]:
    def check(data: Data, answer: Any, eps: Fraction) -> Finding:
        if ranks and len(data[0]) <= _MOST_RANKS:
            return judged_share(tallies.ranks_p_value(*data), "a table of rank sums", answer, eps)
        if not ranks and len(data[0]) <= _MOST_MEANS:
            return judged_share(tallies.means_p_value(*data), "enumeration by halves", answer, eps)
        pooled, size, random = np.concatenate(data), len(data[0]), np.random.default_rng(0)
        pooled = pooled.argsort().argsort() if ranks else pooled  # the floats have no ties
        seen = pooled[:size].sum() + 1e-9
        return _simulated(
            answer, eps, len(pooled), lambda: random.permutation(pooled)[:size].sum() <= seen
        )

    return check


def _check_tail(data: Data, answer: Any, eps: Fraction) -> Finding:
    weights, threshold, chances = data
    if (weights == 1).all():
        reference = tallies.tail_chance(chances, threshold)
        return judged_share(reference, "direct convolution of the chances", answer, eps)
    # By importance sampling, with the chances tilted so that the threshold is about typical.
    sizes, random = weights.astype(float), np.random.default_rng(0)
    tilt = (threshold - chances @ sizes) / (chances * (1 - chances) @ sizes**2) / 1.3
    factors = 1 - chances + chances * np.exp(tilt * sizes)
    tilted, log_scale = 1 - (1 - chances) / factors, np.log(factors).sum()

    def trial() -> float:
        total = sizes @ (random.random(len(sizes)) < tilted)
        return math.exp(log_scale - tilt * total) if total >= threshold else 0.0

    return _simulated(answer, eps, len(sizes), trial)


def _check_indices(data: Data, answer: Any, eps: Fraction) -> Finding:
    if len(data[0]) <= _MOST_VOTERS and data[1] <= _MOST_QUOTA:
        voters = zip(tallies.banzhaf_indices(*data), zip(*answer, strict=True), strict=True)
        source = "a table of each voter's swings"
        findings = (judged_share(known, source, ends, eps) for known, ends in voters)
        return min(findings, key=lambda f: (f.status != "violated", f.status == "passed", f.proved))
    lower, upper = (end[data[0].argsort()] for end in answer)
    if not math.fsum(lower) <= 1 <= math.fsum(upper):
        return violated("the indices do not add up to 1")
    if (np.maximum.accumulate(lower) > upper).any():
        return violated("a lighter voter has more power than a heavier one")
    return _open("the indices add up to 1 and grow with the weight")


def _check_draws(data: Data, answer: Any, _: Fraction) -> Finding:
    weights, capacity = data
    whole = answer.shape == (DRAWS, len(weights)) and np.isin(answer, (0, 1)).all()
    if not whole or int((answer.astype(np.int64) @ weights).max()) > capacity:
        return violated("a draw is not a solution")
    return _open("every draw is a solution; uniformity is not checked here")


@dataclass(frozen=True)
class Question:
    call: str
    pose: Callable[[Case], Data]
    ask: Callable[..., Any]  # takes the data, and `eps` and `timeout` by name
    check: Callable[[Data, Any, Fraction], Finding]


QUESTIONS = {
    "means": Question("two_sample_test", _groups, _test(False), _check_test(False)),
    "ranks": Question("two_sample_test(ranks=True)", _groups, _test(True), _check_test(True)),
    "probability": Question("probability", _events, _tail, _check_tail),
    "banzhaf": Question("banzhaf", _voters, _indices, _check_indices),
    "sample": Question("sample", _items, _draws, _check_draws),
}
