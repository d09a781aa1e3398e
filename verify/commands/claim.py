"""Confirm or refute a count from any source."""

import argparse
import json
import re
import sys

import gmpy2

from fptas.suite.commands import (
    CHECK_FAILED,
    PAST_LIMIT,
    add_constraint_arguments,
    constrained,
    tell,
)
from fptas.suite.problems import (
    InputError,
    add_reader_arguments,
    excerpt,
    read_from_arguments,
)
from verify.commands import arguments
from verify.finding import shown
from verify.judging.claim import check_claim
from verify.subjects.check import examiner_for

NAME, VERSION = "fptas-claim", 1
_VERDICTS = {
    "passed": ("confirmed", 0),
    "violated": ("refuted", CHECK_FAILED),
    "unchecked": ("undecided", PAST_LIMIT),
}
# Counts are far longer than weights, so they have a syntax and a limit of their own.
_VALUE = re.compile(r"\+?(\d+)(?:\.(\d*))?(?:[eE]([+-]?\d{1,18}))?", re.ASCII)
_MAX_EXPONENT = 20_000_000


def add_arguments(parser: argparse.ArgumentParser) -> None:
    add = parser.add_argument
    add("file", metavar="FILE", help="an instance file, or -")
    add("--value", required=True, metavar="N", help="such as 6844986 or 4.2e300; - reads stdin")
    add("--eps", required=True, metavar="E", help="the claim is count ≤ N ≤ (1+E)·count")
    add("--two-sided", action="store_true", help="claim (1-E)·count ≤ N ≤ (1+E)·count instead")
    arguments.add_budget(parser, "source of evidence")
    add("--json", action="store_true", help="print one JSON object")
    add_constraint_arguments(parser)
    add_reader_arguments(parser)


def run(namespace: argparse.Namespace) -> int:
    if namespace.value == namespace.file == "-":
        raise InputError("the file and --value cannot both come from stdin")
    eps = arguments.epsilon(namespace.eps, zero_allowed=True)
    value = _value(sys.stdin.read() if namespace.value == "-" else namespace.value)
    reading = constrained(read_from_arguments(namespace.file, namespace), namespace, unequal=True)
    problem = reading.problem
    tell("; ".join([reading.summary(), *reading.notes]))
    examiner = examiner_for(problem, namespace.budget)
    finding = check_claim(examiner, problem, value, eps, namespace.two_sided)
    verdict, code = _VERDICTS[finding.status]
    if namespace.json:
        seen = None if finding.worst_ratio is None else shown(finding.worst_ratio, 17)
        fields = {"verdict": verdict, "evidence": finding.evidence, "ratio": seen}
        print(
            json.dumps({"format": NAME, "version": VERSION, **fields, "sources": finding.sources})
        )
    else:
        print(f"{verdict} by {finding.evidence}")
    return code


def _value(text: str) -> gmpy2.mpq:
    match = _VALUE.fullmatch(text.strip())
    if not match:
        raise InputError(f"--value: {excerpt(text)} is not a number ≥ 0")
    whole, decimals, written = match.groups("")
    if abs(int(written or 0)) > _MAX_EXPONENT:
        raise InputError(f"--value: the exponent is past the limit of ±{_MAX_EXPONENT:,}")
    return gmpy2.mpz(whole + decimals, 10) * gmpy2.mpq(10) ** (int(written or 0) - len(decimals))
