"""A stored run: a pyperf suite, with our records under one more key that pyperf ignores."""

import io
import json
import statistics
from collections.abc import Iterator
from dataclasses import dataclass, field, fields
from pathlib import Path
from typing import Any, TypeVar

import pyperf

from bench.cases import Case, Series
from bench.upgrades import upgrade
from fptas.suite.commands import write_text
from fptas.suite.problems import InputError, excerpt

FILE_NAME = "benchmarks.json"
VERSION = 3
_KEY = "fptas_bench"
_JSON_TYPES: dict[object, Any] = {
    str: str,
    list[str]: list,
    int: int,
    bool: bool,
    float: int | float,
    int | None: int | None,
    float | None: int | float | None,
}
T = TypeVar("T", Case, Series, "Record")

FINISHED, OUT_OF_TIME, GAVE_UP = "finished", "out of time", "gave up"
SKIPPED, UNAVAILABLE, FAILED = "skipped", "unavailable", "failed"


@dataclass
class Record:
    """What became of one case. docs/benchmarks.md describes the fields."""

    case: Case
    status: str
    detail: str = ""
    code: str = ""  # a digest of the library's source
    points: int = 0
    pairs: int = 0
    skipped: int = 0
    merged: int = 0
    peak_points: int = 0
    model_points: int = 0  # these three are predicted from the plan
    model_pairs: int = 0
    model_peak_points: int = 0
    depth: int | None = None
    ran: str = ""  # the method that gave the answer
    peak_memory: int = 0
    base_memory: int = 0
    check: str = ""
    evidence: str = ""
    proved: bool = False  # a pass that is not, only agrees with a much tighter reference
    sources: list[str] = field(default_factory=list)  # the kinds of evidence
    scope: str = ""  # of a curve's check: "every x" or "some x"
    cause: str = ""  # why it is unchecked
    error: float | None = None  # the worst F≤/f≤ − 1 that the check saw
    probabilistic: bool = False
    timings: Any = None  # a pyperf.Benchmark, with a run for each round

    @property
    def values(self) -> tuple[float, ...]:
        """One time for each process: the values within a process are not independent."""
        return tuple(statistics.median(run.values) for run in self.timings.get_runs())

    def by_round(self, quantity: str) -> tuple[float, ...]:
        """Of "time", "operations" or "peak points". The counts vary with a round's instance."""
        if quantity == "time":
            return self.values
        key = quantity.replace(" ", "_")
        first = getattr(self, key)
        return tuple(run.get_metadata().get(key, first) for run in self.timings.get_runs())

    @property
    def batches(self) -> tuple[str, ...]:
        """For each round, a name shared by the cases that were timed side by side."""
        return tuple(run.get_metadata().get("batch", "") for run in self.timings.get_runs())

    @property
    def seconds(self) -> float:
        return statistics.median(self.values)

    @property
    def operations(self) -> int:
        return self.points + self.pairs - self.skipped

    @property
    def added_memory(self) -> int:
        return max(self.peak_memory - self.base_memory, 0)

    @property
    def is_wrong(self) -> bool:
        """A proven bound of ours failed its check. Peers and samplers may miss."""
        return self.check == "violated" and not self.probabilistic and self.case.task != "peer"

    @property
    def standing(self) -> str:
        """The check's result, with a pass told as "proved" or "agrees"."""
        return self.check if self.check != "passed" else "proved" if self.proved else "agrees"

    @property
    def held_at_every_x(self) -> bool:
        return self.check == "passed" and self.scope == "every x"

    @property
    def counts(self) -> bool:
        """May its time enter a fit, a target or a ranking?"""
        return self.status == FINISHED and self.check != "violated"


@dataclass
class Run:
    profile: str
    machine: dict[str, str]
    series: list[Series]
    records: dict[Case, Record] = field(default_factory=dict)
    version: int = VERSION  # of the file that it came from
    commands: list[str] = field(default_factory=list)  # that measured it, in order

    def planned(self) -> list[Case]:
        return list(dict.fromkeys(case for series in self.series for case in series.cases))

    def group(self, name: str) -> Iterator[Series]:
        return (series for series in self.series if series.group == name)

    def finished(self, case: Case) -> Record | None:
        record = self.records.get(case)
        return record if record and record.counts else None

    def measured(self, series: Series) -> list[Record]:
        return [record for case in series.cases if (record := self.finished(case))]


def save(run: Run, folder: Path) -> None:
    records = [run.records[case] for case in run.planned() if case in run.records]
    suite: dict[str, Any] = {"version": "1.0", "benchmarks": []}
    if timings := [record.timings for record in records if record.timings is not None]:
        text = io.StringIO()
        pyperf.BenchmarkSuite(timings).dump(text)
        suite = json.loads(text.getvalue())
    numbers = {case: number for number, case in enumerate(run.planned())}
    suite[_KEY] = {
        "version": VERSION,
        "profile": run.profile,
        "machine": run.machine,
        "commands": run.commands,
        "cases": [_set_fields(case) for case in numbers],
        "series": [_set_fields(s) | {"cases": [numbers[c] for c in s.cases]} for s in run.series],
        "records": [_set_fields(r, "timings") | {"case": numbers[r.case]} for r in records],
    }
    text_of_suite = json.dumps(suite, ensure_ascii=True, separators=(",", ":"))
    write_text(folder / FILE_NAME, text_of_suite + "\n")


def _set_fields(value: Any, without: str = "") -> dict[str, Any]:
    return {
        item.name: getattr(value, item.name)
        for item in fields(value)
        if item.name != without and getattr(value, item.name) not in (item.default, [])
    }


def load(place: Path) -> Run:
    """Read the run in this folder, or this file."""
    path = place / FILE_NAME if place.is_dir() else place
    try:
        text = path.read_text(encoding="utf-8")
        document = json.loads(text)
        ours = document[_KEY]
        if ours["version"] in range(1, VERSION + 1):
            upgrade(ours)
            suite = pyperf.BenchmarkSuite.loads(text) if document["benchmarks"] else ()
            return _parse(ours, {timings.get_name(): timings for timings in suite})
    except OSError as error:
        raise InputError(f"cannot read {path}: {error.strerror or error}") from None
    except (ValueError, LookupError, TypeError, AttributeError, RecursionError) as error:
        cause = f"{excerpt(error.args[0])} is missing" if isinstance(error, KeyError) else error
        raise InputError(f"{path} is not a run of fptas-bench: {cause}") from None
    raise InputError(
        f"{path} has format version {excerpt(ours['version'])}; this release reads 1 to {VERSION}"
    )


def _parse(ours: dict[str, Any], timings: dict[str, Any]) -> Run:
    cases = [_build(Case, case) for case in ours["cases"]]
    series = [
        _build(Series, entry | {"cases": tuple(cases[number] for number in entry["cases"])})
        for entry in ours["series"]
    ]
    run = Run(ours["profile"], dict(ours["machine"]), series, version=ours["version"])
    run.commands = list(map(str, ours["commands"]))
    for entry in ours["records"]:
        record = _build(Record, entry | {"case": cases[entry["case"]]})
        if record.status == FINISHED:
            record.timings = timings[record.case.name]
        run.records[record.case] = record
    return run


def _build(kind: type[T], values: dict[str, Any]) -> T:
    for item in fields(kind):
        expected = _JSON_TYPES.get(item.type, object)
        if item.name in values and not isinstance(values[item.name], expected):
            raise TypeError(f"{item.name} cannot be {excerpt(values[item.name])}")
    return kind(**values)
