"""The project's own speed and memory targets, for developers. They are no part of the report."""

from bench.analysis.goals.goals import TARGETS
from bench.analysis.goals.scoring import score

__all__ = ["TARGETS", "score"]
