"""A plan says which operations to run, and with which δ. A backend only carries it out."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass
from fractions import Fraction
from functools import cached_property

from fptas.model.contract import Cost
from fptas.model.integers import digits
from fptas.model.job import Job

# (low, high): F≤ becomes 0 before low, and stays at F≤(high) after high. None keeps everything.
Window = tuple[int, int] | None


@dataclass(frozen=True)
class Insert:
    """Add one item (Lemma 3 or 5), then sparsify. δ = 0 keeps every point."""

    weight: int
    bound: int
    delta: Fraction
    window: Window = None


@dataclass(frozen=True)
class Leaf:
    """Run §3 or §5.1, then sparsify once more."""

    steps: tuple[Insert, ...]
    delta: Fraction


@dataclass(frozen=True)
class Join:
    """Convolve two halves (Lemma 4), then sparsify."""

    left: Node
    right: Node
    delta: Fraction
    window: Window = None


Node = Leaf | Join


@dataclass(frozen=True, slots=True)
class Size:
    """What one sparsification left. docs/proofs/algorithms.md bounds `points`."""

    path: str  # from the root to the node, in the letters L and R
    step: int | None  # the insertion within a leaf, or None for the node's own result
    points: int
    restarts: int = 0  # runs that were cut short by a new task or tier
    passes: int = 1  # the equal factors into which 1+δ was split


@dataclass(frozen=True)
class Plan:
    root: Node
    schedule: str
    eps: Fraction
    cost: Cost
    dropped: int = 0  # at most this many fitting selections lie outside the windows
    sizes: tuple[Size, ...] = ()  # empty until the plan has been carried out
    in_blocks: bool = False  # whether a backend may add pairs that matter little in blocks

    def nodes(self) -> Iterator[Node]:
        pending = [self.root]
        while pending:
            node = pending.pop()
            yield node
            if isinstance(node, Join):
                pending += [node.right, node.left]

    def deltas(self) -> Iterator[Fraction]:
        for node in self.nodes():
            yield node.delta
            if isinstance(node, Leaf):
                yield from (step.delta for step in node.steps)

    @cached_property
    def factor(self) -> Fraction:
        """By Lemma 1 the factors of all sparsifications multiply, whatever the tree's shape."""
        return self.factor_using(Fraction(1))

    def factor_using(self, share: Fraction) -> Fraction:
        """Π (1 + share·δ), rounded up in fixed point far below ε."""
        one = 1 << 96 + (self.eps.denominator // self.eps.numerator).bit_length()
        product, numerator, denominator = one, share.numerator, share.denominator
        for delta in self.deltas():
            product -= -product * delta.numerator * numerator // (delta.denominator * denominator)
        return Fraction(product, one)

    @property
    def depth(self) -> int:
        return _depth(self.root)

    @cached_property
    def leaves(self) -> int:
        return sum(isinstance(node, Leaf) for node in self.nodes())

    def describe(self) -> dict[str, object]:
        """As JSON values. Every δ is a double, so it is given exactly."""
        return {
            "schedule": self.schedule,
            "depth": self.depth,
            "factor": f"{digits(self.factor.numerator)}/{digits(self.factor.denominator)}",
            "dropped": digits(self.dropped),
            "tree": _describe(self.root),
        }


def _depth(node: Node) -> int:
    return 0 if isinstance(node, Leaf) else 1 + max(_depth(node.left), _depth(node.right))


def _describe(node: Node) -> dict[str, object]:
    if isinstance(node, Leaf):
        return {"delta": float(node.delta), "steps": [float(step.delta) for step in node.steps]}
    return {"delta": float(node.delta), "children": [_describe(node.left), _describe(node.right)]}


class RoundingError(ArithmeticError):
    """The rounding errors of doubles do not fit into ε."""


def plan_of(job: Job) -> Plan | None:
    """The plan of the job's last run of the paper's algorithms."""
    return job.plan if isinstance(job.plan, Plan) else None
