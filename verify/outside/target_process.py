"""Keep someone else's counter in a process of its own, which can be ended in any call."""

import atexit
import os
import pickle
import queue
import subprocess
import sys
import threading
from contextlib import suppress
from pathlib import Path
from typing import IO, Any, cast

from fptas.suite.problems import InputError, excerpt

Reply = tuple[str, Any]
HUNG, DIED = "hung", "died"

_LOAD_SECONDS = 60.0
_CHILD = Path(__file__).with_name("target_child.py")


class TargetProcess:
    """`digest` identifies the source that it loaded."""

    def __init__(self, label: str, seconds: float) -> None:
        module, _, name = label.partition(":")
        if not module or not name:
            raise InputError(f"--target: {excerpt(label)} is not of the form module:function")
        # -B leaves no __pycache__ in the user's folder.
        self._child = subprocess.Popen(
            [sys.executable, "-B", "-P", _CHILD], stdin=subprocess.PIPE, stdout=subprocess.PIPE
        )
        self._replies: queue.Queue[Reply] = queue.Queue()
        threading.Thread(target=self._listen, daemon=True).start()
        # Like `python -m`, this finds modules in the current folder.
        path, seconds = [os.getcwd(), *map(str, sys.path)], max(seconds, _LOAD_SECONDS)
        kind, value = self.ask((module, name, path), seconds)
        if kind != "loaded":
            self.close()
            if kind == "not a function":
                raise InputError(f"--target: {excerpt(label)} is not a function")
            causes = {HUNG: f"it took over {seconds:g} s", DIED: f"it ended with status {value}"}
            raise InputError(f"--target: cannot load {excerpt(label)}: {causes.get(kind, value)}")
        self.digest: str = value

    @property
    def alive(self) -> bool:
        return self._child.poll() is None

    def ask(self, request: tuple[Any, ...], seconds: float) -> Reply:
        """The child's reply. Without one it is ended, and the kind is `HUNG` or `DIED`."""
        try:
            with suppress(OSError):  # the listener reports a dead child
                requests = cast(IO[bytes], self._child.stdin)
                pickle.dump(request, requests)
                requests.flush()
            return self._replies.get(timeout=min(seconds, threading.TIMEOUT_MAX))
        except queue.Empty:
            self.close()
            return HUNG, None
        except BaseException:  # a late reply must not answer the next request
            self.close()
            raise

    def _listen(self) -> None:
        replies = cast(IO[bytes], self._child.stdout)
        with replies, suppress(OSError, EOFError, pickle.UnpicklingError):
            while True:
                self._replies.put(pickle.load(replies))
        self._replies.put((DIED, self._child.wait()))

    def close(self) -> None:
        """End the child, and whatever programs the counter has started."""
        import psutil

        started = []
        if self.alive:
            with suppress(psutil.Error):
                started = psutil.Process(self._child.pid).children(recursive=True)
        self._child.kill()
        for process in started:
            with suppress(psutil.Error):
                process.kill()
        self._child.wait()
        with suppress(OSError):
            cast(IO[bytes], self._child.stdin).close()


_running: dict[str, TargetProcess] = {}


def process_for(token: str, label: str, seconds: float) -> TargetProcess:
    """One process serves a whole command. Another token gets one that loads the source anew."""
    if token not in _running or not _running[token].alive:
        release()
        _running[token] = TargetProcess(label, seconds)
    return _running[token]


@atexit.register
def release() -> None:
    while _running:
        _running.popitem()[1].close()
