"""The Hypothesis strategy for instances: a family's items, and a constraint on them."""

from collections.abc import Sequence
from dataclasses import dataclass
from fractions import Fraction
from random import Random

from hypothesis import strategies as st

from fptas.suite.problems import Problem, make_problem
from verify.strategies.families import Family
from verify.strategies.families.source import Drawn, Source

_TWISTS = ("signs", "sense", "range", *["none"] * 7)
_SHAPE = st.binary(min_size=8, max_size=8)
_TRIES = (1, *[6] * 15)  # for a capacity that normalisation alone does not settle


@dataclass(frozen=True)
class Instance:
    family: Family
    shape: int  # the seed of the choices that Hypothesis does not make
    problem: Problem


def _capacity(source: Source, weights: list[int], bounds: list[int], drawn: Drawn) -> int:
    """Anywhere in the range, or on or beside the weight of a selection, where f≤ jumps."""
    chance, pairs = source.chance, list(zip(weights, bounds, strict=True))
    least, span = sum(min(w * u, 0) for w, u in pairs), sum(abs(w) * u for w, u in pairs)
    if drawn.reach:
        return least + source.size(drawn.reach)
    pitch = drawn.pitch
    percent, short = source.number(0, 99), source.number(0, 1)
    for _ in range(chance.choice(_TRIES)):
        taken = [int(u * percent / 99 + chance.random()) for _, u in pairs]
        weight = sum(w * k for w, k in zip(weights, taken, strict=True))
        near = [weight - short, (weight + pitch // 2) // pitch * pitch - short * (pitch == 1)]
        capacity = chance.choice([least + span * percent // 98, *near])
        tail = min(capacity - least, least + span - 1 - capacity)
        if 0 <= tail < sum(abs(w) * min(u, tail // abs(w)) for w, u in pairs if w):
            break
        percent = chance.randrange(100)
    return capacity


@st.composite
def instances(
    draw: st.DrawFn, families: Sequence[Family], plain: bool, binary: bool, most_items: int
) -> Instance:
    """`plain` keeps to integers ≥ 0 and ≤. Otherwise some get signs, decimals and other senses."""
    shape = int.from_bytes(draw(_SHAPE))
    source = Source(draw, chance := Random(shape), binary, most_items)
    (family,) = chance.choices(families, [family.share for family in families])
    twist, drawn = "none" if plain else chance.choice(_TWISTS), family.draw(source)
    weights, bounds = drawn.weights[:most_items], drawn.bounds and drawn.bounds[:most_items]
    scale, sense = 1 if plain else drawn.scale, "le"
    if twist == "signs":
        weights = [weight * chance.choice([1, -1] if drawn.signed else [1]) for weight in weights]
        scale *= chance.choice([1, 3, 10])
    if twist in ("signs", "sense"):
        sense = chance.choice(["le", "lt", "ge", "gt", "eq"][: 4 if drawn.equation is False else 5])
    if drawn.equation and not plain:
        twist, sense = "sense", "eq"
    ends = [
        Fraction(_capacity(source, weights, bounds or [1] * len(weights), drawn), scale)
        for _ in range(2 if twist == "range" else 1)
    ]
    capacity = sorted(ends) if twist == "range" else max(ends[0], 0) if plain else ends[0]
    values = weights if scale == 1 else [Fraction(weight, scale) for weight in weights]
    return Instance(family, shape, make_problem(values, capacity, bounds=bounds, sense=sense))
