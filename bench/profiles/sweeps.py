"""The sweeps behind the verdicts: whole curves on one pinned thread, timed side by side.

Each range starts where its axis bites: the functions are sparsified, §4 convolves, and fixed
costs are small. Each that gives a verdict has at least eight sizes over a factor of 8. No case
belongs to two groups, since only the times within one group can be compared.
"""

from collections.abc import Iterable
from dataclasses import replace
from typing import Any

from bench.cases import STEPS, Case, Series

HALMAN = Case("curve", "uniform", eps="1", method="halman", backend="compiled", threads=1)
TUNED = replace(HALMAN, method="gmw", schedule="tuned")
PAPER = replace(TUNED, schedule="paper")
# Sizes follow n/ln(1+ε), so this ε brings the asymptotic range within Python's reach. It is an
# instrument, and no setting for users.
LARGE_EPS = str(2**24)
IN_N = ("n", "n-gmpy2")  # the groups that set §4 beside §3 along n

_LIMIT = 120
_EFFORT = 60  # a check at every x reads the whole curve, and builds a finer one
# The paper's tree deepens whenever n·ε grows by 4, so each size has a partner 4 times as large.
# Along ε the tuned tree has so few leaves that it moves in the same steps.
_PERIOD = 4
_IN_PHASE: dict[str, Any] = {"period": _PERIOD, "decides": True}
_EPS = ("1", "0.8", "0.64", "0.5", "0.25", "0.2", "0.16", "0.125")
# Near ε = 1 sizes bend with 1/ln(1+ε), which the rule can mistake for a steepening of §3.
_FINER_EPS = ("0.25", "0.2", "0.16", "0.125", "0.0625", "0.05", "0.04", "0.03125")


def along(
    group: str, bases: Iterable[Case], axis: str, values: Iterable[Any], limit: float, **more: Any
) -> list[Series]:
    """A series for each base. The values are of n, of ε, or of log₂ U."""

    def at(base: Case, value: Any) -> Case:
        if axis == "log U":
            return replace(base, bound=1 << value)
        return replace(base, n=value) if axis == "n" else replace(base, eps=value)

    return [
        Series(group, tuple(at(base, value) for value in values), limit, axis, **more)
        for base in bases
    ]


def _sweep(
    group: str, bases: Iterable[Case], axis: str, values: Iterable[Any], rounds: int, **more: Any
) -> list[Series]:
    return along(group, bases, axis, values, _LIMIT, repeats=rounds - 1, effort=_EFFORT, **more)


def _paired(*sizes: int) -> tuple[int, ...]:
    return (*sizes, *(_PERIOD * size for size in sizes))


def headline() -> list[Series]:
    compiled = (320, 360, 400, 450, 512, 570, 640, 800, 1024, 1280, 1600, 2048, 2560)
    reference = (160, 200, 256, 320, 400, 512, 640, 800, 1024, 1280)
    halman, tuned = (replace(base, backend="gmpy2", eps=LARGE_EPS) for base in (HALMAN, TUNED))
    # The paper's schedule gains nothing from an ε above 1, so Python takes it only this far.
    exact = [replace(base, backend="gmpy2") for base in (HALMAN, PAPER)]
    steps = [HALMAN, PAPER, *(replace(TUNED, schedule=name) for name in STEPS), TUNED]
    return [
        *_sweep("n", [HALMAN], "n", compiled, 3, decides=True),
        *_sweep("n", [PAPER], "n", _paired(320, 400, 512, 640), 3, **_IN_PHASE),
        *_sweep("n", [TUNED], "n", compiled, 3),
        # §3's time bends upwards from n ≈ 450, so its own fit takes the largest factor of 8.
        *_sweep("n", [halman], "n", (*reference, 1600), 3, fit_from=200),
        *_sweep("n", [tuned], "n", reference, 3),
        *_sweep("n-gmpy2", exact[:1], "n", _paired(32, 40, 50, 64), 3),
        *_sweep("n-gmpy2", exact[1:], "n", _paired(32, 40, 50, 64), 3, period=_PERIOD),
        *_sweep("steps", steps, "n", _paired(480), 3),
    ]


def other_axes() -> list[Series]:
    return [
        *_sweep("eps", [replace(HALMAN, n=256)], "1/ε", _FINER_EPS, 6, decides=True),
        *_sweep("eps", [replace(TUNED, n=768)], "1/ε", _EPS, 6, period=_PERIOD),
        *_sweep("paper", [replace(PAPER, n=256)], "1/ε", _EPS, 3, **_IN_PHASE),
        *_bounded(),
    ]


def _bounded() -> list[Series]:
    halman, tuned, paper = (  # with such a bound, insertion is by §5.1's events
        replace(base, family="narrow", bound=255) for base in (HALMAN, TUNED, PAPER)
    )
    sizes, bits = (16, 24, 32, 40, 48, 64, 96, 128), (7, 10, 14, 19, 24, 30, 36, 42, 49, 56)
    paired = _paired(12, 16, 24, 32)  # with leaves of equal size

    def long(base: Case, n: int) -> list[Case]:
        return [replace(base, family="long", n=n)]

    return [
        *_sweep("bounded-n", [halman], "n", sizes, 6, decides=True),
        *_sweep("bounded-n", [tuned], "n", sizes, 6),
        *_sweep("bounded-n", [paper], "n", paired, 6, **_IN_PHASE),
        *_sweep("bounded-eps", [replace(halman, n=28)], "1/ε", _EPS, 6, decides=True),
        *_sweep("bounded-eps", [replace(tuned, n=80)], "1/ε", _EPS, 6, period=_PERIOD),
        *_sweep("bounded-eps", [replace(paper, n=40)], "1/ε", _EPS, 6, **_IN_PHASE),
        *_sweep("bounded-U", long(halman, 24), "log U", bits, 6, decides=True),
        *_sweep("bounded-U", long(tuned, 24), "log U", bits, 6),
        *_sweep("bounded-U", long(paper, 16), "log U", bits, 6, decides=True),
    ]
