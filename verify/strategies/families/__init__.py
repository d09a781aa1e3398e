"""The table of families. A family makes hard items whose true counts are still within reach."""

from collections.abc import Callable
from dataclasses import dataclass

from verify.strategies import LUMPY, MID, QUESTIONS, SMALL
from verify.strategies.families import large, lumpy, mid, questions, small
from verify.strategies.families.source import Drawn, Source


@dataclass(frozen=True)
class Family:
    draw: Callable[[Source], Drawn]
    group: str
    share: float  # about its percentage of a campaign that has every family
    needs_bounds: bool = False
    least_items: int = 0  # it is left out under a lower --max-items
    outsiders_only: bool = False  # the best evidence comes from methods of ours
    ours_only: bool = False

    @property
    def name(self) -> str:
        return self.draw.__name__


FAMILIES = {
    family.name: family
    for family in (
        Family(small.uniform, SMALL, 13),
        Family(small.very_long, SMALL, 1, ours_only=True),
        Family(small.superincreasing, SMALL, 6),
        Family(small.clustered, SMALL, 7),
        Family(small.equal, SMALL, 6),
        Family(small.with_zeros, SMALL, 7),
        Family(small.past_doubles, SMALL, 3.5, least_items=56),
        Family(small.few, SMALL, 4),
        Family(small.bounded, SMALL, 8, needs_bounds=True),
        Family(small.shared_residues, SMALL, 7, needs_bounds=True),
        Family(small.huge_bounds, SMALL, 5, needs_bounds=True),
        Family(mid.separated_blocks, MID, 1.5, least_items=50),
        Family(mid.few_distinct, MID, 1.2, least_items=50),
        Family(mid.scaled_up, MID, 1, least_items=50),
        Family(mid.small_weights, MID, 0.7, least_items=50),
        Family(mid.long_weights, MID, 5, least_items=80, outsiders_only=True),
        Family(lumpy.dominant, LUMPY, 2),
        Family(lumpy.geometric, LUMPY, 1),
        Family(lumpy.one_size, LUMPY, 1.5),
        Family(lumpy.multiples, LUMPY, 1.5),
        Family(lumpy.two_scales, LUMPY, 1.5),
        Family(lumpy.unrelated_sizes, LUMPY, 1.5),
        Family(lumpy.noisy_decimals, LUMPY, 1),
        Family(lumpy.noisy_thirds, LUMPY, 1),
        Family(lumpy.coins, LUMPY, 0.5, needs_bounds=True),
        Family(questions.scores, QUESTIONS, 5),
        Family(questions.amounts, QUESTIONS, 3),
        Family(questions.lumps, QUESTIONS, 6),
        Family(questions.packs, QUESTIONS, 0.4, needs_bounds=True),
        Family(questions.crowd, QUESTIONS, 0.7, least_items=24),
        Family(large.two_units, QUESTIONS, 1.5, least_items=50),
        Family(large.two_sizes, QUESTIONS, 0.8, least_items=50),
        Family(large.two_clusters, QUESTIONS, 0.3, least_items=50),
        Family(large.giants, QUESTIONS, 1.2, least_items=50),
        Family(large.readings, QUESTIONS, 3.5, least_items=50),
    )
}
