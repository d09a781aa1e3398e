"""From a system of linear constraints to one problem, where the system is one in disguise."""

import math
from collections.abc import Callable
from dataclasses import dataclass, replace
from fractions import Fraction

import numpy as np

from fptas.model.errors import InputError
from fptas.model.integers import int_array
from fptas.model.numbers import exact_number
from fptas.model.problem import Problem, make_problem
from fptas.model.reading import brief

Number = int | Fraction
Ends = tuple[int | None, int | None]  # both included; None where there is no limit

_MIRRORED = {"le": "ge", "lt": "gt", "ge": "le", "gt": "lt", "eq": "eq"}


@dataclass(frozen=True)
class Constraint:
    """Σ terms[i]·x_i compared with `limit`. No coefficient is zero."""

    terms: dict[int, Number]
    sense: str
    limit: Number
    line: int
    constant: Number = 0  # was moved from the left side into `limit`

    def times(self, factor: Number) -> "Constraint":
        terms = {index: value * factor for index, value in self.terms.items()}
        sense = self.sense if factor > 0 else _MIRRORED[self.sense]
        return Constraint(terms, sense, self.limit * factor, self.line)

    def ends(self, scale: int = 1) -> Ends:
        """The whole values that scale times the left side may take."""
        return replace(make_problem([]), scale=scale).asking(self.limit, self.sense).interval()


@dataclass(frozen=True)
class System:
    """Constraints on `size` whole variables, which are 0 or 1 unless `domains` says otherwise."""

    size: int
    constraints: list[Constraint]
    domains: dict[int, Ends]
    name: Callable[[int], str]
    places: str = "lines"  # what `Constraint.line` counts


_NO_CONSTRAINT = Constraint({}, "le", 0, 0)


def coefficient(text: str, line: int) -> Number:
    if len(text) < 19 and text.isascii() and text[text[0] in "+-" :].isdigit():
        return int(text)
    return exact_number(text, f"line {line}")


def single_problem(system: System, notes: list[str]) -> Problem:
    """Constraints on one variable are bounds. All others must share one linear form, or limit
    how many of the 0/1 variables are 1."""
    joint = [each for each in system.constraints if len(each.terms) > 1]
    sizes = [each for each in joint if _counts_items(each, system)]
    if 0 < len(sizes) < len(joint):
        rest = [each for each in system.constraints if not _counts_items(each, system)]
        return _sized(single_problem(replace(system, constraints=rest), notes), sizes, notes)
    main = (joint or system.constraints or [_NO_CONSTRAINT])[0]
    parallel = [_on_form_of(main, other, system.places) for other in joint[1:]]
    # A variable with no domain of its own needs even the main constraint to bound it.
    simple = [
        each
        for each in system.constraints
        if len(each.terms) < 2 and (each is not main or system.domains)
    ]
    domains = _narrowed(system.domains, simple)
    if domains is None or any(map(_is_empty, domains.values())):
        return _contradiction(system.size, notes)
    if simple and not system.domains:
        notes.append("constraints on a single variable are read as its bounds")
    problem, moved = _from_zero(system, main, domains, notes)
    # A flag's capacity refers to the sum as it is written, so the problem keeps what was moved.
    offset = Fraction(moved + main.constant) * problem.scale
    problem = _constrained(_finer(problem, offset.denominator), main, parallel, moved)
    if len({each.line for each in joint}) > 1:
        notes.append(f"{len(joint)} constraints on one linear form are read as one")
    return replace(problem, offset=offset.numerator)


def _counts_items(constraint: Constraint, system: System) -> bool:
    is_even = len(constraint.terms) == system.size and len({*constraint.terms.values()}) == 1
    return is_even and all(ends == (0, 1) for ends in system.domains.values())


def _sized(problem: Problem, sizes: list[Constraint], notes: list[str]) -> Problem:
    ends: Ends = 0, len(problem)
    for each in sizes:
        ends = _intersection(ends, each.times(Fraction(1, each.terms[0])).ends())
    if _is_empty(ends):
        return _contradiction(len(problem), notes)
    if ends == (0, len(problem)) or problem.is_void:
        return problem
    notes.append("a constraint with equal coefficients is read as the number of items taken")
    return replace(problem, size=(ends[0] or 0, ends[1] or 0))


def _contradiction(size: int, notes: list[str]) -> Problem:
    notes.append("the constraints contradict each other: nothing fits")
    nothing = np.zeros(size, np.int64)
    return replace(Problem(nothing, 1, nothing + 1).asking(-1), is_void=True)


def _finer(problem: Problem, factor: int) -> Problem:
    if factor == 1:
        return problem
    weights = int_array(problem.weights.astype(object) * factor)
    return replace(problem, weights=weights, scale=problem.scale * factor)


def _constrained(
    problem: Problem, main: Constraint, parallel: list[Constraint], moved: Number
) -> Problem:
    if not parallel:
        return problem.asking(main.limit - moved, main.sense)
    low, high = None, None
    for each in (main, *parallel):
        ends = replace(each, limit=each.limit - moved).ends(problem.scale)
        low, high = _intersection((low, high), ends)
    least, most = (None if end is None else Fraction(end, problem.scale) for end in (low, high))
    if least is None or most is None:
        return problem.asking(most, "le") if least is None else problem.asking(least, "ge")
    return problem.asking(least, "eq") if least == most else problem.asking((least, most))


def _on_form_of(main: Constraint, other: Constraint, places: str) -> Constraint:
    if other.terms.keys() == main.terms.keys():
        index = next(iter(main.terms))
        scaled = other.times(Fraction(main.terms[index], other.terms[index]))
        if scaled.terms == main.terms:
            return scaled
    raise InputError(
        f"{places} {main.line} and {other.line}: several different constraints are not supported, "
        "only a limit or a range on one sum, and on the number of 0/1 items taken"
    )


def _narrowed(given: dict[int, Ends], simple: list[Constraint]) -> dict[int, Ends] | None:
    """The domains under these constraints, or None if they cannot all hold."""
    domains = dict(given)
    for each in simple:
        if each.terms:
            ((index, coefficient),) = each.terms.items()
            ends = each.times(Fraction(1, coefficient)).ends()
            low, high = domains[index] = _intersection(domains.get(index, (0, 1)), ends)
        else:
            low, high = _intersection((0, 0), each.ends())
        if _is_empty((low, high)):
            return None
    return domains


def _is_empty(ends: Ends) -> bool:
    low, high = ends
    return low is not None and high is not None and low > high


def _intersection(first: Ends, second: Ends) -> Ends:
    lows, highs = (
        [end for end in pair if end is not None] for pair in zip(first, second, strict=True)
    )
    return max(lows, default=None), min(highs, default=None)


def _from_zero(
    system: System, main: Constraint, domains: dict[int, Ends], notes: list[str]
) -> tuple[Problem, Number]:
    """The items once every variable counts up from 0, and the constant that this splits off."""
    weights = dict(main.terms)
    bounds: dict[int, float] = {}
    starts: dict[int, int] = {}
    moved: Number = 0
    for index, (low, high) in domains.items():
        start = high if low is None else low
        if start is None:
            raise InputError(
                f"{system.name(index)} has neither a lower nor an upper bound: "
                "free variables are not supported"
            )
        weight = weights.get(index, 0)
        moved += weight * start
        starts[index] = start
        weights[index] = -weight if low is None else weight
        bounds[index] = math.inf if low is None or high is None else high - low
    if any(low != 0 and weights[index] for index, (low, _) in domains.items()):
        notes.append(
            f"variables are shifted to start at 0, which takes {brief(moved)} off the capacity"
        )
    order = sorted(weights)
    used = make_problem(
        [weights[index] for index in order],
        bounds=[bounds.get(index, 1) for index in order] if bounds else None,
        weight_place=lambda at: system.name(order[at]),
        bound_place=lambda at: system.name(order[at]),
    )
    all_weights = np.zeros(system.size, used.weights.dtype)
    all_bounds = np.ones(system.size, used.bounds.dtype)
    all_weights[order], all_bounds[order] = used.weights, used.bounds
    problem = Problem(all_weights, used.scale, all_bounds)
    falling = tuple(index for index, (low, _) in domains.items() if low is None)
    if falling or any(starts.values()):
        least = int_array(starts.get(index, 0) for index in range(system.size))
        problem = replace(problem, least=least, falling=falling)
    return problem, moved
