"""Problem → normal form → one method → curve."""

from functools import cache, partial

from fptas.methods import METHODS
from fptas.model.contract import Options, Steps
from fptas.model.count import Trace
from fptas.model.curve import Curve
from fptas.model.errors import InputError
from fptas.model.integers import common_factor, int_array
from fptas.model.items import Items
from fptas.model.job import Job
from fptas.model.problem import UNBOUNDED, Problem, size_refusal
from fptas.solving import auto, normal
from fptas.solving.options import for_items

_FOURIER_SHARE = 0.3


def curve_problem(problem: Problem, options: Options, job: Job) -> Curve:
    if problem.size:
        raise size_refusal()
    if (endless := problem.bounds == UNBOUNDED).any():
        raise InputError(f"a curve needs bounds, and item {int(endless.argmax()) + 1} is unbounded")
    folded = normal.fold(problem.weights, problem.bounds)
    pitch = common_factor(folded.items.weights)
    items = Items(int_array(folded.items.weights // pitch), folded.items.bounds)
    options = for_items(options, items)
    name, steps = (_automatic if options.method == "auto" else _named)(items, options, job)
    selections, trace = folded.multiplier * items.selections, Trace(job.work, job.plan)
    scaling = folded.offset + problem.offset, pitch, problem.scale, folded.multiplier
    return Curve(options.eps, name, selections, steps, *scaling, trace, items.total_weight)


def _named(items: Items, options: Options, job: Job) -> tuple[str, Steps]:
    name = options.method
    if not METHODS[name].curve:
        able = ", ".join(method.name for method in METHODS.values() if method.curve)
        raise InputError(f"method: {name} counts at one capacity; a curve comes from {able}")
    if not (METHODS[name].may_give_up or auto.needs_no_estimate(items, options, job)):
        cost = auto.estimate(name, items, None, options, job)
        auto.warn_if_long(name, cost, items, None, options, job)
    return name, METHODS[name].steps(items, options, job)


def _automatic(items: Items, options: Options, job: Job) -> tuple[str, Steps]:
    """Exact if that is cheap, else Fourier for a share of the fallback's cost, else that."""
    exact = auto.estimate("exact", items, None, options, job)
    if exact.seconds <= auto.CHEAP_SECONDS and job.fits(exact.memory):
        job.note("auto: an exact curve is cheap")
        return "exact", METHODS["exact"].steps(items, options, job)
    fallback = cache(lambda: auto.cheapest(items, None, options, job, exact))

    def affordable(seconds: float) -> bool:
        cost = fallback()[1]
        return seconds <= _FOURIER_SHARE * cost.seconds or not job.fits(cost.memory)

    if steps := auto.try_fourier(
        partial(METHODS["fourier"].steps, items, options), affordable, job
    ):
        return "fourier", steps
    name, cost = fallback()
    auto.warn_if_long(name, cost, items, None, options, job)
    return name, METHODS[name].steps(items, options, job)
