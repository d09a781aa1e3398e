"""Families of 50 to 300 items for the questions, which `verify.references.parts` answers exactly.

Each has two runs of items, and each run lies on a short progression. Mixed, they have too many
sums for the solver's exact routes to be cheap. An equation in such weights is Subset Sum, and so
is left out where it could take minutes.
"""

from verify.strategies.families.source import Drawn, Source


def _count(source: Source, most: int = 300) -> int:
    count = min(int(50 * source.chance.paretovariate(3.5)), most, source.most_items)
    return max(source.usually(count), 2)


def _halves(count: int) -> tuple[int, int]:
    return count // 2, count - count // 2


def _run(source: Source, count: int, unit: int, start: int = 0, most: int = 14) -> list[int]:
    """Longer runs have fewer distinct weights, which keeps their tables small."""
    most = min(max(25_000 // count**2, 4), most)
    return [start + unit * source.chance.randint(1, most) for _ in range(count)]


def _long(source: Source, bits: int) -> int:
    return (1 << bits) + source.some(1, 1, bits)[0]


def two_units(source: Source) -> Drawn:
    """Multiples of two unrelated long units, whose sums are smooth together."""
    halves, bits = _halves(_count(source)), source.chance.choice([20, 30, 40, 40, 56, 100])
    weights = [w for size in halves for w in _run(source, size, _long(source, bits), most=60)]
    return Drawn(weights, equation=False)


def two_sizes(source: Source) -> Drawn:
    """Near two multiples of a pitch, or near one, with noise that cannot bridge the gaps."""
    chance, halves = source.chance, _halves(_count(source))
    bits = chance.choice([16, 24, 40])
    pitch, weights = _long(source, bits + chance.choice([12, 16, 30])), []
    for multiple, size in zip(chance.choice([(1, 1), (1, 2), (2, 3), (0, 1)]), halves, strict=True):
        weights += _run(source, size, _long(source, bits), multiple * pitch)
    return Drawn(weights, pitch=pitch, signed=False, equation=False)


def two_clusters(source: Source) -> Drawn:
    """Near two unrelated sizes, which makes lumps that lie near no lattice."""
    bits, weights = source.chance.choice([16, 30]), []
    for size in _halves(_count(source, 80)):
        weights += _run(source, size, _long(source, bits), _long(source, bits + 24))
    return Drawn(weights, signed=False, equation=False)


def giants(source: Source) -> Drawn:
    """A few unrelated weights, each of which may outweigh all the others together.

    With a dozen of them, random trials hardly ever meet an equation, so a sampler must walk.
    """
    chance, count = source.chance, _count(source, 120)
    bits, equation = chance.choice([20, 40]), chance.random() < 0.3
    few = min(count - 1, 13 if equation else chance.randint(1, 9))
    heavy = [_long(source, bits + chance.randint(12 if equation else 8, 20)) for _ in range(few)]
    light = _run(source, count - few, _long(source, bits - 4), _long(source, bits) * (not equation))
    return Drawn(heavy + light, signed=False, equation=equation)


def readings(source: Source) -> Drawn:
    """Short decimals with ties and zeros, as measurements are."""
    weights = _run(source, _count(source, 120), 1, start=-1)
    return Drawn(weights, scale=source.chance.choice([1, 10, 100]))
