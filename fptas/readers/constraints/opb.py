"""OPB, the format of the pseudo-Boolean competitions."""

import re
from collections.abc import Callable, Iterator
from fractions import Fraction
from functools import partial
from itertools import islice

from fptas.model.errors import InputError, excerpt
from fptas.model.numbers import exact_number
from fptas.model.problem import UNEQUAL, Problem
from fptas.model.reading import brief, plural
from fptas.readers.constraints.linear import Constraint, Number, System, coefficient, single_problem
from fptas.readers.document import Document, declared_count

_NAME = r'(?:[^\W\d][\w\[\]]*+|"[^"]*+")'
_NUMBER = r"(?:[0-9]++\.?+[0-9]*+|\.[0-9]++)(?:[eE][+-]?[0-9]++)?+"
_TERM = re.compile(rf"\s*+([+-]?)\s*+(?:({_NUMBER})\s*+\*?\s*+)?(~?)\s*+({_NAME})")
_PRODUCT = re.compile(r"\s*+\*?\s*+~?\s*+(?:[^\W\d]|\")")
_RELATION = re.compile(rf"\s*+(!=|≠|<>|>=|<=|==?|>|<|≥|≤)\s*+([+-]?)\s*+({_NUMBER})\s*+")
_SENSES = {
    ">=": "ge",
    "≥": "ge",
    "<=": "le",
    "≤": "le",
    ">": "gt",
    "<": "lt",
    "=": "eq",
    "==": "eq",
    **dict.fromkeys(("!=", "≠", "<>"), UNEQUAL),
}
_PIECE = re.compile(r'(?:[^;"]++|"[^"]*+"|")*+')  # up to a semicolon outside quotes
_NUMBERED = re.compile("x[1-9][0-9]{0,17}")
_TASK = re.compile(r"\s*+models\s*+:\s*+\w++\s*+")
_PROJECTION = "projected counting is not supported: remove the projection to count all variables"
_OBJECTIVE = re.compile(r"\s*+(?:min|max)\s*+:")
_WEIGHT = re.compile(
    rf"(?i)\*++\s*+(?:c\s++)?(?:p\s++weight|w)\s++([-~]?)([0-9]++|{_NAME})\s++([-+.0-9][^\s;]*+)(.*)"
)
# Other counters obey these comments, so to ignore one would give another count than theirs.
_UNSUPPORTED_COMMENTS = {
    re.compile(
        r"(?i)\*++\s*+(?:c\s++)?(?:p\s++show|ind|vp|show(?=\s++x?[0-9]))(?:[\s;:]|$)"
    ): _PROJECTION,
    re.compile(
        r"(?i)\*++\s*+xor:?(?:\s[-~\s]*+x?[0-9]|(?:\s++~?[^\W\d]\w*+){2,}\s++[01][\s;]*+$)"
    ): ("parity constraints (* xor lines) are not supported"),
}

Weight = tuple[int, bool, str, Number]  # the line, whether the literal is negated, and its name


def read_opb(document: Document) -> Problem:
    declared: dict[str, int] = {}
    variables: dict[str, int] = {}  # each name, with the line that first uses it
    weights: list[Weight] = []
    parsed = []
    for line, text in _statements(document, partial(_comment, declared, weights)):
        if objective := _OBJECTIVE.match(text):
            for name in re.findall(
                rf"(?<![\w.]){_NAME}|(?<=[0-9])x[0-9]+", text[objective.end() :]
            ):
                variables.setdefault(name.strip('"'), line)
            document.notes.append(f"the objective on line {line} is ignored")
        elif not _TASK.fullmatch(text):
            parsed.append((line, *_constraint(text, line, variables, document.notes)))
    if declared.get("constraint", 0) > len(parsed):
        raise InputError(
            f"the file is truncated: it has {plural(len(parsed), 'constraint')} "
            f"and declares {declared['constraint']:,}"
        )
    is_meant = "constraint" in declared or (document.choices.format and (variables or declared))
    if not parsed and not is_meant:
        raise InputError(
            "the file may be truncated: it has 0 constraints. If that is meant, declare "
            "#constraint= 0 or pass --format opb"
        )
    if weights and document.choices.probabilities is False:
        raise InputError(
            f"line {weights[0][0]}: literal weights (* w lines) are not supported in a count: "
            "`fptas probability` uses them, and --skip leaves lines out"
        )
    for line, _, name, _ in weights:
        if name not in variables and not all(
            map(_NUMBERED.fullmatch, (name, *islice(variables, 9)))
        ):
            raise InputError(f"line {line}: there is no variable {excerpt(name)}")
        variables.setdefault(name, line)
    size = declared.get("variable", len(variables))
    position = _positions(variables, size)
    constraints = [
        Constraint({position[name]: c for name, c in terms.items() if c}, sense, limit, line, moved)
        for line, terms, sense, limit, moved in parsed
    ]
    if len(constraints) > 1 and (lines := [c.line for c in constraints if c.sense == UNEQUAL]):
        raise InputError(f"line {lines[0]}: != is supported only as a file's one constraint")
    if "variable" not in declared:
        document.notes.append(
            f"with no #variable= line, only the {size:,} that appear are counted, each as 0 or 1"
        )
    if (idle := size - len(set().union(*(each.terms for each in constraints)))) and not weights:
        document.notes.append(
            f"{plural(idle, 'variable')} in no constraint: each doubles the count"
        )
    names = {index: name for name, index in position.items()}
    if document.choices.names:
        document.names = tuple(names.get(index, f"x{index + 1}") for index in range(size))
    system = System(size, constraints, {}, lambda index: f"variable {excerpt(names[index])}")
    if weights:
        document.probabilities = _probabilities(weights, position, size, document.notes)
    return single_problem(system, document.notes)


def _probabilities(
    weights: list[Weight], position: dict[str, int], size: int, notes: list[str]
) -> tuple[Fraction, ...]:
    """A variable's two weights are scaled to add up to 1. One that is missing is the rest."""
    pairs: dict[str, dict[bool, Number]] = {}
    for line, is_negated, name, weight in weights:
        if pairs.setdefault(name, {}).setdefault(is_negated, weight) != weight:
            raise InputError(f"line {line}: this literal had another weight before")
    chances = [Fraction(1, 2)] * size
    for name, pair in pairs.items():
        true, false = (pair.get(each, 1 - pair.get(not each, 0)) for each in (False, True))
        if min(true, false) < 0 or not true + false:
            raise InputError(f"the weights of {excerpt(name)} do not make a probability")
        if true + false != 1:
            notes.append("the two weights of each variable are scaled to add up to 1")
        chances[position[name]] = Fraction(true, true + false)
    if len(pairs) < size:
        notes.append(f"{plural(size - len(pairs), 'variable')} without a weight: each has 1/2")
    return tuple(chances)


def _statements(
    document: Document, comment: Callable[[str, int], None]
) -> Iterator[tuple[int, str]]:
    """The text before each semicolon, with its first line."""
    pending: list[str] = []
    start = 0
    for line, text in enumerate(document.lines(), 1):
        if text.lstrip().startswith("*"):
            comment(text.strip(), line)
            continue
        for index, part in enumerate(_pieces(text)):
            if index and pending:
                yield start, " ".join(pending)
                pending = []
            if index and part.lstrip().startswith("*"):
                comment(part.strip(), line)
                break
            if part.strip():
                start = start if pending else line
                pending.append(part)
    if pending:
        raise InputError(f"line {start}: the statement has no closing ';': is the file truncated?")


def _pieces(text: str) -> Iterator[str]:
    at = 0
    while at <= len(text) and (piece := _PIECE.match(text, at)):
        yield piece[0]
        at = piece.end() + 1


def _comment(declared: dict[str, int], weights: list[Weight], text: str, line: int) -> None:
    if match := _WEIGHT.match(text):
        name = f"x{match[2]}" if match[2].isdecimal() else match[2].strip('"')
        if re.match(r"\s*+(?!0[\s;]*+$)[-~]?x?[0-9]", match[4]):
            raise InputError(f"line {line}: write literal weights (* w lines) one a line")
        if _NUMBERED.fullmatch(name) or not re.search(r"[^\W\d]", match[4]):  # else it is prose
            weights.append((line, bool(match[1]), name, exact_number(match[3], f"line {line}")))
    for pattern, refusal in _UNSUPPORTED_COMMENTS.items():
        if pattern.match(text):
            raise InputError(f"line {line}: {refusal}; --skip {line} leaves the line out")
    for key, value in re.findall(r"#(variable|constraint)s?\s*+=\s*+(\S*)", text):
        count = declared_count(value, f"{key}s", line)
        if declared.setdefault(key, count) != count:
            raise InputError(f"line {line}: #{key}= was {declared[key]} before")


def _constraint(
    text: str, line: int, variables: dict[str, int], notes: list[str]
) -> tuple[dict[str, Number], str, Number, Number]:
    """The terms, the sense, the right side, and the constant that was moved there."""
    if re.match(r"\s*+(preserved?|models|show)\s*+:", text):
        raise InputError(f"line {line}: {_PROJECTION}")
    if re.match(r"\s*+(soft\s*+:|\[)", text):
        raise InputError(f"line {line}: soft constraints (WBO) are not supported")
    terms: dict[str, Number] = {}
    moved: Number = 0
    at, negated, repeated = 0, False, False
    while term := _TERM.match(text, at):
        sign, written, tilde, name = term.groups("")
        name = name.strip('"')
        value = coefficient(sign + (written or "1"), line)
        if tilde:
            moved, value, negated = moved + value, -value, True
        repeated = repeated or name in terms
        terms[name] = terms.get(name, 0) + value
        variables.setdefault(name, line)
        at = term.end()
        if _PRODUCT.match(text, at):
            raise InputError(f"line {line}: products of literals are not supported")
    relation = _RELATION.fullmatch(text, at)
    if relation is None:
        raise InputError(
            f"line {line}: expected a term such as +3 x1, or an end such as >= 5; "
            f"found {excerpt(text[at:].strip() + ';')}"
        )
    limit = coefficient(relation[2] + relation[3], line)
    if repeated:
        notes.append(f"line {line}: the coefficients of a repeated variable are added")
    if negated:
        notes.append(
            f"line {line}: each ~x is rewritten as 1 − x, which turns the right side "
            f"from {brief(limit)} into {brief(limit - moved)}"
        )
    return terms, _SENSES[relation[1]], limit - moved, moved


def _positions(variables: dict[str, int], size: int) -> dict[str, int]:
    """x7 is item 7 where the numbers allow that. Other names keep their order."""
    if len(variables) > size:
        name = list(variables)[size]
        raise InputError(
            f"line {variables[name]}: {excerpt(name)} is one more than the "
            f"{plural(size, 'variable')} declared"
        )
    if not all(map(_NUMBERED.fullmatch, variables)):
        return {name: index for index, name in enumerate(variables)}
    numbers = {name: int(name[1:]) - 1 for name in variables}
    if max(numbers.values(), default=0) < size:
        return numbers
    return {name: index for index, name in enumerate(sorted(numbers, key=numbers.__getitem__))}
