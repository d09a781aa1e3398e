"""Which of a table's weights are sums of others, whatever their rows are called."""

from itertools import accumulate

_NESTED = 20  # subtotals that a total may span, unless it starts at an end of the table
_SEARCHED = 100_000  # rows


class Sums:
    """Rows go by their position. A total may count each item once, or with its copies."""

    def __init__(self, weights: list[int], copies: list[str], is_decimal: bool) -> None:
        self._weights, self._is_decimal = weights, is_decimal
        self._measures = [weights]
        if copies:
            counts = (int(cell) if cell.isdecimal() and len(cell) < 19 else 1 for cell in copies)
            self._measures.append([w * u for w, u in zip(weights, counts, strict=True)])

    def are_telling(self) -> bool:
        """Whether the numbers are so large, for so few rows, that a sum is seldom met by chance."""
        return sum(self._weights) >= 10 * len(self._weights) ** 2

    def adding_up(self, group: list[int], end: int, fewest: int) -> set[int]:
        """Those of these rows that equal the sum of `fewest` or more items above or below them,
        as far as another of them or an end of the table."""
        apart, found = set(group), set()
        for measure in self._measures if group else ():
            items = (0 if at in apart else weight for at, weight in enumerate(measure[:end]))
            sums = list(accumulate(items, initial=0))
            # Each stop has the number of items above it, and their weight.
            stops = [(at - rank, sums[at]) for rank, at in enumerate(group)]
            ends = (0, 0), (end - len(group), sums[-1])
            for rank, at in enumerate(group):
                for other in (*ends, *stops[max(rank - _NESTED, 0) : rank + _NESTED]):
                    (start, above), (stop, below) = sorted((other, stops[rank]))
                    terms = stop - start
                    if terms >= fewest and _agree(self._weights[at], below - above, terms):
                        found.add(at)
        return found

    def unnamed(self, end: int) -> list[int]:
        """The rows before `end` whose values alone make them look like totals."""
        weights = self._weights[:end]
        found = set(_closing_blocks(weights))
        found = found if len(found) > 1 else set()
        if end <= _SEARCHED and self.are_telling():
            sums = list(accumulate(weights, initial=0))
            where = {total: at for at, total in enumerate(sums)}
            found |= {at for at, w in enumerate(weights) if where.get(sums[at] - w, at) < at - 1}
            found |= {at for at, w in enumerate(weights) if where.get(sums[at + 1] + w, 0) > at + 2}
        for measure in self._measures:
            total = sum(measure[:end])
            slack = min(end // 2, abs(total) // 200) * self._is_decimal
            edges = [end - 1] * (end > 2) + [0] * (end > 3)
            found |= {at for at in edges if abs(total - measure[at] - weights[at]) <= slack}
        return sorted(at for at in found if weights[at])


def _closing_blocks(weights: list[int]) -> list[int]:
    """From the top, each row that is the sum of two or more rows since the last such row."""
    found, total, start, heaviest = [], 0, 0, max(weights)
    for at, weight in enumerate(weights):
        if weight == total != 0 and at - start > 1:
            found.append(at)
            total, start = 0, at + 1
        elif (total := total + weight) > heaviest:
            break
    return found


def _agree(written: int, total: int, terms: int) -> bool:
    """Up to the noise of doubles, or the rounding of each term to its last digit, within 2%."""
    gap = abs(written - total)
    return gap * 10**12 <= abs(total) or (2 * gap <= terms + 1 and 50 * gap <= abs(total))
