"""Exact counts from plain integers. docs/proofs/oracle.md describes the counters."""

import sys

from oracle.choice import count, estimate, steps
from oracle.costs import Estimate, TooLargeError
from oracle.definitions import listing, plain, voting
from oracle.definitions.plain import enumerate_count, table

__all__ = [
    "Estimate",
    "TooLargeError",
    "count",
    "enumerate_count",
    "estimate",
    "listing",
    "plain",
    "steps",
    "table",
    "voting",
]

# Released code may say `from oracle.listing import …`.
sys.modules.update({"oracle.listing": listing, "oracle.plain": plain, "oracle.voting": voting})
