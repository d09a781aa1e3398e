"""Hold each function that a run formed against the size bound of docs/proofs/algorithms.md."""

from collections.abc import Iterator
from dataclasses import dataclass
from fractions import Fraction
from typing import Any

from fptas.suite.paper import Join, Node, Plan, Size
from verify.finding import Finding, shown, violated
from verify.subjects.audits.plans import log1p, steps_within

_COMPILED_SHARE = Fraction(63, 64)  # of each δ, at least; the rest pays for rounding
_LEAST_COMPILED_DELTA = Fraction(1, 1 << 44)  # doubles cannot keep a finer step
_BULK_SHARE = Fraction(1, 8)  # of a compiled convolution's δ, for the rows added in bulk


@dataclass(frozen=True)
class _Stage:
    """One sparsification, as the plan describes it."""

    path: str
    step: int | None
    delta: Fraction
    log_mass: Any  # ln of the selections of its items
    most_passes: int = 1
    joined: bool = False


def check_sizes(plan: Plan, backend: str | None, points: int | None = None) -> Finding:
    """`points` is the length of the curve, if the run made one. A count skips the root's join."""
    sizes = {(size.path, size.step): size for size in plan.sizes}
    stages = list(_stages(plan.root, ""))
    if points is None and stages[-1].joined:
        stages.pop()
    compared = 0
    for stage in stages:
        place = f"node {stage.path}" if stage.path else "the root"
        place += "" if stage.step is None else f", after item {stage.step + 1}"
        size = sizes.get((stage.path, stage.step))
        if size is None:
            return violated(f"the run recorded no size for {place}")
        found = max(size.points, points or 0) if stage is stages[-1] else size.points
        allowed = _most_points(stage, size, backend == "compiled")
        compared += allowed is not None
        if allowed is not None and found > allowed:
            return violated(f"{place} has {found:,} points; the size bound is {shown(allowed)}")
    evidence = f"size bound held at {compared:,} stages" if compared else "no size bound applies"
    return Finding("passed", evidence, proved=True)


def _stages(node: Node, path: str) -> Iterator[_Stage]:
    """A node's own stage comes last."""
    if isinstance(node, Join):
        left, right = list(_stages(node.left, path + "L")), list(_stages(node.right, path + "R"))
        yield from (*left, *right)
        yield _Stage(path, None, node.delta, left[-1].log_mass + right[-1].log_mass, joined=True)
        return
    log_mass = log1p(Fraction(0))
    for index, step in enumerate(node.steps):
        log_mass += log1p(step.bound)
        yield _Stage(path, index, step.delta, log_mass, 2 * (step.bound + 1).bit_length() - 2)
    yield _Stage(path, None, node.delta, log_mass)


def _most_points(stage: _Stage, size: Size, compiled: bool) -> int | None:
    """None where the stage does not sparsify."""
    if stage.delta <= (_LEAST_COMPILED_DELTA if compiled else 0):
        return None
    if not compiled:
        return 1 + steps_within(stage.log_mass, log1p(stage.delta))
    delta = stage.delta * _COMPILED_SHARE
    if stage.joined:
        growth = log1p(delta) - log1p(delta * _BULK_SHARE)
        return 2 * (1 + size.restarts + steps_within(stage.log_mass, growth))
    passes = min(size.passes, stage.most_passes)
    return 1 + size.restarts + steps_within(passes * stage.log_mass, log1p(delta))
