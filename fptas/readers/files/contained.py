"""Run another library's parser in a child process. On a damaged file, native code may abort."""

import sys
from collections.abc import Callable
from contextlib import suppress
from functools import partial
from importlib import import_module
from typing import TypeVar

from fptas.model.display import byte_size
from fptas.model.errors import InputError, LimitError
from fptas.model.isolation import run_isolated
from fptas.model.job import Job

Result = TypeVar("Result")

_FREE_MEMORY, _MEMORY_PER_BYTE = 1 << 29, 40
_FREE_SECONDS, _SECONDS_PER_BYTE = 60, 1e-5  # only a parser that hangs takes this long


def contained(parse: Callable[[], Result], library: str, size: int) -> Result:
    """The result of a picklable `parse`, given memory and time for `size` bytes of input."""
    memory = _FREE_MEMORY + _MEMORY_PER_BYTE * size
    seconds = _FREE_SECONDS + _SECONDS_PER_BYTE * size
    try:
        return run_isolated(partial(_capped, parse, library, memory), seconds, Job(seconds))
    except (LimitError, MemoryError):
        raise InputError(
            f"it is damaged, or expands too much: {library} could not read it within the limit "
            f"of {byte_size(memory)}"
        ) from None
    except ImportError as error:
        raise InputError(f"reading it needs the package {library}: {error}") from None


def _capped(parse: Callable[[], Result], library: str, memory: int) -> Result:
    import_module(library)
    if sys.platform != "win32":
        import resource

        import psutil

        resource.setrlimit(resource.RLIMIT_CORE, (0, 0))
        wanted = psutil.Process().memory_info().vms + memory
        soft, hard = resource.getrlimit(resource.RLIMIT_AS)
        if soft == resource.RLIM_INFINITY or wanted < soft:
            with suppress(ValueError, OSError):  # macOS may decline
                resource.setrlimit(resource.RLIMIT_AS, (wanted, hard))
    return parse()
