"""Families of 50 to 2,000 items, shaped so that `verify.references.blocks` counts them exactly."""

from verify.strategies.families.source import BITS, Drawn, Source

_MOST_ITEMS = 2000
_MOST_BITS = 200


def _bounds(source: Source, count: int) -> list[int]:
    """A quarter of the shorter instances are bounded."""
    if source.binary or count > 150 or source.chance.random() < 0.75:
        return [1] * count
    return source.chance.choices(source.chance.choice([(1, 2), (1, 1, 3, 7)]), k=count)


def separated_blocks(source: Source) -> Drawn:
    """Each block has small multiples of a unit that exceeds all the blocks before it."""
    chance, count = source.chance, source.many(_MOST_ITEMS)
    bits, bounds = chance.choice([40, 56, 56, 100, _MOST_BITS]), _bounds(source, count)
    blocks = chance.randint(2, bits // (count.bit_length() + 4))
    weights, unit = list[int](), 1
    for block in range(1, blocks + 1):
        most = chance.choice([2, 3, 5]) if count < 300 * blocks else 2
        size = count * block // blocks - len(weights)
        weights += [unit * chance.randint(1, most) for _ in range(size)]
        total = sum(w * u for w, u in zip(weights, bounds, strict=False))
        room = max((1 << bits * block // blocks) - total, 0)
        unit = total + 1 + chance.choice([0, source.number(0, room), chance.randint(0, room)])
    order = chance.sample(range(count), count)
    return Drawn([weights[i] for i in order], [bounds[i] for i in order])


def few_distinct(source: Source) -> Drawn:
    """Two to four common weights, and at times a few single ones."""
    chance, count = source.chance, source.many(_MOST_ITEMS)
    bits = chance.choice(BITS[2:])
    kinds = source.some(2, 4 if count < 120 else 3 if count < 250 else 2, bits)
    single = source.weights(0, 3, bits) if count < 250 and len(kinds) < 4 else []
    weights = [*chance.choices(kinds, k=max(count - len(single), 0)), *single]
    return Drawn(weights, _bounds(source, len(weights)))


def scaled_up(source: Source) -> Drawn:
    """Small weights times a long factor. A few light items keep it from being divided out."""
    chance, count = source.chance, source.many(1000)
    bits = chance.choice([20, 40, 40, 48, 100, _MOST_BITS - 6])
    factor, light = (1 << bits) + sum(source.weights(1, 1, bits)), source.some(1, 6, bits - 6)
    most = max(min(chance.choice([4, 12, 30]), 2000 // count), 2)
    weights = [factor * chance.randint(1, most) for _ in range(count - len(light))] + light
    return Drawn(chance.sample(weights, len(weights)), _bounds(source, len(weights)))


def small_weights(source: Source) -> Drawn:
    """Smooth sums, on which the Fourier method does not give up."""
    count = source.many(300)
    most = max(min(source.chance.choice([10, 40]), 3000 // count), 2)
    return Drawn([source.chance.randint(1, most) for _ in range(count)], _bounds(source, count))


def long_weights(source: Source) -> Drawn:
    """Unrelated long weights. The evidence is then a proven enclosure, and not an exact count."""
    most = source.most_items
    count = min(source.chance.choice([80, 120, 200, 256]), most) - 8 + source.usually(8)
    bits = source.chance.choice([32, 40, 64, _MOST_BITS])
    return Drawn([1 + source.chance.getrandbits(bits) for _ in range(count)])
