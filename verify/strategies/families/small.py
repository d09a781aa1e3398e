"""Families of few items, or of few sums, on which every method is quick."""

from hypothesis import strategies as st

from verify.strategies.families.source import BITS, Drawn, Source


def few(source: Source) -> Drawn:
    return Drawn(source.draw(st.lists(st.integers(0, 20), max_size=6)))


def uniform(source: Source) -> Drawn:
    return Drawn(source.weights(7, 11))


def very_long(source: Source) -> Drawn:
    """Too long for the compiled backend."""
    return Drawn(source.weights(4, 8, source.chance.choice([600, 2200])))


def superincreasing(source: Source) -> Drawn:
    weights: list[int] = []
    for gap in source.weights(
        8, source.chance.choice([14, 14, 14, 24]), source.chance.choice([2, 8, 30])
    ):
        weights.append(sum(weights) + gap)
    return Drawn(weights[:: source.chance.choice([1, -1])])


def clustered(source: Source) -> Drawn:
    centres = [1 << bits for bits in source.chance.choices(BITS, k=2)]
    noise = source.weights(7, 11, source.chance.choice([3, 10, 20]))
    return Drawn([source.chance.choice(centres) + extra for extra in noise])


def equal(source: Source) -> Drawn:
    return Drawn([w for w in source.some(1, 2) for _ in range(source.size(20))])


def with_zeros(source: Source) -> Drawn:
    weights = source.weights(7, 10)
    for _ in range(source.number(1, 3)):
        weights.insert(source.chance.randint(0, len(weights)), 0)
    return Drawn(weights)


def past_doubles(source: Source) -> Drawn:
    """Counts above 2^53, where doubles round; now and then past a block of their exponents."""
    count = source.chance.randint(56, 66)
    kinds = source.some(2, 5, 3)
    if source.chance.random() < 0.1 and source.most_items >= 1030:
        count, kinds = source.chance.choice([270, 270, 270, 1030]), source.some(1, 1)
    return Drawn([source.chance.choice(kinds) for _ in range(source.usually(count))])


def bounded(source: Source) -> Drawn:
    weights = source.weights(2, 5)
    return Drawn(weights, [source.size(15 if len(weights) < 4 else 5) - 1 for _ in weights])


def shared_residues(source: Source) -> Drawn:
    """Sums that coincide mod w, or differ by one, put several events into one period."""
    period = 1 + sum(source.weights(1, 1, source.chance.choice([3, 6, 40])))
    residues = [0, 0, 1, period - 1, period // 2]
    weights = [k * period + source.chance.choice(residues) for k in source.weights(1, 3, 3)]
    weights.insert(source.chance.randint(0, len(weights)), period)
    return Drawn(weights, [source.size(14 if len(weights) < 4 else 6) for _ in weights])


def huge_bounds(source: Source) -> Drawn:
    weights = source.some(1, 2, source.chance.choice([4, 20, 20, 40]))
    bounds = [source.size(source.chance.choice([10**3, 10**6, 10**12])) for _ in weights]
    extra = source.weights(0, 1, 40)
    return Drawn(extra + weights, [1] * len(extra) + bounds)
