"""`fptas count`."""

import argparse
import time

from fptas.cli import answering
from fptas.cli.arguments import add_shared_arguments, check_outputs, job_from, read_items
from fptas.cli.constraint import add_constraint_arguments
from fptas.cli.files import write_text
from fptas.cli.posing import posed
from fptas.cli.terminal import ProgressBar
from fptas.methods import METHODS
from fptas.model.count import Count
from fptas.model.display import brief, duration, exact_text, scientific
from fptas.model.errors import InputError, LimitError
from fptas.model.integers import digits
from fptas.solving.count import count_problem
from fptas.solving.options import make_options

HELP = "count the selections that meet one constraint"


def add_arguments(parser: argparse.ArgumentParser) -> None:
    add_shared_arguments(parser, METHODS, "auto")
    add_constraint_arguments(parser)
    answering.add_size_argument(parser)
    add = parser.add_argument_group("output").add_argument
    add("--json", action="store_true", help="print one JSON object")
    add("--full", action="store_true", help="print every digit")
    add("--report", action="store_true", help="print JSON with the plan and operation counts")
    add("--certificate", metavar="OUT", help="use fourier, and write a proof for fptas-verify")
    parser.add_argument("--seed", type=int, default=0, help="of dyer")


def run(arguments: argparse.Namespace) -> int:
    method, size = _method(arguments), answering.size_from(arguments)
    options = make_options(
        arguments.eps, method, arguments.backend, arguments.schedule, arguments.seed
    )
    check_outputs(arguments.file, arguments.certificate)
    with ProgressBar("counting") as bar:
        job = job_from(arguments, bar)
        is_plain = not arguments.certificate
        reading, size = answering.take_size(read_items(arguments, sized=is_plain), size)
        reading = posed(reading, arguments, unequal=is_plain)
        read = answering.summary(reading, size)
        answering.tell_notes(reading)
        if not (arguments.json or arguments.report):
            print(f"read    {read}", flush=True)
        started, failure = time.perf_counter(), None
        try:
            if size is None:
                count = count_problem(reading.problem, options, job)
            else:
                from fptas.solving.size import count_sized

                count = count_sized(reading.problem, size, options, job)
        except LimitError as error:
            if error.best is None:
                raise
            count, failure = error.best, error
    seconds = time.perf_counter() - started
    if arguments.json or arguments.report:
        fields = _fields(count, failure) | {"size": size}
        fields |= count.report() if arguments.report else {}
        answering.print_json(fields, reading, read, seconds)
    else:
        whole = "all selections" if size is None else "the selections of that size"
        print(_text(count, seconds, arguments.full, whole, complete=failure is None))
    if failure:
        raise failure
    if arguments.certificate:
        from fptas.solving.certificate import certificate_json

        write_text(arguments.certificate, certificate_json(reading.problem, count))
    return 0


def _method(arguments: argparse.Namespace) -> str:
    if not arguments.certificate:
        return str(arguments.method)
    if arguments.size is not None:
        raise InputError("--certificate cannot be combined with --size")
    if arguments.method not in ("auto", "fourier") or not make_options(arguments.eps).eps:
        raise InputError("--certificate needs the fourier method, and --eps above 0")
    return "fourier"


def _fields(count: Count, failure: LimitError | None) -> dict[str, object]:
    return {
        "lower": digits(count.lower),
        "upper": digits(count.upper),
        "exact": count.exact,
        "method": count.method,
        "backend": count.backend,
        "eps": answering.eps_field(count.eps),
        "log2": count.log2 if count.upper else None,
        "selections": None if count.selections is None else digits(count.selections),
        "share": count.share,
        "confidence": float(count.confidence),
        "limit": failure and str(failure),
    }


def _text(count: Count, seconds: float, full: bool, whole: str, complete: bool) -> str:
    places = answering.places_to_part(count.lower, count.upper)
    lower, upper = (
        digits(end) if full else brief(end, up=up, places=places)
        for end, up in ((count.lower, False), (count.upper, True))
    )
    if not complete:
        lines = [f"count   between {lower} and {upper} (the best so far)"]
    elif count.exact:
        shown = (
            f"exactly {lower}"
            if lower == upper
            else f"{lower.replace('e', '…e')} (exact: --full shows every digit)"
        )
        lines = [f"count   {shown}"]
    else:
        lines = [f"count   between {lower} and {upper} (ε = {exact_text(count.eps)})"]
    if count.confidence < 1:
        risk = 1 - count.confidence
        chance = scientific(risk.numerator, risk.denominator, up=True, places=2)
        lines.append(f"risk    probabilistic: the count is outside with probability ≤ {chance}")
    if count.selections:
        least = scientific(count.lower, count.selections, up=False, places=places)
        most = scientific(count.upper, count.selections, up=True, places=places)
        share = least if count.exact or least == most else f"between {least} and {most}"
        lines.append(f"share   {share} of {whole}")
    backend = f" ({count.backend})" if count.backend else ""
    return "\n".join([*lines, f"method  {count.method}{backend}, {duration(seconds)}"])
