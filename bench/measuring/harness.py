"""Time cases in a worker process, and replace the worker when a case ends it."""

import contextlib
import os
import pickle
import queue
import re
import subprocess
import tempfile
import threading
import time
from collections.abc import Mapping, Sequence
from typing import IO, Any

import pyperf

from bench import processes
from bench.measuring.worker import REPLY, REQUESTS, WATCHDOG, Measurement
from bench.store import FAILED, OUT_OF_TIME
from bench.tasks.preparing import Request

_SETUP_ALLOWANCE = 300  # seconds for each batch, outside its timings

# Everything else that pyperf collects names the machine or its paths, or repeats `Run.machine`.
_KEPT_METADATA = (
    "clock",
    "cpu_affinity",
    "cpu_count",
    "cpu_model_name",
    "date",
    "load_avg_1min",
    "loops",
    "perf_version",
    "python_implementation",
    "python_version",
    "seed",
    "unit",
)


def _without_paths(message: str) -> str:
    """A message may quote a path, and records are published."""
    return re.sub(r"(?<![\w.])(?:[A-Za-z]:)?(?:[/\\][^\s/\\'\"]+){2,}", "…", message)


class Unfinished:
    def __init__(self, status: str, detail: str) -> None:
        self.status, self.detail = status, _without_paths(detail)


class Harness:
    """Holds at most one worker, started on demand. Close it after each round."""

    def __init__(self, one_thread: bool) -> None:
        self._one_thread = one_thread
        self._worker: _Worker | None = None

    def measure(self, requests: Sequence[Request]) -> list[Measurement | Unfinished]:
        """Pinned cases are timed side by side."""
        (requests[0].scratch / REQUESTS).write_bytes(pickle.dumps(list(requests)))
        self._worker = self._worker or _Worker(self._one_thread)
        cause = ""
        if not self._worker.ask(requests):
            cause = self._worker.cause_of_silence()
            self.close()
        return [_reply_to(request, cause) for request in requests]

    def close(self) -> None:
        if self._worker:
            self._worker.end()
            self._worker = None


def _reply_to(request: Request, cause_of_silence: str) -> Measurement | Unfinished:
    past = Unfinished(OUT_OF_TIME, f"not done in {request.limit:g} s")
    if not (request.scratch / REPLY).exists():
        bark = request.scratch / WATCHDOG
        barked = bark.exists() and bark.stat().st_size
        return past if barked else Unfinished(FAILED, cause_of_silence)
    with (request.scratch / REPLY).open("rb") as file:
        reply = pickle.load(file)
    if isinstance(reply, Measurement):
        return reply
    return past if reply[0] == OUT_OF_TIME else Unfinished(*reply)


class _Worker:
    def __init__(self, one_thread: bool) -> None:
        self._errors = tempfile.TemporaryFile()  # noqa: SIM115 (`end` closes it)
        self._process = subprocess.Popen(
            processes.python_calling("bench.measuring.worker"),
            stdin=subprocess.PIPE,
            stdout=subprocess.PIPE,
            stderr=self._errors,
            bufsize=0,
            env=processes.environment(one_thread),
            start_new_session=True,
        )
        self._replies: queue.SimpleQueue[bytes] = queue.SimpleQueue()
        threading.Thread(target=self._listen, args=[self._process.stdout], daemon=True).start()

    def _listen(self, output: IO[bytes]) -> None:
        with output:
            for line in output:
                self._replies.put(line)

    def ask(self, requests: Sequence[Request]) -> bool:
        """False if the worker died or hung."""
        assert self._process.stdin
        with contextlib.suppress(BrokenPipeError):
            self._process.stdin.write(os.fsencode(requests[0].scratch) + b"\n")
        deadline = time.monotonic() + _SETUP_ALLOWANCE + 4 * sum(r.limit for r in requests)
        while self._process.poll() is None and time.monotonic() < deadline:
            with contextlib.suppress(queue.Empty):
                return bool(self._replies.get(timeout=0.25))
        return False

    def cause_of_silence(self) -> str:
        if (code := self._process.poll()) is None:
            return "the worker hung outside its timings"
        self._errors.seek(0)
        errors = self._errors.read().decode(errors="replace")
        causes = re.findall(r"^[\w.]+(?:Error|Exception)\b.*", errors, re.MULTILINE)
        return str(causes[-1]) if causes else f"the worker ended with code {code}"

    def end(self) -> None:
        processes.end_with_descendants(self._process)
        assert self._process.stdin
        self._process.stdin.close()
        self._errors.close()


def publishable(run: Any, more: Mapping[str, object]) -> Any:
    """A pyperf run with these metadata, and none that name the machine."""
    collected = run.get_metadata()
    metadata = {key: collected[key] for key in _KEPT_METADATA if key in collected}
    values = [float(f"{value:.5g}") for value in run.values]
    return pyperf.Run(values, metadata=metadata | dict(more), collect_metadata=False)
