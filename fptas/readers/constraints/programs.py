"""LP and MPS models with one row. HiGHS parses them into doubles, which the text must confirm."""

import math
import re
from collections import Counter
from fractions import Fraction
from functools import partial

from fptas.model.bounds import UNBOUNDED, exact_bounds
from fptas.model.errors import InputError, excerpt
from fptas.model.numbers import exact_number
from fptas.model.problem import Problem
from fptas.model.reading import plural
from fptas.readers.constraints import highs
from fptas.readers.constraints.linear import Constraint, Ends, Number, System, single_problem
from fptas.readers.document import Document
from fptas.readers.files.contained import contained

_NUMBER = r"(?<![\w.])(?:\d++\.?+\d*+|\.\d++)(?:[eE%s][+-]?\d++)?+"
_LITERALS = {
    "lp": re.compile(_NUMBER % "", re.ASCII),
    "mps": re.compile(_NUMBER % "dD" + r"(?!\S)", re.ASCII),
}
_SECTION = r"(?ims)^[ \t]*+%s[ \t]*+$(.*?)(?=^[ \t]*+\S++[ \t]*+$|\Z)"
_HEXADECIMAL = re.compile(r"(?i)(?<=\s)[-+]?0x[0-9a-f.]++(?:p[-+]?\d++)?(?!\S)")
_COMMENTS = {"lp": re.compile(r"\\.*"), "mps": re.compile(r"(?m)^\*.*")}
_LP_BINARIES = re.compile(
    r"(?ims)^[ \t]*+bin(?:ary|aries)?\s(.*?)"
    r"(?=^[ \t]*+(?:gen|generals?|integers?|bounds?|semis?|end)\s|\Z)"
)
_INFINITIES = (1e20, 1e30)  # as the solvers write them; 1e30 and more is one for them all
# HiGHS would take each further word of a heading, or of such a comment, for a variable.
_LONG_HEADING = re.compile(
    r"(?im)^([ \t]*+(?:bin(?:ary|aries)?|gen(?:erals?)?|integers?))"
    r"(?:[ \t]++(?:integer|decision))?[ \t]++(?:variables?|vars?)[ \t]*?:?(?!\S)"
)
_FOREIGN_COMMENT = re.compile(r"(?m)(?:^|[ \t])(?:(?:#++|//|%++|!++)(?:[ \t].*)?$|/\*.*?\*/)")
_SEMI_CONTINUOUS = re.compile(r"(?im)^[ \t]*+S[CI][ \t].*")
_LARGE_INTEGER_BOUND = re.compile(r"(?m)^([ \t]*+)(UI|LI)(?=[ \t].*?(\S++)[ \t]++(\S++)[ \t]*+$)")


def read_lp(document: Document) -> Problem:
    text = _FOREIGN_COMMENT.sub("", _COMMENTS["lp"].sub("", document.text))
    if not re.search(r"(?i)[-+\d]\s++(variables?|vars?)\s*+[-+<>=]", text):  # as a variable
        text = _LONG_HEADING.sub(r"\1", text)
    model = _parsed(text, "lp")
    used = {index for _, _, terms, _ in model.rows for index in terms}
    spelt = Counter(re.split(r"[-+<>=:\s]++", text))
    for name in (name for i, name in enumerate(model.names) if i not in used and spelt[name] == 1):
        if not re.match(r"\w", name):
            raise InputError(
                f"{excerpt(name)} is in no row: if it opens a comment, write \\ for it"
            )
    exact = _Exact(text, "lp")
    binaries = {name for section in _LP_BINARIES.findall(text) for name in section.split()}
    domains = _domains(model, exact)
    for index, name in enumerate(model.names):
        if name in binaries and not {*domains[index]} <= {0, 1}:
            raise InputError(f"variable {excerpt(name)} is binary, but has bounds beyond 0 and 1")
    if re.search(r"(?<!=)[<>](?!=)", text):
        document.notes.append("< and > mean ≤ and ≥ in an LP file")
    return _problem(model, domains, exact, {}, document)


def read_mps(document: Document) -> Problem:
    text = _COMMENTS["mps"].sub("", document.text)
    if hexadecimal := _HEXADECIMAL.search(text):
        raise InputError(
            f"{excerpt(hexadecimal[0])} may be hexadecimal: write it in decimal digits"
        )
    if semi := _SEMI_CONTINUOUS.search(_section(text, "BOUNDS")):
        raise InputError(f"{excerpt(semi[0].strip())}: semi-continuous variables are not supported")
    whole: set[str] = set()

    def widened(bound: re.Match[str]) -> str:
        """HiGHS holds UI and LI bounds to 32 bits, but not UP and LO."""
        if not _LITERALS["mps"].search(bound[4]) or abs(_Exact.written(bound[4])) < 2**31:
            return bound[0]
        whole.add(bound[3])
        return bound[1] + {"UI": "UP", "LI": "LO"}[bound[2]]

    # HiGHS would add each range to its limit in doubles.
    ranges = _ranges(_section(text, "RANGES"))
    head, bounds, tail = text.partition("\nBOUNDS")
    plain = re.sub(_SECTION % "RANGES", "", head + bounds + _LARGE_INTEGER_BOUND.sub(widened, tail))
    model, exact = _parsed(plain, "mps"), _Exact(plain, "mps")
    model.continuous[:] = [index for index in model.continuous if model.names[index] not in whole]
    if unknown := ranges.keys() - {name for name, *_ in model.rows}:
        raise InputError(f"RANGES names {excerpt(min(unknown))}, which is no constraint")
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
    return _problem(model, domains, exact, ranges, document)


def _parsed(text: str, format: str) -> highs.Model:
    model = contained(partial(highs.parse, text, format), "highspy", len(text))
    if not model.names:
        raise InputError("the model has no variables")
    return model


def _section(text: str, name: str) -> str:
    return "".join(re.findall(_SECTION % name, text))


def _ranges(section: str) -> dict[str, Fraction]:
    """A line has one or two pairs of a row and a width, perhaps after the name of their set."""
    ranges: dict[str, Fraction] = {}
    for line in section.split("\n"):
        fields = line.partition(" $")[0].split()
        fields = fields[len(fields) % 2 :]
        for row, width in zip(fields[::2], fields[1::2], strict=True):
            if row in ranges:
                raise InputError(f"RANGES names {excerpt(row)} twice")
            ranges[row] = exact_number(_with_e(width), f"RANGES, row {excerpt(row)}")
    return ranges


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
    return re.sub(r"(?<=[\d.])[dD]", "e", literal)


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
    model: highs.Model,
    domains: dict[int, Ends],
    exact: _Exact,
    ranges: dict[str, Fraction],
    document: Document,
) -> Problem:
    constraints = []
    for number, (name, low, doubles, high) in enumerate(model.rows, 1):
        if not low <= high or low == math.inf or high == -math.inf:
            raise InputError(f"row {number} has no finite value that meets it")
        terms = {index: exact(value) for index, value in doubles.items() if value}
        ends = {"eq": high} if low == high else {"le": high, "ge": low}
        sides = {sense: exact(end) for sense, end in ends.items() if math.isfinite(end)}
        if name in ranges and sides:
            ((sense, limit),), width = sides.items(), ranges[name]
            other = limit + {"eq": width, "le": -abs(width), "ge": abs(width)}[sense]
            if abs(width) not in _INFINITIES:
                sides = (
                    {"le": max(limit, other), "ge": min(limit, other)} if width else {"eq": limit}
                )
            else:
                sides = {"ge" if other > limit else "le": limit}
        constraints += [Constraint(terms, sense, limit, number) for sense, limit in sides.items()]
    # PuLP, Gurobi and Pyomo write a constant as a continuous variable with one whole value.
    fixed = {
        index
        for each in constraints
        for index, value in each.terms.items()
        if each.sense == "eq" and len(each.terms) == 1 and each.limit % value == 0
    }
    for index in model.continuous:
        low, high = model.lower[index], model.upper[index]
        if index not in fixed and not (low == high and low % 1 == 0):
            raise InputError(
                f"variable {excerpt(model.names[index])} is continuous, so the solutions cannot be "
                "counted: declare it as binary or integer"
            )
    document.notes.append("the objective is ignored")
    used = {index for each in constraints for index in each.terms}
    if idle := [i for i, (low, high) in domains.items() if i not in used and low != high]:
        document.notes.append(
            f"{plural(len(idle), 'variable')} in no row, such as {excerpt(model.names[idle[0]])}: "
            "each multiplies the count"
        )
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
