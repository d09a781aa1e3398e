"""Hold an answer to its width, and to a reference."""

import math
from dataclasses import replace
from fractions import Fraction

from verify.finding import Finding, violated
from verify.known import Known


def judged(known: Known, lower: int, upper: int, eps: Fraction) -> Finding:
    if lower > upper or not Known(lower, upper, "").is_within(eps):
        return violated("the answer is not an enclosure of relative width ε")
    return known.judge(lower, upper)


def judged_share(
    reference: tuple[Fraction, Fraction], source: str, answer: tuple[Fraction, ...], eps: Fraction
) -> Finding:
    ends = [Fraction(end) for end in (*reference, *answer)]
    scale = math.lcm(*(end.denominator for end in ends))
    low, high, lower, upper = (int(end * scale) for end in ends)
    finding = judged(Known(low, high, source), lower, upper, eps)
    if finding.status == "violated":  # its words would quote the scaled numbers
        return violated(f"[{float(ends[2]):.7g}, {float(ends[3]):.7g}] fails against {source}")
    return replace(finding, worst_ratio=None)
