"""The program in which someone else's counter runs. It imports nothing of this project.

It reads pickled requests on stdin and answers each on stdout with (kind, value).
"""

import hashlib
import os
import pickle
import queue
import random
import signal
import site
import sys
import sysconfig
import threading
from collections.abc import Callable
from functools import reduce
from importlib import import_module
from pathlib import Path
from typing import IO, Any

Reply = tuple[str, Any]
Counter = Callable[[list[int], int, float], Any]


def main() -> None:
    signal.signal(signal.SIGINT, signal.SIG_IGN)  # the parent alone answers Ctrl-C
    incoming, replies = os.fdopen(os.dup(0), "rb"), os.fdopen(os.dup(1), "wb")
    os.dup2(os.open(os.devnull, os.O_RDONLY), 0)
    os.dup2(2, 1)  # whatever the counter prints
    requests: queue.Queue[Any] = queue.Queue()
    threading.Thread(target=_listen, args=(incoming, requests), daemon=True).start()

    def send(reply: Reply) -> None:
        sys.stdout.flush()
        pickle.dump(reply, replies)
        replies.flush()

    module, name, sys.path[:] = requests.get()
    try:
        _seed(0)
        counter: Any = reduce(getattr, name.split("."), import_module(module))
    except BaseException as error:
        return send(_raised(error))
    send(("loaded", _digest(module)) if callable(counter) else ("not a function", None))
    while True:
        send(_call(counter, *requests.get()))


def _listen(incoming: IO[bytes], requests: queue.Queue[Any]) -> None:
    """The parent holds the pipe open for as long as it lives, however it ends."""
    try:
        while True:
            requests.put(pickle.load(incoming))
    finally:
        os._exit(0)


def _seed(seed: int) -> None:
    import numpy as np

    random.seed(seed)
    np.random.seed(seed % (1 << 32))


def _call(counter: Counter, weights: list[int], capacity: int, eps: float, seed: int) -> Reply:
    _seed(seed)
    try:
        value = counter(weights, capacity, eps)
    except BaseException as error:
        return _raised(error)
    try:
        ratio = (value.__index__(), 1) if hasattr(value, "__index__") else value.as_integer_ratio()
        return "returned", (int(ratio[0]), int(ratio[1]))
    except (AttributeError, OverflowError, TypeError, ValueError):
        return "no number", str(value)[:200]


def _raised(error: BaseException) -> Reply:
    return "raised", f"{type(error).__name__}: {str(error)[:200]}"


def _digest(module: str) -> str:
    """Of the loaded files of the counter's own package, and of all that are not installed.

    This project's files are left out: they have a digest of their own.
    """
    installed = [sysconfig.get_path(kind) for kind in ("stdlib", "platstdlib")]
    installed += [*site.getsitepackages(), site.getusersitepackages()]
    digest, own = hashlib.blake2b(digest_size=8), module.partition(".")[0]
    for name, loaded in sorted(sys.modules.items()):
        package, file = name.partition(".")[0], getattr(loaded, "__file__", None)
        if not isinstance(file, str) or not (path := Path(file)).is_file():
            continue
        ours = package in ("__main__", "fptas", "oracle", "verify")
        if package == own or not (ours or any(map(path.is_relative_to, installed))):
            digest.update(name.encode() + path.read_bytes().replace(b"\r\n", b"\n"))
    return digest.hexdigest()


if __name__ == "__main__":
    main()
