"""Someone else's counter: any `f(weights, capacity, eps) -> int`."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from fractions import Fraction
from uuid import uuid4

import gmpy2

from fptas.suite.problems import Problem, excerpt
from verify.finding import Finding, shown, violated
from verify.judging.claim import check_claim
from verify.judging.evidence import Examiner
from verify.outside.target_process import DIED, HUNG, TargetProcess, process_for
from verify.positive import admissible
from verify.subjects import NOT_RUN, NoAnswer, Trial, tallied

CALL_SECONDS = 10.0

_UNSUITABLE = "a target takes 0/1 items, integer weights ≥ 0 and Σ ≤ capacity"


@dataclass(frozen=True)
class Target:
    label: str  # module:function
    two_sided: bool = False
    seconds: float = CALL_SECONDS  # for one call
    seed: int = 0  # of `random` and `numpy.random` in the first call; it counts up from there
    _token: str = field(default_factory=lambda: uuid4().hex, compare=False, repr=False)

    @property
    def flags(self) -> list[str]:
        return [
            f"--target={self.label}",
            *["--two-sided"] * self.two_sided,
            *[f"--call-timeout={self.seconds:g}"] * (self.seconds != CALL_SECONDS),
            *[f"--case-seed={self.seed}"] * (self.seed != 0),
        ]

    def load(self) -> TargetProcess:
        return process_for(self._token, self.label, self.seconds)

    def examine(
        self, examiner: Examiner, asked: Sequence[Problem], eps: Fraction, seconds: float
    ) -> list[Trial]:
        items = examiner.problem
        plain = items.scale == 1 and (items.bounds == 1).all() and (items.weights >= 0).all()
        outcomes: list[Finding | NoAnswer] = []
        calls = 0
        for problem in asked:
            low, high = admissible(problem)
            if not plain or low is not None or high is None or high < 0:
                outcomes.append(NoAnswer(NOT_RUN, _UNSUITABLE))
                continue
            outcomes.append(self._judge(examiner, problem, high, eps, self.seed + calls))
            calls += 1
            if outcomes[-1].status == "violated":
                break
        return [Trial("counts", tallied(outcomes), calls=calls, reached=calls)]

    def _judge(
        self, examiner: Examiner, asked: Problem, capacity: int, eps: Fraction, seed: int
    ) -> Finding:
        request = asked.weights.tolist(), capacity, _not_above(eps), seed
        kind, reply = self.load().ask(request, self.seconds)
        where = f"at capacity {shown(capacity)}"
        if kind == HUNG:
            evidence = f"gave no answer within {self.seconds:g} s on {len(asked)} items {where}"
            return Finding("violated", evidence, cause=HUNG)
        if kind == DIED:
            return violated(f"ended its process with status {reply} {where}")
        if kind == "raised":
            return violated(f"raised {reply}")
        if kind != "returned":
            return violated(f"returned {excerpt(reply)}, which is not a finite number")
        finding = check_claim(examiner, asked, gmpy2.mpq(*reply), eps, self.two_sided)
        if finding.status != "violated":
            return finding
        evidence = f"returned {shown(Fraction(*reply), 12)} {where}, against {finding.evidence}"
        return replace(finding, evidence=evidence)


def _not_above(eps: Fraction) -> float:
    """The largest float that is at most ε, whether it is read in binary or as it prints."""
    value = float(eps)
    while max(Fraction(value), Fraction(repr(value))) > eps:
        value = math.nextafter(value, 0)
    return value
