"""Check what a timed execution returned. This runs in the runner, while the worker waits."""

import cmath
import math
from collections.abc import Callable, Iterator
from dataclasses import replace
from fractions import Fraction
from functools import partial
from typing import Any, TypeVar

import numpy as np

from bench.cases import Case
from bench.inputs.public import known_counts
from bench.processes import OverdueError, stopped_after
from bench.tasks import clusters
from bench.tasks.judging import judged
from bench.tasks.peers import PEERS
from bench.tasks.preparing import Outcome, Request, angles, options_of
from bench.tasks.questions import QUESTIONS
from fptas.suite.problems import InputError, LimitError, Problem
from fptas.suite.solver import Job, certificate_json, count_problem
from verify.certificate.check import check as recheck
from verify.certificate.document import RejectedError, parse
from verify.finding import Finding, supported, unchecked, violated
from verify.judging.evidence import check_curve, check_enclosure
from verify.known import Known

# Only its rechecked certificate settles a Fourier answer at a small ε. That is tried where it is
# within reach, at these seconds an item and this many times the budget.
_REPLAY_SECONDS, _PATIENCE = 1e-4, 35
_CERTIFYING = ("fourier", "pitch", "branching", "classes")
_LEAST_SECONDS, _STEP_SECONDS = 0.6, 5e-6  # of a first try at a curve
_OVERRUN, _LONG_OVERRUN = 6, 15  # times the budget; the latter for a reference that can be kept
_OWN_EPS = (("1e-6", 1), ("1e-4", 4))  # of our enclosure for a peer, and times the budget
_NO_CERTIFICATE = "the solver's route writes no certificate"
_SLOW_CERTIFICATE = "rechecking the certificate passes the budget"
_NO_EXACT = "the answer is exact, and no exact reference fits the budget"
_DECISIVE_FIRST = ("violated", "passed", "unchecked")
_KNOWN: dict[tuple[Case, int], Known] = {}  # by instance, since one serves every ε
T = TypeVar("T")


def check_in_time(request: Request, outcome: Outcome, seconds: float) -> Finding:
    """The budget bounds only an estimate, for each of several sources. This bounds each attempt."""
    case, cause = request.case, ""
    if case.task in ("count", "certificate") and not case.file:
        lower, upper = outcome.answer
        for known in _references(request, outcome, seconds):
            if isinstance(known, str):
                cause = known
            elif (found := judged(known, lower, upper, Fraction(case.eps))).status != "unchecked":
                _KNOWN[_instance(request)] = known
                return found
    limit = _OVERRUN * seconds + 0.5
    try:
        with stopped_after(limit):
            finding = check(request, outcome, seconds)
    except OverdueError:
        finding = unchecked(f"the check was stopped after {limit:.3g} s")
    return replace(finding, cause=cause) if cause and finding.status == "unchecked" else finding


def _instance(request: Request) -> tuple[Case, int]:
    return replace(request.case, eps="", method=""), request.seed


def _references(request: Request, outcome: Outcome, seconds: float) -> Iterator[Known | str]:
    """Those that would come late or never in the general search, or why each is missing."""
    if known := _KNOWN.get(_instance(request)):
        yield known
    limit, replay = _LONG_OVERRUN * seconds, request.case.n * _REPLAY_SECONDS
    if request.case.place and outcome.answer[0] == outcome.answer[1]:
        yield _NO_EXACT
        if known := _within(limit, lambda: clusters.by_centres(request.problem(), limit)):
            yield known
    elif outcome.method in _CERTIFYING:
        yield _SLOW_CERTIFICATE
        if replay <= _PATIENCE * seconds:
            yield _within(limit + replay, lambda: _by_certificate(request)) or _SLOW_CERTIFICATE


def _within(seconds: float, build: Callable[[], T]) -> T | None:
    try:
        with stopped_after(seconds):
            return build()
    except (OverdueError, LimitError):
        return None


def _by_certificate(request: Request) -> Known | str:
    """The solver runs again to propose the certificate. Only the checker's own bounds are used."""
    problem = request.problem()
    count = count_problem(problem, options_of(request.case), Job())
    try:
        bounds = recheck(problem, parse(certificate_json(problem, count).encode()))
    except InputError:
        return _NO_CERTIFICATE
    except RejectedError as error:
        return f"the certificate was rejected: {error}"
    return Known(*bounds, "a certificate rechecked in ball arithmetic")


def check(request: Request, outcome: Outcome, seconds: float) -> Finding:
    case = request.case
    if case.task == "yardstick":
        pairs = zip(angles(case)[::100].tolist(), outcome.answer[::100].tolist(), strict=True)
        agree = all(cmath.isclose(cmath.rect(1, angle), value) for angle, value in pairs)
        found = supported("the C library at every 100th value", width=None, proved=False)
        return found if agree else violated("a value differs from the C library's")
    if case.task == "question":
        question = QUESTIONS[case.method]
        return question.check(question.pose(case), outcome.answer, Fraction(case.eps or 0))
    if case.task == "peer" and PEERS[case.method].question:
        return _by_our_enclosure(case, outcome.answer, seconds)
    problem = request.problem()
    if case.task == "read":
        same = outcome.answer.scale == 1 and np.array_equal(outcome.answer.weights, problem.weights)
        found = supported("the weights that were written", width=None, proved=True)
        return found if same else violated("other weights were read than were written")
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
    findings = [
        check_enclosure(problem, lower, upper, eps, method=outcome.authors, seconds=seconds)
    ]
    if request.data and case.file:
        listed = Known(*known_counts(request.data)[case.file, case.instance], "the listed count")
        findings.append(judged(listed, lower, upper, eps))
    return min(findings, key=lambda finding: _DECISIVE_FIRST.index(finding.status))


def _of_curve(problem: Problem, outcome: Outcome, eps: Fraction, seconds: float) -> Finding:
    """A large budget buys a finer reference than a pass needs, so a modest one is tried first."""
    examine = partial(check_curve, problem, outcome.answer, eps, method=outcome.authors)
    bits = float(np.log2(problem.bounds + 1.0).sum())
    modest = _LEAST_SECONDS + _STEP_SECONDS * len(outcome.answer) * (1 + bits / 1000)
    if modest < seconds and (finding := examine(seconds=modest)).status != "unchecked":
        return finding
    return examine(seconds=seconds)


def _by_our_enclosure(case: Case, answer: Any, seconds: float) -> Finding:
    peer = PEERS[case.method]
    question, slack = QUESTIONS[peer.question], 1 + float(peer.slack)
    for eps, share in _OWN_EPS:
        try:
            ends = question.ask(question.pose(case), eps=eps, timeout=max(share * seconds, 1e-3))
        except LimitError:
            continue
        lower, upper = (np.asarray(end, dtype=float) for end in ends)
        source = f"our own enclosure at ε = {eps}"
        if not np.all((lower / slack <= answer) & (answer <= upper * slack)):
            return violated(f"the answer is further than it may be from {source}")
        proved = np.all((upper / slack <= answer) & (answer <= lower * slack))
        return supported(source, width=None, proved=bool(proved))
    return unchecked("our own enclosure does not fit the budget")


def _allowed(estimate: int | Fraction, slack: Fraction) -> tuple[int, int]:
    return math.floor(estimate / (1 + slack)), math.ceil(estimate * (1 + slack))
