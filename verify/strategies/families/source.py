"""Where a family gets its numbers, and what it returns.

Hypothesis draws, steers and shrinks the numbers. The shape of a case comes from a generator that
Hypothesis seeds, because its own choices would lean heavily to the first of each list.
"""

from dataclasses import dataclass
from random import Random

from hypothesis import strategies as st

BITS = (6, 12, 20, 40, 40, 40, 60, 64, 200)  # 60 bits add up to either side of 2^63
_BYTE = st.binary(min_size=1, max_size=1)  # uniform, where `st.integers` favours small values


@dataclass(frozen=True)
class Drawn:
    """Item i weighs `weights[i] / scale`. Without bounds every item is 0/1."""

    weights: list[int]
    bounds: list[int] | None = None
    scale: int = 1
    pitch: int = 1  # the weights lie near its multiples, so such capacities are nearly ties
    reach: int | None = None  # capacities lie at most this far above the lightest selection
    signed: bool = True  # the reference still reaches them if some weights are negated
    equation: bool | None = None  # whether the constraint is one; None leaves it to chance


@dataclass(frozen=True)
class Source:
    draw: st.DrawFn
    chance: Random
    binary: bool  # every item must be 0/1
    most_items: int

    def number(self, least: int, most: int) -> int:
        return self.draw(st.integers(least, most))

    def usually(self, most: int) -> int:
        """Nearly always `most`, but free to shrink."""
        return min(self.draw(_BYTE)[0], 8) * most // 8

    def size(self, most: int) -> int:
        """From 1 to `most`, evenly unless shrunk."""
        return 1 + (self.number(0, most - 1) + self.usually(self.chance.randrange(most))) % most

    def weights(self, least: int, most: int, bits: int | None = None) -> list[int]:
        """Scattered over the range, unless shrunk. An item shrinks to 0, and then goes."""
        bits = bits or self.chance.choice(BITS)
        count, scattered = (
            self.chance.randint(least, most),
            self.usually(1) and self.chance.random() < 0.9,
        )
        offsets = [self.chance.getrandbits(bits) * scattered for _ in range(count)]
        values = [self.number(0, 1 << max(bits, 8)) for _ in offsets]
        return [1 + (v - 1 + o) % (1 << bits) for v, o in zip(values, offsets, strict=True) if v]

    def some(self, least: int, most: int, bits: int | None = None) -> list[int]:
        """As `weights`, but never none."""
        return self.weights(least, most, bits) or [1]

    def many(self, most: int) -> int:
        """From 50 to `most`, mostly few, since the cost of a case grows faster than its size."""
        size = min(int(50 * self.chance.paretovariate(1.5)), most, self.most_items)
        return max(size - (size * 7 // 8 - self.usually(size * 7 // 8)), 1)
