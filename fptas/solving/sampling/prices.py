"""Estimated seconds of walks by exact counts. They decide nothing but the route."""

from dataclasses import replace
from itertools import accumulate, pairwise

from fptas.methods.pooled import exact
from fptas.model.job import Job
from fptas.model.pools import SizedPool
from fptas.solving.sampling.space import Space
from oracle import choice

COUNT_OVERHEAD = 5e-4
_MOST_DOMINANT = 64
_GAP = 4  # deviations


def count_seconds(space: Space, job: Job) -> float:
    if space.size is None:
        question = space.weights, space.high, space.bounds
        return choice.estimate(*question, low=space.low, max_memory=job.max_memory).seconds
    weights = space.weights[space.bounds > 0]
    pool = SizedPool.of(weights, *(min(end, len(weights)) for end in space.size))
    return exact.priced(pool, space.low, space.high, job)[0].seconds


def walk_seconds(space: Space, order: list[int], job: Job) -> float:
    """For one solution. The counts get cheaper as items are decided."""
    starts = [0, *(1 << power for power in range((len(order) - 1).bit_length())), len(order)]
    return sum(
        space.part(order[start:stop]).digits
        * (count_seconds(typical_part(space, order[start:]), job) + COUNT_OVERHEAD)
        for start, stop in pairwise(starts)
        if space.bounds[order[start:stop]].any()
    )


def typical_part(space: Space, items: list[int]) -> Space:
    """These items, with their share of the weight and the size."""
    part = space.part(items)
    high = space.high * part.reach // max(space.reach, 1)
    taken = space.size[1] * (len(space) - len(items)) // len(space) if space.size else 0
    return replace(space.part(items, 0, taken), low=high - space.high + space.low, high=high)


def dominant(space: Space, order: list[int]) -> int:
    """How many of the first items lie above a gap in the weights, with most items below it."""
    weights, bounds = space.weights[order].tolist(), space.bounds[order].tolist()
    squares = [(weight * bound) ** 2 for weight, bound in zip(weights, bounds, strict=True)]
    below = [*accumulate(reversed(squares))][::-1]
    depths = range(1, min(len(order) // 2, _MOST_DOMINANT) + 1)
    return max((d for d in depths if 4 * weights[d - 1] ** 2 >= _GAP**2 * below[d]), default=0)
