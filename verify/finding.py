"""What a check concludes."""

from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass, replace
from fractions import Fraction
from typing import Literal

import gmpy2

from fptas.suite.problems import digits

Status = Literal["passed", "violated", "unchecked"]
Scope = Literal["the answer", "every x", "some x"]  # the last two are for curves

# The audits of a curve speak of "the answer", and leave its scope as it is.
_WEAKEST_FIRST: tuple[Scope, ...] = ("some x", "every x", "the answer")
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
    cause: str = ""  # why it is unchecked; of a violation, only that the subject hung


def violated(evidence: str) -> Finding:
    return Finding("violated", evidence)


def unchecked(cause: str) -> Finding:
    return Finding("unchecked", cause, cause=cause)


def supported(
    *sources: str, width: Fraction | None, proved: bool, scope: Scope = "the answer"
) -> Finding:
    """A pass by references of this width, which prove the answer or else agree with it."""
    evidence = "every x by " * (scope == "every x") + _support(sources, width, proved)
    return Finding("passed", evidence, proved=proved, width=width, sources=sources, scope=scope)


def too_wide(source: str, width: Fraction | None) -> Finding:
    cause = f"consistent with {with_width(source, width)}, which is too wide to confirm it"
    return replace(unchecked(cause), width=width, sources=(source,))


def combined(findings: Sequence[Finding], evidence: str) -> Finding:
    """The first violation, or else one finding that is as weak as the weakest."""
    for finding in findings:
        if finding.status == "violated":
            return finding
    worst = max(findings, key=lambda finding: finding.worst_ratio or 0)
    uses = Counter(source for finding in findings for source in finding.sources)
    scopes = {finding.scope for finding in findings}
    return replace(
        worst,
        status="passed" if all(finding.status == "passed" for finding in findings) else "unchecked",
        evidence=evidence,
        proved=all(finding.proved for finding in findings),
        width=_widest(findings),
        sources=tuple(source for source, _ in uses.most_common()),
        scope=next(scope for scope in _WEAKEST_FIRST if scope in scopes),
        cause=next((finding.cause for finding in findings if finding.cause), ""),
    )


def support_of(passed: Sequence[Finding]) -> str:
    """The kinds of evidence, most used first, each with its widest reference."""
    kinds: dict[tuple[tuple[str, ...], bool], list[Finding]] = {}
    for finding in passed:
        kinds.setdefault((finding.sources, finding.proved), []).append(finding)
    ranked = sorted(kinds.items(), key=lambda kind: -len(kind[1]))
    return ", ".join(_support(names, _widest(uses), proved) for (names, proved), uses in ranked)


def _support(sources: Sequence[str], width: Fraction | None, proved: bool) -> str:
    return "agreement with " * (not proved) + with_width(" and ".join(sources), width)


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
