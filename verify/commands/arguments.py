"""Flags that several subcommands share."""

import argparse
from collections.abc import Callable
from fractions import Fraction

from fptas.suite.problems import InputError, exact_number, excerpt
from fptas.suite.solver import BACKENDS, METHODS, SCHEDULES
from verify.campaign.settings import Selection
from verify.commands.durations import seconds
from verify.subjects.configuration import AUTO
from verify.subjects.questions import KINDS, Question
from verify.subjects.target import CALL_SECONDS, Target

_MAX_EPS_BITS = 1000


def at_least(least: int) -> Callable[[str], int]:
    def whole_number(text: str) -> int:
        if (value := int(text)) < least:
            raise argparse.ArgumentTypeError(f"{excerpt(text)} is less than {least}")
        return value

    return whole_number


def epsilon(text: str, zero_allowed: bool = False) -> Fraction:
    eps = exact_number(text, "--eps")
    if eps < 0 or not (eps or zero_allowed):
        raise InputError(f"--eps: {excerpt(text)} is {'negative' if eps else 'not positive'}")
    if max(eps.numerator, eps.denominator).bit_length() > _MAX_EPS_BITS:
        raise InputError(f"--eps: {excerpt(text)} is past the limit of 300 digits")
    return eps


def add_budget(parser: argparse.ArgumentParser, what: str) -> None:
    parser.add_argument(
        "--budget",
        type=seconds,
        default=5.0,
        metavar="SECONDS",
        help=f"leave out any {what} estimated to take longer (default: 5)",
    )


def add_selection(parser: argparse.ArgumentParser, seeded: bool = True) -> None:
    """A campaign draws a seed for each case, and so is not `seeded` by a flag."""
    add = parser.add_argument_group("what to examine (default: everything of ours)").add_argument
    for name, choices in (
        ("method", [*METHODS, AUTO]),
        ("backend", BACKENDS),
        ("schedule", SCHEDULES),
        ("question", list(KINDS)),
    ):
        add(f"--{name}", action="append", default=[], choices=choices, help="may be repeated")
    add("--lemmas", action="store_true", help="the paper's lemmas, on the gmpy2 operations")
    add("--target", metavar="MODULE:FUNCTION", help="any f(weights, capacity, eps) -> int")
    add("--two-sided", action="store_true", help="allow the target (1±ε) times the count")
    add(
        "--call-timeout",
        type=seconds,
        metavar="SECONDS",
        help=f"end a call of the target after this long (default: {CALL_SECONDS:g})",
    )
    parser.set_defaults(case_seed=0)
    if seeded:
        add("--case-seed", type=at_least(0), default=0, metavar="S", help="replays a random case")


def selection(namespace: argparse.Namespace) -> Selection:
    target = None
    if namespace.target is not None:
        limit = namespace.call_timeout or CALL_SECONDS
        target = Target(namespace.target, namespace.two_sided, limit, namespace.case_seed)
        target.load()
    elif namespace.two_sided or namespace.call_timeout:
        flag = "--two-sided" if namespace.two_sided else "--call-timeout"
        raise InputError(f"{flag} applies to a --target")
    named = (namespace.method, namespace.backend, namespace.schedule)
    methods, backends, schedules = (tuple(sorted(set(values))) for values in named)
    questions = tuple(Question(name, namespace.case_seed) for name in sorted({*namespace.question}))
    return Selection(methods, backends, schedules, namespace.lemmas, target, questions)
