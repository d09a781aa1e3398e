"""What a reference knows of one count, and how that bears on an answer."""

from dataclasses import dataclass, replace
from fractions import Fraction

import gmpy2

from verify.finding import Finding, ratio, shown, supported, too_wide

# A reference that only overlaps an answer supports it if it is this many times tighter.
TIGHTER = 16
# An exact answer has no width. A reference must be this tight, and its residue must match too.
FINEST_EPS = Fraction(1, 10**9)


@dataclass(frozen=True)
class Known:
    """low ≤ the true count ≤ high, according to `source`."""

    low: int
    high: int
    source: str

    @property
    def width(self) -> Fraction | None:
        """high/low − 1, for reports. None if the count may or may not be 0."""
        return Fraction(0) if self.low == self.high else ratio(self.high - self.low, self.low)

    def contradicts(self, lower: int, upper: int) -> bool:
        return upper < self.low or self.high < lower

    def confirms(self, lower: int, upper: int) -> bool:
        return lower <= self.low and self.high <= upper

    def agrees_with(self, lower: int, upper: int) -> bool:
        """Then the count is outside the answer by a small share of the answer's width at most."""
        tight = TIGHTER * (self.high - self.low) <= upper - lower
        return tight and not self.contradicts(lower, upper)

    def judge(self, lower: int, upper: int, claim: str = "") -> Finding:
        """Is lower ≤ the count ≤ upper? `claim` is what a violation calls this enclosure."""
        if self.contradicts(lower, upper):
            side, truth = ("above", self.low) if upper < self.low else ("below", self.high)
            claim = claim or f"[{shown(lower)}, {shown(upper)}]"
            why = f"{claim} misses the count, which {self.source} puts {side} it ({shown(truth)})"
            finding = Finding("violated", why, width=self.width, sources=(self.source,))
        elif (proved := self.confirms(lower, upper)) or self.agrees_with(lower, upper):
            finding = supported(self.source, width=self.width, proved=proved)
        else:
            return too_wide(self.source, self.width)
        return replace(finding, worst_ratio=ratio(upper, self.high))

    def smaller_side(self, everything: int) -> "Known":
        """The count, or that of the other selections if they are fewer.

        Methods and references alike make an error that is a share of this number.
        """
        if self.low + self.high <= everything or self.high > everything:
            return self
        return self.complement(everything)

    def complement(self, everything: int) -> "Known":
        return Known(everything - self.high, everything - self.low, self.source)

    def is_within(self, eps: Fraction) -> bool:
        slack = gmpy2.mpz(self.low) * eps.numerator
        return bool(gmpy2.mpz(self.high - self.low) * eps.denominator <= slack)
