"""Is one number, from any source, within ε of the count?"""

from dataclasses import replace
from fractions import Fraction

import gmpy2

from fptas.suite.problems import Problem
from verify.finding import Finding, ratio, shown, too_wide
from verify.judging.evidence import Examiner


def check_claim(
    examiner: Examiner, asked: Problem, value: gmpy2.mpq, eps: Fraction, two_sided: bool
) -> Finding:
    """The claim is count ≤ value ≤ (1+ε)·count; if two-sided, (1-ε)·count ≤ value instead."""
    positive, exact_eps = examiner.positive, gmpy2.mpq(eps.numerator, eps.denominator)
    least = -int(-value // (1 + exact_eps))
    if two_sided and eps >= 1:
        most = positive.items.selections * positive.copies
    else:
        most = int(value // (1 - exact_eps if two_sided else 1))
    known = examiner.decide(asked, least, most, eps, (), examiner.seconds)
    truth = f"the count is {shown(known.low, 12)}"
    if known.low < known.high:
        truth = f"the count is between {shown(known.low, 12)} and {shown(known.high, 12)}"
    seen = ratio(int(value.numerator), int(value.denominator) * known.high) if value >= 0 else None
    at = posed if isinstance(posed := asked.posed_capacity, Fraction) else None
    finding = known.judge(least, most)
    if value < 0 or least > most:
        finding = replace(finding, status="violated", proved=False, cause="")
    elif finding.status == "passed" and not finding.proved:  # agreement confirms no claim
        finding = too_wide(known.source, known.width)
    return replace(finding, evidence=f"{known.source} ({truth})", worst_ratio=seen, worst_at=at)
