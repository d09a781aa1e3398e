"""`fptas.count`."""

from collections.abc import Iterable

from fptas.api.arguments import pose, watched_job
from fptas.model.count import Count
from fptas.model.reading import Reading
from fptas.solving.count import count_problem
from fptas.solving.options import make_options


def count(
    weights: Iterable[object] | Reading,
    capacity: object = None,
    *,
    bounds: object = None,
    sense: str | None = None,
    size: object = None,
    eps: object = 0.01,
    method: str = "auto",
    backend: str = "auto",
    schedule: str = "tuned",
    seed: int = 0,
    timeout: float | None = None,
    max_memory: int | None = None,
    progress: bool = False,
) -> Count:
    """Count the x with 0 ≤ x[i] ≤ bounds[i] whose Σ weights[i]·x[i] stands in `sense` to capacity.

    Numbers may be integers, fractions, decimals, text, or floats. A float is the decimal that it
    prints as, and a whole float is itself. Without `bounds` every item is 0/1. A bound of None is
    no limit, (low, high) sets both ends, and one value holds for all items. A capacity (low, high)
    is a range that includes both ends. `eps=0` asks for the exact count. `timeout` is in seconds
    and `max_memory` in bytes. `progress=True` draws a bar. Raises `InputError` or `LimitError`.

    With `size=k` or `size=(low, high)`, only selections of that many 0/1 items are counted.

    `sense` is "le" by default. What `read` returns may stand for the weights, and then brings the
    file's bounds, capacity, sense and size.

    >>> count([0.1, 0.2], 0.3)
    Count(lower=4, upper=4, method='exact')
    """
    with watched_job(timeout, max_memory, progress) as job:
        options = make_options(eps, method, backend, schedule, seed)
        problem, size = pose(weights, capacity, bounds, sense).take_size(size)
        if size is None:
            return count_problem(problem, options, job)
        from fptas.solving.size import count_sized

        return count_sized(problem, size, options, job)
