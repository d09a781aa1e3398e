"""Rows that sum a table up, or state its limit, and must not pass for items."""

import statistics

from fptas.model.errors import excerpt
from fptas.model.problem import Problem
from fptas.readers.document import Document
from fptas.readers.flags import lines_text
from fptas.readers.guesses import Evidence, Way, doubt_if, settle
from fptas.readers.tables.body import Body
from fptas.readers.tables.headings import words
from fptas.readers.tables.labels import AVERAGE, CAPACITY, LIMIT, SYMBOL, TOTAL, is_total, label
from fptas.readers.tables.roles import Roles
from fptas.readers.tables.rows import span
from fptas.readers.tables.sums import Sums

_CLOSING_ROWS = 5  # averages and limits below the items
_NAMED = 60  # lines in a message


class Summaries:
    """Rows go by their position. Only those that `Body` found notable have a label here."""

    def __init__(self, items: Problem, body: Body, roles: Roles, document: Document) -> None:
        self._body, self._first, self._document = body, roles.sample, document
        self._weights: list[int] = items.weights.tolist()
        copies = [] if roles.bound is None else body.cells[roles.bound]
        self._sums = Sums(self._weights, copies, items.scale > 1)
        self._labels = {at: label(row) for at, row in body.notable.items() if not self._is_kept(at)}
        usual = [row for at, row in enumerate(self._first) if at not in body.notable]
        width = min(map(len, usual), default=0)
        self._filled = [i for i in range(width) if all(row[i].strip() for row in usual)]

    def proven(self) -> set[int]:
        """The rows that are surely no items. Those in doubt are refused, or get a warning."""
        end = size = len(self._weights)
        while end > max(size - _CLOSING_ROWS, 1) and self._is_closing(end - 1):
            end -= 1
        named = [at for at, name in self._labels.items() if at < end and TOTAL.search(words(name))]
        proven = self._totals(named, end)
        self._settle(proven, "a total", Evidence.PROOF)
        apart = {*proven, *range(end, size)}
        inner = [at for at in self._labels if at not in apart]
        limits = [at for at in inner if CAPACITY.search(words(self._labels[at]))]
        for at in sorted(filter(self._is_closing, {0, *limits[:_CLOSING_ROWS], *range(end, size)})):
            self._weigh_closing(at, apart, at - 1 in proven)
        self._weigh_totals(inner, {*named} - apart, apart)
        if not proven:
            self._weigh_unnamed(end)
        return set(proven)

    def _is_closing(self, at: int) -> bool:
        """Whether a row is named as a limit or an average, with a word that the others lack."""
        if at not in self._labels:
            return False
        name, row = words(self._labels[at]), self._body.notable[at]
        found = [words(cell) for cell in row if CAPACITY.search(words(cell))]
        found += [name] * bool(
            LIMIT.fullmatch(name) or SYMBOL.fullmatch(name) or AVERAGE.search(name)
        )
        others = (words(cell) for cells in self._first if cells != row for cell in cells)
        return bool(found) and found[0].split()[-1] not in {o.rpartition(" ")[2] for o in others}

    def _totals(self, named: list[int], end: int) -> list[int]:
        """Rows named as totals that all add up. One alone must close or open the table."""
        plain = [at for at in named if is_total(self._labels[at])]
        last = [end - 1] * (end - 1 in named or self._labels.get(end - 1) == "All")  # of pandas
        for group in (named * self._sums.are_telling(), plain, last):
            is_enough = len(group) > 1 or group == last or (group == plain == [0] and end > 2)
            if group and is_enough and len(self._sums.adding_up(group, end, 1)) == len(group):
                return group
        return []

    def _weigh_totals(self, inner: list[int], named: set[int], apart: set[int]) -> None:
        """Rows that mention a total but are not proven to be one, and rows that lack a name."""
        weights, size, adding_up = self._weights, len(self._weights), self._sums.adding_up
        gaps = [
            at for at in inner if self._has_gap(at) and (at == size - 1 or not self._labels[at])
        ]
        aside = [at for at in inner if TOTAL.search(words(" ".join(self._body.notable[at][1:])))]
        aside *= len(adding_up(aside, size, 2)) == len(aside)  # and else it is a category
        if not (group := sorted({*named, *gaps, *aside})):
            return
        fitting = adding_up(sorted({*group, *apart}), size, 2) - apart
        fitting.update(*(adding_up([at], size, 2) for at in {group[0], group[-1]}))
        stale = []  # totals, perhaps, of rows that have changed or are gone
        for above, at in zip([-1, *group], group, strict=False):
            if at in named and is_total(self._labels[at]):
                block = weights[above + 1 : at] or weights[at + 1 : at + 100] or [0]
                stale += [at] * (weights[at] >= max(block) or min(block) < 0 or self._has_gap(at))
            elif at in named and at in (0, size - 1):
                stale += [at] * (200 * abs(2 * weights[at] - sum(weights)) <= sum(weights))
        meaning = "a total" if fitting else "a total, though the rows add up to another number"
        self._settle(sorted({*fitting, *stale} or named), meaning, doubt_if(fitting or stale))

    def _weigh_closing(self, at: int, apart: set[int], follows_total: bool) -> None:
        name, weight, row = words(self._labels[at]), self._weights[at], self._body.notable[at]
        items = [w for other, w in enumerate(self._weights) if other != at and other not in apart]
        meaning, heaviest = "a limit, to give as --capacity or --quota", max(items, default=weight)
        if AVERAGE.search(name) and items:
            middles = sum(items) // len(items), statistics.median_low(items)
            is_near = any(50 * abs(weight - middle) <= abs(middle) + 25 for middle in middles)
            meaning, fits = "an average", at in apart and is_near and bool(AVERAGE.fullmatch(name))
        elif CAPACITY.search(name):
            fits = (at in apart or at == 0) and (weight > heaviest or 2 * weight >= sum(items) > 0)
        elif LIMIT.fullmatch(name):  # a limit stands clear of the items, and has no other text
            is_bare = sum(bool(label([cell])) for cell in row) == 1
            fits = at in apart and is_bare and 4 * weight > 5 * heaviest
        elif weight > heaviest:  # C and Max are names as often as not
            fits = False
        else:
            return
        self._settle([at], meaning, doubt_if(fits or follows_total))

    def _weigh_unnamed(self, end: int) -> None:
        """Sums show in any language, but they may be chance."""
        lines, warned = self._body.lines, {each[-1] for each in self._document.kept}
        found = [
            at for at in self._sums.unnamed(end) if not (self._is_kept(at) or lines[at] in warned)
        ]
        names = {label(row) for row in self._body.rows_at(found)}
        are_subtotals = len({self._weights[at] for at in found}) > len(names) == 1
        others = (label(row) for at, row in enumerate(self._first) if at not in found)
        are_subtotals = are_subtotals and names.isdisjoint(others)
        self._settle(found, "a total, as it equals the sum of other rows", doubt_if(are_subtotals))
        if self._labels.get(0) == "" and 0 not in found and any(map(label, self._first[1:2])):
            self._settle([0], "a part of the header, as it has no name", Evidence.HINT)

    def _is_kept(self, at: int) -> bool:
        return self._document.choices.keeps(self._body.lines[at])

    def _has_gap(self, at: int) -> bool:
        """Whether the row lacks a cell that the usual rows all have."""
        return any(not self._body.notable[at][index].strip() for index in self._filled)

    def _settle(self, positions: list[int], meaning: str, evidence: Evidence) -> None:
        if not positions:
            return
        document, rows = self._document, self._body.rows_at(positions)
        spans = [span(self._body.lines[at], row) for at, row in zip(positions, rows, strict=True)]
        names = [excerpt(name) for name in dict.fromkeys(map(label, rows[:3])) if name]
        subject = (
            f"line {spans[0][-1]}"
            if len(spans) == 1
            else f"each of {len(spans):,} rows, from line {spans[0][-1]}"
        )
        subject += f" ({', '.join(names)})" * bool(names)
        lines = lines_text(spans[:_NAMED])
        ways = Way("an item", f"--keep {lines}"), Way(meaning, f"--skip {lines}")
        if settle(subject, *ways, evidence, document.notes):
            document.skipped += [(each, meaning) for each in spans]
        else:
            document.kept += spans
