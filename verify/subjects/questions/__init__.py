"""The questions beyond a plain count. A seed draws what each needs besides the instance."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from fractions import Fraction
from random import Random

from fptas.suite.problems import Problem, choices
from verify.finding import Finding
from verify.judging.evidence import Examiner
from verify.subjects import NOT_RUN, NoAnswer, Trial, guarded
from verify.subjects.questions import masses, power, sampling, significance
from verify.subjects.questions.case import LISTED_ITEMS, Case
from verify.subjects.runs import job_for

_MOST_TABULATED_ITEMS, _MOST_TABULATED_WEIGHT = 100, 5000


def _is_listed(problem: Problem) -> bool:
    return len(problem) <= LISTED_ITEMS and choices(problem.bounds) <= 1 << LISTED_ITEMS


def _is_few(problem: Problem) -> bool:
    return len(problem) <= LISTED_ITEMS and bool((problem.bounds == 1).all())


def _is_few_or_light(problem: Problem) -> bool:
    if len(problem) > _MOST_TABULATED_ITEMS or (problem.bounds != 1).any():
        return False
    return _is_few(problem) or sum(map(abs, problem.weights.tolist())) <= _MOST_TABULATED_WEIGHT


@dataclass(frozen=True)
class _Kind:
    judge: Callable[[Case], Finding | NoAnswer]
    takes: Callable[[Problem], bool]


KINDS = {
    "size": _Kind(masses.size, _is_few_or_light),
    "probability": _Kind(masses.probability, _is_few_or_light),
    "banzhaf": _Kind(power.banzhaf, _is_few_or_light),
    "sample": _Kind(sampling.sample, _is_listed),
    "sign-flip": _Kind(significance.sign_flip, _is_few),
    "two-sample": _Kind(significance.two_sample, _is_few),
}


@dataclass(frozen=True)
class Question:
    label: str  # a key of `KINDS`
    seed: int = 0

    @property
    def flags(self) -> list[str]:
        return [f"--question={self.label}", f"--case-seed={self.seed}"]

    def takes(self, problem: Problem) -> bool:
        return KINDS[self.label].takes(problem)

    def examine(
        self, examiner: Examiner, asked: Sequence[Problem], eps: Fraction, seconds: float
    ) -> list[Trial]:
        problem = replace(examiner.problem, capacity=asked[0].capacity, sense=asked[0].sense)
        if problem.excluded is not None:
            return [Trial("counts", NoAnswer(NOT_RUN, "only a plain count takes ≠"))]
        if not self.takes(problem):
            return [Trial("counts", NoAnswer(NOT_RUN, "these items have no exact reference"))]
        case = Case(problem, eps, Random(self.seed), job_for(seconds))
        judge = KINDS[self.label].judge
        trial = guarded("counts", lambda: Trial("counts", judge(case)))
        finding = trial.finding
        if case.arguments:
            finding = replace(finding, evidence=f"{finding.evidence}; with {case.described()}")
        calls, reached = int(bool(case.arguments)), int(isinstance(finding, Finding))
        branches = case.job.tally.branches
        return [Trial("counts", finding, calls=calls, reached=reached, branches=branches)]
