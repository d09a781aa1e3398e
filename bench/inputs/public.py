"""The public benchmark files: a folder whose expected.json lists them with their counts."""

import json
from pathlib import Path

import gmpy2

from fptas.suite.problems import InputError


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
