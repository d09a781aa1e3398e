"""The `fptas-bench` command."""

from __future__ import annotations

import argparse
import contextlib
import math
import shlex
import time
from collections.abc import Callable, Sequence
from dataclasses import replace
from pathlib import Path
from typing import TYPE_CHECKING, Any

from bench.units import duration
from fptas.suite.commands import CHECK_FAILED, PAST_LIMIT, ProgressBar, printable, run_command, tell
from fptas.suite.problems import InputError, excerpt

if TYPE_CHECKING:
    from bench.store import Record


def main(argv: Sequence[str] | None = None) -> int:
    arguments = _parser().parse_args(argv)
    return run_command("fptas-bench", lambda: arguments.command(arguments))


def _parser() -> argparse.ArgumentParser:
    parser = argparse.ArgumentParser(
        prog="fptas-bench", description="Measure the counters, and test the paper's claims."
    )
    commands = parser.add_subparsers(required=True, metavar="COMMAND")

    add = _command(commands, "run", _run, "measure a profile, or resume it")
    add(
        "--profile",
        choices=("quick", "headline", "sweeps", "full"),
        default="full",
        help="default: full",
    )
    add("--out", type=Path, default=Path("results"), metavar="DIR", help="default: results")
    add("--data", type=Path, metavar="DIR", help="public instances, listed in DIR/expected.json")
    add(
        "--only",
        action="append",
        default=[],
        metavar="PATTERN",
        help="the cases with these parts in their names, such as 'gmw-*/n=1024'; may be repeated",
    )
    add("--group", action="append", default=[], help="the cases of this group; may be repeated")
    add("--core", type=int, metavar="N", help="for the pinned cases; default: the last usable one")
    add("--check-seconds", type=_amount, metavar="S", help="the budget for checking one answer")
    add("--again", action="store_true", help="measure the selected cases again")
    add("--fresh", action="store_true", help="replace the whole run in the folder")
    add("--list", action="store_true", help="name the selected cases, and measure nothing")

    add = _command(
        commands, "report", _report, "write README.md, its pages and its plots beside a run"
    )
    add("folder", type=Path, nargs="?", default=Path("results"), help="default: results")

    add = _command(
        commands, "verdicts", _verdicts, "print a run's verdicts, or set two side by side"
    )
    add("run", type=Path, nargs="?", default=Path("results"), help="default: results")
    add("repeat", type=Path, nargs="?", help="a second run, whose verdicts must be the same")

    add = _command(commands, "targets", _targets, "hold a run to our speed and memory targets")
    add("run", type=Path, nargs="?", default=Path("results"), help="default: results")

    add = _command(commands, "compare", _compare, "flag regressions between two runs")
    add("old", type=Path, help="a run's folder or JSON file")
    add("new", type=Path, help="likewise")
    add("--threshold", type=_amount, default=10, metavar="PERCENT", help="default: 10")
    return parser


def _command(
    commands: Any, name: str, command: Callable[[argparse.Namespace], int], summary: str
) -> Callable[..., object]:
    parser: argparse.ArgumentParser = commands.add_parser(
        name, help=summary, description=summary, allow_abbrev=False
    )
    parser.set_defaults(command=command)
    return parser.add_argument


def _amount(text: str) -> float:
    with contextlib.suppress(ValueError):
        if 0 <= (value := float(text)) < math.inf:
            return value
    raise argparse.ArgumentTypeError(f"{excerpt(text)} is not a number ≥ 0")


def _run(arguments: argparse.Namespace) -> int:
    from bench import processes, store
    from bench.measuring import folders, runner
    from bench.profiles.catalogue import PROFILES
    from bench.profiles.public_cases import public_series

    profile = PROFILES[arguments.profile]
    if arguments.check_seconds is not None:
        profile = replace(profile, check_seconds=arguments.check_seconds)
    if arguments.data:
        profile = replace(profile, series=profile.series + public_series(arguments.data))
    chosen = runner.select(profile, arguments.only, arguments.group)
    if arguments.list:
        print(printable("\n".join(case.name for case in chosen)))
        return 0
    core = processes.chosen_core(arguments.core)
    run = folders.open_run(profile, arguments.out, arguments.fresh)
    run.commands = [
        *(each for each in run.commands if each != _typed(arguments)),
        _typed(arguments),
    ]
    started = time.monotonic()
    with ProgressBar(profile.name) as bar:

        def show(record: Record, round_: int, done: float) -> None:
            minutes, seconds = divmod(int(time.monotonic() - started), 60)
            bar.tell(f"[round {round_ + 1}, {minutes}:{seconds:02}] {_summary(record)}")
            bar(done)

        runner.run_cases(
            run,
            profile,
            chosen,
            arguments.out,
            again=arguments.again,
            data=arguments.data,
            core=core,
            on_record=show,
        )
    faults = [r for r in run.records.values() if r.is_wrong or r.status == store.FAILED]
    for record in faults:
        tell(f"FAULT {_summary(record)}")
    path = arguments.out / store.FILE_NAME
    print(printable(f"{path} holds {len(run.records)} of {len(run.planned())} cases"))
    return CHECK_FAILED if faults else 0


def _typed(arguments: argparse.Namespace) -> str:
    """The flags that decide what is measured, and how well it is checked. Paths are left out."""
    words = ["fptas-bench", "run", "--profile", arguments.profile]
    words += ["--data", "DIR"] * bool(arguments.data) + ["--again"] * arguments.again
    for flag, values in (("--group", arguments.group), ("--only", arguments.only)):
        words += [word for value in values for word in (flag, value)]
    if arguments.check_seconds is not None:
        words += ["--check-seconds", f"{arguments.check_seconds:g}"]
    return shlex.join(words)


def _summary(record: Record) -> str:
    if record.timings is None:
        return f"{record.case.name}: {record.status} ({record.detail})"
    return f"{record.case.name}: {duration(record.seconds)}, {record.standing} ({record.evidence})"


def _report(arguments: argparse.Namespace) -> int:
    from bench.report import write_report

    print(printable(str(write_report(arguments.folder))))
    return 0


def _verdicts(arguments: argparse.Namespace) -> int:
    from bench import store
    from bench.report import summaries

    runs = [store.load(place) for place in (arguments.run, arguments.repeat) if place]
    lines, sound = summaries.of_verdicts(runs)
    print(printable("\n".join(lines)))
    return 0 if sound else CHECK_FAILED


def _targets(arguments: argparse.Namespace) -> int:
    from bench import store
    from bench.report import summaries

    lines, sound = summaries.of_targets(store.load(arguments.run))
    print(printable("\n".join(lines)))
    return {True: 0, False: CHECK_FAILED, None: PAST_LIMIT}[sound]


def _compare(arguments: argparse.Namespace) -> int:
    from bench import store
    from bench.analysis import compare

    old, new = store.load(arguments.old), store.load(arguments.new)
    shared = old.records.keys() & new.records.keys()
    if not shared:
        raise InputError("the two runs have no case in common")
    for key, value in old.machine.items():
        if new.machine.get(key) != value:
            tell(f"note: the runs differ in {key}: {value} and {new.machine.get(key)}")
    found = compare.changes(old, new, arguments.threshold / 100)
    for change in sorted(found, key=lambda change: change.kind != compare.REGRESSION):
        print(printable(f"{change.kind:<12}{change.case}: {change.what}"))
    regressions = sum(change.kind == compare.REGRESSION for change in found)
    unmatched = len(old.records.keys() ^ new.records.keys())
    doubts = sum(change.kind == compare.UNCLEAR and change.is_worse for change in found)
    print(
        f"regressions: {regressions}; perhaps worse: {doubts}; cases compared: {len(shared)}; "
        f"in one run only: {unmatched}"
    )
    if doubts and not regressions:
        tell("note: to settle an unclear case, measure it again in both runs: run --again --only")
    return CHECK_FAILED if regressions else PAST_LIMIT if doubts else 0
