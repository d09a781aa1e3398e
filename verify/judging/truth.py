"""The strongest knowledge of the true counts that fits a budget."""

from collections.abc import Iterable, Iterator, Sequence
from fractions import Fraction
from functools import cached_property

from fptas.suite.problems import Items, LimitError
from verify.known import FINEST_EPS, TIGHTER, Known
from verify.references import AtMost, Bounds, Reference, Whole, library
from verify.references.blocks import built_in
from verify.references.certified import rechecked_certificate
from verify.references.closed import closed_forms
from verify.references.curves import method_curves
from verify.references.floats import FLOAT_TABLE, float_table
from verify.references.gaussian import berry_esseen
from verify.references.library import Authors

_QUICK_SECONDS = 0.005  # a formula this cheap is used without pricing the oracle
_SHORT_SECONDS = 0.4  # an exact count this cheap is not worth avoiding
_EXACT_COUNT = "the exact count"
# Where no reference is tight enough to confirm an answer, a coarser one may still refute it.
_COARSE = (Fraction(1, 10**6), Fraction(1, 10**3), Fraction(1, 32))


class Truth:
    """References for one list of items. What is built once serves every method checked."""

    def __init__(self, items: Items, references: Sequence[Reference] = ()) -> None:
        self.items, self._given = items, references
        self._curves: dict[str, Whole | None] = {}  # of other methods; None if one gave up
        self._built: dict[str, AtMost] = {}
        self._counted: dict[tuple[int, int], int] = {}
        self._half = (items.total_weight - 1) // 2

    @cached_property
    def _closed_forms(self) -> list[Reference]:
        return [*self._given, *closed_forms(self.items), *built_in(self.items)]

    @cached_property
    def _oracle_curve(self) -> Reference | None:
        return library.oracle_curve(self.items)

    def whole(
        self, queries: int, width: Fraction, checked: Authors, seconds: float
    ) -> Whole | None:
        """The reference for a curve of this relative width: exact if that fits, else tight."""
        exact = self._cheapest(self._closed_forms, queries, min(seconds, _QUICK_SECONDS))
        if exact is None:
            from_oracle = self._oracle_curve if library.is_independent("exact", checked) else None
            exact = self._cheapest([from_oracle, *self._closed_forms], queries, seconds)
        chosen = exact or self._cheapest([self._float_curve()], queries, seconds)
        if chosen:
            return Whole(chosen.name, self._keep(chosen), chosen.width)
        curves = map(self._method_curve, method_curves(self.items, width, checked, seconds))
        return next(filter(None, curves), None)

    def _method_curve(self, reference: Reference) -> Whole | None:
        name = reference.name
        kept = self._curves.get(name)
        # The curves of one ε differ a little in their factors, which is no reason to build anew.
        if name not in self._curves or (kept and kept.width > reference.width * 9 / 8):
            try:
                self._curves[name] = Whole(
                    name, self._everywhere(reference.build()), reference.width
                )
            except LimitError:
                self._curves[name] = kept
        return self._curves[name]

    def _float_curve(self) -> Reference | None:
        table = float_table(self.items, max(self._half, 0), self._half + 2)
        return table if table and table.name == FLOAT_TABLE else None

    def _cheapest(
        self, references: Sequence[Reference | None], queries: int, seconds: float
    ) -> Reference | None:
        def cost(reference: Reference) -> float:
            paid = reference.build_seconds if reference.name in self._built else 0
            return reference.seconds(queries) - paid

        return min((r for r in references if r and cost(r) <= seconds), key=cost, default=None)

    def _keep(self, reference: Reference) -> AtMost:
        if reference.name not in self._built:
            self._built[reference.name] = self._everywhere(reference.build())
        return self._built[reference.name]

    def _everywhere(self, lower_half: AtMost) -> AtMost:
        """Extend by symmetry: taking what was left turns weight s into total - s."""
        half, last, selections = self._half, self.items.total_weight - 1, self.items.selections

        def at_most(x: int) -> Bounds:
            if x <= half:
                return lower_half(x) if x >= 0 else (0, 0)
            low, high = lower_half(last - x) if x <= last else (0, 0)
            return selections - high, selections - low

        return at_most

    def narrowing(
        self, low: int, high: int, eps: Fraction, width: Fraction, checked: Authors, seconds: float
    ) -> Iterator[Known]:
        """Ever tighter enclosures of the selections with low ≤ weight ≤ high, both in range.

        They are for an answer that was asked for at this ε, and whose smaller side has this
        relative width.
        """
        total = self.items.total_weight
        if low > high or (low, high) == (0, total):
            count = 0 if low > high else self.items.selections
            yield Known(count, count, "the range of the weights")
            return
        if low + high > total:
            low, high = total - high, total - low
        best = Known(0, self.items.selections, "the number of selections")
        yield best
        eps, width = max(eps, FINEST_EPS), max(width, FINEST_EPS)
        for found in self._ladder(low, high, eps, width, checked, seconds):
            if found.high - found.low < best.high - best.low or found.low == found.high:
                best = found
                yield best

    def _ladder(
        self, low: int, high: int, eps: Fraction, width: Fraction, checked: Authors, seconds: float
    ) -> Iterator[Known]:
        """A quick enclosure often settles a question as firmly as a slow exact count would."""
        items, each = self.items, seconds / (2 if low else 1)
        reach = max(min(x, items.total_weight - 1 - x) for x in (low - 1, high))
        seen: list[Known] = []

        def within(known: Known, share: Fraction) -> bool:
            return known.smaller_side(items.selections).is_within(share)

        def asking(
            references: Iterable[Reference | None], unless_within: Fraction
        ) -> Iterator[Known]:
            if any(within(known, unless_within) for known in seen):
                return
            for reference in references:
                if reference and reference.seconds(1) <= each:
                    at_most = self._everywhere(reference.build())
                    seen.append(_between(at_most, low, high, reference.name))
                    yield seen[-1]
                    if within(seen[-1], unless_within):
                        return

        if exact := self._exactly(low, high, checked, min(seconds, _SHORT_SECONDS)):
            yield exact
            return
        if table := self._built.get(FLOAT_TABLE):
            seen.append(_between(table, low, high, FLOAT_TABLE))
            yield seen[-1]
        tight = width / TIGHTER
        for finer in (tight / 16, tight, width):
            yield from asking(
                library.instance_methods(items, finer, checked, each / 3), max(finer, tight)
            )
        if seconds > _SHORT_SECONDS and (exact := self._exactly(low, high, checked, seconds)):
            yield exact
            return
        finest = min(tight, FINEST_EPS)
        yield from asking(self._own_enclosures(reach, (eps, tight), checked, each), finest)
        if library.is_independent("fourier", checked):  # a certificate may hold reductions
            yield from asking([rechecked_certificate(items, tight, each)], tight)
        for coarse in (coarse for coarse in _COARSE if coarse > width):
            yield from asking(library.instance_methods(items, coarse, checked, each / 3), coarse)
        yield from asking(library.worst_case_method(items, reach, width, checked, each), tight)

    def _exactly(self, low: int, high: int, checked: Authors, seconds: float) -> Known | None:
        formula = self._cheapest(self._closed_forms, 2, min(seconds, _QUICK_SECONDS))
        if formula is None and library.is_independent("exact", checked):
            if curve := self._built.get(library.EXACT_CURVE):
                return _between(curve, low, high, _EXACT_COUNT)
            count = self._counted.get((low, high))
            if count is None:
                count = library.oracle_count(self.items, low, high, seconds)
            if count is not None:
                self._counted[low, high] = count
                return Known(count, count, _EXACT_COUNT)
        formula = formula or self._cheapest(self._closed_forms, 2, seconds)
        return _between(self._keep(formula), low, high, formula.name) if formula else None

    def _own_enclosures(
        self, reach: int, epsilons: Iterable[Fraction], checked: Authors, seconds: float
    ) -> Iterator[Reference | None]:
        """In the order of their usual strength for their cost."""
        if not library.is_independent("fourier", checked):
            yield from (rechecked_certificate(self.items, eps, seconds) for eps in epsilons)
        yield berry_esseen(self.items)
        for cells in (1 << 13, 1 << 16, 1 << 19, 1 << 22, 1 << 25):
            # Rounding moves a sum by about n cells, and f≤ changes fast over 1/n of the range.
            if cells > min(reach, len(self.items) ** 2):
                yield float_table(self.items, reach, cells)
            if cells > reach:
                return


def _between(at_most: AtMost, low: int, high: int, source: str) -> Known:
    (below_low, below_high), (up_low, up_high) = at_most(low - 1), at_most(high)
    return Known(max(up_low - below_high, 0), up_high - below_low, source)
