"""Brings the files of earlier releases up to the present format, as they are read."""

import re
from typing import Any

_GROUPS_OF_VERSION_1 = {
    "ε": "eps",
    "bounded n": "bounded-n",
    "bounded ε": "bounded-eps",
    "U": "bounded-U",
    "one thread": "one-thread",
    "prior art, curve": "prior-curves",
    "prior art, count": "prior-counts",
    "lumpy": "fallback",
}


def upgrade(ours: dict[str, Any]) -> None:
    """In place. The version is left, as it tells how the times were taken."""
    if ours["version"] == 1:
        for series in ours["series"]:
            series["group"] = _GROUPS_OF_VERSION_1.get(series["group"], series["group"])
    if ours["version"] < 3:
        cases = [ours["cases"][record["case"]] for record in ours["records"]]
        data = " --data DIR" * any(case.get("file") for case in cases)
        ours["commands"] = [f"fptas-bench run --profile {ours['profile']}{data}"]
        for record, case in zip(ours["records"], cases, strict=True):
            record |= _from_prose(record, case["task"])


def _from_prose(record: dict[str, Any], task: str) -> dict[str, object]:
    """Versions 1 and 2 held a check's facts only within its sentence."""
    evidence = record.get("evidence", "")
    if record.get("check") != "passed":
        return {}
    plain = re.sub(r" \([^)]*\)|[;:].*|agreement with ", "", evidence)
    place, _, sources = plain.rpartition(" by ")
    scope = "every x" if place == "every x" else "some x" if task == "curve" else ""
    is_proof = "agreement" not in evidence and task not in ("peer", "yardstick", "question")
    return {
        "proved": is_proof and scope != "some x",
        "sources": sources.split(", "),
        "scope": scope,
    }
