"""`fptas read`."""

import argparse
import json
from collections.abc import Iterator
from fractions import Fraction
from typing import Any

from fptas.cli import answering
from fptas.cli.spreadsheet import one_line
from fptas.model.display import exact_text
from fptas.model.errors import InputError
from fptas.model.integers import digits
from fptas.model.problem import UNBOUNDED
from fptas.model.reading import Reading
from fptas.readers.document import Document
from fptas.readers.flags import (
    add_reader_arguments,
    flag,
    lines_text,
    make_choices,
    options_from,
)
from fptas.readers.formats import read_document

HELP = "show how a file is read, and the flags that repeat the reading"

_SHOWN = 12  # columns, and runs of skipped lines


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("file", metavar="FILE", help="an instance file, or - for standard input")
    parser.add_argument("--items", type=int, default=5, metavar="N", help="to show (default: 5)")
    parser.add_argument("--json", action="store_true", help="print one JSON object")
    add_reader_arguments(parser)


def run(arguments: argparse.Namespace) -> int:
    if arguments.items < 0:
        raise InputError(f"--items: {arguments.items} is not a whole number ≥ 0")
    choices = make_choices(options_from(arguments, names=True, probabilities=None))
    reading, document = read_document(arguments.file, choices)
    account = _account(reading, document, arguments.items)
    if arguments.json:
        print(json.dumps({"version": answering.JSON_VERSION} | account))
    else:
        answering.tell_notes(reading)
        print("\n".join(map(one_line, _lines(account))))
    return 0


def _account(reading: Reading, document: Document, shown: int) -> dict[str, Any]:
    capacity = reading.problem.posed_capacity
    ends = capacity if isinstance(capacity, tuple) else () if capacity is None else (capacity,)
    written = list(map(exact_text, ends))
    options = _options(reading, document)
    return {
        "read": answering.summary(reading, reading.size),
        "format": reading.format,
        **{name: options.get(name) for name in ("encoding", "sheet", "separator", "decimal")},
        "header_line": document.header_line,
        "columns": [{"name": name, "role": role} for name, role in document.columns],
        "skipped": [
            {"first": lines[0], "last": lines[-1], "reason": reason}
            for lines, reason in sorted(document.skipped, key=lambda each: each[0][0])
        ],
        "unit": reading.unit or None,
        "capacity": written if len(ends) == 2 else next(iter(written), None),
        "sense": reading.sense,
        "size": reading.size,
        "items": len(reading.problem),
        "first_items": list(_items(reading, shown)),
        "notes": reading.notes,
        "flags": " ".join(flag(name, None if v is True else v) for name, v in options.items()),
    }


def _options(reading: Reading, document: Document) -> dict[str, object]:
    """Every guess, and every flag that was given, so that nothing is left to detection."""
    choices = document.choices
    skipped = sorted((s for s, why in document.skipped if why != "no weight"), key=min)
    options = {"format": reading.format, "decimal": document.decimal} | document.found
    options |= {
        "skip": lines_text(skipped),
        "keep": lines_text([*choices.keep, *document.kept]),
        "blanks": choices.blanks,
        "as_saved": choices.as_saved,
        "bounds": None if choices.bounds is None else str(choices.bounds),
    }
    return {name: value for name, value in options.items() if value}


def _items(reading: Reading, shown: int) -> Iterator[dict[str, str | None]]:
    problem = reading.problem
    for index in range(min(shown, len(problem))):
        low = 0 if problem.lower_bounds is None else int(problem.lower_bounds[index])
        more = int(problem.bounds[index])
        chance = reading.probabilities[index] if reading.probabilities else None
        yield {
            "name": reading.names[index] if reading.names else None,
            "weight": exact_text(Fraction(int(problem.weights[index]), problem.scale)),
            "lower_bound": digits(low),
            "bound": "inf" if more == UNBOUNDED else digits(low + more),
            "probability": None if chance is None else exact_text(chance),
        }


def _lines(account: dict[str, Any]) -> Iterator[str]:
    yield f"read       {account['read']}"
    for name in ("encoding", "sheet", "separator", "decimal", "unit"):
        if account[name]:
            yield f"{name:<11}{account[name]}"
    if columns := list(enumerate(account["columns"], 1)):
        yield "header     " + (f"line {at}" if (at := account["header_line"]) else "none")
    for number, column in columns:
        if column["role"] or number <= _SHOWN:
            name = f"{column['name']}: " if column["name"] else ""
            yield f"column {number:<4}{name}{column['role'] or 'not used'}"
    for run in account["skipped"][:_SHOWN]:
        lines = range(run["first"], run["last"] + 1)
        yield f"skipped    line{'s' * (len(lines) > 1)} {lines_text([lines])}: {run['reason']}"
    if more := account["skipped"][_SHOWN:]:
        yield f"skipped    and {len(more):,} more, which --json lists"
    for number, item in enumerate(account["first_items"], 1):
        parts = [f"weight {item['weight']}"]
        if (item["lower_bound"], item["bound"]) != ("0", "1"):
            parts.append(f"taken {item['lower_bound']} to {item['bound']} times")
        if item["probability"]:
            parts.append(f"probability {item['probability']}")
        name = f"{item['name']}: " if item["name"] else ""
        yield f"item {number:<6}{name}{', '.join(parts)}"
    yield f"flags      {account['flags']}"
