"""Rows that sum a table up, and must not pass for items."""

from dataclasses import replace
from string import ascii_letters

from fptas.model.errors import InputError, excerpt
from fptas.model.integers import exact_dot, exact_sum
from fptas.model.problem import Problem
from fptas.readers.document import Document
from fptas.readers.tables import headings

_TOTALS = {
    *("total", "totals", "grand total", "sum", "summe", "gesamt", "gesamtsumme", "totale"),
    *("totaal", "somme", "suma", "summa", "razem", "итого", "всего", "合计", "合計", "总计"),
}
_SUMMARIES = _TOTALS | {"subtotal", "average", "mean", "median"}
_CAPACITIES = {
    *("capacity", "budget", "limit", "quota", "threshold", "allowance", "maximum", "payload"),
    *("kapazitaet", "maxweight", "maxload", "capaciteit", "capacidade", "pojemność", "容量"),
    *("kapazität", "capacité", "capacidad", "capacità", "presupuesto", "вместимость", "бюджет"),
}
# Only at the end of a table, and with the largest weight, are these no names.
_PERHAPS_CAPACITIES = {"max", "target", "cap", "goal", "available", "allowed"}
_BOUNDARIES = {"knapsack", "knapsack size", "bag size", "constraint", "rhs", "bound", "remaining"}
_SYMBOLS = {"c", "w"}
_FILLERS = {
    *("knapsack", "bag", "total", "weight", "load", "size", "the", "of", "our", "my", "in"),
    *("kg", "g", "lb", "lbs", "c", "w", "b", "usd", "eur", "overall"),
}

# Spelt out, so that one look-up a cell finds them.
SUMMARY_LABELS = frozenset(
    spell(word) + end
    for word in _SUMMARIES
    for spell in (str.lower, str.upper, str.title, str.capitalize)
    for end in ("", ":", " ")
)


def label(row: list[str]) -> str:
    """The row's first cell of text."""
    texts = (cell for cell in row if cell.strip() and not headings.looks_like_value(cell))
    return next(texts, "").strip()


def is_total(text: str) -> bool:
    return headings.words(text) in _TOTALS


def mentions_total(text: str) -> bool:
    return not {*_TOTALS, "subtotal"}.isdisjoint(headings.words(text).split())


def is_summary(text: str) -> bool:
    return headings.words(text) in _SUMMARIES or _is_capacity(text)


def _is_capacity(text: str) -> bool:
    """Such as 'Budget' or 'Knapsack capacity (kg)', but not 'Budget tent'."""
    named = set(headings.words(text).split())
    is_named = named & _CAPACITIES or (
        named & _PERHAPS_CAPACITIES and len(named) > 1 and not named & {"c", "w", "b", "g"}
    )
    if [word for word in headings.words(text).split() if word not in _FILLERS][-1:] == ["capacity"]:
        return True  # whatever's it is
    return bool(is_named) and named <= _CAPACITIES | _PERHAPS_CAPACITIES | _FILLERS


def may_hold_capacity(text: str) -> bool:
    """A quick look at a whole table, which spares most tables a look at each row."""
    lowered = text.lower()
    return any(word in lowered for word in (*_CAPACITIES, "max ", "max_", "max."))


def _ends_with_capacity(problem: Problem, text: str, earlier: list[list[str]]) -> bool:
    """Whether a last row such as 'Truck capacity' stands out from the rows above."""
    if headings.words(text) in _BOUNDARIES or _is_symbol(text, earlier):
        return len(problem) > 1 and bool(problem.weights[-1] > problem.weights[:-1].max())
    named = set(headings.words(text).split()) - _FILLERS
    found = named & _CAPACITIES or (named if named <= _PERHAPS_CAPACITIES else set())
    if not found or any(found & set(headings.words(label(row)).split()) for row in earlier):
        return False
    last_word = [word for word in headings.words(text).split() if word in named][-1]
    return last_word in _CAPACITIES or problem.weights[-1] == problem.weights.max()


def _is_symbol(text: str, earlier: list[list[str]]) -> bool:
    """Whether a C or W stands for the capacity, and is no name like those above: A, B or Fe, Si."""
    if headings.words(text) not in _SYMBOLS:
        return False
    above = [label(row) for row in earlier]
    if not all(name.isalpha() and len(name) <= 2 for name in above):
        return True
    letters = "".join(above)
    return len(letters) > 1 and letters in ascii_letters and letters + text not in ascii_letters


def _capacity_in_later_cell(row: list[str], earlier: list[list[str]]) -> str | None:
    """A last row may have its label beside the weight, if that is no category of other rows."""
    above = {headings.words(cell) for other in earlier for cell in other}
    return next((c for c in row if _is_capacity(c) and headings.words(c) not in above), None)


def not_an_item(line: int, text: str) -> InputError:
    named = headings.words(text)
    if (_CAPACITIES | _PERHAPS_CAPACITIES) & set(named.split()) or named in _BOUNDARIES | _SYMBOLS:
        return InputError(
            f"line {line}: the row {excerpt(text)} looks like a capacity or a summary: delete it "
            "and pass its value as --capacity, or rename it if it is an item"
        )
    return InputError(
        f"line {line}: the row {excerpt(text)} looks like a summary, and is not the sum of all "
        "the rows above at the end of the table: delete it, or rename it if it is an item"
    )


def counted_note(line: int, text: str) -> str:
    advice = "delete it if it is a total or a capacity"
    return f"line {line}, {excerpt(text)}, is counted as an item: {advice}"


def without_total(
    problem: Problem, line: int, row: list[str], earlier: list[list[str]], document: Document
) -> Problem:
    """The problem less its last item, if the `row` that gave it is the total of the others."""
    rest = replace(problem, weights=problem.weights[:-1], bounds=problem.bounds[:-1])
    last, text = int(problem.weights[-1]), label(row)
    sums = exact_sum(rest.weights), exact_dot(rest.weights, rest.bounds)
    adds_up = len(rest) > 0 and last in sums
    if _is_capacity(text) or _ends_with_capacity(problem, text, earlier):
        raise not_an_item(line, text)
    if (later := _capacity_in_later_cell(row, earlier)) and last == problem.weights.max():
        raise not_an_item(line, later)
    if adds_up and (mentions_total(text) or text == "All"):  # as pandas labels its margins
        document.notes.append(f"line {line} is the total of the rows above, and is skipped")
        return rest
    rounded_sum = any(abs(last - total) * 100 <= abs(total) for total in sums)
    if is_summary(text) or (mentions_total(text) and rounded_sum):
        raise not_an_item(line, text)
    if adds_up and len(rest) > 1 and _has_gap(row, earlier):
        raise InputError(
            f"line {line} equals the sum of the rows above, and lacks a cell that they have: "
            "delete it if it is a total, or complete it if it is an item"
        )
    if mentions_total(text) or _CAPACITIES & set(headings.words(text).split()):
        document.notes.append(counted_note(line, text))
    note_possible_total(problem, line, document)
    return problem


def _has_gap(row: list[str], earlier: list[list[str]]) -> bool:
    return any(
        all(index < len(other) and other[index].strip() for other in earlier)
        for index, cell in enumerate(row)
        if not cell.strip()
    )


def note_possible_total(problem: Problem, line: int, document: Document) -> None:
    """A bare sum cannot be told from an item, so it is counted, but not silently."""
    weights = problem.weights
    if len(weights) > 2 and weights[-1] != 0 and exact_sum(weights[:-1]) == int(weights[-1]):
        document.notes.append(
            f"line {line} is counted as an item, but equals the sum of the others: "
            "delete it if it is a total"
        )
