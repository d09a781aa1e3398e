"""`fptas.curve`."""

from collections.abc import Iterable

from fptas.api.arguments import pose, watched_job
from fptas.model.curve import Curve
from fptas.model.problem import void_refusal
from fptas.model.reading import Reading
from fptas.solving.curve import curve_problem
from fptas.solving.options import make_options


def curve(
    weights: Iterable[object] | Reading,
    *,
    bounds: object = None,
    eps: object = 0.01,
    method: str = "gmw",
    backend: str = "auto",
    schedule: str = "tuned",
    timeout: float | None = None,
    max_memory: int | None = None,
    progress: bool = False,
) -> Curve:
    """The number of selections of weight ≤ x, for every x at once. Arguments are as in `count`.

    >>> curve([3, 1, 4]).at_most(4)
    5
    """
    options = make_options(eps, method, backend, schedule)
    with watched_job(timeout, max_memory, progress) as job:
        if (problem := pose(weights, bounds=bounds)).is_void:
            raise void_refusal()
        return curve_problem(problem, options, job)
