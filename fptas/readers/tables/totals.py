"""Rows that sum a table up, or state its limit, and must not pass for items."""

import statistics
from itertools import accumulate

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

_CLOSING_ROWS = 5  # averages and limits below the items
_NESTED = 20  # subtotals that a total may span, unless it starts at an end of the table
_NAMED = 60  # lines in a message


class Summaries:
    """Rows go by their position. Only those that `Body` found notable have a label here."""

    def __init__(self, items: Problem, body: Body, roles: Roles, document: Document) -> None:
        self._body, self._first, self._document = body, roles.sample, document
        self._weights, self._is_decimal = items.weights.tolist(), items.scale > 1
        self._copies = [] if roles.bound is None else body.cells[roles.bound]
        free = (at for at in body.notable if not document.choices.keeps(body.lines[at]))
        self._labels = {at: label(body.notable[at]) for at in free}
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
        self._weigh_totals(inner, named, apart)
        if not proven:
            self._weigh_unnamed(end)
        return set(proven)

    def _is_closing(self, at: int) -> bool:
        """Whether a row is named as a limit or an average, and as none of the first rows is."""
        if at not in self._labels:
            return False
        name, row = words(self._labels[at]), self._body.notable[at]
        found = {words(cell) for cell in row if CAPACITY.search(words(cell))}
        if LIMIT.fullmatch(name) or SYMBOL.fullmatch(name) or AVERAGE.search(name):
            found.add(name)
        others = (cells for other, cells in enumerate(self._first) if other != at and cells != row)
        return bool(found and found - {words(cell) for cells in others for cell in cells})

    def _totals(self, named: list[int], end: int) -> list[int]:
        """Rows named as totals that all add up. One alone must close or open the table."""
        plain = [at for at in named if is_total(self._labels[at])]
        last = [end - 1] * (end - 1 in named or self._labels.get(end - 1) == "All")  # of pandas
        for group in (named, plain, last):
            is_telling = len(group) > 1 or group == last or (group == plain == [0] and end > 2)
            if group and is_telling and len(self._adding_up(group, end, 1)) == len(group):
                return group
        return []

    def _adding_up(self, group: list[int], end: int, fewest: int) -> set[int]:
        """Those of these rows that equal the sum of `fewest` or more items above or below, up to
        another of them or an end of the table. The sum may count each item's copies."""
        apart, found = set(group), set()
        measures = [[0 if at in apart else w for at, w in enumerate(self._weights[:end])]]
        if self._copies:
            copies = (int(u) if u.isdecimal() and len(u) < 19 else 1 for u in self._copies)
            measures.append([w * u for w, u in zip(measures[0], copies, strict=False)])
        for sums in (list(accumulate(each, initial=0)) for each in measures):
            # Each stop has the number of items above it, and their weight.
            stops = [(at - rank, sums[at]) for rank, at in enumerate(group)]
            ends = (0, 0), (end - len(group), sums[-1])
            for rank, at in enumerate(group):
                for other in (*ends, *stops[max(rank - _NESTED, 0) : rank + _NESTED]):
                    (start, above), (stop, below) = sorted((other, stops[rank]))
                    if stop - start >= fewest and _agree(
                        self._weights[at], below - above, stop - start
                    ):
                        found.add(at)
        return found

    def _weigh_totals(self, inner: list[int], named: list[int], apart: set[int]) -> None:
        """Rows that mention a total but are not proven to be one, and rows that lack a name."""
        weights, size, mentions = self._weights, len(self._weights), set(named) - apart
        unnamed = (
            at for at in inner if self._has_gap(at) and (not self._labels[at] or at == size - 1)
        )
        aside = [at for at in inner if any(map(is_total, self._body.notable[at][1:]))]
        aside *= bool(aside) and len(self._adding_up(aside, size, 2)) == len(aside)
        if not (group := sorted({*mentions, *unnamed, *aside})):
            return
        fitting = self._adding_up(sorted({*group, *apart}), size, 2) - apart
        fitting.update(*(self._adding_up([at], size, 2) for at in {group[0], group[-1]}))
        for above, at in zip([-1, *group], group, strict=False):
            if at in mentions and is_total(self._labels[at]):  # perhaps of rows that are gone
                block = weights[above + 1 : at] or weights[at + 1 : at + 100] or [0]
                is_large = weights[at] >= max(block) or min(block) < 0 or self._has_gap(at)
            else:
                is_edge = at in mentions and at in (0, size - 1)
                is_large = is_edge and 200 * abs(2 * weights[at] - sum(weights)) <= sum(weights)
            fitting.update([at] * is_large)
        self._settle(sorted(fitting or mentions), "a total", doubt_if(fitting))

    def _weigh_closing(self, at: int, apart: set[int], follows_total: bool) -> None:
        name, weight = words(self._labels[at]), self._weights[at]
        items = [w for other, w in enumerate(self._weights) if other != at and other not in apart]
        is_set_off = at in apart and (follows_total or self._has_gap(at))
        if not items or not (
            AVERAGE.search(name) or LIMIT.fullmatch(name) or CAPACITY.search(name)
        ):
            evidence = Evidence.HINT if items and weight > max(items) else Evidence.NONE  # C, Max
        elif AVERAGE.search(name):
            middles = sum(items) // len(items), statistics.median_low(items)
            is_near = any(50 * abs(weight - middle) <= abs(middle) + 25 for middle in middles)
            evidence = doubt_if(is_set_off or (is_near and at in apart and AVERAGE.fullmatch(name)))
        elif LIMIT.fullmatch(name):
            is_bare = sum(bool(label([cell])) for cell in self._body.notable[at]) == 1
            evidence = doubt_if(is_set_off or (is_bare and at in apart and weight > max(items)))
        else:
            is_large = weight >= max(items) or 2 * weight >= sum(items)
            evidence = doubt_if(is_set_off or (is_large and (at in apart or at == 0)))
        meaning = (
            "an average" if AVERAGE.search(name) else "a limit, to give as --capacity or --quota"
        )
        self._settle([at], meaning, evidence)

    def _weigh_unnamed(self, end: int) -> None:
        """Sums show in any language, but they may be chance."""
        weights, total, start = self._weights[:end], 0, 0
        heaviest, found = max(weights), list[int]()
        for at, weight in enumerate(weights):
            if weight == total != 0 and at - start > 1:
                found.append(at)
                total, start = 0, at + 1
            elif (total := total + weight) > heaviest:
                break
        if len(found) < 2:
            total = sum(weights)
            slack = min(end // 2, abs(total) // 200) * self._is_decimal
            edges = [end - 1] * (end > 2) + [0] * (end > 3)
            found = [at for at in edges if weights[at] and abs(2 * weights[at] - total) <= slack][
                :1
            ]
        found = [at for at in found if not self._document.choices.keeps(self._body.lines[at])]
        names = {label(row) for row in self._body.rows_at(found)}
        is_repeated = len(found) > len(names) == 1 and label(self._first[0]) not in names
        self._settle(found, "a total, as it equals the sum of other rows", doubt_if(is_repeated))

    def _has_gap(self, at: int) -> bool:
        """Whether the row lacks a cell that the usual rows all have."""
        return any(not self._body.notable[at][index].strip() for index in self._filled)

    def _settle(self, positions: list[int], meaning: str, evidence: Evidence) -> None:
        if not positions or evidence is Evidence.NONE:
            return
        document, rows = self._document, self._body.rows_at(positions)
        spans = [span(self._body.lines[at], row) for at, row in zip(positions, rows, strict=True)]
        subject = f"line {spans[0][-1]}" + (
            f", {excerpt(name)}," if (name := label(rows[0])) else ""
        )
        subject += f" like {len(spans) - 1:,} more," * (len(spans) > 1)
        lines = lines_text(spans[:_NAMED])
        ways = Way("an item", f"--keep {lines}"), Way(meaning, f"--skip {lines}")
        if settle(subject, *ways, evidence, document.notes):
            document.skipped += [(each, meaning) for each in spans]
        else:
            document.kept += spans


def _agree(written: int, total: int, terms: int) -> bool:
    """Up to the noise of doubles, or the rounding of each term to its last digit, within 2%."""
    gap = abs(written - total)
    return gap * 10**12 <= abs(total) or (2 * gap <= terms + 1 and 50 * gap <= abs(total))
