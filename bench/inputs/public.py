"""The public benchmark files: a folder whose expected.json lists them with their counts."""

import json
from pathlib import Path

import gmpy2

from bench.cases import Case, Series
from bench.profiles.goal_cases import KPLIB_EXACT, KPLIB_FOURIER
from fptas.suite.problems import InputError, read_problem


def known_counts(folder: Path) -> dict[tuple[str, int], tuple[int, int]]:
    """(file, instance or 0) -> the interval that holds its count."""
    path = folder / "expected.json"
    try:
        return {
            (str(row["file"]), int(row.get("instance", 0))): (
                int(gmpy2.mpz(row["lower"])),
                int(gmpy2.mpz(row["upper"])),
            )
            for row in json.loads(path.read_text(encoding="utf-8"))
            if "refuse" not in row
        }
    except OSError as error:
        raise InputError(f"--data: cannot read {path}: {error.strerror or error}") from None
    except (ValueError, LookupError, TypeError, AttributeError):
        raise InputError(f"--data: {path} is not a list of file, lower and upper") from None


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
