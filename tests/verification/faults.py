"""Realistic faults, each planted into the code that really runs.

A fault is a function of pytest's `monkeypatch`. Those in `WRONG_BOUNDS` make some answer wrong.
Those in `LATENT` break a promise of the analysis, while answers mostly stay right.
Those in `FOCUSED` make an answer wrong before any audit notices. Each comes with the flags of the
campaign that must catch it, which only spare the cases that could not.
"""

from bisect import bisect_left
from dataclasses import replace
from fractions import Fraction
from heapq import merge
from operator import itemgetter

from fptas.methods import BACKENDS
from fptas.methods.fourier import method as fourier
from fptas.methods.paper import bounded, reference, sums
from fptas.methods.paper.compiled import backend
from fptas.methods.paper.plan import Insert, Join, Leaf, Plan
from fptas.methods.paper.planner import Planner
from fptas.methods.paper.windows import Tails
from fptas.methods.prior_art import dyer, gkm, halman_2016
from fptas.model.contract import Enclosure
from fptas.model.items import Items
from fptas.model.problem import Problem
from fptas.solving import normal, tails
from oracle import choice

WRONG_BOUNDS, LATENT, FOCUSED = {}, {}, {}
GMPY2, COMPILED = (("--method=gmw", "--method=halman", f"--backend={b}") for b in BACKENDS)


def listed_in(faults, *flags):
    return lambda fault: faults.update({fault: flags}) or fault


def caught_by(*flags):
    return listed_in(FOCUSED, *flags)


def wrap(patch, owner, name, faulty):
    """`faulty` gets the real function as its first argument."""
    real = getattr(owner, name)
    patch.setattr(owner, name, lambda *args, **named: faulty(real, *args, **named))


def alter_plans(patch, alter):
    """The altered plan still states the factor of the sound one."""

    def plan(real, *args, **named):
        sound = real(*args, **named)
        altered = replace(sound, root=alter(sound.root, sound))
        vars(altered).update(factor=sound.factor, factor_using=sound.factor_using)
        return altered

    wrap(patch, Planner, "plan", plan)


def with_deltas(node, change):
    if isinstance(node, Join):
        halves = (with_deltas(half, change) for half in (node.left, node.right))
        return Join(*halves, change(node.delta), node.window)
    steps = tuple(replace(step, delta=change(step.delta)) for step in node.steps)
    return Leaf(steps, change(node.delta))


@listed_in(WRONG_BOUNDS, *GMPY2)
def algorithm_1_as_printed(patch):
    def runs(points, delta):
        threshold = total = before = start = 0
        points = iter(points)
        for x, mass in points:
            threshold = max(threshold + 1, int((1 + delta) * threshold))
            while total + mass < threshold:
                total += mass
                x, mass = next(points, (None, None))
                if x is None:
                    return
            if total > before:
                yield start, total - before
            start, before, total = x, total, total + mass

    patch.setattr(sums, "runs", runs)


@listed_in(WRONG_BOUNDS, *GMPY2)
def mass_moved_to_the_last_position_of_a_run(patch):
    def runs(real, points, delta):
        points = list(points)
        sparse = list(real(points, delta))
        ends = [sums.rank(points, x - 1) for x, _ in sparse[1:]] + [len(points)]
        return iter([(points[end - 1][0], run[1]) for run, end in zip(sparse, ends, strict=False)])

    wrap(patch, sums, "runs", runs)


@listed_in(WRONG_BOUNDS, *GMPY2)
def delta_is_eps_at_every_step(patch):
    alter_plans(patch, lambda root, plan: with_deltas(root, lambda _: plan.eps))


@listed_in(WRONG_BOUNDS, "--method=gmw", "--backend=gmpy2")
def factor_of_a_convolution_not_squared(patch):
    """Each half is then allowed the error that is meant for both."""

    def alter(node, plan):
        if isinstance(node, Leaf):
            return node
        left, right = (
            with_deltas(alter(half, plan), lambda delta: (1 + delta) ** 2 - 1)
            for half in (node.left, node.right)
        )
        return replace(node, left=left, right=right)

    alter_plans(patch, alter)


@listed_in(WRONG_BOUNDS, *GMPY2, "--family=bounded")
def end_event_one_period_early(patch):
    wrap(patch, bounded, "events", lambda real, f, weight, bound: real(f, weight, bound - 1))


@listed_in(WRONG_BOUNDS, *GMPY2, "--family=bounded")
def end_event_off_by_one(patch):
    """The event sits on a point's last copy, not just after it."""

    def events(real, f, weight, bound):
        every = list(real(f, weight, bound))
        ends = [(x - 1, *rest) for x, *rest in every if rest[1] < 0]
        return merge([event for event in every if event[2] > 0], ends)

    wrap(patch, bounded, "events", events)


@listed_in(WRONG_BOUNDS, *GMPY2, "--family=bounded")
def binary_splitting_of_bounds(patch):
    def insert(real, f, step, meter):
        left, copies = step.bound, 1
        while left:
            taken = min(copies, left)
            share = step.delta / (1 + step.delta) / step.bound.bit_length()
            f = real(f, Insert(taken * step.weight, 1, share), meter)
            left, copies = left - taken, 2 * copies
        return f

    wrap(patch, reference, "_insert", insert)


@listed_in(WRONG_BOUNDS, *COMPILED)
def compiled_values_rounded_towards_zero(patch):
    wrap(patch, backend, "_account", lambda real, *args: (Fraction(1), real(*args)[1]))


@listed_in(WRONG_BOUNDS, *COMPILED, "--family=bounded")
def compiled_doubling_spends_delta_in_every_pass(patch):
    def insert(real, f, step, merger):
        add = merger.add
        merger.add = lambda f, g, shift, _, *rest: add(f, g, shift, float(step.delta) * 0.99, *rest)
        try:
            return real(f, step, merger)
        finally:
            del merger.add

    wrap(patch, backend, "_insert", insert)


@listed_in(WRONG_BOUNDS, "--method=exact")
def oracle_leaves_out_the_capacity_itself(patch):
    def count(real, weights, capacity, *args, **named):
        return real(weights, capacity - 1, *args, **named)

    wrap(patch, choice, "count", count)


@listed_in(WRONG_BOUNDS, "--method=exact")
def oracle_curve_one_step_late(patch):
    def steps(real, *args, **named):
        positions, totals = real(*args, **named)
        return positions, [totals[0], *totals[:-2], totals[-1]][-len(totals) :]

    wrap(patch, choice, "steps", steps)


@listed_in(WRONG_BOUNDS, *GMPY2)
def points_at_one_position_overwrite_each_other(patch):
    patch.setattr(sums, "add", lambda f, g: sorted((dict(f) | dict(g)).items()))


@listed_in(WRONG_BOUNDS, *GMPY2)
def convolution_misses_the_last_row(patch):
    wrap(patch, sums, "convolve", lambda real, f, *rest: real(f[:-1] or f, *rest))


@listed_in(WRONG_BOUNDS, *GMPY2)
def query_leaves_out_its_own_position(patch):
    patch.setattr(sums, "rank", lambda f, x: bisect_left(f, x, key=itemgetter(0)))


@listed_in(WRONG_BOUNDS, "--method=exact")
def zero_weights_dropped(patch):
    wrap(patch, normal, "fold", lambda real, *args: replace(real(*args), multiplier=1))


@listed_in(WRONG_BOUNDS, "--method=exact")
def negative_weights_lose_their_sign(patch):
    wrap(patch, normal, "fold", lambda real, *args: replace(real(*args), offset=0))


@listed_in(WRONG_BOUNDS, "--method=exact")
def weights_pass_through_doubles(patch):
    def fold(real, *args):
        folded = real(*args)
        rounded = [int(float(weight)) for weight in folded.items.weights.tolist()]
        return replace(folded, items=Items.of(rounded, folded.items.bounds))

    wrap(patch, normal, "fold", fold)


@listed_in(WRONG_BOUNDS, "--method=exact")
def strict_and_weak_comparisons_confused(patch):
    def interval(real, problem):
        swapped = {"lt": "le", "le": "lt", "gt": "ge", "ge": "gt", "eq": "eq"}[problem.sense]
        return real(replace(problem, sense=swapped))

    wrap(patch, Problem, "interval", interval)


@listed_in(WRONG_BOUNDS, "--method=exact")
def items_as_heavy_as_the_capacity_dropped(patch):
    def trim(real, items, low, high):
        kept = items.weights * items.bounds < high
        return real(Items(items.weights[kept], items.bounds[kept]), low, high)

    wrap(patch, tails, "trim", trim)


@listed_in(WRONG_BOUNDS, *GMPY2)
def dropped_tails_not_charged(patch):
    patch.setattr(Tails, "margin", lambda *_: 1.0)
    patch.setattr(Tails, "dropped", lambda *_: 0)


@listed_in(WRONG_BOUNDS, *GMPY2)
def upper_bound_given_as_the_lower_too(patch):
    patch.setattr(Enclosure, "from_upper", lambda upper, _, *rest: Enclosure(upper, upper, *rest))


@listed_in(WRONG_BOUNDS, "--method=fourier")
def fourier_reports_its_sum_without_the_error_terms(patch):
    def enclose(real, *args):
        found = real(*args)
        middle = (found.lower + found.upper) // 2
        return replace(found, lower=middle, upper=middle)

    wrap(patch, fourier, "enclose", enclose)


@listed_in(WRONG_BOUNDS, "--method=gkm")
def branching_program_skips_an_item(patch):
    def enclose(real, items, capacity, *rest):
        fewer = Items(items.weights[1:], items.bounds[1:])
        return real(fewer if capacity < fewer.total_weight else items, capacity, *rest)

    wrap(patch, gkm, "enclose", enclose)


@listed_in(WRONG_BOUNDS, "--method=dyer")
def sampler_is_biased(patch):
    def enclose(real, *args):
        found = real(*args)
        return replace(found, lower=2 * found.lower, upper=2 * found.upper)

    wrap(patch, dyer, "enclose", enclose)


@caught_by("--method=halman-2016")
def each_bit_of_a_bound_is_thinned_twice_as_much(patch):
    def thinned_sum(real, f, g, shift, limit, step, job):
        return real(f, g, shift, limit, step**2, job)

    wrap(patch, halman_2016, "_thinned_sum", thinned_sum)


@caught_by("--method=halman-2016")
def a_bit_left_out_does_not_free_the_lower_ones(patch):
    wrap(patch, halman_2016, "_thinned_sum", lambda real, _, g, *rest: real(g, g, *rest))


@listed_in(LATENT, *GMPY2)
def stated_factor_rounded_down(patch):
    shrunk = 1 - Fraction(1, 10**12)
    wrap(patch, Plan, "factor_using", lambda real, plan, share: real(plan, share * shrunk))


@listed_in(LATENT, *GMPY2, "--lemmas")
def sparsify_uses_half_its_delta(patch):
    wrap(patch, sums, "runs", lambda real, points, delta: real(points, delta / 2))
