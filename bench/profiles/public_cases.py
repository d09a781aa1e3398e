"""The cases on the public benchmark files."""

from pathlib import Path

from bench.cases import Case, Series
from bench.inputs.public import known_counts
from bench.profiles.goal_cases import KPLIB_EXACT, KPLIB_FOURIER
from fptas.suite.problems import read_problem


def public_series(folder: Path) -> list[Series]:
    """Every 0/1 inequality, through the command, and the two cases on one kplib file."""
    files = []
    for file, instance in known_counts(folder):
        problem = read_problem(folder / file, instance=instance or None).problem
        if problem.sense != "eq" and ((problem.bounds == 0) | (problem.bounds == 1)).all():
            files.append(Case("command", eps="0.01", method="auto", file=file, instance=instance))
    series = [Series("files", tuple(files), 20)]
    if any(case.file == KPLIB_EXACT.file for case in files):
        series.append(Series("kplib", (KPLIB_FOURIER, KPLIB_EXACT), 90))
    return series
