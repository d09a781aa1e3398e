"""Lists as programs print them: NumPy's [3 5 7] and array([3, 5, 7]), and R's [1] 3 5 7."""

import re

from fptas.model.errors import InputError
from fptas.model.problem import Problem, make_problem
from fptas.readers.cells.numbers import packed
from fptas.readers.document import Document

_CALL = r"(?:(?:np\.|numpy\.)?array|tensor)\(\s*+\["
_START = re.compile(
    rf"\s*+(?:{_CALL}|c\(\s*+[-+.\d]|\[1\][ \t]++[-+.\d]|\[\s*+np\."
    r"|\(\s*+[-+.\d]++,\s[-+.,\d\s]*+\)\s*+\Z"
    r"|\[\s*+[-+.\d][-+.\deE]*+(?:\s++[-+.\dni]|(?<=\.)\s*+\]))"
)
_BODY = re.compile(
    rf"\s*+(?:{_CALL}([^][]*+)\](?:,\s*+(?:dtype=[\w.]++|shape=\(\d++,\)))*+\s*+\)"
    r"|c?\(([^()]*+)\)|\[([^][]*+)\])\s*+"
)
_SCALAR = re.compile(r"np\.(?:u?int|float)\d++\(([^()]*+)\)")
_ROUNDED = re.compile(r"\.\d{6}")


def is_printed(text: str) -> bool:
    return _START.match(text) is not None


def read_printed(document: Document) -> Problem:
    text = document.text
    if "..." in text or "…" in text or "omitted" in text:
        raise InputError("the printout leaves out items: write them all, as with numpy.savetxt")
    if re.match(r"\s*+\[1\][ \t]+\S", text):
        cells = _numbered_lines(document)
    elif match := _BODY.fullmatch(text):
        body = _SCALAR.sub(r"\1", "".join(match.groups(""))).strip().removesuffix(",")
        cells = [cell.strip() for cell in body.split(",")] if "," in body else body.split()
        if text.lstrip().startswith("c"):
            cells = [cell.removesuffix("L") for cell in cells]  # R's mark of an integer
    else:
        raise InputError("expected one pair of brackets around the weights: is the file truncated?")
    if _ROUNDED.search(text):
        document.notes.append("a printout rounds long decimals: they are counted as printed")
    return make_problem(packed(cells), weight_place=lambda index: f"item {index + 1}")


def _numbered_lines(document: Document) -> list[str]:
    cells: list[str] = []
    for number, line in document.content():
        first, *rest = line.split()
        if first != f"[{len(cells) + 1}]":
            raise InputError(f"line {number} should start with [{len(cells) + 1}]")
        cells += rest
    return cells
