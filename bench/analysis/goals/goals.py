"""The list of targets. Lines on §3 and §4 are for whole curves of 40-bit weights at ε = 1."""

from collections.abc import Iterator
from dataclasses import replace
from functools import partial

from bench.analysis.goals import figures
from bench.analysis.goals.scoring import Target
from bench.profiles import goal_cases as cases
from bench.profiles.goal_cases import HALMAN, TUNED
from bench.tasks.peers import PEERS

ABOUT = 1.25  # "about x" allows this many times x
FEW_SECONDS = 5
PACKAGES = ("two-sample", "mannwhitneyu", "power-bdd", "fast-poibin")  # that we set out to beat


def _curves() -> Iterator[Target]:
    yield Target(
        "Compiled §3: exponent of time over n ≥ 512",
        "",
        partial(figures.exponent, HALMAN),
        3.15,
        2.85,
    )
    yield Target(
        "Compiled tuned §4: exponent of time over n ≥ 512",
        "",
        partial(figures.exponent, TUNED),
        2.6,
    )
    speed_up = partial(figures.ratio, cases.REFERENCE, replace(HALMAN, n=256))
    yield Target("Compiled §3 faster than gmpy2 §3, n = 256", "×", speed_up, least=30)
    for n, least in ((1024, 3), (2048, 4.5)):
        speed_up = partial(figures.ratio, replace(HALMAN, n=n), replace(TUNED, n=n))
        yield Target(
            f"Compiled tuned §4 faster than compiled §3, n = {n}", "×", speed_up, least=least
        )
    memory = partial(figures.megabytes, replace(TUNED, n=2048))
    yield Target("Compiled tuned §4: peak memory, n = 2048", "MB", memory, 500)
    pace = partial(figures.nanoseconds_a_point, replace(HALMAN, n=1024))
    yield Target("Compiled §3: time for a point, n = 1024 (about 7 ns)", "ns", pace, 7 * ABOUT)


def _commands() -> Iterator[Target]:
    start_up = partial(figures.seconds, cases.START_UP)
    yield Target("`fptas count` on 20 items, with start-up", "s", start_up, 0.5)
    for what, folder, most in (("public 0/1 inequality", "", 10), ("kplib file", "kplib/", 1)):
        slowest = partial(figures.slowest_file, folder)
        yield Target(f"The slowest {what} at ε = 0.01, with start-up", "s", slowest, most)
    fewer, more = cases.READS
    yield Target("Reading a CSV of 10^6 rows", "s", partial(figures.seconds, more), FEW_SECONDS)
    for what, growth in (
        ("time", partial(figures.ratio, more, fewer)),
        ("added memory", figures.memory_growth),
    ):
        yield Target(f"CSV: {what} of 10^6 rows over 10^5 (about 10×)", "×", growth, 10 * ABOUT)
    checking = partial(figures.seconds, cases.CERTIFICATE)
    yield Target("Checking the certificate of 10^4 items at ε = 1e-3", "s", checking, 60)


def _fourier() -> Iterator[Target]:
    for percent in cases.PERCENTS:
        small, large, huge = (cases.fourier(n, percent) for n in (1000, 10**6, 10**7))
        at = f"Fourier, C = {percent}%"
        what = f"{at}: 1,000 items at ε = 1e-3 (about 20 ms)"
        yield Target(what, "s", partial(figures.seconds, small), 0.02 * ABOUT)
        what = f"{at}: 10^6 items at ε = 1e-6, over `numpy.exp(1j*x)` on 10^6 doubles"
        yield Target(what, "×", partial(figures.ratio, large, cases.YARDSTICK), 120)
        yield Target(
            f"{at}: peak memory for 10^6 items", "MB", partial(figures.megabytes, large), 1000
        )
        yield Target(f"{at}: 10^7 items over 10^6", "×", partial(figures.ratio, huge, large), 12)
    speed_up = partial(figures.ratio, cases.KPLIB_EXACT, cases.KPLIB_FOURIER)
    what = "Fourier at ε = 1e-6 faster than the exact count, on kplib's `uncorrelated-1000.kp`"
    yield Target(what, "×", speed_up, least=100)
    what = "Sign-flip test on 100,000 Gaussian floats at ε = 1e-4"
    yield Target(what, "s", partial(figures.seconds, cases.SIGN_FLIP), FEW_SECONDS)


def _fallback() -> Iterator[Target]:
    for auto, most in zip(cases.LUMPY, (5, 20), strict=True):
        at = f"Lumpy weights, {auto.n:,} items at ε = {auto.eps}"
        what = f"{at}: `auto` (about {most} s)"
        yield Target(what, "s", partial(figures.seconds, auto), most * ABOUT)
        what = f"{at}: `auto` over the best single method"
        yield Target(what, "×", partial(figures.against_best, auto), 1.5)


def _tuning() -> Iterator[Target]:
    what = "One thread: tuned §4 faster than §3, n = 4096"
    yield Target(what, "×", partial(figures.ratio, cases.LEAD[0], cases.LEAD[1]), least=7.5)
    for wide in cases.WIDE:
        what = f"Compiled {wide.algorithm}: 100-bit weights over 40-bit ones, n = {wide.n}"
        yield Target(what, "×", partial(figures.ratio, wide, replace(wide, family="uniform")), 3)
    what = "Fourier curve of 1,000 weights at ε = 0.01, over compiled §3 at n = 1024 and ε = 1"
    cost = partial(figures.ratio, cases.FOURIER_CURVES[0], replace(HALMAN, n=1024))
    yield Target(what, "×", cost, 1)
    what = "Fourier curve: 10,000 weights over 1,000, for each step of output (about 1×)"
    yield Target(what, "×", figures.over_output_growth, ABOUT)


def _real_data() -> Iterator[Target]:
    for eps in cases.PROMISED_EPS:
        what = f"Lumpy grid at ε = {eps}: cells with no answer in {cases.GRID_SECONDS} s"
        yield Target(what, "", partial(figures.unanswered_cells, eps), 0)
    what = "A million floats over a million integers"
    yield Target(what, "×", partial(figures.ratio, cases.FLOATS, cases.INTEGERS), 3)
    for name, (fewer, more) in cases.FORMATS.items():
        what = f"Reading {name}: {more.n:,} rows over {fewer.n:,} (about 10×)"
        yield Target(what, "×", partial(figures.ratio, more, fewer), 10 * ABOUT)


def _questions() -> Iterator[Target]:
    for what, case in cases.QUESTIONS.items():
        yield Target(what, "s", partial(figures.seconds, case), FEW_SECONDS)
    for name in PACKAGES:
        what = f"Faster than {PEERS[name].label} at the largest size that it finishes"
        yield Target(what, "×", partial(figures.lead_over, name), least=1)


TARGETS = tuple(
    target
    for part in (_curves, _tuning, _commands, _fourier, _fallback, _real_data, _questions)
    for target in part()
)
