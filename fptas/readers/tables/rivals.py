"""What speaks against the roles that were guessed: the weights' name, and the unused columns."""

from itertools import islice, pairwise

from fptas.readers.document import Document
from fptas.readers.guesses import Evidence, Way, ambiguous, doubt_if, settle, warning
from fptas.readers.tables import headings
from fptas.readers.tables.headings import AMOUNT, PROFIT, has, words
from fptas.readers.tables.labels import TOTAL
from fptas.readers.tables.roles import Roles

_COMPARED = 30  # unused columns that get a closer look
_DIMENSIONS = {"h", "height", "d", "depth", "length"}


def weigh_rivals(roles: Roles, document: Document) -> None:
    is_guessed = document.choices.column is None and roles.width > 1
    known = headings.probability_columns(roles.names)
    unused = (i for i in roles.free() if i not in known and not roles.is_identifier(i))
    for index in islice(unused, _COMPARED):
        claim = _claim(roles, index) if is_guessed else Evidence.NONE
        ways = [_as_weights(roles, index)] * (claim is not Evidence.NONE)
        if claim is Evidence.DOUBT:
            subject = f"{roles.place}: the column of the weights"
            raise ambiguous(subject, _as_weights(roles, roles.weight), *ways)
        if ways := ways + _as_quantities(roles, index, document):
            document.notes.append(warning(roles.title(index), "unrelated", *ways))
    if is_guessed:
        _weigh_name(roles, document.notes)


def _as_weights(roles: Roles, index: int) -> Way:
    return roles.way(index, "column", f"the weights in {roles.title(index)}")


def _claim(roles: Roles, index: int) -> Evidence:
    """What speaks for this column as the weights."""
    name, rival, own = roles.name(roles.weight), roles.name(index), roles.values(roles.weight)
    is_amount = has(rival, AMOUNT | PROFIT)
    if roles.values(index) == own:
        return Evidence.NONE
    if not (index in roles.numeric or roles.affix(index)):
        is_named = headings.weight_columns([rival]) and not headings.weight_columns([name])
        return Evidence.HINT if is_named else Evidence.NONE
    if roles.bound is not None and not is_amount:
        rows = zip(own, roles.values(roles.bound), roles.values(index), strict=True)
        known = [(total == u * each, u) for total, u, each in rows if total and u and each]
        if any(u > 1 for _, u in known) and all(is_product for is_product, _ in known):
            return Evidence.DOUBT  # the weight of one copy
    if words(name) in headings.WEIGHT:
        return Evidence.HINT if headings.is_mass(rival) else Evidence.NONE
    if index not in roles.numeric:  # 'Ksh 3' under 'cost', beside numbers that rise like ids
        whole = [value for value in own if value and value.denominator == 1]
        are_ids = len(whole) == len(own) and all(a < b for a, b in pairwise(whole))
        are_ids &= not (headings.is_mass(name) or words(name) == "w")
        is_named = is_amount or headings.is_mass(rival)
        return doubt_if(are_ids and is_named, Evidence.HINT if index or is_named else Evidence.NONE)
    is_width = words(name) == "w" and headings.called(roles.names, _DIMENSIONS)
    is_factor = has(name, {"risk"}) or (roles.probability is not None and has(rival, {"exposure"}))
    usual = Evidence.NONE if has(rival, PROFIT) else Evidence.HINT
    return doubt_if((is_width and headings.is_mass(rival)) or is_factor, usual)


def _as_quantities(roles: Roles, index: int, document: Document) -> list[Way]:
    """Whole numbers may be bounds, in whatever language they are headed."""
    choices, name, ways = document.choices, roles.name(index), list[Way]()
    if has(name, AMOUNT - {"amount"} | PROFIT):
        return ways
    is_named = words(name) in headings.BOUND | headings.LOWER
    has_bounds = roles.bound is not None or choices.bounds is not None
    is_open = not has_bounds and choices.bound_column is None and not headings.is_mass(name)
    is_quantity = headings.is_quantity(name) and {*roles.values(index)} != {1}
    if is_open and (is_named or is_quantity or roles.holds_counts(index)):
        ways.append(roles.as_bounds(index))
    lows = set(roles.values(index)) - {None}
    fits = any(lows) and roles.fits_below(index) if has_bounds else lows == {0, 1}
    if roles.lower is None and choices.lower_column is None and (is_named or fits):
        ways.append(roles.way(index, "lower_column", "how often an item must be taken"))
    return ways


def _weigh_name(roles: Roles, notes: list[str]) -> None:
    """The only numbers may be called 'price', 'id' or 'total'."""
    name, subject = roles.name(roles.weight), roles.title(roles.weight)
    is_other = has(name, PROFIT | headings.BOUND) or headings.probability_columns([name])
    if is_other or headings.is_label(name):
        notes.append(warning(subject, "the weights", Way("another column", "--column")))
    copies = [] if roles.bound is None else roles.values(roles.bound)
    rows = zip(roles.values(roles.weight), copies, strict=False)
    several = [(total, total / count) for total, count in rows if total and count and count > 1]
    if several and TOTAL.search(words(name)):
        usual = roles.way(roles.weight, "column", "the weight of one copy")
        other = Way("that of all copies together", "--bound-column none, or another --column,")
        divides = all(total.denominator == each.denominator for total, each in several)
        settle(subject, usual, other, doubt_if(divides and several[1:]), notes)
