"""The profiles: which series they hold, and how hard each case is measured."""

from collections.abc import Iterable
from dataclasses import dataclass, replace

from bench.cases import Case, Series
from bench.profiles import goal_cases, peer_cases, sweeps
from bench.profiles.goal_cases import HALMAN, PAPER, TUNED
from bench.profiles.sweeps import along

NESTED = ("headline", "sweeps", "full")  # each holds the one before, and can continue its run
_PUBLISHED = ("svv", "gkm", "rizzi-tomescu", "dyer")
_CURVE_EFFORT = 15


@dataclass(frozen=True)
class Profile:
    name: str
    series: list[Series]
    repeat_seconds: float  # what repeating one long case may spend
    check_seconds: float  # what the check of one case may spend


def _prior_art(task: str, methods: Iterable[str], sizes: Iterable[int]) -> list[Series]:
    """Like with like: exact integers in Python, one thread, the same question."""
    percent = 40 if task == "count" else 0
    ours = [replace(c, task=task, backend="gmpy2", percent=percent) for c in (HALMAN, TUNED)]
    theirs = [Case(task, "uniform", eps="1", method=name, percent=percent) for name in methods]
    return along(f"prior-{task}s", ours + theirs, "n", sizes, 5, effort=3)


def _baseline() -> list[Series]:
    """Halman's 2016 scheme for bounded items beside §5, which improves on it."""
    theirs = Case("curve", "short", 10, "1", "halman-2016", bound=255)
    ours = [
        replace(theirs, method=c.method, backend="gmpy2", schedule=c.schedule)
        for c in (HALMAN, TUNED)
    ]
    return [
        *along("prior-bounded", [*ours, theirs], "n", (6, 9, 13, 18, 26), 5, effort=3),
        *along("prior-bounded", [*ours, theirs], "log U", (4, 6, 9, 13, 18), 5, effort=3),
    ]


def _full() -> list[Series]:
    families = [
        replace(case, family=family)
        for family in ("log-uniform", "lumpy", "small")
        for case in (HALMAN, TUNED)
    ]
    cores = {"repeats": 2, "alone": True, "effort": 60}
    return [
        *sweeps.headline(),
        *sweeps.other_axes(),
        *along("cores", (HALMAN, TUNED), "n", (512, 1024, 2048), 60, **cores),
        *along("cores", [PAPER], "n", (256, 1024), 60, **cores),
        *goal_cases.full_series(),
        *peer_cases.full_series(),
        *along("families", families, "n", (128, 256, 512), 10, effort=3),
        *_prior_art("curve", ("svv", "rizzi-tomescu"), (16, 32, 64, 128)),
        *_prior_art("count", _PUBLISHED, (16, 32, 64, 128)),
        *_baseline(),
    ]


def _quick() -> list[Series]:
    bounded = replace(TUNED, family="narrow", n=48)
    how = {"repeats": 2, "effort": _CURVE_EFFORT}
    series = [
        *along("n", (HALMAN, TUNED, PAPER), "n", (128, 256, 512, 1024), 10, **how),
        *along("eps", [replace(TUNED, n=512)], "1/ε", ("1", "0.5", "0.25", "0.125"), 5, **how),
        *along("bounded-U", [bounded], "log U", (8, 16, 24, 32), 5, **how),
        *_prior_art("count", _PUBLISHED, (32, 64)),
        *goal_cases.quick_series(),
    ]
    return [replace(each, alone=True) for each in series]  # so that `compare` sees their memory


PROFILES = {
    profile.name: profile
    for profile in (
        Profile("quick", _quick(), repeat_seconds=2, check_seconds=0.5),
        Profile("headline", sweeps.headline(), 0, 1),
        Profile("sweeps", sweeps.headline() + sweeps.other_axes(), 0, 1),
        Profile("full", _full(), repeat_seconds=6, check_seconds=1),
    )
}
