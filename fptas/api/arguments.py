"""The arguments that the public functions share."""

import sys
import warnings
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import replace
from fractions import Fraction

from fptas.model.errors import InputError, excerpt, plain_ctrl_c
from fptas.model.job import Job
from fptas.model.numbers import exact_number
from fptas.model.problem import Problem, make_problem
from fptas.model.progress import ProgressBar
from fptas.model.reading import Reading
from fptas.solving.noise import noise_warning


class SlowJobWarning(UserWarning):
    """A job is expected to take minutes or more. The message says how long, and what is quicker."""


class FloatNoiseWarning(UserWarning):
    """The numbers look like short decimals with rounding noise, and the noise can decide ties."""


def pose(
    weights: object, capacity: object = None, bounds: object = None, sense: str | None = None
) -> Problem:
    """The problem of these arguments. What `read` returned supplies those that are None."""
    problem = _problem(weights, capacity, bounds, sense)
    if message := noise_warning(problem):
        warnings.warn(message, FloatNoiseWarning, stacklevel=_callers_level())
    return problem


def _problem(weights: object, capacity: object, bounds: object, sense: str | None) -> Problem:
    if not isinstance(weights, Reading):
        return make_problem(
            weights, capacity, bounds=bounds, sense="le" if sense is None else sense
        )
    if bounds is not None:
        raise InputError("bounds: a file holds its own bounds; pass its .weights to set others")
    if (problem := weights.problem).is_void:
        return problem
    if sense is None:
        sense = "le" if isinstance(capacity, tuple | list) else problem.sense
    return problem.asking(problem.posed_capacity if capacity is None else capacity, sense)


def make_job(timeout: object, max_memory: object) -> Job:
    seconds, size = _limit(timeout, "timeout"), _limit(max_memory, "max_memory")
    return Job(seconds, None if size is None else int(size))


@contextmanager
def watched_job(timeout: object, max_memory: object, progress: bool = False) -> Iterator[Job]:
    """The job of a public function: it warns if it is long, and draws a bar if asked to."""
    job = make_job(timeout, max_memory)
    with plain_ctrl_c(), ProgressBar("counting", asked=True) as bar:

        def warn(message: str) -> None:
            bar.clear()
            warnings.warn(message, SlowJobWarning, stacklevel=_callers_level())

        yield replace(job, warn=warn, on_progress=bar if progress else job.on_progress)


def _callers_level() -> int:
    """The stack level, for our caller, of the first frame outside this package."""
    frame, level = sys._getframe(1), 1
    while frame.f_back and frame.f_globals.get("__name__", "").startswith("fptas."):
        frame, level = frame.f_back, level + 1
    return level


def _limit(value: object, name: str) -> float | None:
    if value is None:
        return None
    number = exact_number(value, name)
    if number <= 0:
        raise InputError(f"{name}: {excerpt(value)} is not above 0")
    return float(min(number, Fraction(10**30)))
