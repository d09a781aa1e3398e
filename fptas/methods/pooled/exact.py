"""The oracle's exact mass of a range of weights."""

from collections.abc import Callable
from functools import partial
from typing import Any

from fptas.methods.exact import _run
from fptas.model.job import Job
from fptas.model.pools import Mass, Pool, SizedPool
from oracle import chances, sizes
from oracle.costs import Estimate

_BYTES_PER_ITEM = 400


def priced(pool: Pool, low: int, high: int, job: Job) -> tuple[Estimate, Callable[[], Mass]]:
    """What it would cost, and the call that finds it."""
    job.checkpoint()
    job.reserve(_BYTES_PER_ITEM * len(pool), "an exact answer")
    find: Callable[..., Mass]
    estimate: Callable[..., Estimate]
    question: tuple[Any, ...]
    if isinstance(pool, SizedPool):
        find, estimate = sizes.count_of_size, sizes.estimate
        question = pool.weights.tolist(), high, (pool.fewest, pool.most)
    else:
        find, estimate, low = chances.probability, chances.estimate, low - pool.least
        question = pool.weights.tolist(), high - pool.least, pool.chances.exact()
    cost = estimate(*question, low=low, max_memory=job.max_memory)
    call: Callable[[], Mass] = partial(find, *question, low=low, max_memory=job.max_memory)
    return cost, lambda: _run(call, cost, job)
