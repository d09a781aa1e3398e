"""Which of a table's columns hold the weights, and what the others mean for the count."""

import re
from fractions import Fraction
from itertools import pairwise

from fptas.model.errors import InputError, excerpt
from fptas.readers.cells import units
from fptas.readers.document import Document
from fptas.readers.tables import headings
from fptas.readers.tables.header import Header
from fptas.readers.tables.layout import Layout

YES_AND_NO = {
    **dict.fromkeys(("yes", "y", "true", "x", "ja"), "1"),
    **dict.fromkeys(("no", "n", "false", "nein"), "0"),
}
_NUMBER_IN_TEXT = re.compile(r"(\D{1,8})(\d[\d.,' ]{0,30})\D{0,8}")
_SHORT_NUMBER = re.compile(r"-?[0-9]{1,20}([.,][0-9]{1,20})?")


class Columns(Header):
    """Each role is the index of a column, or None. If several could have it, the user chooses."""

    def __init__(self, layout: Layout, document: Document) -> None:
        super().__init__(layout)
        self._choices = choices = document.choices
        self.weight = self._weight()
        if self.names and not self.name(self.weight) and not layout.has_named_column:
            raise InputError(f"{self.place}: the weight is empty, or its column has no name")
        self.bound = self._bound()
        self.lower = self._lower()
        if choices.column is None:
            self._refuse_line_total()
        self.units = self._units()
        self.probability = self._probability(document)
        self.label = self._label() if choices.names else None
        roles = {"weight": self.weight, "bound": self.bound, "lower bound": self.lower}
        taken: dict[int | None, str] = {}
        for role, index in roles.items():
            if index is not None and taken.setdefault(index, role) != role:
                raise InputError(
                    f"{self.title(index)} cannot be both the {taken[index]} and the {role}"
                )

    def _weight(self) -> int:
        if self._choices.column is not None:
            return self.find(self._choices.column, "--column")
        if found := headings.weight_columns(self.names):
            if len(found) == 1:
                found = sorted(found + self._rivals(found[0]))
            return self.single(found, "the weights", "--column")
        found = sorted(self.numeric + self.unfilled()) or [0]
        if self.names:
            spoken_for = self._spoken_for()
            found = [i for i in found if not (self.counts_rows(i) or i in spoken_for)] or found
        if self.width == 1 and headings.holds_number(self.name(0)) and not self._choices.header:
            raise InputError(
                f"{self.place}: {excerpt(self.name(0))} may be a header or a damaged weight: "
                "correct it, or pass --column 1 if it is a header"
            )
        if self.names:
            found = sorted({*found, *self._numbers_in_text()})
        if not self._is_only_choice(found):
            cause = "no column is named 'weight'" if self.names else "there is no header"
            raise InputError(
                f"{self.place}: {cause}: choose the weights with --column "
                f"(candidates: {self.listed(found)})"
            )
        return found[0]

    def _spoken_for(self) -> set[int]:
        """The columns whose names or flags give them another role."""
        choices = self._choices
        flags = (
            choices.bound_column,
            choices.lower_column,
            choices.probability_column,
            choices.name_column,
        )
        return {
            *headings.bound_columns(self.names),
            *headings.lower_columns(self.names, ""),
            *headings.probability_columns(self.names),
            *(index for given in flags if given for index in self.matching(given)),
        }

    def _rivals(self, chosen: int) -> list[int]:
        """Other columns of numbers that may be the weights, though this one is named so."""
        name = self.name(chosen)
        others = [i for i in self.numeric if i != chosen and not headings.is_label(self.name(i))]
        if headings.is_plain_weight(name):
            return [
                i
                for i in others
                if headings.is_mass(self.name(i)) and headings.is_per_unit(self.name(i))
            ]
        if not headings.may_be_other_than_weight(name):
            return [i for i in others if headings.is_mass(self.name(i))]
        if headings.words(name) == "w":
            known = {*self._spoken_for(), *headings.possible_bound_columns(self.names)}
            if any(headings.words(each) == "u" for each in self.names):
                known |= {*headings.lower_columns(self.names, "u")}
            others = [i for i in others + self._numbers_in_text() if i not in known]
        return [i for i in others if not headings.is_value(self.name(i))]

    def _numbers_in_text(self) -> list[int]:
        """Columns such as 'Ksh 3', whose unit is not known."""
        return [index for index in range(self.width) if self._holds_amounts(index)]

    def _holds_amounts(self, index: int) -> bool:
        name = self.name(index)
        if index in self.numeric or headings.is_label(name) or headings.is_name(name):
            return False
        matches = [_NUMBER_IN_TEXT.fullmatch(cell) for cell in self.cells(index)]
        parts = [match.groups() for match in matches if match]
        if not parts or len(parts) < len(matches):
            return False
        if index or headings.is_value(name) or headings.is_mass(name):
            return True
        # The first column tends to hold names, such as 'box 1', 'box 2' or 'A7', 'B3'.
        prefixes = {headings.words(prefix) for prefix, _ in parts}
        numbers = [int(number) for _, number in parts if number.isdecimal()]
        runs = len(numbers) == len(parts) and all(b == a + 1 for a, b in pairwise(numbers))
        return len(prefixes) == 1 and not runs and headings.words(name) not in prefixes

    def _refuse_line_total(self) -> None:
        """With bounds, the weight is that of one copy."""
        if self.bound is None or self.bound == self.weight:
            return
        weights, copies = self._numbers(self.weight), self._numbers(self.bound)
        if not any(count is not None and count > 1 for count in copies):
            return
        for index in self._others(self.numeric, self.bound, self.lower):
            known = [
                (total, count, each)
                for total, count, each in zip(weights, copies, self._numbers(index), strict=True)
                if total is not None and count is not None and each is not None
            ]
            several = sum(count > 1 and total != 0 for total, count, _ in known)
            adds_up = several and all(total == count * each for total, count, each in known)
            name = self.name(index)
            if adds_up and not (headings.is_label(name) or headings.is_value(name)):
                self.single(sorted([index, self.weight]), "the weight of one copy", "--column")
        if headings.is_total(self.name(self.weight)):
            raise InputError(
                f"{self.place}: {self.title(self.weight)} may be the weight of all copies "
                "together: name the column with the weight of one copy as --column"
            )

    def _numbers(self, index: int) -> list[Fraction | None]:
        """A rough reading of the first rows, which only serves to raise a question."""
        cells = (units.split_unit("".join(row[index : index + 1]))[0] for row in self.sample)
        return [
            Fraction(cell.replace(",", ".")) if _SHORT_NUMBER.fullmatch(cell) else None
            for cell in cells
        ]

    def _is_only_choice(self, found: list[int]) -> bool:
        if self.width == 1 and not self.names:
            return True
        name = self.name(found[0])
        # Without a header, the first row may be one that looks like an item.
        if len(found) > 1 or not self.names or headings.is_profit(name):
            return False
        other_role = self.counts_rows(found[0]) or found[0] in self._spoken_for()
        return self.width == 1 or not (other_role or headings.is_identifier(name))

    def _bound(self) -> int | None:
        choices = self._choices
        if choices.bound_column is not None:
            return self.find_optional(choices.bound_column, "--bound-column")
        if found := self._others(headings.bound_columns(self.names)):
            return self.single(found, "the bounds", "--bound-column")
        lower = {
            *headings.possible_lower_columns(self.names),
            *self.matching(choices.lower_column or ""),
        }
        possible = self._others(headings.possible_bound_columns(self.names))
        found = [i for i in possible if i in self.numeric and i not in lower]
        if found and choices.bounds is None:
            raise InputError(
                f"{self.place}: {self.listed(found)} may say how often an item can be taken: pass "
                "its name as --bound-column, or --bound-column none to take each item at most once"
            )
        return None

    def _lower(self) -> int | None:
        if self._choices.lower_column is not None:
            return self.find_optional(self._choices.lower_column, "--lower-column")
        bound = "" if self.bound is None else self.name(self.bound)
        if found := self._others(headings.lower_columns(self.names, bound), self.bound):
            return self.single(found, "the lower bounds", "--lower-column")
        possible = self._others(headings.possible_lower_columns(self.names), self.bound)
        found = [i for i in possible if i in self.numeric or self._is_yes_or_no(i)]
        hinted = (i for i in self._others(self.numeric, self.bound) if self._may_be_lower(i))
        if found := sorted({*found, *hinted}):
            raise InputError(
                f"{self.place}: {self.listed(found)} may say how often an item must be taken: pass "
                "its name as --lower-column, or --lower-column none to ignore it"
            )
        return None

    def _is_yes_or_no(self, index: int) -> bool:
        return any(YES_AND_NO.get(cell.lower()) == "1" for cell in self.cells(index))

    def _may_be_lower(self, index: int) -> bool:
        """Whether the name hints at it, and the numbers are whole and within the upper bounds."""
        if not headings.hints_at_lower(self.name(index)):
            return False
        lows = self._numbers(index)
        highs: list[Fraction | None] = [None if self._choices.bounds else Fraction(1)] * len(lows)
        if self.bound is not None:
            highs = self._numbers(self.bound)
        return all(
            low is None or (low.denominator == 1 and (high is None or low <= high))
            for low, high in zip(lows, highs, strict=True)
        )

    def _units(self) -> list[int]:
        """The columns that may give the weights' unit."""
        if self._choices.unit_column is not None:
            found = self.find_optional(self._choices.unit_column, "--unit-column")
            return [] if found is None else [found]
        return [i for i in range(self.width) if i not in self.numeric and self._gives_unit(i)]

    def _gives_unit(self, index: int) -> bool:
        cells, is_named = self.cells(index), headings.is_unit(self.name(index))
        is_priced = bool(cells) and all(map(units.is_currency, cells))
        if is_priced and headings.is_mass(self.name(self.weight)) and len(self.numeric) > 1:
            return False  # it belongs to a price
        known = set(filter(units.is_unit, cells))
        heading = self.name(self.weight)
        if not known and (units.is_unit(heading) or units.in_heading(heading)):
            return False  # beside 'votes' or 'weight (kg)', a unit is a district or a package
        if is_named:  # in the first column, a unit may be a department
            return index > 0 or self.weight == 1 or bool(known)
        if 2 * len(known) <= len(set(cells)):
            return False
        # S and L are clothes sizes more often than seconds and litres.
        return any(len(cell) > 1 for cell in known) or is_priced

    def _probability(self, document: Document) -> int | None:
        choices = self._choices
        if choices.probability_column is not None:
            return self.find_optional(choices.probability_column, "--probability-column")
        found = self._others(headings.probability_columns(self.names), self.bound, self.lower)
        if choices.probabilities:
            found = found or self._others(headings.named(self.names, "p"))
            return (
                self.single(found, "the probabilities", "--probability-column") if found else None
            )
        if found:
            document.notes.append(
                f"{self.listed(found)} is not used here: `fptas probability` gives the chance of "
                "the constraint when each item has a probability"
            )
        return found[0] if len(found) == 1 and choices.probabilities is None else None

    def _label(self) -> int | None:
        if self._choices.name_column is not None:
            return self.find_optional(self._choices.name_column, "--name-column")
        roles = self.bound, self.lower, self.probability, *self.units
        others = [i for i in self._others(list(range(self.width)), *roles) if self.cells(i)]
        named = [i for i in others if headings.is_name(self.name(i))]
        texts = [i for i in others if i not in self.numeric]
        labels = [i for i in others if headings.is_label(self.name(i))]
        return next(iter(named + texts + labels), None)

    def _others(self, found: list[int], *taken: int | None) -> list[int]:
        return [index for index in found if index not in (self.weight, *taken)]
