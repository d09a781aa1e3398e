"""Which of a table's columns hold the weights, and what the others mean for the count."""

import re
from collections.abc import Callable, Iterable

from fptas.model.errors import InputError
from fptas.readers.cells import units
from fptas.readers.cells.numbers import is_infinite, is_number, looks_like_value
from fptas.readers.document import Document
from fptas.readers.guesses import Way, ambiguous
from fptas.readers.tables import headings
from fptas.readers.tables.columns import Columns
from fptas.readers.tables.headings import has, words
from fptas.readers.tables.layout import Layout


class Roles(Columns):
    """Each role is the index of a column, or None."""

    def __init__(self, layout: Layout, document: Document) -> None:
        super().__init__(layout)
        self._choices, self._document = document.choices, document
        self.taken: dict[str, int] = {}  # by the name of the flag
        weight = self._role("column", self._weight)
        assert weight is not None
        self.weight = weight
        self.bound = self._role("bound_column", self._bound)
        self.lower = self._role("lower_column", self._lower)
        for index in (self.bound, self.lower):
            if index is not None and [*self.taken.values()].count(index) > 1:
                raise InputError(f"{self.title(index)} cannot have two roles")
        self.probability = self._role("probability_column", self._probability)
        self.unit = self._role("unit_column", self._unit)
        self.label = self._role("name_column", self._label) if self._choices.names else None

    def _role(self, option: str, guess: Callable[[], int | None]) -> int | None:
        given = getattr(self._choices, option)
        index = guess() if given is None else self.find(given, option)
        if index is not None:
            self.taken[option], self._document.found[option] = index, self.reference(index)
        elif option != "probability_column" and not self.matching("none"):
            # Only some commands look for probabilities, and a column may be called 'none'.
            self._document.found[option] = "none"
        return index

    def free(self, found: Iterable[int] | None = None) -> list[int]:
        """Those of these columns, or of all, that have no role yet."""
        found = range(self.width) if found is None else found
        return [index for index in found if index not in self.taken.values()]

    def _is_text(self, index: int) -> bool:
        cells = self.cells(index)
        has_number = any(is_number(cell) or is_infinite(cell) for cell in cells)
        return not (has_number or all(map(looks_like_value, cells)))

    def _weight(self) -> int:
        named = headings.weight_columns(self.names)
        if found := [i for i in named if not self._is_text(i)]:
            return self.single(found, "the weights", "column")
        if named and (words(self.name(named[0])) in headings.WEIGHT or not self.numeric):
            return named[0]  # whose cells are then reported
        found = [i for i in range(self.width) if i in self.numeric or self._may_be_numbers(i)]
        found = found or [i for i in range(self.width) if not self._is_text(i)][:1] or [0]
        if self.names:
            found = [i for i in found if not self.counts_rows(i)] or found
            found = sorted({*found} - self._spoken_for()) or found
            unpriced = [i for i in found if units.kind_of(self._cell_unit(i)) != "money"]
            if len(unpriced) == 1 and headings.is_mass(self.name(unpriced[0])):
                found = unpriced
        weight = self.single(found, "the weights", "column")
        is_probability = self._choices.probabilities and weight in self._spoken_for()
        is_other = is_probability or not self.name(weight) or (weight == 0 and self.counts_rows(0))
        if self.width > 1 and is_other:
            cause = "no column is named 'weight'" if self.names else "there is no header"
            if self.names and not self.name(weight):
                cause = "the weight is empty, or its column has no name"
            raise InputError(
                f"{self.place}: {cause}: choose the weights with --column, from "
                + self.listed(list(range(self.width)))
            )
        return weight

    def _may_be_numbers(self, index: int) -> bool:
        """Such as '5 st' in every row, or masses and formulas whose values are missing."""
        if self.cells(index):
            return re.fullmatch("0.{1,6}", self.affix(index) or "") is not None
        is_unsure = any(column == index for _, column in self._document.unsure)
        return bool(self.name(index)) and (is_unsure or headings.is_mass(self.name(index)))

    def _cell_unit(self, index: int) -> str:
        return units.split_unit("".join(self.cells(index)[:1]))[1]

    def _spoken_for(self) -> set[int]:
        """The columns whose names or flags give them another role."""
        choices = self._choices
        flags = choices.bound_column, choices.lower_column, choices.probability_column
        return {
            *headings.bound_columns(self.names),
            *headings.lower_columns(self.names, ""),
            *headings.probability_columns(self.names),
            *(i for given in (*flags, choices.name_column) if given for i in self.matching(given)),
        }

    def _bound(self) -> int | None:
        named = self.free(headings.bound_columns(self.names))
        if found := [index for index in named if not self._is_text(index)]:
            return self.single(found, "the bounds", "bound_column")
        lower = self.matching(self._choices.lower_column or "")
        for index in reversed(self.free() if self._choices.bounds is None else []):
            is_named = headings.is_quantity(self.name(index)) and index not in lower
            if is_named and self.holds_counts(index):
                ways = self.as_bounds(index), Way("an unrelated column", "--bound-column none")
                raise ambiguous(f"{self.place}: {self.title(index)}", *ways)
        return None

    def as_bounds(self, index: int) -> Way:
        return self.way(index, "bound_column", "how often an item can be taken")

    def _lower(self) -> int | None:
        bound = "" if self.bound is None else self.name(self.bound)
        found = [
            i for i in self.free(headings.lower_columns(self.names, bound)) if self.fits_below(i)
        ]
        return self.single(found, "the lower bounds", "lower_column") if found else None

    def fits_below(self, index: int) -> bool:
        """Whether half of the values are whole and within the bounds. The rest are then errors."""
        lows = self.values(index)
        highs = lows if self.bound is None else self.values(self.bound)
        fitting = sum(
            low is not None and low.denominator == 1 and (high is None or low <= high)
            for low, high in zip(lows, highs, strict=True)
        )
        return 2 * fitting >= max(len(self.cells(index)), 1)

    def _probability(self) -> int | None:
        found = self.free(headings.probability_columns(self.names))
        found = [index for index in found if not self._is_text(index)] or found
        if self._choices.probabilities:
            found = found or self.free(headings.named(self.names, "p"))
            return self.single(found, "the probabilities", "probability_column") if found else None
        if found:
            self._document.notes.append(
                f"{self.listed(found)} is not used in a count: `fptas probability` gives the "
                "chance of the constraint when each item has a probability"
            )
        return found[0] if len(found) == 1 and self._choices.probabilities is None else None

    def _unit(self) -> int | None:
        """The column that is likeliest to give the weights' unit. All its cells decide later."""
        name, ranked = self.name(self.weight), []
        stated = units.kind_of(units.in_heading(name) or name) if name[1:] else None
        for index in self.free(i for i in range(self.width) if i not in self.numeric):
            kinds = [units.kind_of(cell) for cell in set(self.cells(index))]
            is_named = has(self.name(index), headings.UNIT) and (index > 0 or any(kinds))
            if (is_named or 2 * kinds.count(None) < len(kinds)) and stated in (None, *kinds):
                is_mass = "mass" in kinds and headings.is_mass(name)
                ranked.append((not is_mass, not is_named, abs(index - self.weight - 0.5), index))
        return min(ranked)[-1] if ranked else None

    def _label(self) -> int | None:
        others = [i for i in self.free() if self.cells(i)]
        others += [] if self.unit is None else [self.unit]
        texts = [i for i in others if i not in self.numeric]
        named = [i for i in others if has(self.name(i), headings.NAME)]
        varied = [i for i in texts if 2 * len(set(self.cells(i))) > len(self.cells(i))]
        labels = [i for i in others if headings.is_label(self.name(i))]
        return next(iter(named + varied + texts + labels), None)
