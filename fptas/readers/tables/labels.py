"""What a row's name proposes about it. The values have the last word."""

import re

from fptas.readers.cells.numbers import looks_like_value
from fptas.readers.tables.headings import words

_TOTALS = (
    *("total", "totaal", "sum", "somm", "gesamt", "razem", "celkem", "toplam", "yhteensä"),
    *("összesen", "итог", "всего", "合计", "合計", "总计", "小计", "小計", "합계"),
)
_AVERAGES = ("average", "mean", "median", "durchschnitt", "moyenne")
_CAPACITIES = ("capacity", "capacité", "capacidad", "kapazität", "majority", "mehrheit", "quorum")
_BEFORE_TOTAL = "grand |sub ?|sous |zwischen|tussen|del|ins|gesamt"
_AFTER_TOTAL = "e?s|m?[ae]|t|о|gewicht|zahl|summa"

# These are matched against a name's `words`.
TOTAL = re.compile(rf"\b({_BEFORE_TOTAL})?({'|'.join(_TOTALS)})({_AFTER_TOTAL})?\b")
AVERAGE = re.compile(rf"\b({'|'.join(_AVERAGES)})\b")
CAPACITY = re.compile(rf"\b({'|'.join(_CAPACITIES)})( \w{{1,3}}| (of|de|needed|required)\b.*)?$")
LIMIT = re.compile(
    r"(.* )?(budget|limit|quota|threshold|allowance)( \w{1,3})?|max(imum)? ?(weight|load).{0,4}"
    r"|maximum|cap|target|goal|payload|rhs|(knapsack|bag) size"
)
SYMBOL = re.compile("c|w|max")


def label(row: list[str]) -> str:
    """The row's first cell of text."""
    return next((cell.strip() for cell in row if cell.strip() and not looks_like_value(cell)), "")


def is_total(text: str) -> bool:
    return TOTAL.fullmatch(words(text)) is not None


def lines_with_labels(text: str) -> set[int]:
    """A quick search of the whole text, which spares most rows a look at their words."""
    lowered, line, at, lines = text.lower(), 1, 0, set()
    stems = [stem for stem in (*_TOTALS, *_AVERAGES, *_CAPACITIES) if stem in lowered]
    for start in sorted(found.start() for stem in stems for found in re.finditer(stem, lowered)):
        line, at = line + lowered.count("\n", at, start), start
        lines.add(line)
    return lines
