"""The report of `check`, as a table or as JSON. Each row is printed as soon as it is known."""

import json
from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass
from fractions import Fraction
from typing import Any

from fptas.suite.commands import printable
from fptas.suite.problems import digits
from verify.finding import shown
from verify.subjects import NoAnswer, Trial

NAME, VERSION = "fptas-check", 1
UNREADABLE = "unreadable"

_HEADER = ("file", "subject", "of", "result", "worst F/f", "at x", "merged", "evidence")
_WIDTHS = (6, 11, 9, 14, 10, 0)  # of the columns after the subject


@dataclass(frozen=True)
class Row:
    file: str
    subject: str
    trial: Trial

    def cells(self) -> list[str]:
        finding = self.trial.finding
        status = "VIOLATED" if finding.status == "violated" else finding.status
        worst = "" if finding.worst_ratio is None else shown(finding.worst_ratio)
        at = "" if finding.worst_at is None or finding.worst_ratio == 1 else shown(finding.worst_at)
        merged = "" if isinstance(finding, NoAnswer) else f"{self.trial.merged:,}"
        question = self.trial.question
        return [self.file, self.subject, question, status, worst, at, merged, finding.evidence]

    def as_json(self) -> dict[str, Any]:
        finding, at = self.trial.finding, self.trial.finding.worst_at
        return {
            "file": self.file,
            "subject": self.subject,
            "of": self.trial.question,
            "result": finding.status,
            "proved": finding.proved,
            "evidence": finding.evidence,
            "sources": finding.sources,
            "scope": finding.scope,
            "cause": finding.cause or None,
            "reference_width": None if finding.width is None else shown(finding.width, 3),
            "worst_ratio": None if finding.worst_ratio is None else shown(finding.worst_ratio, 17),
            "worst_at": None if at is None else _exact_text(at),
            "merged": self.trial.merged,
            "fell_back": self.trial.fell_back,
            "calls": self.trial.calls,
            "reached": self.trial.reached,
        }


class TableReport:
    def __init__(self, eps: Fraction, files: Sequence[str], subjects: Sequence[str]) -> None:
        self.rows: list[Row] = []
        self._eps, self._first = eps, int(len(set(files)) == 1)
        names = ([_HEADER[0], *files], [_HEADER[1], *subjects])
        self._widths = [*(max(len(_flat(name)) for name in column) for column in names), *_WIDTHS]

    def add(self, row: Row) -> None:
        if not self.rows:
            self._print(_HEADER)
        self.rows.append(row)
        self._print(row.cells())

    def close(self) -> None:
        counts = Counter(row.trial.finding.status for row in self.rows)
        if totals := ", ".join(f"{times} {status}" for status, times in counts.most_common()):
            print(f"\nε = {shown(self._eps)}: {totals}")

    def _print(self, cells: Sequence[str]) -> None:
        padded = list(map(str.ljust, map(_flat, cells), self._widths))
        print("  ".join(padded[self._first :]).rstrip(), flush=True)


class JsonReport:
    """One object, with a row on each line."""

    def __init__(self, eps: Fraction) -> None:
        self.rows: list[Row] = []
        fields = {"format": NAME, "version": VERSION, "eps": _exact_text(eps), "rows": []}
        self._opening = json.dumps(fields).removesuffix("]}")

    def add(self, row: Row) -> None:
        print("," if self.rows else f"{self._opening}\n ", json.dumps(row.as_json()), flush=True)
        self.rows.append(row)

    def close(self) -> None:
        if self.rows:
            print("]}")


def _flat(cell: str) -> str:
    return printable(cell).replace("\n", "\\n")


def _exact_text(value: Fraction) -> str:
    return digits(value.numerator) + (f"/{digits(value.denominator)}" * (value.denominator > 1))
