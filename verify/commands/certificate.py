"""`fptas-verify certificate`."""

import argparse
import json
from pathlib import Path

from fptas.suite.commands import (
    CHECK_FAILED,
    ProgressBar,
    add_constraint_arguments,
    constrained,
    tell,
)
from fptas.suite.problems import (
    InputError,
    Problem,
    add_reader_arguments,
    read_from_arguments,
)
from verify.commands.durations import seconds


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("source", metavar="INSTANCE", help="the instance file, or - for stdin")
    parser.add_argument(
        "certificate", metavar="CERTIFICATE", help="the file from count --certificate"
    )
    parser.add_argument("--json", action="store_true", help="print one JSON object")
    parser.add_argument(
        "--timeout", type=seconds, metavar="SECONDS", help="give up after this long (exit code 3)"
    )
    add_constraint_arguments(parser)
    add_reader_arguments(parser)


def run(namespace: argparse.Namespace) -> int:
    from verify.certificate.check import check
    from verify.certificate.clock import Clock
    from verify.certificate.document import RejectedError, load
    from verify.certificate.wording import decimal, statement

    bar = ProgressBar("checking")
    clock, problem = Clock(namespace.timeout, bar), _posed(namespace)
    try:
        with bar:
            lower, upper = check(problem, load(Path(namespace.certificate)), clock)
    except RejectedError as error:
        if namespace.json:
            print(json.dumps({"version": 1, "accepted": False, "reason": str(error)}))
        tell(f"rejected: {error}")
        return CHECK_FAILED
    if namespace.json:
        bounds = {"lower": decimal(lower), "upper": decimal(upper)}
        print(json.dumps({"version": 1, "accepted": True, **bounds}))
    else:
        print(f"proven: {statement(lower, upper)}\naccepted: the certificate's claim follows")
    return 0


def _posed(namespace: argparse.Namespace) -> Problem:
    reading = read_from_arguments(namespace.source, namespace)
    for note in reading.notes:
        tell(f"note: {note}")
    if (namespace.between, namespace.capacity, reading.problem.posed_capacity) == (None,) * 3:
        raise InputError("the instance has no capacity: repeat count's --capacity or --between")
    if namespace.between is not None and namespace.sense == "le":  # which release 0.1.0 allowed
        namespace.sense = None
    return constrained(reading, namespace).problem
