"""The table of methods. `count`, the commands, verification and benchmarks all read it."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import partial
from typing import Protocol

from fptas.model.contract import (
    Cost,
    Encloses,
    EnclosesRanges,
    Enclosure,
    Estimates,
    MakesCurves,
    Options,
    Steps,
)
from fptas.model.items import Items
from fptas.model.job import Job

BACKENDS = ("gmpy2", "compiled")
SCHEDULES = ("tuned", "paper")


@dataclass(frozen=True)
class Method:
    """One row. Each loader imports the method on first use, and is None for what it cannot do."""

    name: str
    summary: str
    counts: Callable[[], Encloses]
    estimates: Callable[[], Estimates] | None = None
    curves: Callable[[], MakesCurves] | None = None
    ranges: Callable[[], EnclosesRanges] | None = None
    backends: tuple[str, ...] = ()  # empty where there is no choice
    schedules: tuple[str, ...] = ()
    bounded: bool = True  # takes bounds above 1
    probabilistic: bool = False
    family: str | None = None  # methods of one family share code, and cannot check each other

    @property
    def curve(self) -> bool:
        return self.curves is not None

    @property
    def may_give_up(self) -> bool:
        """A method that cannot tell its cost limits itself, and raises `GaveUpError`."""
        return self.estimates is None

    def enclose(self, items: Items, capacity: int, options: Options, job: Job) -> Enclosure:
        job.tally.methods.add(self.name)
        return self.counts().enclose(items, capacity, options, job)

    def enclose_range(
        self, items: Items, low: int, high: int, options: Options, job: Job
    ) -> Enclosure:
        assert self.ranges
        job.tally.methods.add(self.name)
        return self.ranges().enclose_range(items, low, high, options, job)

    def steps(self, items: Items, options: Options, job: Job) -> Steps:
        assert self.curves
        job.tally.methods.add(self.name)
        return self.curves().curve(items, options, job)

    def estimate(self, items: Items, capacity: int | None, options: Options) -> Cost:
        assert self.estimates
        return self.estimates().estimate(items, capacity, options)


class _PricedCurves(Estimates, MakesCurves, Protocol): ...


class _Unpriced(MakesCurves, EnclosesRanges, Protocol): ...


class _Complete(_PricedCurves, EnclosesRanges, Protocol): ...


def _exact() -> _Complete:
    from fptas.methods import exact

    return exact


def _paper(divide: bool) -> _PricedCurves:
    from fptas.methods.paper.run import Algorithm

    return Algorithm(divide)


def _fourier() -> _Unpriced:
    from fptas.methods.fourier import method

    return method


def _svv() -> _PricedCurves:
    from fptas.methods.prior_art import svv

    return svv


def _gkm() -> Estimates:
    from fptas.methods.prior_art import gkm

    return gkm


def _rizzi_tomescu() -> _PricedCurves:
    from fptas.methods.prior_art import rizzi_tomescu

    return rizzi_tomescu


def _halman_2016() -> _PricedCurves:
    from fptas.methods.prior_art import halman_2016

    return halman_2016


def _dyer() -> Estimates:
    from fptas.methods.prior_art import dyer

    return dyer


def _paper_row(name: str, summary: str, divide: bool) -> Method:
    load = partial(_paper, divide)
    return Method(
        name, summary, load, load, load, backends=BACKENDS, schedules=SCHEDULES, family="paper"
    )


_prior_art = partial(Method, family="prior art")  # they all build on `prior_art.layers`

METHODS = {
    method.name: method
    for method in (
        Method("exact", "the cheapest exact counter", _exact, _exact, _exact, _exact),
        _paper_row("halman", "§3 and §5.1: one item at a time", divide=False),
        _paper_row("gmw", "§4 and §5.2: divide and convolve", divide=True),
        Method("fourier", "certified Fourier inversion", _fourier, None, _fourier, _fourier),
        _prior_art("svv", "Štefankovič, Vempala and Vigoda", _svv, _svv, _svv, bounded=False),
        _prior_art(
            "gkm", "Gopalan, Klivans and Meka's branching program", _gkm, _gkm, bounded=False
        ),
        _prior_art(
            "rizzi-tomescu",
            "Rizzi and Tomescu",
            counts=_rizzi_tomescu,
            estimates=_rizzi_tomescu,
            curves=_rizzi_tomescu,
            bounded=False,
        ),
        _prior_art(
            "halman-2016", "Halman's original scheme", _halman_2016, _halman_2016, _halman_2016
        ),
        _prior_art(
            "dyer", "Dyer's randomised scheme", _dyer, _dyer, bounded=False, probabilistic=True
        ),
    )
}
