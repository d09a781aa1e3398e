"""Families whose sums come in clusters, which is what the reductions are for.

Each has a few items with any noise, or many items with few distinct weights.
"""

import math
from collections.abc import Sequence
from fractions import Fraction

from verify.strategies.families.source import Drawn, Source

_MID_SHARE = 0.15
_PITCH_BITS = (12, 20, 30, 40, 40, 52, 100)


def _is_mid(source: Source) -> bool:
    return source.most_items >= 50 and source.chance.random() < _MID_SHARE


def _bounded_at_times(source: Source, weights: list[int], scale: int = 1, pitch: int = 1) -> Drawn:
    if source.binary or len(weights) > 12 or source.chance.random() < 0.6:
        return Drawn(weights, None, scale, pitch)
    return Drawn(weights, source.chance.choices([1, 1, 2, 3], k=len(weights)), scale, pitch)


def _repeated(source: Source, kinds: Sequence[int]) -> list[int]:
    """Many items of as many of the kinds as an exact count allows."""
    count = source.many(300)
    return source.chance.choices(kinds[: 6 if count < 80 else 4 if count < 200 else 3], k=count)


def _near(source: Source, centres: Sequence[int], pitch: int) -> Drawn:
    """The noise ranges from far too little to bridge two clusters to nearly enough."""
    chance, mid = source.chance, _is_mid(source)
    bits = chance.randint(1, max(pitch.bit_length() - 3, 1))
    offset = chance.choice([0, 1 << bits - 1])
    noise = source.some(6, 6, bits) if mid else source.some(6, 14, bits)
    weights = [max(chance.choice(centres) + extra - offset, 1) for extra in noise]
    return _bounded_at_times(source, _repeated(source, weights) if mid else weights, pitch=pitch)


def _pitch(source: Source) -> int:
    bits = source.chance.choice(_PITCH_BITS)
    return source.chance.choice([10 ** (bits * 3 // 10), (1 << bits) + source.some(1, 1, bits)[0]])


def dominant(source: Source) -> Drawn:
    """Giants among dwarfs."""
    chance = source.chance
    giants = source.weights(1, 7, chance.choice([12, 20, 40, 64, 200]))
    if _is_mid(source):
        dwarfs = [chance.randint(1, 20) for _ in range(source.many(200))]
    else:
        dwarfs = source.weights(4, 11, chance.choice([4, 8, 16]))
    weights = giants + dwarfs
    return _bounded_at_times(source, chance.sample(weights, len(weights)))


def geometric(source: Source) -> Drawn:
    """Every weight dominates those below it, or nearly: Fibonacci numbers, or a fixed ratio."""
    ratio = source.chance.choice([None, 1.3, 1.7, 2, 3])
    weights = [1 + source.number(0, 30)]
    for _ in range(source.usually(source.chance.randint(6, 19))):
        following = sum(weights[-2:]) if ratio is None else math.ceil(weights[-1] * ratio)
        weights.append(following)
    return _bounded_at_times(source, weights)


def one_size(source: Source) -> Drawn:
    pitch = _pitch(source)
    return _near(source, [pitch], pitch)


def multiples(source: Source) -> Drawn:
    pitch = _pitch(source)
    factors = source.chance.choice([(1, 2), (1, 2, 3, 4), (6, 12, 24), (2, 3, 5, 10)])
    return _near(source, [pitch * factor for factor in factors], pitch)


def two_scales(source: Source) -> Drawn:
    """Some items are near multiples of the pitch, and the others are as light as the noise."""
    pitch = _pitch(source)
    return _near(source, [0, 0, pitch, pitch * source.chance.randint(1, 9)], pitch)


def unrelated_sizes(source: Source) -> Drawn:
    pitch, chance = _pitch(source), source.chance
    others = [chance.randint(pitch, 4 * pitch) for _ in range(chance.randint(1, 3))]
    return _near(source, [pitch, *others], pitch)


def _floats(source: Source, values: list[float], step: Fraction) -> Drawn:
    """A float stands for its shortest decimal, as it does in `fptas.count`."""
    exact = [Fraction(repr(value)) for value in values]
    scale = math.lcm(step.denominator, *(value.denominator for value in exact))
    weights = [int(value * scale) for value in exact]
    if _is_mid(source):
        weights = _repeated(source, weights)
    return _bounded_at_times(source, weights, scale, int(step * scale))


def noisy_decimals(source: Source) -> Drawn:
    """Differences such as 5.3 − 5.0 = 0.2999999999999998."""
    unit = source.chance.choice([10, 10, 100])
    pairs = [(source.chance.randint(0, 30 * unit), gap) for gap in source.some(6, 14, 4)]
    return _floats(source, [(x + gap) / unit - x / unit for x, gap in pairs], Fraction(1, unit))


def noisy_thirds(source: Source) -> Drawn:
    parts = source.chance.choice([3, 3, 7])
    return _floats(source, [k / parts for k in source.some(6, 14, 4)], Fraction(1, parts))


def coins(source: Source) -> Drawn:
    """A few items that only the capacity limits."""
    weights = source.some(3, 4, source.chance.choice([3, 5, 7]))
    reach = sum(weights) * source.chance.choice([10, 30, 100])
    return Drawn(weights, [reach // weight for weight in weights], reach=reach)
