"""The cases behind the speed and memory targets. `bench.analysis.goals` judges them."""

from dataclasses import replace

from bench.cases import Case, Series
from bench.inputs import lumpy
from bench.inputs.writers import WRITERS
from bench.profiles import sweeps

# On all cores, as a user runs them.
HALMAN, TUNED, PAPER = (replace(c, threads=0) for c in (sweeps.HALMAN, sweeps.TUNED, sweeps.PAPER))
LARGE = 512  # exponents in n are held to their targets from here on
REFERENCE = replace(HALMAN, n=256, backend="gmpy2")

LEAD = tuple(replace(case, n=4096) for case in (sweeps.HALMAN, sweeps.TUNED))
WIDE = tuple(replace(case, family="wide", n=500) for case in (sweeps.HALMAN, sweeps.TUNED))
FOURIER_CURVES = tuple(Case("curve", "uniform", n, "0.01", "fourier") for n in (1000, 10**4))

START_UP = Case("command", "small", 20, "0.01", "auto", percent=50)
READS = tuple(Case("read", "uniform", n) for n in (10**5, 10**6))
FORMATS = {
    name: tuple(Case("read", "narrow", n, method=name) for n in (writer.rows // 10, writer.rows))
    for name, writer in WRITERS.items()
    if name != "csv"
}
YARDSTICK = Case("yardstick", n=10**6)
PERCENTS = (1, 25, 50)
SIGN_FLIP = Case("count", "gaussian", 10**5, "1e-4", "auto")
INTEGERS = Case("count", "uniform", 10**6, "0.01", "auto", percent=50)
FLOATS = replace(INTEGERS, family="floats")
CERTIFICATE = Case("certificate", "uniform", 10**4, "1e-3", "fourier", percent=25)
LUMPY = (Case("count", "lumpy", 200, "0.01", "auto"), Case("count", "lumpy", 1000, "0.1", "auto"))
KPLIB_FOURIER = Case("count", eps="1e-6", method="fourier", file="kplib/uncorrelated-1000.kp")
KPLIB_EXACT = replace(KPLIB_FOURIER, eps="0", method="exact")

GRID_SIZES, GRID_EPS, GRID_SECONDS = (60, 300, 3000, 10**5), ("1e-2", "1e-4", "1e-6"), 5
PROMISED_EPS = GRID_EPS[:2]

QUESTIONS = {
    "A two-sample test on 5,000 + 5,000 floats": Case("question", "groups", 5000, "1e-4", "means"),
    "A tail of 10^5 weighted events": Case("question", "loans", 10**5, "1e-4", "probability"),
    "All indices of 10^5 voters": Case("question", "shares", 10**5, "1e-3", "banzhaf"),
    "All indices of 384 holders, of whom 17 dominate": Case(
        "question", "holders", 384, "1e-3", "banzhaf"
    ),
    "1,000 samples of 3,000 long weights at a tenth of their total": Case(
        "question", "uniform", 3000, method="sample", percent=10
    ),
}


def fourier(n: int, percent: int) -> Case:
    return Case("count", "uniform", n, "1e-6" if n > 1000 else "1e-3", "fourier", percent=percent)


def rivals(auto: Case) -> tuple[Case, ...]:
    """Every single method that `auto` may choose."""
    return (
        replace(auto, method="gmw", backend="compiled", schedule="tuned"),
        replace(auto, method="halman", backend="compiled"),
        replace(auto, method="fourier"),
        replace(auto, method="exact"),
    )


def grid(eps: str) -> tuple[Case, ...]:
    return tuple(
        Case("count", kind, n, eps, "auto", place=place)
        for kind in lumpy.KINDS
        for n in GRID_SIZES
        for place in lumpy.PLACES
    )


def quick_series() -> list[Series]:
    small = [fourier(1000, percent) for percent in PERCENTS]
    cases = (REFERENCE, START_UP, READS[0], YARDSTICK, *small, fourier(10**6, 25))
    return [Series("targets", cases, 20, repeats=2)]


def full_series() -> list[Series]:
    backends = (REFERENCE, replace(REFERENCE, backend="compiled"))
    cases = (*backends, START_UP, YARDSTICK, SIGN_FLIP, CERTIFICATE, INTEGERS, FLOATS)
    ladders = [tuple(fourier(n, percent) for n in (1000, 10**6, 10**7)) for percent in PERCENTS]
    narrow = tuple(replace(case, family="uniform") for case in WIDE)
    return [
        Series("tuning", (*WIDE, *narrow), 60, repeats=2, effort=20),
        Series("tuning", LEAD, 300, repeats=0, effort=120),
        Series("curves", FOURIER_CURVES, 60, repeats=2, effort=3),
        Series("targets", cases, 90, repeats=2),
        Series("targets", READS, 90, repeats=2, alone=True),
        *(Series("fourier", ladder, 75, "n", repeats=2, alone=True) for ladder in ladders),
        *(Series("fallback", (auto, *rivals(auto)), 15, repeats=2) for auto in LUMPY),
        Series("questions", tuple(QUESTIONS.values()), 20, repeats=2),
        *(Series("readers", pair, 30, "n", repeats=2) for pair in FORMATS.values()),
        # Finest first: the certificate of one answer then settles the coarser ones too.
        *(
            Series(f"lumpy-{eps}", grid(eps), 1.05 * GRID_SECONDS, repeats=0, effort=0.3)
            for eps in reversed(GRID_EPS)
        ),
    ]
