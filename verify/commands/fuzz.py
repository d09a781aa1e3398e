"""Search generated instances for a violation."""

import argparse
import json
from fractions import Fraction
from pathlib import Path
from typing import Any

from fptas.suite.commands import CHECK_FAILED, PAST_LIMIT, ProgressBar, printable, tell, write_text
from fptas.suite.problems import InputError, exact_number, excerpt
from verify.campaign.identity import loaded_code
from verify.campaign.settings import (
    GROUPS,
    MOST_ITEMS,
    MOST_TARGET_ITEMS,
    QUICK_INSTANCES,
    SHARD_CASES,
    Settings,
)
from verify.commands import arguments
from verify.commands.durations import seconds

LONG_INSTANCES = 10_000  # from here on a campaign must reach every named branch


def add_arguments(parser: argparse.ArgumentParser) -> None:
    add, positive = parser.add_argument, arguments.at_least(1)
    add(
        "--instances",
        type=positive,
        metavar="N",
        help=f"stop after this many distinct ones (default without --seconds: {QUICK_INSTANCES})",
    )
    add("--seconds", type=seconds, help="start no shard after this long")
    add("--seed", type=arguments.at_least(0), default=0, help="default: 0")
    add("--eps", metavar="E", help="default: drawn for each case")
    add(
        "--family",
        action="append",
        default=[],
        metavar="NAME",
        help=f"draw only this family, or this group ({', '.join(GROUPS)}); may be repeated",
    )
    add(
        "--max-items",
        type=positive,
        metavar="N",
        help=f"in one instance (default: {MOST_ITEMS}, or {MOST_TARGET_ITEMS} with --target)",
    )
    add(
        "--max-unchecked",
        default="0.1",
        metavar="SHARE",
        help="exit with 3 if more of one subject's answers stay unchecked (default: 0.1)",
    )
    add("--no-shrink", action="store_true", help="save a failure as it was found")
    add("--dir", type=Path, default=Path("fptas-fuzz"), help="for failures and finished shards")
    add("--resume", action="store_true", help="keep the shards that this campaign has finished")
    add("--summary", metavar="OUT", help="write the summary to this file, as JSON")
    add("--json", action="store_true", help="print the summary as JSON")
    where = parser.add_mutually_exclusive_group().add_argument
    where("--jobs", type=positive, default=1, metavar="N", help="local processes (default: 1)")
    where("--scheduler", metavar="ADDRESS", help="run on this Dask cluster")
    arguments.add_selection(parser, seeded=False)


def run(namespace: argparse.Namespace) -> int:
    from verify.campaign.cases import families_for
    from verify.campaign.cluster import cluster_workers
    from verify.campaign.driver import Campaign, Goal
    from verify.campaign.ledger import Ledger
    from verify.campaign.search import lacking
    from verify.campaign.summary import as_text, strength, summary
    from verify.campaign.workers import local_workers

    instances = namespace.instances or (None if namespace.seconds else QUICK_INSTANCES)
    most_unchecked = exact_number(namespace.max_unchecked, "--max-unchecked")
    if not 0 <= most_unchecked <= 1:
        raise InputError(f"--max-unchecked: {excerpt(namespace.max_unchecked)} is not from 0 to 1")
    selection = arguments.selection(namespace)
    settings = Settings(
        namespace.seed,
        selection,
        None if namespace.eps is None else arguments.epsilon(namespace.eps),
        min(SHARD_CASES, instances or SHARD_CASES),
        not namespace.no_shrink,
        tuple(sorted(set(namespace.family))),
        namespace.max_items,
        loaded_code(selection.target),
    )
    families_for(settings)  # refuses a wrong name before any worker starts
    if names := lacking():
        tell(f"note: this Hypothesis lacks {', '.join(names)}; cases may vary less, or not repeat")
    if namespace.summary:
        _check_writable(Path(namespace.summary))
    ledger, complete = Ledger(namespace.dir, settings), False
    address = namespace.scheduler
    workers = (
        local_workers(namespace.jobs) if address is None else cluster_workers(address, settings)
    )
    with workers as pool:
        if not namespace.resume:
            ledger.forget()
        campaign = Campaign(settings, Goal(instances, namespace.seconds), ledger)
        try:
            with ProgressBar("fuzzing") as bar:
                campaign.run(pool, bar)
            complete = True
        except KeyboardInterrupt:
            tell(f"{len(campaign.shards)} finished shards are kept: add --resume to go on")
            raise
        finally:
            fields = summary(campaign, complete)
            document = json.dumps(fields, indent=1)
            print(document if namespace.json else printable(as_text(fields)))
            for failure in campaign.total.failures:
                tell(f"VIOLATION: {failure.evidence}\n  replay: {ledger.save(failure)}")
            if namespace.summary:
                write_text(namespace.summary, document + "\n")
    if campaign.total.failures:
        return CHECK_FAILED
    gap = _gap(fields, most_unchecked)
    tell(f"{gap or 'no violation found'}; {strength(fields['answers'])}")
    return PAST_LIMIT if gap else 0


def _gap(fields: dict[str, Any], most_unchecked: Fraction) -> str | None:
    """Why finding no violation is not yet a pass."""
    from verify.campaign.summary import unchecked_share

    if not fields["subjects"]:
        return "nothing could be checked: no subject takes these instances"
    if idle := [label for label, seen in fields["subjects"].items() if not seen["passed"]]:
        return f"nothing could be checked for {', '.join(idle)}"
    shares = {label: unchecked_share(seen) for label, seen in fields["subjects"].items()}
    if weak := [f"{label} ({float(s):.1%})" for label, s in shares.items() if s > most_unchecked]:
        return f"more answers are unchecked than --max-unchecked allows for {', '.join(weak)}"
    missed = [name for name, times in fields["branches"].items() if not times]
    if missed and fields["instances"] >= LONG_INSTANCES:
        return f"a campaign this long must reach every branch, and missed {', '.join(missed)}"
    return None


def _check_writable(path: Path) -> None:
    """Before the campaign, not after it."""
    if path.is_dir() or not path.parent.is_dir():
        raise InputError(f"cannot write {path}: it is a folder, or its folder does not exist")
