"""A campaign's summary, for programs and for people. It names no path of the machine."""

import json
import platform
import shlex
from bisect import bisect_right
from collections import Counter
from collections.abc import Mapping
from fractions import Fraction
from typing import Any

import hypothesis

import fptas
from verify.campaign.branches import required
from verify.campaign.driver import Campaign
from verify.campaign.ledger import replay_command
from verify.campaign.table import table
from verify.campaign.tally import Specimen

NAME, VERSION = "fptas-fuzz-summary", 1
_OUTCOMES = (
    *("passed", "proved", "agreed", "violated", "unchecked", "not reached", "gave up", "not run"),
    *("calls", "reached", "sparsified", "fell back"),
)
_ANSWERS = ("passed", "proved", "agreed", "violated", "unchecked")
_SIZES = {0: "0-11", 12: "12-49", 50: "50-99", 100: "100-199", 200: "200-999", 1000: "1000+"}


def summary(campaign: Campaign, complete: bool) -> dict[str, Any]:
    total, code = campaign.total, campaign.settings.code
    sizes = Counter(bisect_right(list(_SIZES), size) for size in total.sizes.values())
    branches = dict.fromkeys(required(campaign.settings), 0) | total.branches
    command = ["fptas-verify", "fuzz", *campaign.settings.flags, *campaign.goal.flags]
    return {
        "format": NAME,
        "version": VERSION,
        "command": shlex.join(command),
        "seed": campaign.settings.seed,
        "versions": {
            "fptas": fptas.__version__,
            "hypothesis": hypothesis.__version__,
            "python": platform.python_version(),
        },
        "digests": code and {"package": code.package, "target": code.target},
        "complete": complete,
        "shards": len(campaign.shards),
        "cases": total.cases,
        "instances": len(total.instances),
        "sparsified_instances": sum(total.instances.values()),
        "worker_seconds": round(total.seconds, 1),
        "families": dict(sorted(total.families.items())),
        "sizes": {label: sizes[rank] for rank, label in enumerate(_SIZES.values(), 1)},
        "branches": dict(sorted(branches.items())),
        "subjects": {
            label: {outcome: outcomes[outcome] for outcome in _OUTCOMES}
            for label, outcomes in sorted(total.outcomes.items())
        },
        "answers": {name: sum(seen[name] for seen in total.outcomes.values()) for name in _ANSWERS},
        "worst": total.worst and _described(total.worst),
        "violations": [_described(failure) for failure in total.failures],
    }


def _described(specimen: Specimen) -> dict[str, Any]:
    return {
        "error_over_eps": specimen.error_over_eps,
        "evidence": specimen.evidence,
        "replay": replay_command("FILE", specimen),
        "instance": json.loads(specimen.instance),
    }


def unchecked_share(outcomes: Mapping[str, int]) -> Fraction:
    answers = outcomes["passed"] + outcomes["violated"] + outcomes["unchecked"]
    return Fraction(outcomes["unchecked"], answers or 1)


def strength(answers: Mapping[str, int]) -> str:
    """How firmly the answers were checked. Shards of release 0.1.0 say only that they passed."""
    parts = [f"{answers['proved']:,} answers proved", f"{answers['agreed']:,} only agree"]
    if unknown := answers["passed"] - answers["proved"] - answers["agreed"]:
        parts.append(f"{unknown:,} passed in shards that do not say how")
    parts.append(f"{answers['unchecked']:,} unchecked ({float(unchecked_share(answers)):.2%})")
    return ", ".join(parts)


def as_text(fields: dict[str, Any]) -> str:
    """A summary that release 0.1.0 stored has no sizes, branches or calls."""
    subjects, instances = fields["subjects"], fields["instances"]
    shown = [name for name in _OUTCOMES if any(row.get(name) for row in subjects.values())]
    rows = [[label, *(f"{row[name]:,}" for name in shown)] for label, row in subjects.items()]
    sparsified = fields["sparsified_instances"]
    lines = [table(["subject", *shown], rows), ""]
    if branches := fields.get("branches"):
        rows = [[name, f"{times:,}"] for name, times in branches.items()]
        lines += [table(["branch", "times"], rows), ""]
    if sizes := fields.get("sizes"):
        rows = [["instances", *(f"{count:,}" for count in sizes.values())]]
        lines += [table(["items", *sizes], rows), ""]
    lines += [
        f"{fields['cases']:,} cases on {instances:,} distinct instances, seed {fields['seed']}"
        + (f"; {sparsified / instances:.1%} really sparsified" if sparsified else ""),
    ]
    if worst := fields["worst"]:
        lines += [
            f"worst error/ε that passed: {worst['error_over_eps']:.9f}, by {worst['replay']}",
            f"  where FILE is {json.dumps(worst['instance'])}",
        ]
    return "\n".join(lines)
