"""A worker that times one batch after another, so that a round starts Python only once.

Each line of its input names a folder that holds a batch of requests. It leaves a reply in each
request's own folder, and answers with an empty line.
"""

import contextlib
import faulthandler
import gc
import math
import os
import pickle
import re
import sys
import time
from collections.abc import Iterator
from dataclasses import dataclass
from functools import partial
from pathlib import Path
from typing import Any

import psutil
import pyperf

from bench.measuring import turns
from bench.store import FAILED, GAVE_UP, OUT_OF_TIME
from bench.tasks.preparing import Outcome, Request, prepare
from fptas.suite.commands import replacing
from fptas.suite.problems import LimitError
from verify.digest import package_digest

REQUESTS, REPLY, WATCHDOG = "requests", "reply", "watchdog"
SHORT = 0.2  # seconds; below this a first execution is too cold to count
MIN_VALUE = 0.02  # seconds; a shorter case is looped
_MOST_VALUES, _ENOUGH = 3, 0.1  # a short case gets this many values, or this many seconds
_HANDING_OVER = 1  # seconds of turns past a limit, in which to write the reply
_UNDERESTIMATE = 20  # times as long as expected, which the further loops of a short case may take


@dataclass(frozen=True)
class Measurement:
    run: Any  # a pyperf.Run
    outcome: Outcome
    code: str
    peak_memory: int
    base_memory: int


Reply = Measurement | tuple[str, str]  # or a status, with its detail


def main() -> None:
    replies = os.fdopen(os.dup(sys.stdout.fileno()), "wb", buffering=0)
    os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
    package_digest()
    for line in sys.stdin.buffer:
        folder = Path(os.fsdecode(line.rstrip(b"\r\n")))
        requests: list[Request] = pickle.loads((folder / REQUESTS).read_bytes())
        if turns.takes_turns(requests[0].case):
            _reply_side_by_side(requests)
        else:
            for request in requests:
                _reply(request)
        replies.write(b"\n")


def _reply_side_by_side(requests: list[Request]) -> None:
    for request in requests:
        with contextlib.suppress(Exception):  # the case's own process meets it again, and replies
            prepare(request)  # every process then inherits the warm-up
    gc.freeze()
    parties = [
        turns.Party(
            partial(_reply, request),
            request.loops * request.expected,
            request.limit + _UNDERESTIMATE * (request.loops - 1) * request.expected + _HANDING_OVER,
        )
        for request in requests
    ]
    for request, code in zip(requests, turns.take_turns(parties), strict=True):
        if code is None:
            _leave(request, (OUT_OF_TIME, ""))
        elif code:
            _leave(request, (FAILED, f"its process ended with code {code}"))


def _reply(request: Request) -> None:
    reply: Reply
    try:
        reply = _measure(request)
    except TimeoutError:
        reply = OUT_OF_TIME, ""
    except (LimitError, MemoryError) as error:
        reply = GAVE_UP, str(error) or "out of memory"
    except Exception as error:
        reply = FAILED, f"{type(error).__name__}: {error}"
    _leave(request, reply)


def _leave(request: Request, reply: Reply) -> None:
    with replacing(request.scratch / REPLY) as draft, draft.open("wb") as file:
        pickle.dump(reply, file, pickle.HIGHEST_PROTOCOL)


@contextlib.contextmanager
def _watchdog(request: Request, loops: int) -> Iterator[None]:
    """A thread in C, so it also ends a solver that holds the interpreter."""
    with (request.scratch / WATCHDOG).open("w") as bark:
        faulthandler.dump_traceback_later(loops * request.limit + 0.25, file=bark, exit=True)
        try:
            yield
        finally:
            faulthandler.cancel_dump_traceback_later()


def _measure(request: Request) -> Measurement:
    work = prepare(request)
    clock = time.process_time if request.case.pinned else time.perf_counter
    latest: list[Outcome] = []

    def timed(loops: int) -> float:
        """Seconds for one loop."""
        # The watchdog goes by the wall clock, so a case that waits for turns is limited by those.
        waits = turns.takes_turns(request.case)
        with contextlib.nullcontext() if waits else _watchdog(request, loops):
            start = clock()
            for _ in range(loops):
                latest.clear()
                latest.append(work())
            return max(clock() - start, 1e-6) / loops  # a coarse clock may not have ticked

    gc.collect()
    gc.freeze()  # the collector must not bill this case for what earlier ones imported
    base_memory = psutil.Process().memory_info().rss
    loops = request.loops
    values, peak_memory = [seconds := timed(loops)], _peak_memory()
    if seconds > request.limit:
        raise TimeoutError
    if seconds < SHORT and loops == 1:
        loops = min(math.ceil(MIN_VALUE / seconds), 1000)
        values = [timed(loops) for _ in range(min(math.ceil(_ENOUGH / seconds), _MOST_VALUES))]
    about = {"unit": "second", "loops": loops, "clock": clock.__name__, "seed": str(request.seed)}
    # pyperf's Runner would pin the process to cores of its own choice, and raise its priority.
    run = pyperf.Run(values, metadata=about)
    return Measurement(run, latest[0], package_digest(), peak_memory, base_memory)


def _peak_memory() -> int:
    if sys.platform == "win32":
        return int(psutil.Process().memory_info().peak_wset)
    status = Path("/proc/self/status")  # on Linux, getrusage starts from the parent's peak
    if status.exists() and (found := re.search(r"VmHWM:\s*(\d+) kB", status.read_text())):
        return 1024 * int(found[1])
    import resource

    return resource.getrusage(resource.RUSAGE_SELF).ru_maxrss  # bytes, on macOS
