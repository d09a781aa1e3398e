"""A pyperf worker that times one batch after another, so that a round starts Python only once.

Each line of its input names a folder that holds a batch of requests. It leaves a reply in each
request's own folder, and answers with an empty line.
"""

import contextlib
import faulthandler
import gc
import hashlib
import math
import os
import pickle
import re
import sys
import time
from collections.abc import Iterator
from dataclasses import dataclass
from functools import cache, partial
from itertools import count
from pathlib import Path
from typing import Any

import psutil
import pyperf

import fptas
import oracle
from bench.measuring import turns
from bench.store import FAILED, GAVE_UP, OUT_OF_TIME
from bench.tasks.preparing import Outcome, Request, prepare
from fptas.suite.commands import replacing
from fptas.suite.problems import LimitError

REQUESTS, REPLY, WATCHDOG = "requests", "reply", "watchdog"
SHORT = 0.2  # seconds; below this a first execution is too cold to count
MIN_VALUE = 0.02  # seconds; a shorter case is looped
_MOST_VALUES, _ENOUGH = 3, 0.1  # a short case gets this many values, or this many seconds
_HANDING_OVER = 1  # seconds of turns past a limit, in which to write the reply
_UNDERESTIMATE = 20  # times as long as expected, which the further loops of a short case may take
_NAMES = map(str, count())  # pyperf wants a new one each time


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
    runner = pyperf.Runner()
    runner.parse_args(["--worker", "--quiet", "--loops=1", "--warmups=0"])
    _code_digest()
    for line in sys.stdin.buffer:
        folder = Path(os.fsdecode(line.rstrip(b"\r\n")))
        requests: list[Request] = pickle.loads((folder / REQUESTS).read_bytes())
        if requests[0].case.takes_turns:
            _reply_side_by_side(runner, requests)
        else:
            for request in requests:
                _reply(runner, request)
        replies.write(b"\n")


def _reply_side_by_side(runner: Any, requests: list[Request]) -> None:
    for request in requests:
        with contextlib.suppress(Exception):  # the case's own process meets it again, and replies
            prepare(request)  # every process then inherits the warm-up
    gc.freeze()
    parties = [
        turns.Party(
            partial(_reply, runner, request),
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


def _reply(runner: Any, request: Request) -> None:
    reply: Reply
    try:
        reply = _measure(runner, request)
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


def _measure(runner: Any, request: Request) -> Measurement:
    work = prepare(request)
    clock = time.process_time if request.case.pinned else time.perf_counter
    latest: list[Outcome] = []

    def time_loops(loops: int) -> float:
        # The watchdog goes by the wall clock, so a case that waits for turns is limited by those.
        with contextlib.nullcontext() if request.case.takes_turns else _watchdog(request, loops):
            start = clock()
            for _ in range(loops):
                latest.clear()
                latest.append(work())
            return max(clock() - start, 1e-6)  # a coarse clock may not have ticked

    def timed(values: int, loops: int) -> Any:
        runner.args.values, runner.args.loops = values, loops
        return runner.bench_time_func(next(_NAMES), time_loops).get_runs()[0]

    gc.collect()
    gc.freeze()  # the collector must not bill this case for what earlier ones imported
    base_memory = psutil.Process().memory_info().rss
    run = timed(1, request.loops)
    [seconds], peak_memory = run.values, _peak_memory(run)
    if seconds > request.limit:
        raise TimeoutError
    if seconds < SHORT and request.loops == 1:
        loops = min(math.ceil(MIN_VALUE / seconds), 1000)
        run = timed(min(math.ceil(_ENOUGH / seconds), _MOST_VALUES), loops)
    return Measurement(run, latest[0], _code_digest(), peak_memory, base_memory)


def _peak_memory(run: Any) -> int:
    status = Path("/proc/self/status")  # on Linux, pyperf's figure starts from the parent's peak
    if status.exists() and (found := re.search(r"VmHWM:\s*(\d+) kB", status.read_text())):
        return 1024 * int(found[1])
    metadata = run.get_metadata()
    return int(metadata.get("mem_max_rss") or metadata.get("mem_peak_pagefile_usage", 0))


@cache
def _code_digest() -> str:
    """Of the source that this process imported, which is the one that it times."""
    digest = hashlib.sha256()
    for package in (fptas, oracle):
        for path in sorted(Path(package.__path__[0]).rglob("*.py")):
            digest.update(path.read_bytes())
    return digest.hexdigest()[:8]
