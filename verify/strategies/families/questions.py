"""Families for the questions beyond a count: few enough items to list, or light ones."""

from dataclasses import replace

from verify.strategies.families import lumpy
from verify.strategies.families.source import Drawn, Source

_FEW = 9
_LUMPS = (
    *(lumpy.dominant, lumpy.geometric, lumpy.one_size, lumpy.multiples),
    *(lumpy.two_scales, lumpy.noisy_decimals),
)


def scores(source: Source) -> Drawn:
    """Short decimals, with ties and zeros."""
    weights = [weight - 1 for weight in source.some(5, _FEW, source.chance.choice([2, 3, 6]))]
    return Drawn(weights, scale=source.chance.choice([1, 10, 100]))


def amounts(source: Source) -> Drawn:
    return Drawn(source.some(5, _FEW))


def lumps(source: Source) -> Drawn:
    """The first items of a lumpy family."""
    drawn = source.chance.choice(_LUMPS)(replace(source, binary=True, most_items=_FEW))
    return replace(drawn, weights=drawn.weights[:_FEW])


def packs(source: Source) -> Drawn:
    """Bounded items, which only `sample` takes."""
    weights = source.some(2, 4)
    return Drawn(weights, [source.size(4 if len(weights) > 2 else 20) for _ in weights])


def crowd(source: Source) -> Drawn:
    """Smooth sums, on which the Fourier method answers."""
    count, most = source.usually(source.chance.randint(24, 56)), source.chance.choice([4, 8, 12])
    return Drawn([source.chance.randint(1, most) for _ in range(count)])
