"""Banzhaf swings straight from their definition, with a fresh tally for each voter."""

from collections import Counter
from collections.abc import Iterable
from operator import index

from oracle.costs import TooLargeError

MAX_STATES = 1 << 21


def swings(weights: Iterable[int], quota: int, size: int = 0) -> list[int]:
    """For each voter, the coalitions of the others that lose without it and win with it.

    A coalition wins if it weighs at least `quota` and has at least `size` members.
    """
    voters = [index(weight) for weight in weights]
    if any(weight < 0 for weight in voters):
        raise ValueError("weights must not be negative")

    def wins(weight: int, members: int) -> bool:
        return weight >= quota and members >= size

    found = {}
    for own in set(voters):
        others = voters.copy()
        others.remove(own)
        found[own] = sum(
            coalitions
            for (weight, members), coalitions in _tally(others, quota, size).items()
            if wins(weight + own, members + 1) and not wins(weight, members)
        )
    return [found[own] for own in voters]


def _tally(voters: list[int], quota: int, size: int) -> Counter[tuple[int, int]]:
    """The coalitions by weight and members, each cut off where more makes no difference."""
    tally = Counter({(0, 0): 1})
    for voter in voters:
        for (weight, members), coalitions in list(tally.items()):
            tally[min(weight + voter, max(quota, 0)), min(members + 1, size)] += coalitions
        if len(tally) > MAX_STATES:
            raise TooLargeError(f"the tally of coalitions stops at {MAX_STATES:,} entries")
    return tally
