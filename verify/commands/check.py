"""Check the guarantee on instance files."""

import argparse
import traceback
from collections.abc import Iterator
from dataclasses import replace
from fractions import Fraction
from itertools import groupby
from pathlib import Path

from fptas.suite.commands import BAD_INPUT, CHECK_FAILED, PAST_LIMIT, ProgressBar, tell
from fptas.suite.problems import InputError, add_reader_arguments, read_from_arguments
from verify.campaign.settings import Selection
from verify.commands import arguments
from verify.commands.report import UNREADABLE, JsonReport, Row, TableReport
from verify.finding import unchecked
from verify.subjects import GAVE_UP, NOT_RUN, NoAnswer, Subject, Trial, raised
from verify.subjects.check import examiner_for, questions
from verify.subjects.configuration import Configuration


def add_arguments(parser: argparse.ArgumentParser) -> None:
    add = parser.add_argument
    add("files", nargs="+", metavar="FILE", help="an instance file, a folder of them, or -")
    add("--eps", default="0.5", metavar="E", help="default: 0.5, at which much is sparsified")
    arguments.add_budget(parser, "run or source of evidence")
    add("--depth", type=arguments.at_least(0), help="force the depth of gmw's tuned tree")
    add("--lowered", action="store_true", help="make small input take the paths of large input")
    add("--seed", type=arguments.at_least(0), default=0, help="for probabilistic methods")
    add("--json", action="store_true", help="print one JSON object instead of the table")
    arguments.add_selection(parser)
    add_reader_arguments(parser)


def run(namespace: argparse.Namespace) -> int:
    eps, selection = arguments.epsilon(namespace.eps), arguments.selection(namespace)
    subjects: list[Subject] = [
        *(
            replace(c, depth=namespace.depth, seed=namespace.seed, lowered=namespace.lowered)
            for c in selection.configurations()
        ),
        *selection.others(),
        *selection.questions,
    ]
    files = [file for given in namespace.files for file in _files(given)]
    labels = [subject.label for subject in subjects]
    report = JsonReport(eps) if namespace.json else TableReport(eps, files, labels)
    bar = ProgressBar("checking")
    try:
        for done, file in enumerate(files):
            for row in _check(file, subjects, eps, namespace, bar):
                with bar:  # which clears it
                    pass
                report.add(row)
                step = labels.index(row.subject) + 1 if row.subject else len(labels)
                bar((done + step / len(labels)) / len(files))
    finally:  # an interruption leaves a whole report of what is known
        with bar:
            pass
        report.close()
    gaps = list(_gaps(report.rows, subjects, selection))
    statuses = {row.trial.finding.status for row in report.rows}
    if "violated" in statuses:
        return CHECK_FAILED
    if UNREADABLE in statuses:
        return BAD_INPUT
    for gap in gaps:
        tell(f"could not check: {gap}")
    return PAST_LIMIT if gaps else 0


def _files(given: str) -> list[str]:
    folder = Path(given)
    if given == "-" or not folder.is_dir():
        return [given]
    found = [
        str(path)
        for path in sorted(folder.rglob("*"))
        if path.is_file()
        and not any(part.startswith(".") for part in path.relative_to(folder).parts)
    ]
    if not found:
        raise InputError(f"{given}: the folder has no files")
    return found


def _check(
    file: str,
    subjects: list[Subject],
    eps: Fraction,
    namespace: argparse.Namespace,
    bar: ProgressBar,
) -> Iterator[Row]:
    try:
        reading = read_from_arguments(file, namespace)
        examiner = examiner_for(reading.problem, namespace.budget)
    except InputError as error:
        yield Row(file, "", Trial("", NoAnswer(UNREADABLE, str(error))))
        return
    bar.tell("; ".join([f"{file}: {reading.summary()}", *reading.notes]))
    asked = questions(reading.problem, examiner)
    for subject in subjects:
        try:
            for trial in subject.examine(examiner, asked, eps, namespace.budget):
                yield Row(file, subject.label, trial)
        except Exception as error:  # the other rows may still find a violation
            bar.tell(traceback.format_exc().rstrip())
            yield Row(file, subject.label, Trial("", unchecked(f"the checker {raised(error)}")))


def _gaps(rows: list[Row], subjects: list[Subject], selection: Selection) -> Iterator[str]:
    """A pass needs every answer checked, and on each file a pass by all that was named."""
    named = [*selection.methods, *selection.backends, *selection.schedules]
    named += [question.label for question in selection.questions]
    named += [selection.target.label] if selection.target else []
    names = {s.label: s.names if isinstance(s, Configuration) else (s.label,) for s in subjects}
    present = {name for parts in names.values() for name in parts}
    for file, group in groupby(rows, lambda row: row.file):
        results = [(row.subject, row.trial.question, row.trial.finding.status) for row in group]
        # A curve does not stand for the file's own constraint, and the lemmas say nothing about it.
        void = {s for s, of, status in results if of == "counts" and status in (GAVE_UP, NOT_RUN)}
        void |= {s for s, of, _ in results if of == "lemmas" and not selection.lemmas}
        passing = {subject for subject, _, status in results if status == "passed"} - void
        passed = {name for subject in passing for name in names[subject]}
        if open_rows := sum(status == "unchecked" for _, _, status in results):
            yield f"{file}: {open_rows} row(s) have answers without enough evidence; see --budget"
        elif missing := [name for name in named if name in present - passed]:
            yield f"{file}: no answer came from {', '.join(missing)}"
        elif not passed:
            yield f"{file}: no answer came from any method"
