"""Compare a step function F≤ with f≤ at every x.

Between two jumps F≤ is constant and f≤ never falls. So F≤/f≤ is largest at a jump of F≤ and least
just before the next, and those two places settle every x between, the jumps of f≤ among them.
"""

from collections.abc import Callable, Iterable
from dataclasses import dataclass, replace
from fractions import Fraction

import gmpy2

from verify.finding import Finding, ratio, shown, supported, too_wide, violated, with_width
from verify.known import TIGHTER
from verify.positive import Positive
from verify.references import Whole
from verify.references.residues import PRIME

Position = int | Fraction
Points = Iterable[tuple[Position, int]]  # (x, F≤(x)) at each jump


@dataclass
class _Doubts:
    """The steps at which the reference is too wide to prove one of the two inequalities."""

    inequality: str
    steps: int = 0
    first: Position = 0
    last: Position = 0

    def add(self, x: Position) -> None:
        if not self.steps:
            self.first = x
        self.steps, self.last = self.steps + 1, x

    def words(self, steps: int) -> str:
        if not self.steps:
            return f"{self.inequality} proved"
        return (
            f"{self.inequality} proved at {steps - self.steps:,} of {steps:,} steps, and within "
            f"that width at the rest (x from {shown(self.first, 3)} to {shown(self.last, 3)})"
        )


def first_disorder(points: Points) -> str | None:
    last, before = None, 0
    for x, value in points:
        if value < before or (last is not None and x <= last):
            return _disorder(x)
        last, before = x, value
    return None


def _disorder(x: Position) -> str:
    return f"the curve's points are out of order at x = {shown(x)}"


def sweep(
    points: Points, factor: Fraction, reference: Whole, positive: Positive, scale: int
) -> Finding:
    """The reference encloses f≤ of `positive.items`. The points are in the units of the problem."""
    offset, copies, truth = positive.offset, gmpy2.mpz(positive.copies), reference.at_most
    source = with_width(reference.name, reference.width)
    last, before, steps = None, gmpy2.mpz(0), 0
    short, over = _Doubts("f≤ ≤ F≤"), _Doubts(f"F≤ ≤ {shown(factor, 4)}·f≤")
    worst_value, worst_truth, worst_at = gmpy2.mpz(0), 1, None
    top, bottom = factor.numerator * copies, factor.denominator
    for x, total in points:
        value, steps = gmpy2.mpz(total), steps + 1
        if value < before or (last is not None and x <= last):
            return violated(_disorder(x))
        weight = x * scale - offset
        earlier = -(-weight // 1) - 1
        low, high = truth(earlier)
        if before < high * copies:
            if before < low * copies:
                at, least = shown(Fraction(earlier + offset, scale)), shown(int(low * copies))
                evidence = f"F≤({at}) = {shown(int(before))} is below {least}, by {source}"
                return replace(violated(evidence), sources=(reference.name,))
            short.add(x)
        low, high = truth(weight // 1)
        if value * worst_truth > worst_value * high:
            worst_value, worst_truth, worst_at = value, high, Fraction(x)
        if low < high and value * bottom > low * top:
            over.add(x)
        last, before = x, value
    selections = int(positive.items.selections * copies)
    if before < selections:
        return violated(f"the total mass is {shown(int(before))}, not {shown(selections)}")
    most = int(worst_truth * copies)
    worst = ratio(int(worst_value), most)
    if worst_value * bottom > worst_truth * top:
        evidence = (
            f"F≤({shown(worst_at or 0)}) = {shown(int(worst_value))} is above {shown(factor)} "
            f"times {shown(most)}, by {source}"
        )
        finding = replace(violated(evidence), sources=(reference.name,))
    elif not short.steps and not over.steps:
        finding = supported(reference.name, width=reference.width, proved=True, scope="every x")
    elif TIGHTER * reference.width > factor - 1:
        finding = too_wide(reference.name, reference.width)
    else:
        finding = supported(reference.name, width=reference.width, proved=False, scope="every x")
        doubts = f"{short.words(steps)}; {over.words(steps)}"
        finding = replace(finding, evidence=f"{finding.evidence}: {doubts}")
    return replace(finding, worst_ratio=worst, worst_at=worst_at, scope="every x")


def first_wrong_residue(
    points: Points, residue: Callable[[int], int], positive: Positive, scale: int
) -> str | None:
    """For an exact curve: F≤ must be f≤ modulo the prime at each jump, and just before it."""
    before, copies = 0, positive.copies % PRIME
    for x, value in points:
        weight = x * scale - positive.offset
        for at, claimed in ((-(-weight // 1) - 1, before), (weight // 1, value)):
            if (claimed - copies * residue(at)) % PRIME:
                place = shown(Fraction(at + positive.offset, scale))
                return f"F≤({place}) differs from the count modulo a prime"
        before = value
    return None
