"""A column that gives the weights' unit. Units are not converted, so the rows must share one."""

from fptas.model.errors import InputError, excerpt
from fptas.model.numbers import Place
from fptas.readers.cells.units import kind_of, same_unit
from fptas.readers.document import Document
from fptas.readers.guesses import warning
from fptas.readers.tables import headings
from fptas.readers.tables.roles import Roles


def check_unit(
    roles: Roles, index: int, cells: list[str], place: Place, document: Document
) -> None:
    cells, title = [cell.strip() for cell in cells], roles.title(index)
    spelt = [unit for unit in dict.fromkeys([document.unit, *cells]) if unit]
    other = next((unit for unit in spelt if not same_unit(unit, spelt[0])), None)
    is_named = headings.has(roles.name(index), headings.UNIT)
    if document.choices.unit_column is None and not _are_units(roles, index, spelt):
        del roles.taken["unit_column"]
        document.found["unit_column"] = "none"
        if other and (is_named or len({*map(kind_of, spelt)} - {None}) == 1):
            way = roles.way(index, "unit_column", "the weights' unit, which must not vary")
            document.notes.append(warning(title, "unrelated", way))
    elif other:
        raise InputError(
            f"{place(cells.index(other))}, {title}: it mixes the units {excerpt(spelt[0])} and "
            f"{excerpt(other)}: convert the weights to one unit, or pass --unit-column none if "
            "this is not their unit"
        )
    else:
        document.unit = "".join(spelt[:1])


def _are_units(roles: Roles, index: int, spelt: list[str]) -> bool:
    """Whether these are units, and those of the weights."""
    known, weight = [unit for unit in spelt if kind_of(unit)], roles.name(roles.weight)
    kinds, name = {*map(kind_of, known)}, roles.name(index)
    others = [roles.name(i) for i in roles.free(roles.numeric) if not roles.counts_rows(i)]
    is_priced = any(headings.has(other, headings.PROFIT) for other in others) and kinds == {"money"}
    if is_priced or ("mass" not in kinds and others and headings.is_mass(weight)):
        return False
    if headings.is_unit(name) or ("mass" in kinds and headings.has(name, headings.UNIT)):
        return len(known) >= min(len(spelt), 2) and (len(kinds) == 1 or "mass" in kinds)
    if known != spelt or len(kinds) != 1 or headings.has(name, headings.UNIT):
        return False
    # S and L are sizes, and CM and MM initials, more often than units.
    is_plain = any(map(str.islower, known)) and not headings.is_mass(weight)
    is_likely = is_plain or bool(kinds & {"mass", "money", "data"})
    return is_likely and any(unit[1:] for unit in known) and not (name and headings.is_label(name))
