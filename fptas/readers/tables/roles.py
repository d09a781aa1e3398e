"""Which of a table's columns hold the weights, and what the others mean for the count."""

from collections.abc import Callable, Iterable
from itertools import islice, pairwise

from fptas.model.errors import InputError, excerpt
from fptas.model.numbers import Place
from fptas.readers.cells import units
from fptas.readers.cells.numbers import is_infinite, looks_like_value
from fptas.readers.document import Document
from fptas.readers.guesses import Evidence, Way, ambiguous, doubt_if, settle, warning
from fptas.readers.tables import headings
from fptas.readers.tables.columns import Columns
from fptas.readers.tables.headings import AMOUNT, PROFIT, has, words
from fptas.readers.tables.labels import TOTAL
from fptas.readers.tables.layout import Layout

_COMPARED = 30  # unused columns that get a closer look, and perhaps a warning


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
                raise InputError(f"{self.title(index)} cannot be both a weight and a bound, or two")
        self.probability = self._role("probability_column", self._probability)
        self.unit = self._role("unit_column", self._unit)
        self.label = self._role("name_column", self._label) if self._choices.names else None
        self._weigh_unused()
        self._check_weight()

    def _role(self, option: str, guess: Callable[[], int | None]) -> int | None:
        given = getattr(self._choices, option)
        index = guess() if given is None else self.find(given, option)
        if index is not None:
            self.taken[option], self._document.found[option] = index, self.reference(index)
        elif option != "probability_column" and not self.matching("none"):
            # Only some commands look for probabilities, and a column may be called 'none'.
            self._document.found[option] = "none"
        return index

    def _free(self, found: Iterable[int]) -> list[int]:
        return [index for index in found if index not in self.taken.values()]

    def _is_text(self, index: int) -> bool:
        cells = self.cells(index)
        return bool(cells) and not any(looks_like_value(c) or is_infinite(c) for c in cells)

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
            found = [i for i in found if i not in self._spoken_for()] or found
            unpriced = [i for i in found if units.kind_of(self._cell_unit(i)) != "money"]
            if len(unpriced) == 1 and headings.is_mass(self.name(unpriced[0])):
                found = unpriced
        weight = self.single(found, "the weights", "column")
        if self.width > 1 and not (self.name(weight) and (weight or not self.counts_rows(0))):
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
            return (self.affix(index) or "").startswith("0")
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

    def _check_weight(self) -> None:
        """A name such as 'price', 'id' or 'total' speaks against the weights that were guessed."""
        name, subject, notes = self.name(self.weight), self.title(self.weight), self._document.notes
        if self._choices.column is not None or self.width == 1:
            return
        usual = self.way(self.weight, "column", "the weights")
        if headings.is_label(name) or has(name, PROFIT | headings.BOUND):
            notes.append(warning(subject, "the weights", Way("others", "--column")))
        copies = [] if self.bound is None else self.values(self.bound)
        rows = zip(self.values(self.weight), copies, strict=False)
        several = [(total, total / count) for total, count in rows if total and count and count > 1]
        if several and TOTAL.search(words(name)):
            other = Way("the weight of all copies", "as --column the weight of one copy")
            divides = all(total.denominator == each.denominator for total, each in several)
            settle(subject, usual, other, doubt_if(divides and several[1:]), notes)

    def _weigh_unused(self) -> None:
        """Other numbers may be the weights, or quantities, in whatever language they are headed."""
        choices = self._choices
        usual = self.way(self.weight, "column", f"the weights in {self.title(self.weight)}")
        known = headings.probability_columns(self.names)
        unused = (i for i in self._free(range(self.width)) if i not in known)
        unused = (i for i in unused if not headings.is_label(self.name(i)))
        for index in islice(unused, _COMPARED):
            name, ways = self.name(index), []
            if choices.column is None and (claim := self._claim(index)) is not Evidence.NONE:
                ways.append(self.way(index, "column", f"the weights in {self.title(index)}"))
                if claim is Evidence.DOUBT:
                    raise ambiguous(f"{self.place}: the column of the weights", usual, *ways)
            is_named = words(name) in headings.BOUND | headings.LOWER
            is_measure = headings.is_mass(name) or has(name, AMOUNT - {"amount"} | PROFIT)
            is_open = self.bound is None and choices.bound_column is None and choices.bounds is None
            if is_open and not is_measure and (is_named or self.holds_counts(index)):
                ways.append(self._as_bounds(index))
            lows = set(self.values(index)) - {None}
            fits = lows == {0, 1} if is_open else any(lows) and self._fits_below(index)
            is_open = self.lower is None and choices.lower_column is None
            if is_open and (is_named or (fits and not is_measure)):
                ways.append(self.way(index, "lower_column", "how often an item must be taken"))
            if ways:
                self._document.notes.append(warning(self.title(index), "unrelated", *ways))

    def _claim(self, index: int) -> Evidence:
        """What speaks for this column as the weights."""
        name, rival, own = self.name(self.weight), self.name(index), self.values(self.weight)
        is_named = bool(headings.weight_columns([name]))
        if self.values(index) == own or not (index in self.numeric or self.affix(index)):
            return Evidence.NONE
        if index not in self.numeric:  # 'Ksh 3' under 'cost', beside numbers that rise like ids
            if is_named or not (has(rival, AMOUNT | PROFIT) or headings.is_mass(rival)):
                return Evidence.HINT if index and not is_named else Evidence.NONE
            whole = [value for value in own if value and value.denominator == 1]
            rises = len(whole) == len(own) and all(a < b for a, b in pairwise(whole))
            return doubt_if(rises and not headings.is_mass(name))
        if self.bound is not None and not has(rival, AMOUNT | PROFIT):
            rows = zip(own, self.values(self.bound), self.values(index), strict=True)
            known = [(total, u * each, u) for total, u, each in rows if total and u and each]
            if any(u > 1 for *_, u in known) and all(a == b for a, b, _ in known):
                return Evidence.DOUBT  # the weight of one copy
        if words(name) in headings.WEIGHT:
            return Evidence.HINT if headings.is_mass(rival) else Evidence.NONE
        is_width = words(name) == "w" and headings.is_mass(rival) and self._has_dimensions()
        is_factor = has(name, {"risk"}) or (
            self.probability is not None and has(rival, {"exposure"})
        )
        return doubt_if(
            is_width or is_factor, Evidence.NONE if has(rival, PROFIT) else Evidence.HINT
        )

    def _has_dimensions(self) -> bool:
        return bool(headings.called(self.names, {"h", "height", "d", "depth", "length"}))

    def _bound(self) -> int | None:
        named = self._free(headings.bound_columns(self.names))
        if found := [index for index in named if not self._is_text(index)]:
            return self.single(found, "the bounds", "bound_column")
        lower = self.matching(self._choices.lower_column or "")
        for index in reversed(
            self._free(range(self.width)) if self._choices.bounds is None else []
        ):
            is_named = headings.is_quantity(self.name(index)) and index not in lower
            if is_named and self.holds_counts(index):
                ways = self._as_bounds(index), Way("each at most once", "--bound-column none")
                raise ambiguous(f"{self.place}: {self.title(index)}", *ways)
        return None

    def _as_bounds(self, index: int) -> Way:
        return self.way(index, "bound_column", "how often an item can be taken")

    def _lower(self) -> int | None:
        bound = "" if self.bound is None else self.name(self.bound)
        found = list(
            filter(self._fits_below, self._free(headings.lower_columns(self.names, bound)))
        )
        return self.single(found, "the lower bounds", "lower_column") if found else None

    def _fits_below(self, index: int) -> bool:
        """Whether half of the values are whole and within the bounds. The rest are then errors."""
        lows = self.values(index)
        highs = lows if self.bound is None else self.values(self.bound)
        fitting = sum(
            low is not None and low.denominator == 1 and (high is None or low <= high)
            for low, high in zip(lows, highs, strict=True)
        )
        return 2 * fitting >= max(len(self.cells(index)), 1)

    def _probability(self) -> int | None:
        found = self._free(headings.probability_columns(self.names))
        found = [index for index in found if not self._is_text(index)] or found
        if self._choices.probabilities:
            found = found or self._free(headings.named(self.names, "p"))
            return self.single(found, "the probabilities", "probability_column") if found else None
        if found:
            self._document.notes.append(
                f"{self.listed(found)} is not used in a count: `fptas probability` gives the "
                "chance of the constraint when each item has a probability"
            )
        return found[0] if len(found) == 1 and self._choices.probabilities is None else None

    def _unit(self) -> int | None:
        """The column that is likeliest to give the weights' unit. `check_unit` sees all of it."""
        name, ranked = self.name(self.weight), []
        stated = units.kind_of(units.in_heading(name) or name) if name[1:] else None
        for index in self._free(i for i in range(self.width) if i not in self.numeric):
            kinds = [units.kind_of(cell) for cell in set(self.cells(index))]
            is_named = has(self.name(index), headings.UNIT) and (index > 0 or any(kinds))
            if (is_named or 2 * kinds.count(None) < len(kinds)) and stated in (None, *kinds):
                is_mass = "mass" in kinds and headings.is_mass(name)
                ranked.append((not is_mass, not is_named, abs(index - self.weight - 0.5), index))
        return min(ranked)[-1] if ranked else None

    def check_unit(self, cells: list[str], place: Place) -> None:
        """Units are not converted, so the weights must share one."""
        assert self.unit is not None
        document, title = self._document, self.title(self.unit)
        spelt = [unit for unit in dict.fromkeys(map(str.strip, [document.unit, *cells])) if unit]
        kinds = {*map(units.kind_of, spelt)}
        is_named = has(self.name(self.unit), headings.UNIT)
        # KG and MM may be initials, and a currency may belong to a price.
        is_plain = len(kinds) == 1 and any(
            unit[1:] and (unit.islower() or unit == "KG" or kinds & {"money", "data"})
            for unit in spelt
        )
        is_elsewhere = "mass" not in kinds and headings.is_mass(self.name(self.weight))
        is_elsewhere &= any(not self.counts_rows(i) for i in self._free(self.numeric))
        is_sure = bool(kinds - {None}) and (is_named or is_plain) and not is_elsewhere
        other = next((unit for unit in spelt if not units.same_unit(unit, spelt[0])), None)
        if self._choices.unit_column is None and not is_sure:
            document.found["unit_column"] = "none"
            del self.taken["unit_column"]
        if other is None:
            document.unit = "".join(spelt[:1]) if "unit_column" in self.taken else document.unit
            return
        mix = f"{place([*map(str.strip, cells)].index(other))}, {title}"
        mix += f": it mixes the units {excerpt(spelt[0])} and {excerpt(other)}"
        if "unit_column" in self.taken:
            raise InputError(
                f"{mix}: convert the weights to one unit, or pass --unit-column none if this is "
                "not their unit"
            )
        if is_named or len(kinds - {None}) == 1:
            way = self.way(self.unit, "unit_column", "the weights' unit, which then is mixed")
            document.notes.append(warning(title, "unrelated", way))

    def _label(self) -> int | None:
        others = [i for i in self._free(range(self.width)) if self.cells(i)]
        others += [] if self.unit is None else [self.unit]
        texts = [i for i in others if i not in self.numeric]
        named = [i for i in others if has(self.name(i), headings.NAME)]
        varied = [i for i in texts if 2 * len(set(self.cells(i))) > len(self.cells(i))]
        labels = [i for i in others if headings.is_label(self.name(i))]
        return next(iter(named + varied + texts + labels), None)
