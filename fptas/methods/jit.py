"""How kernels are compiled: cached, without the GIL, and never with fast-math."""

import hashlib
from collections.abc import Callable
from functools import cache
from pathlib import Path
from typing import TypeVar, cast

import numba
import numpy as np

from fptas.model import integers

F = TypeVar("F", bound=Callable[..., object])


# Within a kernel `int` leaves an unsigned number unsigned, and mixing the two kinds gives a float.
signed = cast(Callable[[np.uint64], int], np.int64)


@cache
def _digest(folder: Path) -> str:
    """Of all that a kernel may read: its own folder, this file and the limits of integers."""
    files = [*sorted(folder.glob("*.py")), Path(__file__), Path(integers.__file__)]
    return hashlib.blake2b(b"\0".join(map(Path.read_bytes, files)), digest_size=6).hexdigest()


def kernel(function: F) -> F:
    # Numba freezes constants and kernels of other files, but watches only the kernel's own.
    # It names the cache after the function.
    function.__qualname__ += f"_{_digest(Path(function.__code__.co_filename).parent)}"
    try:
        return cast(F, numba.njit(function, cache=True, nogil=True))
    except RuntimeError:  # Numba found no folder that it may write its cache to
        return cast(F, numba.njit(function, nogil=True))
