"""Choosing a method. Choices rest on estimates, never on the clock, so results repeat."""

import math
from collections.abc import Callable
from contextlib import suppress
from dataclasses import replace
from fractions import Fraction
from functools import cache, partial
from typing import TypeVar

from fptas.methods import METHODS
from fptas.model.contract import Cost, Options
from fptas.model.display import duration, scientific
from fptas.model.errors import GaveUpError, LimitError
from fptas.model.items import Items
from fptas.model.job import Job
from fptas.model.tally import Tally
from fptas.solving.attempts import attempt, forced_reduction, survive
from fptas.solving.task import Answer, Judge, Task

CHEAP_SECONDS = 0.2  # an exact count at this price beats any enclosure
_FREE_SECONDS = 0.05  # Fourier may spend this much before the fallback is even priced
_FOURIER_SHARE = 0.2  # of the fallback's cost
_FEW_ITEMS, _FEW_ITEMS_SECONDS, _FINE_EPS = 160, 6.0, Fraction(1, 50_000)
_QUIET_SECONDS, _BEARABLE_SECONDS, LONG_SECONDS = 20, 600, 120
_ROUGH_EPS = (Fraction(1, 100), Fraction(1), Fraction(30))

Result = TypeVar("Result")


def at_most(task: Task) -> Answer:
    """Enclose a lower tail by `options.method`."""
    options = task.options
    if is_automatic(options):
        return _automatic(task)
    name, question = options.method, (task.items, task.high, options, task.job)
    if METHODS[name].may_give_up:
        try:
            return attempt(task, task.job.allows)
        except GaveUpError:
            if task.ceiling == math.inf:  # else the caller has other routes
                _offer_rough_inversion(task.items, task.high, options, task.job, 1.0)
            raise
    if task.ceiling < math.inf or not needs_no_estimate(task.items, options, task.job):
        cost = estimate(name, *question)
        _refuse_above(task.ceiling, name, cost)
        warn_if_long(name, cost, *question)
        _secure_rough_enclosure(cost, *question)
    return name, METHODS[name].enclose(*question)


def is_automatic(options: Options) -> bool:
    """ε = 0 turns `auto` into `exact`, but leaves it the reductions."""
    return options.method == "auto" or (options.method == "exact" and options.reductions > 0)


def _automatic(task: Task) -> Answer:
    job, question = task.job, (task.items, task.high, task.options, task.job)
    exact = estimate("exact", *question)
    if exact.seconds <= CHEAP_SECONDS and job.fits(exact.memory):
        if found := forced_reduction(task):
            return found
        job.note("auto: an exact count is cheap")
        return "exact", METHODS["exact"].enclose(*question)
    fallback = cache(lambda: cheapest(*question, exact))
    warned = False

    def warn_once(lead: str = "") -> None:
        nonlocal warned
        if not warned and fallback()[1].seconds <= task.ceiling:
            warned = True
            name, cost = fallback()
            warn_if_long(name, cost, *question, lead)

    def affordable(seconds: float) -> bool:
        allowed = seconds <= allowance(task, _seconds(fallback()[1], job))
        if allowed and seconds > _QUIET_SECONDS:
            warn_once("if fourier gives up, ")
        return allowed

    with suppress(LimitError):
        return attempt(task, judge(affordable))
    job.checkpoint()
    name, cost = fallback()
    _refuse_above(task.ceiling, name, cost)
    warn_once()
    _secure_rough_enclosure(cost, *question)
    return name, METHODS[name].enclose(*question)


def allowance(task: Task, fallback: float) -> float:
    """What routes that may give up can spend, if the sure one takes `fallback` seconds."""
    seconds = _FOURIER_SHARE * fallback
    if len(task.items) <= _FEW_ITEMS:  # Fourier then costs seconds at a small ε, and seldom fails
        doubt = 10 if task.options.eps < _FINE_EPS else 1  # the FPTAS's estimate then runs low
        seconds = max(seconds, min(doubt * fallback, _FEW_ITEMS_SECONDS))
    return min(seconds, task.ceiling)


def estimate(name: str, items: Items, capacity: int | None, options: Options, job: Job) -> Cost:
    job.checkpoint()
    return METHODS[name].estimate(items, capacity, options)


def cheapest(
    items: Items, capacity: int | None, options: Options, job: Job, exact: Cost
) -> tuple[str, Cost]:
    """Of the methods that never give up, the quickest that fits in memory."""
    costs = {"exact": exact}
    if not options.eps:
        return "exact", exact
    # The tuned §4 becomes §3 wherever that is cheaper.
    names = ("gmw",) if options.schedule == "tuned" else ("halman", "gmw")
    costs |= {name: estimate(name, items, capacity, options, job) for name in names}
    job.note("estimates: " + ", ".join(f"{n} {duration(c.seconds)}" for n, c in costs.items()))
    return min(costs.items(), key=lambda entry: (_seconds(entry[1], job), entry[1].memory))


def judge(affordable: Judge) -> Judge:
    """Asks `affordable` only once the work stops being trivial."""
    return lambda seconds: (
        seconds <= _FREE_SECONDS or (seconds <= _BEARABLE_SECONDS and affordable(seconds))
    )


def try_fourier(run: Callable[[Job], Result], affordable: Judge, job: Job) -> Result | None:
    try:
        return run(replace(job, allows=judge(affordable)))
    except LimitError as error:
        survive(error, "fourier", job)
        return None


def warn_if_long(
    name: str,
    cost: Cost,
    items: Items,
    capacity: int | None,
    options: Options,
    job: Job,
    lead: str = "",
) -> None:
    if not LONG_SECONDS < cost.seconds < math.inf:
        return
    advice, shorter = (
        "no ε up to 10 makes the FPTAS much quicker",
        min(cost.seconds / 4, _BEARABLE_SECONDS),
    )
    if affordable := _affordable(items, capacity, options, job, shorter, Fraction(10)):
        eps = scientific(affordable[0].eps.numerator, affordable[0].eps.denominator, up=True)
        advice = f"ε = {eps} with gmw would take about {duration(affordable[1].seconds)}"
    job.warn(f"{lead}{name} may take {duration(cost.seconds)}; {advice}")


def _seconds(cost: Cost, job: Job) -> float:
    return cost.seconds if job.fits(cost.memory) else math.inf


def needs_no_estimate(items: Items, options: Options, job: Job) -> bool:
    """Surely too short for a warning, where an estimate would take much of the job's time."""
    if len(items) <= 16 and items.selections <= 1 << 16:
        return True
    tuned = bool(METHODS[options.method].schedules) and options.schedule == "tuned"
    if not tuned or job.timeout is not None or job.max_memory is not None:
        return False
    points = 4 * 10**9 if items.is_binary else 10**8  # under a minute when compiled
    if options.backend == "gmpy2" or options.eps < Fraction(len(items), 1 << 43):
        points //= 50
    return len(items) * items.selections.bit_length() ** 2 < points * min(options.eps, Fraction(1))


def _refuse_above(ceiling: float, name: str, cost: Cost) -> None:
    if cost.seconds > ceiling:
        raise GaveUpError(f"{name} would take {duration(cost.seconds)}")


def _affordable(
    items: Items, capacity: int | None, options: Options, job: Job, seconds: float, most: Fraction
) -> tuple[Options, Cost] | None:
    """The least round ε, from the one asked to `most`, that tuned §4 reaches in this time."""
    ladder = [step * Fraction(10) ** power for power in range(-9, 13) for step in (1, 3)]
    ladder = [eps for eps in ladder if options.eps <= eps <= most]
    found = None
    while ladder:
        middle = len(ladder) // 2
        trial = Options(ladder[middle], "gmw")
        cost = estimate("gmw", items, capacity, trial, job)
        if _seconds(cost, job) <= seconds:
            found, ladder = (trial, cost), ladder[:middle]
        else:
            ladder = ladder[middle + 1 :]
    return found


def _secure_rough_enclosure(
    cost: Cost, items: Items, capacity: int, options: Options, job: Job
) -> None:
    """If a limit is likely to end this job, first find something to show for it."""
    if job.fits(cost.memory) and (job.timeout is None or 3 * cost.seconds <= job.timeout):
        return
    seconds = 1.0 if job.timeout is None else min(job.timeout / 4, 5.0)
    if _offer_rough_inversion(items, capacity, options, job, seconds / 2):
        return
    side = _aside(job)
    if within := _affordable(items, capacity, options, side, seconds, Fraction(1e12)):
        with suppress(LimitError):
            found = METHODS["gmw"].enclose(items, capacity, within[0], side)
            job.offer(found.lower, found.upper)


def _offer_rough_inversion(
    items: Items, capacity: int, options: Options, job: Job, seconds: float
) -> bool:
    """Offer what the Fourier method proves in this time, at the first ε that it can meet."""
    limit = job.allows or (lambda _: True)
    for eps in dict.fromkeys(max(options.eps, rough) for rough in _ROUGH_EPS):
        invert = partial(METHODS["fourier"].enclose, items, capacity, Options(eps))
        if limit(0) and (found := try_fourier(invert, lambda s: s <= seconds / 2, _aside(job))):
            job.offer(found.lower, found.upper)
            return True
    return False


def _aside(job: Job) -> Job:
    """For work that is no part of the answer."""
    tally = Tally(methods=job.tally.methods)  # what it offers may end up in a best enclosure
    return replace(job, tally=tally, note=lambda _: None, on_progress=lambda _: None)
