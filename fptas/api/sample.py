"""`fptas.sample`."""

from collections.abc import Iterable

from fptas.api.arguments import pose, watched_job
from fptas.model.integers import IntArray
from fptas.model.reading import Reading
from fptas.solving.sampling.choose import sample_problem


def sample(
    weights: Iterable[object] | Reading,
    capacity: object = None,
    draws: int = 1,
    *,
    bounds: Iterable[object] | None = None,
    sense: str | None = None,
    size: int | tuple[int, int] | None = None,
    seed: int | None = None,
    timeout: float | None = None,
    max_memory: int | None = None,
    progress: bool = False,
) -> IntArray:
    """Independent, exactly uniform draws from the selections that `count` counts.

    The result has a row for each draw and a column for each item. The same `seed` gives the same
    rows, and None takes one from the operating system. Other arguments are as in `count`.
    Raises `InputError` if there is no solution.

    >>> sample([2, 3, 7], 5, 2, sense="eq").tolist()
    [[1, 1, 0], [1, 1, 0]]
    """
    with watched_job(timeout, max_memory, progress) as job:
        problem, size = pose(weights, capacity, bounds, sense).take_size(size)
        return sample_problem(problem, size, draws, seed, job)[0]
