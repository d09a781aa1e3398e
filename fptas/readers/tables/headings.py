"""What the names in a table's header say about its columns."""

import re
import unicodedata
from functools import lru_cache

from fptas.readers.cells.numbers import is_number


def _set(names: str) -> set[str]:
    return set(names.split())


_WEIGHT = {"weight", "weights", "gewicht", "poids", "peso", "вес"}
_SHORT_WEIGHT = {"w", "wt", "wi", "w i"}
_MASS = _set("mass masse masa massa масса wt kg kgs kilos grams lbs pounds oz tons tonnes")
_DERIVED = _set(
    "total totals tot sum subtotal line extended ext combined overall cumulative cum running "
    "gesamt max maximum min minimum limit capacity rank class percent pct ratio average avg mean"
)
_BOUND = {*_set("bound bounds upperbound ub multiplicity copies"), "upper bound", "upper bounds"}
_PERHAPS_BOUND = _set(
    "u count quantity qty stock limit max maximum available upper most anzahl menge"
)
_LOWER = {"lower bound", "lower bounds", "lowerbound", "at least", "min copies", "minimum copies"}
_PERHAPS_LOWER = _set(
    "min minimum minimal lower lowerbound least lbound lbd required mandatory must forced "
    "minqty mincount mindestmenge mindestanzahl moq xmin untere untergrenze"
)
_AMOUNT = _set("at take taken order amount number num n of to units items pieces include have")
_FAINTLY_LOWER = _set("lb lo low l floor")
# Each name of a pair says little by itself.
_RANGES = (("lo", "hi"), ("low", "high"), ("floor", "ceiling"), ("xmin", "xmax"))
_MEASURE_OF = _set("price cost value temp temperature age size length width height date time")
_OPPOSITES = {
    **{"upper": "lower", "ub": "lb", "u": "l", "max": "min", "maximum": "minimum"},
    **{"most": "least", "high": "low", "hi": "lo", "to": "from", "ubound": "lbound"},
    **{"ceiling": "floor", "xmax": "xmin"},
}
_PROBABILITY = _set(
    "probability probabilities prob probs proba pr chance likelihood pd wahrscheinlichkeit"
)
_UNIT = _set("unit units uom measure currency ccy einheit unité unite unidad währung devise")
_PROFIT = _set("profit profits p price gain benefit utility")
_LABEL = {"", *_set("i index idx item name row rank year date"), "unnamed 0"}
_IDENTIFIER = _set(
    "id ids no nr sku code key ref reference serial barcode ean upc isbn zip invoice account phone"
)
_MISSING = re.compile(r"(?i)[+-]?(nan|inf|infinity|∞)|n/?a|null|none|#[A-Z/0]+[!?]?|[-?.–—]+")


@lru_cache(maxsize=1 << 15)
def words(name: str) -> str:
    """A name without case, punctuation and spacing: ' Weight_(kg)' is 'weight kg'."""
    spaced = re.sub("(?<=[a-z])(?=[A-Z][a-z]|ID$)", " ", unicodedata.normalize("NFC", name[:200]))
    return " ".join(re.findall(r"[^\W_]+", spaced.casefold()))


def named(header: list[str], name: str) -> list[int]:
    """The columns of this name: spelt exactly if there are any, else up to case and spacing."""
    exact = [index for index, cell in enumerate(header) if cell.strip() == name.strip()]
    key = words(name)
    return exact or [index for index, cell in enumerate(header) if key and words(cell) == key]


def weight_columns(header: list[str], *, exactly: bool = False) -> list[int]:
    """The columns called 'weight' if there are any, else those with that word in their name."""
    exact = _among(header, _WEIGHT) or _among(header, _SHORT_WEIGHT)
    if exactly or _among(header, _WEIGHT):
        return exact
    return exact + [i for i, cell in enumerate(header) if _has(cell, _WEIGHT)]


def is_plain_weight(name: str) -> bool:
    return words(name) in _WEIGHT


def may_be_other_than_weight(name: str) -> bool:
    """W may be a width, and 'total weight' that of several copies."""
    return words(name) == "w" or _has(name, _DERIVED)


def is_total(name: str) -> bool:
    return _has(name, {"total", "totals", "subtotal", "sum", "extended", "gesamt"})


def is_mass(name: str) -> bool:
    return _has(name, _MASS | _WEIGHT)


def is_per_unit(name: str) -> bool:
    return _has(name, {"unit", "each", "per", "piece", "item", "single"})


def bound_columns(header: list[str]) -> list[int]:
    return _among(header, _BOUND) or (
        _among(header, {"upper"}) if _among(header, {"lower"}) else []
    )


def possible_bound_columns(header: list[str]) -> list[int]:
    hints = (_BOUND | _PERHAPS_BOUND) - {"u"}
    alone = {"u", *(high for low, high in _RANGES if _among(header, {low}))}
    return [i for i, name in enumerate(header) if words(name) in alone or _has(name, hints)]


def lower_columns(header: list[str], bound: str) -> list[int]:
    """Those named as lower bounds, or as the counterpart of the column of upper bounds."""
    counterpart = " ".join(_OPPOSITES.get(word, word) for word in words(bound).split())
    return _among(header, _LOWER | ({counterpart} - {words(bound)}))


def possible_lower_columns(header: list[str]) -> list[int]:
    return [
        index
        for index, name in enumerate(header)
        if _has(name, _PERHAPS_LOWER)
        and {*words(name).split()} <= _PERHAPS_LOWER | _BOUND | _PERHAPS_BOUND | _AMOUNT
    ]


def hints_at_lower(name: str) -> bool:
    """Such as 'LB' or 'minimum purchase', which only the numbers below can confirm."""
    is_hinted = words(name) in _FAINTLY_LOWER or _has(name, _PERHAPS_LOWER)
    return is_hinted and not _has(name, _MEASURE_OF | _WEIGHT)


def probability_columns(header: list[str]) -> list[int]:
    return [index for index, name in enumerate(header) if _has(name, _PROBABILITY)]


def is_unit(name: str) -> bool:
    return _has(name, _UNIT) and {*words(name).split()} <= _UNIT | _WEIGHT | _MASS | {"of"}


def is_profit(name: str) -> bool:
    return _has(name, _PROFIT)


def is_label(name: str) -> bool:
    """Such as 'item', 'order id' or 'part number'."""
    first, _, last = words(name).rpartition(" ")
    return words(name) in _LABEL or last in _IDENTIFIER or (last == "number" and first != "")


def is_identifier(name: str) -> bool:
    """Whether numbers under this name tell items apart, and measure nothing."""
    return is_label(name) and words(name) != ""


def is_name(name: str) -> bool:
    return _has(name, {"name", "names", "voter", "holder", "party", "member", "label"})


def is_value(name: str) -> bool:
    return is_profit(name) or _has(name, {"value", "values", "v", "c", "cost", "score"})


def holds_number(name: str) -> bool:
    """As in 'about 12' or '<5'. A year, or the 1 of 'x1', is at home in a name."""
    return re.search(r"(?<![\w.])(?!(?:19|20)\d\d\b)\d", name) is not None


def looks_like_value(cell: str) -> bool:
    """Whether the cell holds a number, a damaged one, or a sign that one is missing."""
    cell = cell.strip()
    return bool(re.match(r"[(+−-]?\.?\d", cell) or _MISSING.fullmatch(cell)) or is_number(cell)


def _has(name: str, among: set[str]) -> bool:
    return not among.isdisjoint(words(name).split())


def _among(header: list[str], names: set[str]) -> list[int]:
    return [index for index, cell in enumerate(header) if words(cell) in names]
