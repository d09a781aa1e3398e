"""Open the run in a folder for measuring: a new one, or the stored one if it is of this kind."""

import platform
from importlib.metadata import version
from pathlib import Path

import psutil
import pyperf

from bench import store
from bench.profiles.catalogue import NESTED, Profile
from bench.store import Run
from fptas.suite.commands import write_text
from fptas.suite.problems import InputError
from fptas.suite.solver import Job

EARLIER_FILE = "benchmarks-version-{}.json"


def open_run(profile: Profile, folder: Path, fresh: bool) -> Run:
    """The folder's run, brought up to the profile's present plan, or else a new one."""
    try:
        folder.mkdir(parents=True, exist_ok=True)
    except OSError as error:
        raise InputError(f"cannot create {folder}: {error.strerror or error}") from None
    run = Run(profile.name, _machine(), list(profile.series))
    if fresh or not (folder / store.FILE_NAME).exists():
        return run
    old = store.load(folder)
    _refuse_unlike(run, old, folder)
    if old.version < store.VERSION:  # its plan differs, so some of its records are dropped
        text = (folder / store.FILE_NAME).read_text(encoding="utf-8")
        write_text(folder / EARLIER_FILE.format(old.version), text)
    run.commands = old.commands
    if old.version == 1:  # one thread was timed by the wall clock
        old.records = {case: record for case, record in old.records.items() if not case.pinned}
    if not any(case.file for case in run.planned()):  # resumed without --data: lose nothing
        run.series += [series for series in old.series if any(c.file for c in series.cases)]
    run.records = {case: old.records[case] for case in run.planned() if case in old.records}
    return run


def _refuse_unlike(run: Run, old: Run, folder: Path) -> None:
    ours, theirs = (r.machine | {"profile": r.profile} for r in (run, old))
    if run.profile in NESTED and old.profile in NESTED[: NESTED.index(run.profile)]:
        del ours["profile"]
    if all(case.pinned for case in old.records):
        del ours["threads"]
    for key, value in ours.items():
        if theirs.get(key) != value:
            raise InputError(
                f"the run in {folder} has {key} {theirs.get(key)}, and this one {value}; "
                "choose another folder with --out, or replace it with --fresh"
            )


def _machine() -> dict[str, str]:
    collected = pyperf.Run([1.0]).get_metadata()
    return {
        "cpu": collected.get("cpu_model_name", platform.machine()),
        "threads": str(Job().threads),
        "memory": f"{psutil.virtual_memory().total / 2**30:.0f} GiB",
        "system": platform.system(),
        "python": platform.python_version(),
    } | {name: version(name) for name in ("numpy", "numba", "gmpy2", "python-flint", "scipy")}
