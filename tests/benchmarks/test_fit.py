import math
import random

import pytest

from bench.analysis.fit import (
    CONTRADICTED,
    INCONCLUSIVE,
    SUPPORTED,
    combine,
    crossover,
    fit_power,
    judge,
    local_slopes,
)

SIZES = (512, 724, 1024, 1448, 2048, 2896, 4096)


def sampled(law, noise=0.0, seed=0, sizes=SIZES):
    draw = random.Random(seed)
    return [(n, law(n) * math.exp(draw.gauss(0, noise))) for n in sizes]


@pytest.mark.parametrize("exponent", [0, 1, 2.5, 3])
def test_an_exact_power_is_recovered(exponent):
    fit = fit_power(sampled(lambda n: 7 * n**exponent))
    assert [fit.low, fit.exponent, fit.high, fit.last_slope] == pytest.approx(
        [exponent] * 4, abs=1e-6
    )


def test_the_interval_covers_the_true_exponent_95_times_in_100():
    fits = [fit_power(sampled(lambda n: n**2.5, 0.1, seed)) for seed in range(600)]
    assert 0.92 < sum(fit.low <= 2.5 <= fit.high for fit in fits) / len(fits) < 0.98


def test_the_interval_covers_slopes_that_vary_from_round_to_round():
    draw, covered, blind = random.Random(0), 0, 0
    for _ in range(300):
        slopes = [draw.gauss(2.5, 0.1) for _ in range(4)]
        rounds = [[(n, n**slope) for n in SIZES] for slope in slopes]
        middle = [(n, n ** (sum(slopes) / 4)) for n in SIZES]
        fit, alone = fit_power(middle, rounds), fit_power(middle)
        covered += fit.low <= 2.5 <= fit.high
        blind += alone.low <= 2.5 <= alone.high
    assert (0.91 < covered / 300 < 0.99, blind) == (True, 0)


def test_a_sawtooth_is_fitted_at_equal_phases():
    def law(n):
        return n**1.5 * 3 ** (math.log(n, 4) % 1)

    points = sampled(law, sizes=(160, 200, 250, 320, 640, 800, 1000, 1280))
    fit = fit_power(points, period=4)
    assert [fit.low, fit.high, fit.last_slope] == pytest.approx([1.5] * 3)
    assert fit_power(points).margin > 0.2
    assert fit_power(points[:5], period=4) is None


@pytest.mark.parametrize(
    ("law", "noise", "expected"),
    [
        (lambda n: n**2.5, 0.02, (SUPPORTED, "")),
        (lambda n: n**2, 0.02, (SUPPORTED, "")),  # an upper bound need not be tight
        (lambda n: n**3, 0.02, (CONTRADICTED, "")),
        (lambda n: n**2.8, 0.02, (CONTRADICTED, "")),
        (lambda n: 1.01**n, 0, (CONTRADICTED, "")),
        (lambda n: n**2.6, 0.5, (INCONCLUSIVE, "the interval is too wide")),
        (lambda n: n**3 + 1500**3, 0, (INCONCLUSIVE, "steeper at the largest sizes")),
        (
            lambda n: min(n**4, n**2.5 * 2048**1.5),
            0,
            (INCONCLUSIVE, "too steep, but still flattening"),
        ),
    ],
)
def test_verdicts_on_a_bound_of_two_and_a_half(law, noise, expected):
    assert judge(fit_power(sampled(law, noise)), 2.5) == expected


@pytest.mark.parametrize("sizes", [(), (8, 64), (8, 64, 512), (100, 110, 120, 130)])
def test_little_data_settles_nothing(sizes):
    for exponent in (1, 9):
        assert judge(fit_power([(n, n**exponent) for n in sizes]), 2.5)[0] == INCONCLUSIVE


def test_local_slopes_show_the_asymptote_arriving():
    slopes = [s for _, s in local_slopes([(2**k, 8**k + 10**4) for k in range(1, 12)])]
    assert slopes == sorted(slopes)
    assert slopes[0] < 0.1
    assert slopes[-1] == pytest.approx(3, abs=0.01)


def test_verdicts_combine_pessimistically():
    assert combine([SUPPORTED, SUPPORTED]) == SUPPORTED
    assert combine([SUPPORTED, INCONCLUSIVE]) == combine([]) == INCONCLUSIVE
    assert combine([SUPPORTED, CONTRADICTED, INCONCLUSIVE]) == CONTRADICTED


@pytest.mark.parametrize(
    ("law", "kind", "x"),
    [
        (lambda n: n**2.5 * 900**0.5, "measured", 900),
        (lambda n: n**2.5 * 50_000**0.5, "extrapolated", 50_000),
        (lambda n: n**2.5, "always", 512),
        (lambda n: 2 * n**3.1, "never", 4096),
        (lambda n: 100 * n**2.99, "never", 4096),
        (lambda n: n**3.5 / 900**0.5, "never", 4096),  # an early lead that is lost
    ],
)
def test_crossovers_with_a_cubic(law, kind, x):
    found = crossover(sampled(law), sampled(lambda n: n**3))
    assert (found.kind, found.x) == (kind, pytest.approx(x))
