"""Judge an enclosure or a curve by the strongest independent evidence that fits a budget."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from fractions import Fraction
from typing import Protocol

import gmpy2

from fptas.suite.problems import UNBOUNDED, Problem
from verify.finding import (
    Finding,
    combined,
    ratio,
    shown,
    support_of,
    supported,
    unchecked,
    violated,
)
from verify.judging.sweep import first_disorder, first_wrong_residue, sweep
from verify.judging.truth import Truth
from verify.known import FINEST_EPS, Known
from verify.positive import Positive, with_finite_bounds
from verify.references import Reference
from verify.references.library import Authors
from verify.references.residues import PRIME, residues

# Shares of the total weight. The tails are where a relative guarantee is hardest to keep.
CHOSEN_SHARES = tuple(Fraction(share, 1000) for share in (495, 250, 20, 750, 100, 400, 2, 510))
_SECONDS_PER_POINT = 4e-6
_RESIDUES = "a table modulo a prime"


class CurveLike(Protocol):
    @property
    def factor(self) -> Fraction: ...
    def __len__(self) -> int: ...
    def at_most(self, x: Fraction, /) -> int: ...
    def points(self) -> Iterator[tuple[int | Fraction, int]]: ...


def check_enclosure(
    problem: Problem,
    lower: int,
    upper: int,
    eps: Fraction | float,
    *,
    method: Authors,
    seconds: float,
) -> Finding:
    """Is lower ≤ the count ≤ upper ≤ (1+ε)·lower?

    `method` names the method that answered, or all that ran. No evidence comes from them, or from
    code that they share. `seconds` bounds the estimated cost of each source of evidence.
    """
    finite = with_finite_bounds(problem)
    if finite is None:
        return unchecked("the constraint does not bound every unbounded item")
    return Examiner(finite, seconds).enclosure(finite, lower, upper, _exact(eps), method)


def check_curve(
    problem: Problem, curve: CurveLike, eps: Fraction | float, *, method: Authors, seconds: float
) -> Finding:
    """Is f≤ ≤ F≤ ≤ curve.factor·f≤ ≤ (1+ε)·f≤? It passes only if every x was compared."""
    if (problem.bounds == UNBOUNDED).any():
        return unchecked("a curve needs finite bounds")
    return Examiner(problem, seconds).curve(curve, _exact(eps), method)


def _exact(eps: Fraction | float) -> Fraction:
    return Fraction(str(eps)) if isinstance(eps, float) else Fraction(eps)


class Examiner:
    """Judges any number of answers about one list of items with finite bounds."""

    def __init__(
        self, problem: Problem, seconds: float, references: Sequence[Reference] = ()
    ) -> None:
        """`references` are exact ones, for the positive items, that the caller knows of."""
        self.problem, self.seconds = problem, seconds
        self.positive = Positive.of(problem)
        self.truth = Truth(self.positive.items, references)

    def capacity_at(self, share: Fraction) -> Fraction:
        """The capacity this far from the lightest selection to the heaviest."""
        weight = self.positive.offset + int(share * self.positive.items.total_weight)
        return Fraction(weight, self.problem.scale)

    def decide(
        self, asked: Problem, lower: int, upper: int, eps: Fraction, method: Authors, seconds: float
    ) -> Known:
        """The first enclosure that settles lower ≤ count ≤ upper, or else the tightest."""
        copies, answer = self.positive.copies, Known(lower, max(lower, upper), "the answer")
        everything = self.positive.items.selections * copies
        own = answer.smaller_side(everything).width
        width = eps if own is None else min(own, eps)
        for found in self.truth.narrowing(
            *self.positive.window(asked), eps, width, method, seconds
        ):
            known = Known(found.low * copies, found.high * copies, found.source)
            if asked.excluded is not None:
                known = known.complement(everything)
            if known.contradicts(lower, upper) or known.confirms(lower, upper):
                break
        return known

    def enclosure(
        self,
        asked: Problem,
        lower: int,
        upper: int,
        eps: Fraction,
        method: Authors,
        share: float = 1,
    ) -> Finding:
        at = posed if isinstance(posed := asked.posed_capacity, Fraction) else None
        claim = f"[{shown(lower)}, {shown(upper)}]"
        if at is not None:
            claim += f" at capacity {shown(at)}"
        if lower > upper or not Known(lower, upper, claim).is_within(eps):
            return violated(f"{claim} is not an enclosure of relative width ε = {shown(eps)}")
        known = self.decide(asked, lower, upper, eps, method, self.seconds * share)
        finding = known.judge(lower, upper, claim)
        if finding.status != "unchecked":
            return replace(finding, worst_at=at)
        if lower == upper and known.is_within(FINEST_EPS):
            residue = self._residue(asked, self.seconds * share)
            if residue is not None and residue != lower % PRIME:
                wrong = violated(f"{claim} differs from the count modulo a prime")
                return replace(wrong, sources=(_RESIDUES,))
            if residue is not None:
                proved = known.high - known.low < PRIME
                finding = supported(known.source, _RESIDUES, width=known.width, proved=proved)
                return replace(finding, worst_ratio=ratio(upper, known.high), worst_at=at)
        if known.width is None:
            return unchecked("no independent evidence fits the budget")
        return finding

    def _residue(self, asked: Problem, seconds: float) -> int | None:
        items, (low, high) = self.positive.items, self.positive.window(asked)
        reach = max(min(x, items.total_weight - 1 - x) for x in (low - 1, high))
        table = residues(items, reach, seconds)
        if table is None:
            return None
        inside = table(high) - table(low - 1)
        count = inside if asked.excluded is None else items.selections - inside
        return count * self.positive.copies % PRIME

    def curve(self, curve: CurveLike, eps: Fraction, method: Authors) -> Finding:
        finding = self._curve(curve, eps, method)
        return finding if finding.scope == "every x" else replace(finding, scope="some x")

    def _curve(self, curve: CurveLike, eps: Fraction, method: Authors) -> Finding:
        if not 1 <= curve.factor <= 1 + eps:
            return violated(f"the stated factor {shown(curve.factor)} is not within 1 + ε")
        items, scale = self.positive.items, self.problem.scale
        reading = len(curve) * _SECONDS_PER_POINT * (1 + items.selections.bit_length() / 1000)
        if reading > self.seconds:
            return self._sampled(curve, eps, method, f"its {len(curve):,} steps pass the budget")
        reference = self.truth.whole(2 * len(curve), curve.factor - 1, method, self.seconds)
        if reference is None:
            if broken := first_disorder(curve.points()):
                return violated(broken)
            return self._sampled(curve, eps, method, "no reference for every x fits the budget")
        finding = sweep(curve.points(), curve.factor, reference, self.positive, scale)
        if finding.status != "unchecked" or curve.factor > 1 or reference.width > FINEST_EPS:
            return finding
        table = residues(items, items.total_weight // 2, self.seconds)
        if table is None:
            return finding
        if broken := first_wrong_residue(curve.points(), table, self.positive, scale):
            return replace(violated(broken), sources=(_RESIDUES,))
        both = supported(
            reference.name, _RESIDUES, width=reference.width, proved=False, scope="every x"
        )
        return replace(both, worst_ratio=finding.worst_ratio, worst_at=finding.worst_at)

    def _sampled(self, curve: CurveLike, eps: Fraction, method: Authors, reason: str) -> Finding:
        """Invariants and a few capacities can refute a curve, but never pass it."""
        if broken := self._broken_invariant(curve):
            return violated(broken)
        passed = []
        for share in CHOSEN_SHARES:
            capacity = self.capacity_at(share)
            upper = curve.at_most(capacity)
            asked, lower = self.problem.asking(capacity), _least(upper, curve.factor)
            finding = self.enclosure(asked, lower, upper, eps, method, 1 / len(CHOSEN_SHARES))
            if finding.status == "violated":
                return finding
            passed += [finding] * (finding.status == "passed")
        held, sources = "total mass and complement", combined(passed, "").sources if passed else ()
        if passed:
            held += f", and {len(passed)} chosen capacities by {support_of(passed)}"
        evidence = f"{reason}; only these were checked: {held}"
        return replace(unchecked(reason), evidence=evidence, sources=sources)

    def _broken_invariant(self, curve: CurveLike) -> str | None:
        """f≤(x) + f≤(total - 1 - x) is the number of selections; at x = -1, the total mass."""
        total, offset = self.positive.items.total_weight, self.positive.offset
        selections = self.positive.items.selections * self.positive.copies
        for x in (-1, *(total * step // 64 for step in range(32))):
            below, rest = (
                curve.at_most(Fraction(offset + y, self.problem.scale)) for y in (x, total - 1 - x)
            )
            if x < 0 and below:
                return "F≤ is positive below the lightest selection"
            if not _least(below + rest, curve.factor) <= selections <= below + rest:
                at = shown(Fraction(offset + x, self.problem.scale))
                return f"F≤ at {at} and at its complement do not add up to all selections"
        return None


def _least(upper: int, factor: Fraction) -> int:
    """The least count of which `upper` is at most `factor` times."""
    return int(-(gmpy2.mpz(-upper) * factor.denominator // factor.numerator))
