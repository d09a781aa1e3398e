"""Several pieces of work side by side on one core, each in a process of its own.

A shared machine changes its speed by half from one second to the next. Work that takes short turns
over the same stretch of time meets the same mix of speeds, so its CPU times can be compared.
"""

import multiprocessing
import sys
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from multiprocessing.process import BaseProcess
from time import monotonic

import psutil

from bench.cases import Case

AVAILABLE = sys.platform == "linux"  # macOS can fork too, but not safely once NumPy is loaded
# Seconds: short beside a change of speed, and long beside refilling the processor's cache.
_TURN = 0.015


@dataclass(frozen=True)
class Party:
    work: Callable[[], object]
    share: float  # the seconds that it is expected to need; a wrong guess only adds noise
    limit: float  # seconds of turns, after which it is killed


@dataclass
class _Seat:
    party: Party
    process: BaseProcess
    control: psutil.Process
    used: float = 0
    overran: bool = False


def takes_turns(case: Case) -> bool:
    """Whether it is timed side by side with the rest of its group."""
    return case.pinned and AVAILABLE


def take_turns(parties: Sequence[Party]) -> list[int | None]:
    """Paced so that all end at about the same time. Gives each exit code, or None past a limit."""
    seats: list[_Seat] = []
    try:
        seats.extend(map(_seat, parties))
        while waiting := [seat for seat in seats if seat.process.exitcode is None]:
            _turn(min(waiting, key=lambda seat: (seat.used + _TURN / 2) / seat.party.share))
    finally:
        for seat in seats:
            seat.process.kill()  # at exit, Python would wait forever for a suspended one
    return [None if seat.overran else seat.process.exitcode for seat in seats]


def _seat(party: Party) -> _Seat:
    process = multiprocessing.get_context("fork").Process(target=party.work)
    process.start()
    control = psutil.Process(process.pid)  # even if it has ended, since nothing has reaped it
    control.suspend()
    return _Seat(party, process, control)


def _turn(seat: _Seat) -> None:
    start = monotonic()
    seat.control.resume()
    seat.process.join(_TURN)
    seat.used += monotonic() - start
    if seat.process.exitcode is not None:
        return
    if seat.used <= seat.party.limit:
        seat.control.suspend()
        return
    seat.overran = True
    seat.process.kill()
    seat.process.join()
