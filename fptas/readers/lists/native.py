"""Our own JSON, read and written without loss."""

import json
from collections.abc import Mapping, Sequence
from dataclasses import replace
from fractions import Fraction
from typing import Any

from fptas.model import limits
from fptas.model.display import number_text
from fptas.model.errors import InputError, excerpt
from fptas.model.integers import IntArray, magnitude
from fptas.model.problem import UNBOUNDED, UNEQUAL, Problem, make_problem, size_refusal
from fptas.readers.cells.numbers import packed
from fptas.readers.document import Document, tab_separated
from fptas.readers.files.source import check_expansion

NAME = "fptas-instance"
VERSION = 2  # adds lower_bounds and the sense ne. A file without them is written as version 1.

_KEYS = ("format", "version", "weights", "bounds", "lower_bounds", "capacity", "sense", "about")
_SAFE_INTEGER = (1 << 53) - 1  # other programs round larger JSON numbers
_KINDS = {bool: "true or false", list: "an array", dict: "an object", type(None): "null"}


def instance_json(problem: Problem, about: Mapping[str, Any] | None = None) -> str:
    """The problem as a JSON document. `about` is kept for people, and ignored on reading."""
    if problem.size:
        raise size_refusal()
    least, capacity = problem.lower_bounds, problem.capacity_with_lower_bounds
    is_older = least is None and problem.sense != UNEQUAL
    fields: dict[str, Any] = {"format": NAME, "version": 1 if is_older else VERSION}
    if about is not None:
        fields["about"] = dict(about)
    if isinstance(capacity, tuple):
        fields["capacity"] = [_written(end) for end in capacity]
    elif capacity is not None:
        fields["capacity"] = _written(capacity)
    fields["sense"] = problem.sense
    fields["weights"] = _written_column(problem.weights, problem.scale)
    if least is not None:
        fields["lower_bounds"] = _written_column(least, 1)
        highs = _written_column(problem.bounds.astype(object) + least, 1)
        ends = zip(highs, problem.bounds == UNBOUNDED, strict=True)
        fields["bounds"] = [None if endless else high for high, endless in ends]
    elif (problem.bounds != 1).any():
        bounds = _written_column(problem.bounds, 1)
        fields["bounds"] = [None if bound == UNBOUNDED else bound for bound in bounds]
    members = (f'  "{key}": {json.dumps(value)}' for key, value in fields.items())
    return "{\n" + ",\n".join(members) + "\n}\n"


def _written_column(values: IntArray, scale: int) -> list[int | str]:
    if scale == 1 and magnitude(values) <= _SAFE_INTEGER:
        return list(values.tolist())
    return [_written(Fraction(value, scale)) for value in values.tolist()]


def _written(value: Fraction) -> int | str:
    if value.denominator == 1 and abs(value) <= _SAFE_INTEGER:
        return value.numerator
    return number_text(value)


def read_json(document: Document) -> Problem:
    parsed = _parse(document.text)
    if document.holds_records():
        return _read_records(parsed, document)
    fields = {"weights": parsed} if isinstance(parsed, list) else parsed
    if not isinstance(fields, dict):
        raise InputError('expected an object with "weights", or an array of weights')
    _check_keys(fields)
    _check_nesting(fields.get("about"))
    if not isinstance(fields.get("about", {}), dict | None):
        raise InputError("about: expected an object")
    capacity = fields.get("capacity")
    for end in capacity if isinstance(capacity, list) else [] if capacity is None else [capacity]:
        _check_number(end, "capacity")
    weights = _column(fields["weights"], "weights")
    return make_problem(
        weights,
        capacity,
        bounds=_bounds(fields, len(weights)),
        sense=fields.get("sense", "le"),
    )


def _read_records(records: list[Any], document: Document) -> Problem:
    """An array of objects, as pandas and web services write one, is a table."""
    from fptas.readers.tables.table import read_table

    if not all(isinstance(record, dict) for record in records):
        raise InputError("the array mixes objects with other values")
    keys = list(dict.fromkeys(key for record in records for key in record))
    check_expansion(len(keys) * len(records), len(document.text))
    rows = ([_cell(record.get(key)) for key in keys] for record in records)
    lines = (tab_separated(row) if any(row) else "null" + "\tnull" * len(keys[1:]) for row in rows)
    document.text = "\n".join([tab_separated(keys), *lines, ""])
    document.delimiter, document.decimal = "\t", "point"
    document.choices = replace(document.choices, header=True)
    try:
        document.drop_skipped_lines()
        return read_table(document)
    except InputError as error:
        raise InputError(f"{error} (the keys count as line 1, and each object as a line)") from None


def _cell(value: object) -> str:
    return (
        ""
        if value is None
        else _KINDS[type(value)]
        if isinstance(value, list | dict)
        else str(value)
    )


def _bounds(fields: dict[str, Any], size: int) -> object:
    highs = None if fields.get("bounds") is None else _column(fields["bounds"], "bounds")
    if fields.get("lower_bounds") is None:
        return highs
    lows = _column(fields["lower_bounds"], "lower_bounds")
    if highs is None or not len(lows) == len(highs) == size:
        raise InputError("lower_bounds: expected one for each weight, and as many bounds")
    return list(zip(lows, highs, strict=True))


def _parse(text: str) -> Any:
    """Numbers stay text, so that none is rounded and none is evaluated before its size is known."""
    if text.count(",") >= limits.MAX_ITEMS:
        _check_array_lengths(text)
    try:
        return json.loads(
            text, parse_int=str, parse_float=str, parse_constant=str, object_pairs_hook=_object
        )
    except json.JSONDecodeError as error:
        cut = error.pos >= len(text.rstrip()) or error.msg.startswith("Unterminated")
        cause = "truncated" if cut else f"not valid ({error.msg.removesuffix(' at')})"
        raise InputError(
            f"line {error.lineno}, column {error.colno}: the JSON is {cause}"
        ) from None
    except RecursionError:
        raise _too_deep() from None


def _check_array_lengths(text: str) -> None:
    for key in ("", '"weights"', '"bounds"'):
        start = text.find("[", max(text.find(key), 0))
        end = text.find("]", start)
        if text.count(",", start, len(text) if end < 0 else end) >= limits.MAX_ITEMS:
            raise InputError(f"an array has too many items: the limit is {limits.MAX_ITEMS:,}")


def _object(pairs: list[tuple[str, Any]]) -> dict[str, Any]:
    members: dict[str, Any] = {}
    for key, value in pairs:
        if key in members:
            raise InputError(f"the key {excerpt(key)} appears twice")
        members[key] = value
    return members


def _check_keys(fields: dict[str, Any]) -> None:
    if fields.get("format", NAME) != NAME:
        raise InputError(f"format: {excerpt(fields['format'])} is not {NAME!r}")
    if fields.get("version", "1") not in ("1", "1.0", "2", "2.0"):
        raise InputError(
            f"version {excerpt(fields['version'])} is unknown: this release reads versions 1 and 2"
        )
    for key in fields:
        if key not in _KEYS:
            import difflib

            close = difflib.get_close_matches(key[:40].lower(), _KEYS, 1)
            hint = f"did you mean {close[0]!r}?" if close else f"the keys are {', '.join(_KEYS)}"
            raise InputError(f"the key {excerpt(key)} is unknown: {hint}")
    if "weights" not in fields:
        raise InputError("the key 'weights' is missing")


def _check_nesting(about: Any) -> None:
    """Every other key has a fixed shape."""
    level = [about]
    for _ in range(limits.MAX_NESTING):
        containers = [value for value in level if isinstance(value, list | dict)]
        if not containers:
            return
        level = [x for c in containers for x in (c.values() if isinstance(c, dict) else c)]
    raise _too_deep()


def _too_deep() -> InputError:
    return InputError(f"the JSON is nested too deeply: the limit is {limits.MAX_NESTING} levels")


def _column(values: Any, name: str) -> Sequence[str | None] | IntArray:
    if not isinstance(values, list):
        raise InputError(f"{name}: expected an array of numbers")
    if set(map(type, values)) <= {str}:
        return packed(values)
    for index, value in enumerate(values):
        if value is not None or name != "bounds":
            _check_number(value, f"{name}[{index}]")
    return values


def _check_number(value: Any, place: str) -> None:
    if not isinstance(value, str):
        raise InputError(f"{place}: expected a number, found {_KINDS[type(value)]}")
