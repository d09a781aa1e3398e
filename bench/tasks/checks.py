"""Check what a timed execution returned. This runs in the runner, while the worker waits."""

import cmath
import math
from fractions import Fraction
from functools import partial
from typing import Any

import numpy as np

from bench.cases import Case
from bench.inputs.public import known_counts
from bench.processes import OverdueError, stopped_after
from bench.tasks.peers import PEERS
from bench.tasks.preparing import Outcome, Request, angles
from bench.tasks.questions import QUESTIONS
from fptas.suite.problems import LimitError, Problem
from verify.finding import Finding, violated
from verify.judging.evidence import check_curve, check_enclosure
from verify.known import Known

# Only its rechecked certificate settles a Fourier answer at a small ε. Where that is within
# reach, at these seconds an item and this many times the budget, an open check is tried again.
_REPLAY_SECONDS, _PATIENCE = 2e-4, 70
_LEAST_SECONDS, _STEP_SECONDS = 0.6, 5e-6  # of a first try at a curve
_OVERRUN = 6
_PEER_EPS = "1e-4"
_DECISIVE_FIRST = ("violated", "passed", "unchecked")


def check_in_time(request: Request, outcome: Outcome, seconds: float) -> Finding:
    """The budget bounds only an estimate, for each of several sources. This bounds the whole."""
    replay = request.case.n * _REPLAY_SECONDS
    limit = _OVERRUN * seconds + 0.5 + 2 * replay * (replay <= _PATIENCE * seconds)
    try:
        with stopped_after(limit):
            return check(request, outcome, seconds)
    except OverdueError:
        return Finding("unchecked", f"the check was stopped after {limit:.3g} s")


def check(request: Request, outcome: Outcome, seconds: float) -> Finding:
    case = request.case
    if case.task == "yardstick":
        pairs = zip(angles(case)[::100].tolist(), outcome.answer[::100].tolist(), strict=True)
        agree = all(cmath.isclose(cmath.rect(1, angle), value) for angle, value in pairs)
        return Finding("passed" if agree else "violated", "the C library, on every 100th value")
    if case.task == "question":
        question = QUESTIONS[case.method]
        return question.check(question.pose(case), outcome.answer, Fraction(case.eps or 0))
    if case.task == "peer" and PEERS[case.method].question:
        return _by_our_enclosure(case, outcome.answer, seconds)
    problem = request.problem()
    if case.task == "read":
        same = outcome.answer.scale == 1 and np.array_equal(outcome.answer.weights, problem.weights)
        return Finding("passed" if same else "violated", "the weights that were written")
    if case.task == "peer":
        lower, upper = _allowed(outcome.answer, PEERS[case.method].slack)
        # The oracle multiplies with FLINT too, so it is no evidence for that peer.
        method = "exact" if case.method == "flint" else case.method
        width = Fraction(upper, max(lower, 1)) - 1
        return check_enclosure(problem, lower, upper, width, method=method, seconds=seconds)
    eps = Fraction(case.eps)
    if case.task == "curve":
        return _of_curve(problem, outcome, eps, seconds)
    lower, upper = outcome.answer
    examine = partial(check_enclosure, problem, lower, upper, eps, method=outcome.method)
    findings = [examine(seconds=seconds)]
    if request.data and case.file:
        listed = Known(*known_counts(request.data)[case.file, case.instance], "the listed count")
        findings.append(_by_listing(listed, lower, upper))
    finding = min(findings, key=lambda finding: _DECISIVE_FIRST.index(finding.status))
    within_reach = len(problem) * _REPLAY_SECONDS <= _PATIENCE * seconds
    if finding.status == "unchecked" and outcome.method == "fourier" and within_reach:
        return examine(seconds=max(_OVERRUN * seconds, 4 * len(problem) * _REPLAY_SECONDS))
    return finding


def _of_curve(problem: Problem, outcome: Outcome, eps: Fraction, seconds: float) -> Finding:
    """A large budget buys a finer reference than a pass needs, so a modest one is tried first."""
    examine = partial(check_curve, problem, outcome.answer, eps, method=outcome.method)
    bits = float(np.log2(problem.bounds + 1.0).sum())
    modest = _LEAST_SECONDS + _STEP_SECONDS * len(outcome.answer) * (1 + bits / 1000)
    if modest < seconds and (finding := examine(seconds=modest)).status != "unchecked":
        return finding
    return examine(seconds=seconds)


def _by_our_enclosure(case: Case, answer: Any, seconds: float) -> Finding:
    peer = PEERS[case.method]
    question, slack = QUESTIONS[peer.question], 1 + float(peer.slack)
    try:
        ends = question.ask(question.pose(case), eps=_PEER_EPS, timeout=max(5 * seconds, 1e-3))
    except LimitError:
        return Finding("unchecked", "our own enclosure does not fit the budget")
    lower, upper = (np.asarray(end, dtype=float) for end in ends)
    inside = np.all((lower / slack <= answer) & (answer <= upper * slack))
    return Finding("passed" if inside else "violated", f"our own enclosure at ε = {_PEER_EPS}")


def _by_listing(listed: Known, lower: int, upper: int) -> Finding:
    if listed.contradicts(lower, upper):
        return violated(f"the enclosure misses {listed.source}")
    if listed.confirms(lower, upper):
        return Finding("passed", listed.source)
    if listed.agrees_with(lower, upper):
        return Finding("passed", f"agreement with {listed.source}")
    return Finding("unchecked", f"consistent with {listed.source}, which is too wide to confirm it")


def _allowed(estimate: int | Fraction, slack: Fraction) -> tuple[int, int]:
    return math.floor(estimate / (1 + slack)), math.ceil(estimate * (1 + slack))
