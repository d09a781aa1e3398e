"""What a worker does for each kind of case: untimed preparation, then the work to time."""

import json
import math
import subprocess
from collections.abc import Callable
from dataclasses import dataclass, field, replace
from functools import cache
from importlib.util import find_spec
from pathlib import Path
from typing import Any

import gmpy2
import numpy as np

from bench import processes
from bench.cases import STEPS, Case
from bench.inputs.families import generate
from bench.inputs.writers import WRITERS, Writer
from bench.tasks.peers import PEERS
from bench.tasks.questions import QUESTIONS
from fptas.suite.commands import PAST_LIMIT
from fptas.suite.paper import Plan, plan_of
from fptas.suite.problems import LimitError, Problem, instance_json, read_problem
from fptas.suite.solver import (
    METHODS,
    Job,
    Options,
    Work,
    count_problem,
    curve_problem,
    make_options,
)


@dataclass(frozen=True)
class Request:
    case: Case
    limit: float
    scratch: Path
    data: Path | None = None  # the folder of public files
    seed: int = 0
    loops: int = 1  # a pinned case is executed this often
    expected: float = 1  # seconds for one execution, which set the pace of its turns

    def problem(self) -> Problem:
        if not self.case.file:
            return generate(self.case, self.seed).problem()
        return read_problem(self.source(), instance=self.case.instance or None).problem

    def source(self) -> Path:
        if self.data and self.case.file:
            return self.data / self.case.file
        if self.case.task == "read":
            return self.scratch / f"items.{_writer(self.case).suffix}"
        return self.scratch / "instance.json"


@dataclass(frozen=True)
class Outcome:
    answer: Any  # (lower, upper), unless the task gives a curve, a problem or an array
    method: str = ""
    work: Work = field(default_factory=Work)
    plan: Plan | None = None
    ran: frozenset[str] = frozenset()  # every method that had a part in it, where that is known

    @property
    def authors(self) -> frozenset[str]:
        """None of them may vouch for the answer. Any method may be behind a reduction."""
        return self.ran or frozenset({self.method if self.method in METHODS else "auto"})


Timed = Callable[[], Outcome]


def _writer(case: Case) -> Writer:
    return WRITERS[case.method or "csv"]


def missing_modules(case: Case) -> list[str]:
    if case.task == "peer":
        return PEERS[case.method].missing()
    needs = _writer(case).needs if case.task == "read" else ()
    return [module for module in needs if find_spec(module) is None]


def write_input(request: Request) -> None:
    """Called by the runner, so that it adds nothing to a worker's peak memory."""
    case = request.case
    if case.task == "read":
        _writer(case).write(request.source(), generate(case).weights.tolist())
    elif case.task in ("command", "certificate") and not case.file:
        request.source().write_text(instance_json(request.problem()), encoding="utf-8")


def prepare(request: Request) -> Timed:
    return _TASKS[request.case.task](request)


def options_of(case: Case) -> Options:
    untuned = STEPS.get(case.schedule, ())
    schedule = "tuned" if untuned else case.schedule or "tuned"
    options = make_options(case.eps, case.method or "auto", case.backend or "auto", schedule)
    return replace(options, untuned=untuned)


@cache
def load_kernels() -> None:
    """Compile, or load from Numba's cache, every kernel of the compiled backend."""
    for family, bound in (("narrow", 1), ("narrow", 255), ("wide", 1), ("long", 255)):
        small = Case("count", family, 24, "1", "gmw", "compiled", bound=bound, percent=40)
        problem, options = generate(small).problem(), replace(options_of(small), depth=2)
        count_problem(problem, options, Job())
        for lowered in (False, True):  # some kernels run only past a threshold
            curve_problem(problem.asking(None), replace(options, lowered=lowered), Job())


@cache
def _warm_up(task: str, method: str, backend: str) -> None:
    """Keep imports and compilation out of a first timing, without paying for the case twice."""
    small = Case(task, "small", 8, "1", method, backend, percent=40)
    if small.may_compile:
        load_kernels()
    if method in ("auto", "fourier"):
        small = Case(task, "uniform", 200, "0.1", "fourier", percent=40)
    solve = curve_problem if task == "curve" else count_problem
    solve(generate(small).problem(), options_of(small), Job())


def _solve(request: Request) -> Timed:
    case, options = request.case, options_of(request.case)
    _warm_up(case.task, case.method, case.backend)
    # Turning raw values into a problem is timed, and reading a file is not.
    from_file = request.problem() if case.file else None
    pose = generate(case, request.seed).problem if from_file is None else lambda: from_file

    def solve() -> Outcome:
        job = Job(threads=case.threads) if case.threads else Job()
        answer: object
        if case.task == "curve":
            curve = curve_problem(pose(), options, job)
            answer, method = curve, curve.method
        else:
            count = count_problem(pose(), options, job)
            answer, method = (count.lower, count.upper), count.method
        return Outcome(answer, method, job.work, plan_of(job), frozenset(job.tally.methods))

    return solve


def _call(module: str, arguments: list[object], limit: float | None) -> str:
    """Run one of our commands as its console script does."""
    command = [*processes.python_calling(module), *map(str, arguments)]
    try:
        done = subprocess.run(
            command,
            stdin=subprocess.DEVNULL,
            capture_output=True,
            encoding="utf-8",
            timeout=limit,
            env=processes.environment(),
        )
    except subprocess.TimeoutExpired:
        raise TimeoutError from None
    if done.returncode:
        last_line = (done.stdout + done.stderr).strip().rpartition("\n")[2]
        raise (LimitError if done.returncode == PAST_LIMIT else RuntimeError)(last_line)
    return done.stdout


def _count_by_command(request: Request, limit: float | None, *more: object) -> Outcome:
    case = request.case
    arguments = ["count", request.source(), "--json", "--eps", case.eps, "--method", case.method]
    arguments += ["--instance", str(case.instance)] if case.instance else []
    report = json.loads(_call("fptas.__main__", [*arguments, *more], limit))
    lower, upper = (int(gmpy2.mpz(report[end])) for end in ("lower", "upper"))
    return Outcome((lower, upper), report["method"])


def _command(request: Request) -> Timed:
    return lambda: _count_by_command(request, request.limit)


def _certificate(request: Request) -> Timed:
    certificate = request.scratch / "certificate.json"
    claim = _count_by_command(request, None, "--certificate", certificate)

    def check() -> Outcome:
        _call("verify.__main__", ["certificate", request.source(), certificate], request.limit)
        return claim

    return check


def _read(request: Request) -> Timed:
    writer = _writer(request.case)
    small = request.scratch / f"small.{writer.suffix}"  # imports the format's library
    writer.write(small, [30, 50, 70, 110])
    read_problem(small)
    return lambda: Outcome(read_problem(request.source()).problem)


def angles(case: Case) -> Any:
    return np.random.RandomState(0).uniform(0, 2 * math.pi, case.n)


def _yardstick(request: Request) -> Timed:
    x = angles(request.case)
    return lambda: Outcome(np.exp(1j * x))


def _peer(request: Request) -> Timed:
    answer = PEERS[request.case.method].prepare(request.case)
    return lambda: Outcome(answer(), request.case.method)


def _question(request: Request) -> Timed:
    case, question = request.case, QUESTIONS[request.case.method]
    _warm_up("count", "auto", "")
    question.ask(question.pose(replace(case, n=min(case.n, 20))), eps="0.1")
    data = question.pose(case)
    return lambda: Outcome(question.ask(data, eps=case.eps))


_TASKS: dict[str, Callable[[Request], Timed]] = {
    "curve": _solve,
    "count": _solve,
    "command": _command,
    "certificate": _certificate,
    "read": _read,
    "yardstick": _yardstick,
    "peer": _peer,
    "question": _question,
}
