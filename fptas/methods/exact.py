"""The oracle's cheapest exact counter, as a method."""

import math
from collections.abc import Callable
from fractions import Fraction
from functools import partial
from typing import TypeVar

from fptas.model.contract import Cost, Enclosure, Options, Steps
from fptas.model.errors import LimitError
from fptas.model.items import Items
from fptas.model.job import Job
from oracle import choice
from oracle.costs import Estimate, TooLargeError

Result = TypeVar("Result")

# GMP and FLINT cannot be interrupted, so anything longer runs in a process that can be killed.
ISOLATE_ABOVE_SECONDS = 1.0


def enclose(items: Items, capacity: int, options: Options, job: Job) -> Enclosure:
    return enclose_range(items, 0, capacity, options, job)


def enclose_range(items: Items, low: int, high: int, options: Options, job: Job) -> Enclosure:
    question = items.weights, high, items.bounds
    cost = choice.estimate(*question, low=low, max_memory=job.max_memory)
    count = _run(partial(choice.count, *question, low=low, max_memory=job.max_memory), cost, job)
    return Enclosure(count, count)


def curve(items: Items, options: Options, job: Job) -> Steps:
    cost = choice.estimate(items.weights, None, items.bounds, max_memory=job.max_memory)
    call = partial(choice.steps, items.weights, items.bounds, max_memory=job.max_memory)
    positions, totals = _run(call, cost, job)
    return Steps(positions, totals, Fraction(1))


def estimate(items: Items, capacity: int | None, options: Options) -> Cost:
    cost = choice.estimate(items.weights, capacity, items.bounds)
    return Cost(cost.seconds, cost.memory)


def estimate_range(items: Items, low: int, high: int, options: Options) -> Cost:
    cost = choice.estimate(items.weights, high, items.bounds, low=low)
    return Cost(cost.seconds, cost.memory)


def _run(call: Callable[[], Result], cost: Estimate, job: Job) -> Result:
    job.checkpoint()
    job.tally.methods.add("exact")  # not every caller comes through the table
    try:
        if cost.seconds == math.inf:
            return call()  # which refuses at once, and says why
        job.note(f"exact: the {cost.counter} counter, estimated at {cost.seconds:.2g} s")
        if cost.seconds <= ISOLATE_ABOVE_SECONDS:
            return call()
        from fptas.model.isolation import run_isolated

        return run_isolated(call, cost.seconds, job)
    except TooLargeError as error:
        raise LimitError(str(error)) from None
    except MemoryError:
        raise LimitError("the exact count ran out of memory") from None
