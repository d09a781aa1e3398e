"""Runs one configuration of the library on one instance, and judges what it answers."""

from collections import Counter
from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from fractions import Fraction
from functools import partial

from fptas import Count
from fptas.suite.paper import plan_of
from fptas.suite.problems import Problem
from fptas.suite.solver import METHODS, Job, Options, count_problem, curve_problem
from verify.finding import Finding, combined, unchecked, violated
from verify.judging.evidence import Examiner
from verify.subjects import NOT_REACHED, NOT_RUN, NoAnswer, SubjectError, Trial, called, tallied
from verify.subjects.audits.plans import check_budget
from verify.subjects.audits.sizes import check_sizes

AUTO = "auto"

_NEVER_BY_CHANCE = Fraction(1, 10**12)
_MAX_RESEEDS = 200
_OVERRUN = 10  # a run may take this many times its budget, since estimates can be off
_COMPILE_SECONDS = 120


@dataclass(frozen=True)
class _Answer:
    finding: Finding
    job: Job
    method: str
    stand_in: str | None  # what answered in place of the method and backend under examination
    fell_back: bool

    @property
    def outcome(self) -> Finding | NoAnswer:
        if self.stand_in:
            return NoAnswer(NOT_REACHED, f"answered by {self.stand_in} instead")
        return self.finding


@dataclass(frozen=True)
class Runs:
    examiner: Examiner
    options: Options
    cost: Callable[[int | None], float]  # estimated seconds for a capacity, or for the curve
    seconds: float

    def curve(self) -> Trial:
        if (cost := called(partial(self.cost, None))) > self.seconds:
            return Trial("curve", _too_slow(cost))
        job, eps = job_for(self.seconds), self.options.eps
        try:
            curve = called(partial(curve_problem, self.examiner.problem, self.options, job))
        except SubjectError as error:
            return Trial("curve", error.outcome, calls=1)
        finding = self.examiner.curve(curve, eps, job.tally.methods)
        if plan := plan_of(job):
            parts = [finding, check_budget(plan, eps), check_sizes(plan, curve.backend, len(curve))]
            finding = combined(parts, "; ".join(part.evidence for part in parts))
        answer = self._answer(finding, job, curve.method, curve.backend, settled=False)
        return _row("curve", [answer], answer.outcome, calls=1)

    def counts(self, asked: Sequence[Problem]) -> Trial:
        answers: list[_Answer] = []
        outcomes: list[Finding | NoAnswer] = []
        left, calls = self.seconds, 0
        for index, problem in enumerate(asked):
            cost = called(partial(self.cost, self.examiner.positive.reach(problem)))
            if cost > left:
                outcomes.append(_too_slow(cost))
                continue
            left, calls = left - cost, calls + 1
            try:
                answers.append(self._count(problem, 1 if index == 0 else 1 / len(asked)))
                outcomes.append(answers[-1].outcome)
            except SubjectError as error:
                outcomes.append(error.outcome)
        finding = tallied(outcomes)
        if self.options.method == AUTO and finding.status in ("passed", "unchecked"):
            chosen = sorted({answer.method for answer in answers if not answer.stand_in})
            finding = replace(
                finding, evidence=f"{finding.evidence}; auto chose {', '.join(chosen)}"
            )
        return _row("counts", answers, finding, calls)

    def _run(self, problem: Problem, options: Options, job: Job) -> Count:
        try:
            return called(partial(count_problem, problem, options, job))
        except SubjectError as error:
            # The best enclosure of a run that gave up is too wide, but promised to hold the count.
            if (best := error.best) is not None and best.confidence == 1:
                ends = best.lower, best.upper
                known = self.examiner.decide(problem, *ends, options.eps, job.tally.methods, 0.1)
                if known.contradicts(*ends):
                    error.outcome = violated("the best enclosure misses the count")
            raise

    def _count(self, problem: Problem, share: float) -> _Answer:
        chance = Fraction(1)  # that a sound probabilistic method misses with every seed so far
        for reseeds in range(_MAX_RESEEDS):
            job = job_for(self.seconds * share)
            options = replace(self.options, seed=self.options.seed + reseeds)
            count = self._run(problem, options, job)
            finding = self.examiner.enclosure(
                problem, count.lower, count.upper, options.eps, job.tally.methods, share
            )
            chance *= 1 - Fraction(count.confidence)
            if finding.status != "violated" or chance < _NEVER_BY_CHANCE:
                break
        if reseeds and (finding.status != "violated" or chance >= _NEVER_BY_CHANCE):
            finding = unchecked(f"missed with {reseeds} seed(s), as its confidence allows")
        if count.backend and (plan := plan_of(job)):  # else it is that of an abandoned try
            budget = check_budget(plan, plan.eps)  # a range's tails have an ε of their own
            finding = combined(
                [finding, budget, check_sizes(plan, count.backend)], finding.evidence
            )
        settled = count.method == "exact" and _is_settled(problem)
        return self._answer(finding, job, _source(count.method, options), count.backend, settled)

    def _answer(
        self, finding: Finding, job: Job, method: str, backend: str | None, settled: bool
    ) -> _Answer:
        fell_back = backend is not None and self.options.backend not in (AUTO, backend)
        stand_in = None
        if settled:
            stand_in = "normalisation"
        elif self.options.method not in (AUTO, method):
            stand_in = f"the {method} method" if method in METHODS else method
        elif fell_back:
            stand_in = f"the {backend} backend"
        return _Answer(finding, job, method, stand_in, fell_back)


def _row(question: str, answers: list[_Answer], finding: Finding | NoAnswer, calls: int) -> Trial:
    """A stand-in's answer can fail a row, but never pass it."""
    reached = sum(not answer.stand_in for answer in answers)
    findings = [answer.finding for answer in answers]
    if wrong := [found for found in findings if found.status == "violated"]:
        finding = wrong[0]
    elif isinstance(finding, Finding) and finding.status == "passed":
        weakest = combined(findings, finding.evidence)
        finding = replace(
            finding, status=weakest.status, proved=weakest.proved, cause=weakest.cause
        )
    work = [answer.job.work for answer in answers]
    branches = sum((answer.job.tally.branches for answer in answers), Counter[str]())
    merged, fell_back = sum(done.merged for done in work), any(a.fell_back for a in answers)
    return Trial(question, finding, merged, fell_back, calls, reached, branches)


def _source(method: str, options: Options) -> str:
    """What gave a count. Under `fourier`, an exact count is no work of the oracle's."""
    reduced = method not in METHODS or (method == "exact" and options.method == "fourier")
    return "a reduction" if reduced else method


def _is_settled(problem: Problem) -> bool:
    from verify.certificate.check import is_settled

    if problem.excluded is None:
        return is_settled(problem)
    return all(is_settled(problem.asking(problem.posed_capacity, side)) for side in ("lt", "gt"))


def job_for(seconds: float) -> Job:
    return Job(timeout=_COMPILE_SECONDS + _OVERRUN * seconds, allows=lambda cost: cost <= seconds)


def _too_slow(cost: float) -> NoAnswer:
    if cost == float("inf"):
        return NoAnswer(NOT_RUN, "it would not fit in memory or time")
    seconds = f"{cost:,.0f}" if 10 <= cost < 1e9 else f"{cost:.2g}"
    return NoAnswer(NOT_RUN, f"estimated at {seconds} s; see --budget")
