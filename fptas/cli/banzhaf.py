"""`fptas banzhaf`."""

import argparse
import time
from dataclasses import replace
from fractions import Fraction
from pathlib import Path

from fptas.cli import answering
from fptas.cli.arguments import check_outputs, job_from, read_items
from fptas.cli.constraint import flag_number
from fptas.cli.files import replacing, writing
from fptas.cli.spreadsheet import one_line
from fptas.cli.terminal import ProgressBar, tell
from fptas.model.display import duration, exact_text
from fptas.model.errors import InputError, excerpt
from fptas.model.integers import exact_sum
from fptas.model.problem import Problem
from fptas.model.reading import Reading, brief, plural

HELP = "every voter's Banzhaf index in a weighted vote"

_PLOT_SUFFIXES = (".png", ".svg", ".pdf")


def add_arguments(parser: argparse.ArgumentParser) -> None:
    answering.add_question_arguments(
        parser, ("exact", "fourier", "counts"), ("backend", "schedule")
    )
    add = parser.add_argument_group("when a coalition wins").add_argument
    add("--quota", "--capacity", metavar="Q", help="a weight, or a share such as 50%% or 2/3")
    add("--sense", choices=("ge", "gt"), help="at the quota (default), or only above it")
    add("--size", metavar="K", help="and with at least K members")
    add = parser.add_argument_group("output (default: a table)").add_argument
    add("--json", action="store_true", help="print one JSON object")
    add("--csv", metavar="OUT", help="write a row for each voter")
    add("--plot", metavar="OUT", help=f"draw power against weight: {', '.join(_PLOT_SUFFIXES)}")
    add("--full", action="store_true", help="add each voter's swings, with every digit")


def run(arguments: argparse.Namespace) -> int:
    from fptas.cli.voters import Voters
    from fptas.solving.voting.power import check_voters, power_of, take_least_size

    size = answering.size_from(arguments)
    _check_outputs(arguments)
    say = tell if arguments.csv == "-" else _print
    with ProgressBar("counting") as bar:
        job = job_from(arguments, bar)
        reading = read_items(arguments, names=True, sized=True)
        problem, size = take_least_size(reading.problem, size)
        reading, notes = replace(reading, problem=problem), list(reading.notes)
        check_voters(reading.problem)
        problem, rule = _vote(reading, arguments, notes)
        reading = replace(reading, problem=problem, notes=tuple(notes))
        if isinstance(size, int):  # `power_of` refuses a pair
            rule += f", with at least {plural(size, 'member')}"
        read = f"{reading.format}, {plural(len(problem), 'voter')}"
        answering.tell_notes(reading)
        if not arguments.json:
            say(f"read    {read}\nquota   {rule}")
        started = time.perf_counter()
        power = power_of(problem, size, arguments.eps, arguments.method, job)
    seconds = time.perf_counter() - started
    voters = Voters(reading, power, arguments.full)
    if arguments.csv:
        with writing(arguments.csv) as file:
            voters.write_csv(file)
    if arguments.plot:
        from fptas.cli.power_plot import draw

        with replacing(arguments.plot) as path:
            draw(reading, power, path)
    if arguments.json:
        fields: dict[str, object] = {
            "voters": list(voters.records()),
            "quota": exact_text(_least_winning(problem)),
            "size": size,
            "rule": rule,
            "exact": power.exact,
            "method": power.method,
            "eps": answering.eps_field(power.eps),
        }
        answering.print_json(fields, reading, read, seconds)
        return 0
    if not (arguments.csv or arguments.plot):
        print(voters.table())
    accuracy = "" if power.exact else f" (ε = {exact_text(power.eps)})"
    say(f"method  {power.method}{accuracy}, {duration(seconds)}")
    return 0


def _print(line: str) -> None:
    print(line, flush=True)


def _check_outputs(arguments: argparse.Namespace) -> None:
    check_outputs(arguments.file, arguments.csv, arguments.plot)
    if arguments.plot and Path(arguments.plot).suffix.lower() not in _PLOT_SUFFIXES:
        raise InputError(f"--plot: the name must end in one of {', '.join(_PLOT_SUFFIXES)}")
    if arguments.json and arguments.csv == "-":
        raise InputError("--json and --csv - would both write to standard output")


def _vote(reading: Reading, arguments: argparse.Namespace, notes: list[str]) -> tuple[Problem, str]:
    """The constraint that a winning coalition meets, and how the quota led to it."""
    problem, text, steps = reading.problem, arguments.quota, []
    total = Fraction(exact_sum(problem.weights), problem.scale)
    if text is None:
        if problem.excluded is not None:
            raise InputError("the file's != is no quota: give --quota, as in --quota 50%")
        quota = problem.posed_capacity
        if not isinstance(quota, Fraction) or problem.sense not in ("ge", "gt"):
            raise InputError("the input has no quota: give --quota, as in --quota 50% --sense gt")
        problem = problem.asking(quota, arguments.sense or problem.sense)
    else:
        quota = flag_number(text, "--quota", reading, arguments, notes)
        if "/" in text:
            if not 0 < quota <= 1 or "%" in text:
                raise InputError(
                    f"--quota: a fraction is a share of the total weight, and {excerpt(text)} is "
                    "not above 0 and at most 1"
                )
            quota *= total
        if "/" in text or "%" in text:
            steps.append(f"{one_line(text.strip())} of {brief(total)} is {brief(quota)}")
        problem = problem.asking(quota, arguments.sense or "ge")
    least = _least_winning(problem)
    if problem.sense == "gt":
        steps.append(f"the next weight above {'it' if steps else brief(quota)} is {brief(least)}")
    elif least != quota:
        steps.append(f"{'' if steps else brief(quota) + ' is '}rounded up to {brief(least)}")
    if 2 * least == total:
        steps.append("so a tie wins, unless --sense is gt")
    reasons = f" ({', '.join(steps)})" if steps else ""
    return problem, f"a coalition wins at weight ≥ {brief(least)}{reasons}"


def _least_winning(problem: Problem) -> Fraction:
    return Fraction(problem.offset + (problem.interval()[0] or 0), problem.scale)
