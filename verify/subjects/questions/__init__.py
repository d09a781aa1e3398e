"""The questions beyond a plain count. A seed draws what each needs besides the instance."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from fractions import Fraction
from random import Random

from fptas.suite.problems import Problem, choices
from verify.finding import Finding
from verify.judging.evidence import Examiner
from verify.references.parts import is_within_reach
from verify.subjects import NOT_RUN, NoAnswer, Trial, reported
from verify.subjects.questions import masses, power, sampling, significance
from verify.subjects.questions.case import LISTED_ITEMS, Case
from verify.subjects.runs import job_for

KINDS: dict[str, Callable[[Case], Finding | NoAnswer]] = {
    "size": masses.size,
    "probability": masses.probability,
    "banzhaf": power.banzhaf,
    "sample": sampling.sample,
    "sign-flip": significance.sign_flip,
    "two-sample": significance.two_sample,
}


@dataclass(frozen=True)
class Question:
    label: str  # a key of `KINDS`
    seed: int = 0

    @property
    def flags(self) -> list[str]:
        return [f"--question={self.label}", f"--case-seed={self.seed}"]

    def takes(self, problem: Problem) -> bool:
        if (problem.bounds == 1).all():
            return is_within_reach(problem.weights.tolist())
        listed = len(problem) <= LISTED_ITEMS and choices(problem.bounds) <= 1 << LISTED_ITEMS
        return listed and self.label == "sample"

    def examine(
        self, examiner: Examiner, asked: Sequence[Problem], eps: Fraction, seconds: float
    ) -> list[Trial]:
        problem = replace(examiner.problem, capacity=asked[0].capacity, sense=asked[0].sense)
        if problem.excluded is not None:
            return [Trial("counts", NoAnswer(NOT_RUN, "only a plain count takes ≠"))]
        if not self.takes(problem):
            return [Trial("counts", NoAnswer(NOT_RUN, "these items have no exact reference"))]
        case = Case(self.label, problem, eps, Random(self.seed), job_for(seconds))
        judge = KINDS[self.label]
        trial = reported("counts", lambda: Trial("counts", judge(case)))
        finding = trial.finding
        if case.arguments:
            finding = replace(finding, evidence=f"{finding.evidence}; with {case.described()}")
        calls, reached = int(bool(case.arguments)), int(isinstance(finding, Finding))
        branches = case.job.tally.branches
        return [Trial("counts", finding, calls=calls, reached=reached, branches=branches)]
