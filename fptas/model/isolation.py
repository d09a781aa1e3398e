"""Run one call in a child interpreter, which can be stopped even inside a long C call.

`multiprocessing` would either fork a threaded process or import the caller's main script again.
"""

import os
import pickle
import subprocess
import sys
import threading
import time
from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor, wait
from contextlib import suppress
from typing import IO, Any, TypeVar, cast

from fptas.model.errors import LimitError
from fptas.model.job import Job

Result = TypeVar("Result")

_POLL_SECONDS = 0.05
# The parent alone answers Ctrl-C. The arguments are its import path.
_CHILD = (
    "import sys; sys.path[:] = sys.argv[1:]; "
    "import signal; signal.signal(signal.SIGINT, signal.SIG_IGN); "
    "from fptas.model.isolation import serve; serve()"
)


def run_isolated(call: Callable[[], Result], seconds: float, job: Job) -> Result:
    """The result or the exception of a picklable `call` that should take about `seconds`."""
    job.checkpoint(0.0)
    started = time.monotonic()
    command = [sys.executable, "-c", _CHILD, *map(str, sys.path)]
    pipe = subprocess.PIPE
    with (
        subprocess.Popen(command, stdin=pipe, stdout=pipe, stderr=subprocess.DEVNULL) as child,
        ThreadPoolExecutor(1) as pool,
    ):
        try:
            reply = pool.submit(_exchange, call, child)
            while not wait([reply], _POLL_SECONDS).done:
                job.checkpoint(min((time.monotonic() - started) / seconds, 0.99))
        finally:
            child.kill()
    outcome = reply.result()
    if outcome is None:
        raise LimitError(
            f"the counting process ended without an answer (status {child.returncode}); "
            "it may have run out of memory"
        )
    succeeded, value = outcome
    if not succeeded:
        raise value
    return cast(Result, value)


def _exchange(call: Callable[[], object], child: subprocess.Popen[bytes]) -> Any:
    """The child's reply, or None if it died first."""
    requests, replies = cast(IO[bytes], child.stdin), cast(IO[bytes], child.stdout)
    try:
        pickle.dump(call, requests)
        requests.flush()
        return pickle.load(replies)
    except (OSError, EOFError, pickle.UnpicklingError):
        with suppress(OSError):  # closing flushes again what could not be sent
            requests.close()
        return None


def serve() -> None:
    """The child's side."""
    requests, replies = os.fdopen(os.dup(0), "rb"), os.fdopen(os.dup(1), "wb")
    # On Windows, loading a native library can hang while a thread waits on stdin itself.
    os.dup2(os.open(os.devnull, os.O_RDONLY), 0)
    call = pickle.load(requests)
    os.dup2(2, 1)  # FLINT prints its last words on stdout
    threading.Thread(target=_exit_with_parent, args=(requests,), daemon=True).start()
    outcome: tuple[bool, object]
    try:
        outcome = True, call()
    except Exception as error:
        outcome = False, error
    pickle.dump(outcome, replies)
    replies.flush()


def _exit_with_parent(requests: IO[bytes]) -> None:
    """The parent holds the pipe open for as long as it lives, however it ends."""
    os.read(requests.fileno(), 1)
    os._exit(1)
