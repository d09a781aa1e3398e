"""The sparsifications of one tree as arrays, with a model of their sizes and cost.

A *stage* covers a stretch of consecutive items. The first n stages are the insertions, and the
rest are the tree's nodes, parents before children. Nothing here affects correctness.
"""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass, replace

import numpy as np
from numpy.typing import NDArray

from fptas.methods.paper.thresholds import USUAL
from fptas.methods.paper.windows import Floats, Indices, Tails
from fptas.model.contract import Cost
from fptas.model.integers import INT64_MAX, IntArray
from fptas.model.items import Items

_HUGE = 1 << 200


@dataclass(frozen=True)
class Prices:
    """One backend's seconds per operation, and bytes per point."""

    point: float  # of an insertion's result
    bounded_point: float  # the same by events
    most_doubled: int  # bounds up to this take a few plain insertions instead of events
    pair: float
    joined_point: float  # of a convolution's result
    call: float
    join_calls: int  # the calls that even a small convolution takes
    point_bytes: float
    bytes_per_bit: float
    band: float = 0.0  # see `Stages.formed`; 0 where every pair is formed


PRICES = {
    "gmpy2": Prices(1.0e-6, 1.5e-5, 1, 1.0e-6, 1.0e-6, 1e-5, 10, 150, 1 / 8),
    "compiled": Prices(4e-9, 2.5e-7, USUAL.most_doubled, 0.6e-9, 1.2e-7, 4e-5, 100, 16, 0, 4.2),
}


def prices_for(backend: str, last: int, in_blocks: bool) -> Prices:
    """For positions up to `last`. Without blocks, every pair is formed."""
    prices = PRICES[backend] if in_blocks else replace(PRICES[backend], band=0.0)
    if backend != "compiled" or last <= INT64_MAX:
        return prices
    words = last.bit_length() // 62 + 1
    return replace(
        prices,
        point=prices.point * words,
        bounded_point=prices.bounded_point * words,
        pair=prices.pair * (1 + words / 4),
        joined_point=prices.joined_point * words,
        call=2 * prices.call,
        point_bytes=8 * (1 + words),
    )


# A run overshoots 1+δ by part of a point, so real sizes are this share of the size bound.
_INSERT_DENSITY, _NODE_DENSITY = 0.6, 0.95
_LIGHT_PRICE = 0.05  # of a pair that is added in bulk, as a share of one that is formed


@dataclass(frozen=True)
class Tree:
    starts: Indices
    stops: Indices
    depths: Indices
    left: Indices  # the left child, whose right sibling follows it; 0 for a leaf

    @classmethod
    def halving(cls, count: int, splits: Callable[[int, int], bool]) -> Tree:
        """Halve the items for as long as `splits(size, depth)` holds."""
        nodes, left = [(0, count, 0)], []
        for start, stop, depth in nodes:
            halved = stop - start > 1 and splits(stop - start, depth)
            left.append(len(nodes) if halved else 0)
            if halved:
                middle = (start + stop) // 2
                nodes += [(start, middle, depth + 1), (middle, stop, depth + 1)]
        starts, stops, depths = np.array(nodes, dtype=np.intp).T
        return cls(starts, stops, depths, np.array(left, dtype=np.intp))

    @classmethod
    def with_leaves(cls, count: int, leaves: int) -> Tree:
        """Equal leaves, from 1 to `count` of them. Each node halves its leaves."""
        nodes, left = [(0, leaves, 0)], []
        for first, stop, depth in nodes:
            left.append(len(nodes) if stop - first > 1 else 0)
            if stop - first > 1:
                middle = (first + stop) // 2
                nodes += [(first, middle, depth + 1), (middle, stop, depth + 1)]
        firsts, stops, depths = np.array(nodes, dtype=np.intp).T
        starts, stops = firsts * count // leaves, stops * count // leaves
        return cls(starts, stops, depths, np.array(left, dtype=np.intp))

    def leaf_of_items(self) -> Indices:
        leaves = np.flatnonzero(self.left == 0)
        leaves = leaves[self.starts[leaves].argsort()]
        return np.repeat(leaves, (self.stops - self.starts)[leaves])


class Stages:
    def __init__(
        self,
        items: Items,
        tree: Tree,
        prices: Prices,
        capacity: int | None,
        trimming: tuple[Tails, float] | None,
    ) -> None:
        self.tree, self.prices, self.count = tree, prices, len(items)
        self.leaf_of_items = tree.leaf_of_items()
        starts = np.concatenate([tree.starts[self.leaf_of_items], tree.starts])
        stops = np.concatenate([np.arange(1, len(items) + 1), tree.stops])
        bounds = _floats(items.bounds)
        log_choices = _stretch_sums(np.log1p(bounds), starts, stops)
        self.bits = float(log_choices[self.count]) / np.log(2)
        span = _stretch_sums(_floats(items.weights) * bounds, starts, stops)
        if capacity is not None:
            span = np.minimum(span, float(min(capacity, _HUGE)))
        self.log_range = log_choices
        self.windows: tuple[Floats, Floats] | None = None
        if trimming:
            tails, margin = trimming
            self.windows = low, high = tails.windows(starts, stops, margin)
            span = np.minimum(span, high)
            top = np.minimum(log_choices, tails.log_counts(starts, stops, span))
            bottom = np.where(low > 0, tails.log_counts(starts, stops, low) - 2, 0)
            self.log_range, span = np.maximum(top - np.maximum(bottom, 0), 0.5), span - low
            log_choices = top
        log_distinct = np.minimum(log_choices, _log_distinct_sums(items, bounds, starts, stops))
        self.most_points = np.minimum(
            np.exp(np.minimum(log_distinct, 130)), np.maximum(span, 0) + 1
        )
        # The share of a stage's pairs that is formed. Heavy ones lie within a few deviations of a
        # diagonal, across which the logarithm of a function of m items rises by about √m.
        across = prices.band * np.sqrt(stops - starts) / np.maximum(self.log_range, 0.5)
        self.formed = np.minimum(across + _LIGHT_PRICE, 1) if prices.band else np.ones(len(starts))
        self._price_stages(bounds, whole=capacity is None)

    def _price_stages(self, bounds: Floats, whole: bool) -> None:
        """A stage that leaves s points causes the cost linear·s + quadratic·s²."""
        prices, nodes = self.prices, len(self.tree.left)
        by_events = bounds > prices.most_doubled
        self.passes = np.where(by_events, 1, np.floor(1.5 * np.log2(bounds + 1)))
        point = np.where(by_events, prices.bounded_point, prices.point)
        # At one capacity the root is never formed, and its children are never convolved.
        convolved = self.tree.depths > (0 if whole else 1)
        self.joins = (self.tree.left > 0) & (whole | (self.tree.depths > 0))
        self.linear = np.concatenate([point * self.passes, self.joins * prices.joined_point])
        pair = np.concatenate([np.zeros(self.count), convolved * prices.pair])
        self.quadratic = pair * self.formed / 2
        density = np.concatenate([_INSERT_DENSITY * self.passes, np.full(nodes, _NODE_DENSITY)])
        self.reach = density * self.log_range  # points times ln(1+δ)

    def useful(self) -> NDArray[np.bool_]:
        return (self.linear > 0) | (self.quadratic > 0)

    def sizes(self, spent: Floats) -> Floats:
        """Points left by each stage, where `spent` is its ln(1+δ)."""
        sizes: Floats = np.minimum(self.most_points, 1 + self.reach / np.maximum(spent, 1e-60))
        if self.count:  # a leaf's last sparsification cannot add points
            leaves = np.flatnonzero(self.tree.left == 0)
            closing = self.count + leaves
            sizes[closing] = np.minimum(sizes[closing], sizes[self.tree.stops[leaves] - 1])
        return sizes

    def cost(self, spent: Floats) -> Cost:
        sizes, prices = self.sizes(spent), self.prices
        children = self.count + self.tree.left[self.joins]
        pairs = float((sizes * self.formed)[children] @ sizes[children + 1])
        calls = float(self.passes.sum() + prices.join_calls * self.joins.sum())
        seconds = float(self.linear @ sizes) + pairs * prices.pair + calls * prices.call
        largest = float(sizes[self.useful()].max(initial=1))
        return Cost(seconds, 4 * largest * (prices.point_bytes + self.bits * prices.bytes_per_bit))


def _floats(values: IntArray) -> Floats:
    limited = np.minimum(values, _HUGE) if values.dtype == object else values
    return limited.astype(np.float64)


def _stretch_sums(values: Floats, starts: Indices, stops: Indices) -> Floats:
    prefix = np.concatenate([[0.0], values.cumsum()])
    sums: Floats = prefix[stops] - prefix[starts]
    return sums


def _log_distinct_sums(items: Items, bounds: Floats, starts: Indices, stops: Indices) -> Floats:
    """Neighbours of equal weight have only 1 + Σu sums between them."""
    if not len(items):
        return np.zeros(len(starts))
    fresh = np.concatenate([[True], items.weights[1:] != items.weights[:-1]])
    group = fresh.cumsum() - 1
    logs = np.log1p(np.bincount(group, bounds))
    return _stretch_sums(logs, group[starts], group[stops - 1] + 1)
