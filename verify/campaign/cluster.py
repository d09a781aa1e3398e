"""Shards on a Dask cluster, once it is known to hold the code that was asked for."""

import asyncio
import time
from collections.abc import Iterator
from concurrent.futures import CancelledError
from contextlib import contextmanager, suppress
from typing import Any

from fptas.suite.problems import InputError, LimitError, excerpt
from verify.campaign.identity import Code, loaded_code
from verify.campaign.settings import Settings
from verify.campaign.shard import ONE_AT_A_TIME
from verify.campaign.workers import RESUME, Workers
from verify.outside.target_process import release
from verify.subjects.target import Target

_CONNECT_SECONDS = 10
_IDLE_SECONDS = 30.0  # without any worker; a lost one is usually restarted well within this
_LOST = (OSError, CancelledError, asyncio.CancelledError)
# What unpickling one of our functions raises where the package is missing, or is another release.
_MISSING = (ImportError, AttributeError)


@contextmanager
def cluster_workers(address: str, settings: Settings) -> Iterator[Workers]:
    """Dask itself runs a shard again when its worker is lost."""
    try:
        from distributed import Client, KilledWorker
    except ImportError:
        raise InputError("--scheduler needs Dask: install knapsack-fptas[cluster]") from None
    try:
        client = Client(address, timeout=_CONNECT_SECONDS, set_as_default=False)
    except (OSError, ValueError) as error:
        raise InputError(f"--scheduler: cannot reach {excerpt(address)}: {error}") from None
    with client:
        try:
            _check_scheduler(client)
            staff = _Staff(client, settings)
            while not staff.threads():
                time.sleep(0.2)
            yield Workers(client.get_executor(pure=False), lambda: 1 + staff.threads())
            with suppress(*_LOST):  # the campaign is complete, whatever happens now
                client.run(_release_target, on_error="ignore")
        except KilledWorker:
            raise LimitError(f"one shard killed every worker that ran it. {RESUME}") from None
        except _LOST:
            raise LimitError(f"the cluster was lost. {RESUME}") from None
        except Exception:
            if client.status == "running":
                raise
            raise LimitError(f"the cluster was lost. {RESUME}") from None


def _check_scheduler(client: Any) -> None:
    """It runs no shard, but it unpickles each."""
    try:
        client.run_on_scheduler(_is_here)
    except _MISSING as error:
        raise LimitError(f"the scheduler lacks this package: install it there ({error})") from None


class _Staff:
    """Examines each worker as it joins. A shard repeats the comparison where it runs."""

    def __init__(self, client: Any, settings: Settings) -> None:
        self._client, self._settings = client, settings
        self._examined: set[str] = set()
        self._last_seen = time.monotonic()

    def threads(self) -> int:
        threads: dict[str, int] = self._client.nthreads()
        if joined := sorted(threads.keys() - self._examined):
            self._examine(joined)
        if threads:
            self._last_seen = time.monotonic()
        elif time.monotonic() - self._last_seen > _IDLE_SECONDS:
            raise LimitError(f"the cluster has had no worker for {_IDLE_SECONDS:g} s. {RESUME}")
        return sum(threads.values())

    def _examine(self, addresses: list[str]) -> None:
        target, wanted = self._settings.selection.target, self._settings.code
        replies = self._client.run(_code_here, target, workers=addresses, on_error="return")
        for address, reply in replies.items():
            if isinstance(reply, _LOST):
                continue
            if isinstance(reply, _MISSING):
                raise LimitError(f"worker {address} lacks this package: install it there ({reply})")
            if isinstance(reply, BaseException):
                raise LimitError(f"worker {address}: {reply}")
            if wanted and (mismatch := wanted.mismatch(Code(*reply))):
                raise LimitError(f"worker {address} has {mismatch}")
            self._examined.add(address)


def _is_here() -> bool:
    return True


async def _code_here(target: Target | None) -> tuple[str | None, ...]:
    """In a thread, since Dask runs this on the event loop that also sends the heartbeat."""

    def look() -> tuple[str | None, ...]:
        with ONE_AT_A_TIME:
            return tuple(loaded_code(target))

    return await asyncio.to_thread(look)


def _release_target() -> None:
    if ONE_AT_A_TIME.acquire(blocking=False):  # else another campaign is using the worker
        try:
            release()
        finally:
            ONE_AT_A_TIME.release()
