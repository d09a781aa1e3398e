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
    if document.choices.unit_column is None and not _are_units(roles, spelt, is_named):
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


def _are_units(roles: Roles, spelt: list[str], is_named: bool) -> bool:
    known = [unit for unit in spelt if kind_of(unit)]
    kinds = {*map(kind_of, known)}
    has_other_numbers = any(i in roles.numeric and not roles.counts_rows(i) for i in roles.free())
    if "mass" not in kinds and has_other_numbers and headings.is_mass(roles.name(roles.weight)):
        return False  # as a currency belongs to a price
    if is_named:
        return len(known) >= min(len(spelt), 2) and (len(kinds) == 1 or "mass" in kinds)
    # S and L are sizes, and CM and MM initials, more often than units.
    is_plain = any(unit[1:] and (unit.islower() or unit == "KG") for unit in known)
    return known == spelt and len(kinds) == 1 and (is_plain or bool(kinds & {"money", "data"}))
