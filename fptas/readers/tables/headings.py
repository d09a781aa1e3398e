"""What the names in a table's header propose for its columns. The values have the last word."""

import re
import unicodedata
from functools import lru_cache

from fptas.readers.cells.units import kind_of


def _set(names: str) -> set[str]:
    return {name.replace("_", " ") for name in names.split()}


WEIGHT = _set("weight weights gewicht poids peso вес")
BOUND = _set("bound bounds upper_bound upper_bounds upperbound ub multiplicity copies")
LOWER = _set("lower_bound lower_bounds lowerbound at_least min_copies minimum_copies")
QUANTITY = _set("u count quantity qty stock limit max maximum available")
PROFIT = _set("profit profits p price gain benefit utility")
AMOUNT = _set("value values v c cost score amount exposure")
NAME = _set("name names voter holder shareholder party member delegate label")
UNIT = _set("unit units um uom measure currency ccy einheit unité unite unidad währung devise")

_SHORT_WEIGHT = _set("w wt wi w_i")
_MASS = _set("mass masse masa massa масса wt") | WEIGHT
_LABEL = {"", *_set("i index idx item name row rank year date unnamed_0")}
_IDENTIFIER = _set(
    "id ids no nr sku code key ref reference serial barcode ean upc isbn zip invoice account phone"
)
_OPPOSITES = {
    **{"upper": "lower", "ub": "lb", "u": "l", "max": "min", "maximum": "minimum"},
    **{"most": "least", "high": "low", "hi": "lo", "to": "from", "ubound": "lbound"},
    **{"ceiling": "floor", "xmax": "xmin"},
}
_PROBABILITY = re.compile(r"\b(probab|(probs?|proba|pr|chance|likelihood|pd)\b)|wahrscheinlich")
_SCALES = {
    100: r"%|％|p(er|ro|or|our) ?[cz]i?ent|\bpct\b",
    1000: r"‰|[o0]/[o0]{2}|p(er|ro|or|our) ?mil(le)?\b|\bper 1[,. ]?000\b(?![,. ]?0)",
    10_000: r"‱|\bbps?\b|basis point|\bper 10[,. ]?000\b",
    100_000: r"\bper 100[,. ]?000\b",
}


@lru_cache(maxsize=1 << 15)
def words(name: str) -> str:
    """A name without case, punctuation and spacing: ' Weight_(kg)' is 'weight kg'."""
    spaced = re.sub("(?<=[a-z])(?=[A-Z][a-z]|ID$)", " ", unicodedata.normalize("NFC", name[:200]))
    return " ".join(re.findall(r"[^\W_]+", spaced.casefold()))


def has(name: str, among: set[str]) -> bool:
    return not among.isdisjoint(words(name).split())


def called(header: list[str], names: set[str]) -> list[int]:
    return [index for index, cell in enumerate(header) if words(cell) in names]


def named(header: list[str], name: str) -> list[int]:
    """The columns of this name: spelt exactly if there are any, else up to case and spacing."""
    exact = [index for index, cell in enumerate(header) if cell.strip() == name.strip()]
    return exact or called(header, {words(name)} - {""})


def weight_columns(header: list[str], *, exactly: bool = False) -> list[int]:
    """The columns called 'weight' if there are any, else those with that word in their name."""
    exact = called(header, WEIGHT) or called(header, _SHORT_WEIGHT)
    if exactly or called(header, WEIGHT):
        return exact
    return exact + [i for i, cell in enumerate(header) if has(cell, WEIGHT)]


def bound_columns(header: list[str]) -> list[int]:
    return called(header, BOUND) or called(
        header, {"upper"} if called(header, {"lower"}) else set()
    )


def lower_columns(header: list[str], bound: str) -> list[int]:
    """Those named as lower bounds, or as the counterpart of the column of upper bounds."""
    counterpart = " ".join(_OPPOSITES.get(word, word) for word in words(bound).split())
    return called(header, LOWER | ({counterpart} - {words(bound)}))


def probability_columns(header: list[str]) -> list[int]:
    return [index for index, name in enumerate(header) if _PROBABILITY.search(words(name))]


def scale_in(text: str) -> int:
    """The number that stands for certainty under this heading or unit."""
    return next(
        (
            scale
            for scale, sign in _SCALES.items()
            if re.search(sign, text.lower().replace("_", " "))
        ),
        1,
    )


def is_quantity(name: str) -> bool:
    """Such as 'order qty' or 'units in stock', but not 'stock price'."""
    named = set(words(name).split()) - {"in", "units", "number"}
    return bool(named) and (named <= QUANTITY | BOUND or has(name, {"qty", "quantity"}))


def is_unit(name: str) -> bool:
    """Such as 'unit' or 'weight unit', but not 'volume unit'."""
    return has(name, UNIT) and set(words(name).split()) <= UNIT | _MASS | {"of", "de"}


def is_mass(name: str) -> bool:
    return has(name, _MASS) or any(kind_of(w) == "mass" for w in words(name).split() if w[1:])


def is_label(name: str) -> bool:
    """Such as 'item', 'order id' or 'part number'."""
    first, _, last = words(name).rpartition(" ")
    return words(name) in _LABEL or last in _IDENTIFIER or (last == "number" and first != "")


def holds_number(name: str) -> bool:
    """As in 'about 12' or '<5'. A year, or the 1 of 'x1', is at home in a name."""
    return re.search(r"(?<![\w.])(?!(?:19|20)\d\d\b)\d", name) is not None
