"""The one rule for whatever a file does not state. A reader finds the evidence, and asks here.

A flag always wins, so a reader only guesses where its flag is absent. Each `Way` carries that
flag, so no guess is without one.
"""

from enum import Enum, auto
from typing import NamedTuple

from fptas.model.errors import InputError


class Way(NamedTuple):
    """One way to read something: what it then is, and the flags that say so."""

    meaning: str
    flags: str


class Evidence(Enum):
    """What speaks for another way than the usual one, if that gives another answer."""

    NONE = auto()
    HINT = auto()  # a name alone, or values that may agree by chance: warn
    DOUBT = auto()  # the values bear out both ways: refuse
    PROOF = auto()  # the name and the values agree on the other way: take it, and say so


def settle(subject: str, usual: Way, other: Way, evidence: Evidence, notes: list[str]) -> bool:
    """Whether the other way is taken."""
    if evidence is Evidence.DOUBT:
        raise ambiguous(subject, usual, other)
    if evidence is not Evidence.NONE:
        taken, left = (other, usual) if evidence is Evidence.PROOF else (usual, other)
        notes.append(warning(subject, taken.meaning, left))
    return evidence is Evidence.PROOF


def doubt_if(is_borne_out: object, otherwise: Evidence = Evidence.HINT) -> Evidence:
    return Evidence.DOUBT if is_borne_out else otherwise


def warning(subject: str, meaning: str, *others: Way) -> str:
    return f"{subject} is read as {meaning}: {_advice(others)}"


def ambiguous(subject: str, *ways: Way) -> InputError:
    return InputError(f"{subject} is ambiguous: {_advice(ways)}")


def _advice(ways: tuple[Way, ...]) -> str:
    return "pass " + ", or ".join(f"{way.flags} for {way.meaning}" for way in ways)
