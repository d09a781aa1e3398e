"""LP and MPS models with one row. HiGHS parses them into doubles, which the text must confirm."""

import math
import re
from fractions import Fraction
from functools import partial

from fptas.model.bounds import UNBOUNDED, exact_bounds
from fptas.model.errors import InputError, excerpt
from fptas.model.numbers import exact_number
from fptas.model.problem import Problem
from fptas.readers.constraints import highs
from fptas.readers.constraints.linear import Constraint, Ends, Number, System, single_problem
from fptas.readers.document import Document
from fptas.readers.files.contained import contained

_NUMBER = r"(?<![\w.])(?:\d++\.?+\d*+|\.\d++)(?:[eE%s][+-]?\d++)?+"
_LITERALS = {
    "lp": re.compile(_NUMBER % "", re.ASCII),
    "mps": re.compile(_NUMBER % "dD" + r"(?!\S)", re.ASCII),
}
_HEXADECIMAL = re.compile(r"(?i)(?<=\s)[-+]?0x[0-9a-f.]++(?:p[-+]?\d++)?(?!\S)")
_COMMENTS = {"lp": re.compile(r"\\.*"), "mps": re.compile(r"(?m)^\*.*")}
_LP_BINARIES = re.compile(
    r"(?ims)^[ \t]*+bin(?:ary|aries)?\s(.*?)"
    r"(?=^[ \t]*+(?:gen|generals?|integers?|bounds?|semis?|end)\s|\Z)"
)
_INFINITIES = (1e20, 1e30)  # as the solvers write them; 1e30 and more is one for them all


def read_lp(document: Document) -> Problem:
    model, text = _parsed(document, "lp")
    exact = _Exact(text, "lp")
    binaries = {name for section in _LP_BINARIES.findall(text) for name in section.split()}
    domains = _domains(model, exact)
    for index, name in enumerate(model.names):
        if name in binaries and not {*domains[index]} <= {0, 1}:
            raise InputError(f"variable {excerpt(name)} is binary, but has bounds beyond 0 and 1")
    if re.search(r"(?<!=)[<>](?!=)", text):
        document.notes.append("< and > mean ≤ and ≥ in an LP file")
    return _problem(model, domains, exact, document)


def read_mps(document: Document) -> Problem:
    model, text = _parsed(document, "mps")
    if hexadecimal := _HEXADECIMAL.search(text):
        raise InputError(
            f"{excerpt(hexadecimal[0])} may be hexadecimal: write it in decimal digits"
        )
    exact = _Exact(text, "mps")
    widths = {
        abs(exact.written(each)) for each in _LITERALS["mps"].findall(_section(text, "RANGES"))
    }
    for low, _, high in model.rows:
        ranged = -math.inf < low < high < math.inf
        if ranged and exact(high) - exact(low) not in widths:
            raise InputError("a double would change the end that RANGES gives: write two rows")
    domains, listed = _domains(model, exact), set(_section(text, "BOUNDS").split())
    unlisted = [index for index, name in enumerate(model.names) if name not in listed]
    if (given := document.choices.bounds) is not None:
        if not unlisted:
            raise InputError("--bounds does not apply: the file holds its own bounds")
        bound = int(exact_bounds(given, 1, str)[1][0])
        domains |= dict.fromkeys(unlisted, (0, None if bound == UNBOUNDED else bound))
    elif unlisted:
        raise InputError(
            f"variable {excerpt(model.names[unlisted[0]])} is not under BOUNDS, which some solvers "
            "take as 0/1 and others as unbounded: pass --bounds 1 or --bounds inf"
        )
    return _problem(model, domains, exact, document)


def _parsed(document: Document, format: str) -> tuple[highs.Model, str]:
    """The model, and its text without comments."""
    model = contained(partial(highs.parse, document.text, format), "highspy", len(document.text))
    if not model.names:
        raise InputError("the model has no variables")
    return model, _COMMENTS[format].sub("", document.text)


def _section(text: str, name: str) -> str:
    return " ".join(
        re.findall(rf"(?ims)^[ \t]*+{name}[ \t]*+$(.*?)(?=^[ \t]*+\S++[ \t]*+$|\Z)", text)
    )


class _Exact:
    """The number that was written for a double, unless the double has lost part of it."""

    def __init__(self, text: str, format: str) -> None:
        self._changed: dict[float, str] = {}
        for literal in set(_LITERALS[format].findall(text)):
            if len(literal) <= 15 and literal.replace(".", "").isdigit():
                continue  # 15 digits always survive
            value, double = self.written(literal), float(_with_e(literal))
            if math.isinf(double) or (value and not double):
                raise _changed(literal)
            if exact_number(double, "a number") != value:
                self._changed[double] = literal

    @staticmethod
    def written(literal: str) -> Fraction:
        return exact_number(_with_e(literal), "a number")

    def __call__(self, double: float) -> Number:
        if abs(double) in self._changed:
            raise _changed(self._changed[abs(double)])
        if float(double).is_integer() and abs(double) < 2**53:
            return int(double)
        return exact_number(double, "a number")


def _with_e(literal: str) -> str:
    return literal.lower().replace("d", "e")


def _changed(literal: str) -> InputError:
    return InputError(
        f"a double would change {excerpt(literal)}, and LP and MPS files are read as doubles: "
        "round it, or use OPB or JSON, which are read exactly"
    )


def _domains(model: highs.Model, exact: _Exact) -> dict[int, Ends]:
    def end(value: float) -> Number | None:
        return None if abs(value) in _INFINITIES or abs(value) > _INFINITIES[1] else exact(value)

    domains: dict[int, Ends] = {}
    for index, (lower, upper) in enumerate(zip(model.lower, model.upper, strict=True)):
        if not lower <= upper or lower >= _INFINITIES[0] or upper <= -_INFINITIES[0]:
            raise InputError(
                f"variable {excerpt(model.names[index])} has the bounds {lower:g} and {upper:g}, "
                "which solvers read in different ways: state both, the lower one first"
            )
        low, high = end(lower), end(upper)
        domains[index] = (
            None if low is None else math.ceil(low),
            None if high is None else math.floor(high),
        )
    return domains


def _problem(
    model: highs.Model, domains: dict[int, Ends], exact: _Exact, document: Document
) -> Problem:
    constraints = []
    for number, (low, doubles, high) in enumerate(model.rows, 1):
        if not low <= high or low == math.inf or high == -math.inf:
            raise InputError(f"row {number} has no finite value that meets it")
        terms = {index: exact(value) for index, value in doubles.items() if value}
        sides = {"eq": high} if low == high else {"le": high, "ge": low}
        constraints += [
            Constraint(terms, sense, exact(limit), number)
            for sense, limit in sides.items()
            if math.isfinite(limit)
        ]
    document.notes.append("the objective is ignored")
    if document.choices.names:
        document.names = tuple(model.names)
    system = System(
        len(model.names),
        constraints,
        domains,
        lambda i: f"variable {excerpt(model.names[i])}",
        "rows",
    )
    return single_problem(system, document.notes)
