"""What a check concludes."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from fractions import Fraction
from typing import Literal

import gmpy2

from fptas.suite.problems import digits

Status = Literal["passed", "violated", "unchecked"]
Scope = Literal["the answer", "every x", "some x"]  # the last two are for curves

_RATIO_BITS = 512


@dataclass(frozen=True)
class Finding:
    """A verdict, and the evidence for it in words.

    A finding that passed is `proved` if the evidence leaves no room for a violation at any point
    that the answer speaks of. Otherwise it only agrees with a much tighter reference.
    """

    status: Status
    evidence: str
    worst_ratio: Fraction | None = None  # the largest F≤/f≤ that the evidence establishes
    worst_at: Fraction | None = None  # the capacity at which it occurs
    proved: bool = False
    width: Fraction | None = None  # high/low − 1 of the widest reference used; 0 if exact
    sources: tuple[str, ...] = ()  # the kinds of evidence used, by name alone, most used first
    scope: Scope = "the answer"
    cause: str = ""  # why it is unchecked


def violated(evidence: str) -> Finding:
    return Finding("violated", evidence)


def combined(findings: Sequence[Finding], evidence: str) -> Finding:
    """The first violation, or else one finding that is as weak as the weakest."""
    for finding in findings:
        if finding.status == "violated":
            return finding
    worst = max(findings, key=lambda finding: finding.worst_ratio or 0)
    return replace(
        worst,
        status="passed" if all(finding.status == "passed" for finding in findings) else "unchecked",
        evidence=evidence,
        proved=all(finding.proved for finding in findings),
        width=_widest(findings),
    )


def tallied(findings: list[Finding], asked: int) -> Finding:
    """One finding for the answers at several capacities. It passes only if every one does."""
    passed = [finding for finding in findings if finding.status == "passed"]
    tally = f"{len(passed)} of {asked} capacities" if len(passed) < asked else f"{asked} capacities"
    parts = [f"{'1 capacity' if asked == 1 else tally} by {sources(passed)}"] if passed else []
    if open_ones := [finding for finding in findings if finding.status == "unchecked"]:
        parts.append(f"{len(open_ones)} unchecked: {open_ones[0].evidence}")
    if len(findings) < asked:
        parts.append(f"no answer at {asked - len(findings)}")
    return combined(findings, "; ".join(parts))


def sources(findings: Sequence[Finding]) -> str:
    """The kinds of evidence, most used first, each with its widest reference."""
    kinds: dict[str, list[Finding]] = {}
    for finding in findings:
        kinds.setdefault(finding.evidence.split(" (")[0], []).append(finding)
    ranked = sorted(kinds.items(), key=lambda kind: -len(kind[1]))
    return ", ".join(with_width(name, _widest(uses)) for name, uses in ranked)


def _widest(findings: Sequence[Finding]) -> Fraction | None:
    return max((finding.width for finding in findings if finding.width is not None), default=None)


def with_width(source: str, width: Fraction | None) -> str:
    if width is None or (not width and "exact" in source):
        return source
    return f"{source} (relative width {shown(width, 2)})" if width else f"{source} (exact)"


def ratio(top: int, bottom: int) -> Fraction | None:
    """For reports only: rounded down where reducing the exact fraction would be slow."""
    if bottom <= 0:
        return None
    if top == bottom:
        return Fraction(1)
    surplus = min(top, bottom).bit_length() - _RATIO_BITS
    if surplus > 0:
        top, bottom = top >> surplus, (bottom >> surplus) + 1
    return Fraction(top, bottom)


def shown(value: int | Fraction, places: int = 7) -> str:
    """Short text for a number of any size."""
    if value.denominator == 1 and value.numerator.bit_length() <= 100:
        return digits(value.numerator)
    quotient = gmpy2.mpfr(value.numerator) / gmpy2.mpfr(value.denominator)
    return str(format(quotient, f".{places}g")).removesuffix(".0")
