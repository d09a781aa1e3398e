"""Numbers in plain notation, handed to the exact parser in bulk."""

import re
from collections.abc import Sequence

import numpy as np

from fptas.model.integers import IntArray

_SHORT_INTEGERS = re.compile(r"(?:[+-]?[0-9]{1,18}\n)*+")
_BLOCK = 1 << 16


def packed(cells: Sequence[str]) -> Sequence[str] | IntArray:
    """An int64 array if every cell is a short integer, which is the usual case; else the cells."""
    values = np.empty(len(cells), np.int64)
    for start in range(0, len(cells), _BLOCK):
        block = cells[start : start + _BLOCK]
        joined = "\n".join(block) + "\n"
        if joined.count("\n") != len(block) or not _SHORT_INTEGERS.fullmatch(joined):
            return cells
        values[start : start + _BLOCK] = np.fromstring(joined, np.int64, sep="\n")
    return values
