"""The report's plots. Each is a row or grid of panels, and panels without data are left out."""

from collections.abc import Callable, Iterable
from fractions import Fraction
from pathlib import Path

from bench.analysis.claims import CLAIMS
from bench.analysis.fit import local_slopes
from bench.analysis.growth import all_rivals, means, points, ratios
from bench.cases import Case, Series
from bench.profiles.sweeps import LARGE_EPS
from bench.report import heat_map, modelled
from bench.report.drawing import Line, Panel, draw
from bench.report.markdown import alike, eps_of, held, label, started, weights
from bench.store import Record, Run
from bench.tasks.peers import PEERS


def workloads(run: Run) -> dict[str, list[Series]]:
    """The ladders of the peers and our own, by the input that they share."""
    found: dict[str, list[Series]] = {}
    for series in started(run, "peers", "question-peers"):
        first = series.cases[0]
        peer = PEERS.get(first.method) if first.task == "peer" else None
        title = weights(first) + (f", C = {first.percent}%" if first.percent else "")
        if first.family == "groups":
            title += ", by " + (peer.question if peer else first.method)
        found.setdefault(title, []).append(series)
    return found


def error_records(run: Run) -> list[Record]:
    """Without the instrument's ε, of which a factor tells more than a share would."""
    curves = (r for r in run.records.values() if r.case.task == "curve" and r.merged and r.error)
    return [record for record in curves if record.case.eps != LARGE_EPS]


def _lines(run: Run, columns: Iterable[Series], quantity: str) -> list[Line]:
    lines, run_decides = [], any(series.decides for series in run.series)
    for series in columns:
        first = series.cases[0]
        referred = series.decides or (first.backend == "compiled" and not run_decides)
        slope = _bound(first, quantity, series.axis) if referred else None
        lines.append(Line(first, points(run, series, quantity), slope))
    return lines


def _bound(case: Case, quantity: str, axis: str) -> float | None:
    claims = (claim for claim in CLAIMS if claim.covers(case) and quantity in claim.quantities)
    return next((claim.exponents.get(axis) for claim in claims), None)


def _settings(run: Run) -> str:
    firsts = (series.cases[0] for series in started(run, "n"))
    return "; ".join(dict.fromkeys(f"{case.backend} at ε = {eps_of(case)}" for case in firsts))


def _time(run: Run) -> list[Panel]:
    leads = [
        Line(
            pair[1].cases[0],
            means(ratios(run, *pair, "time")),
            name=f"{label(pair[1].cases[0])}, ε = {eps_of(pair[1].cases[0])}",
        )
        for pair in all_rivals(run)
    ]
    times = _lines(run, run.group("n"), "time")
    return [
        Panel(f"Time for the whole curve ({_settings(run)})", "n", "seconds", times),
        Panel("§3's time over §4's: above 1, §4 is faster", "n", "ratio", leads, levels=(1,)),
    ]


def _slopes(run: Run) -> list[Panel]:
    return [
        Panel(
            f"Local slope of {quantity}",
            "n",
            "exponent over the doubling up to n",
            [
                Line(line.case, local_slopes(line.points))
                for line in _lines(run, run.group("n"), quantity)
            ],
            "linear",
            levels=(2.5, 3),
        )
        for quantity in ("time", "operations")
    ]


def _against_time(run: Run, *groups: str) -> list[Panel]:
    panels = []
    for group in groups:
        for columns in alike(started(run, group)):
            axis = columns[0].axis
            title = f"{weights(columns[0].cases[0])}; {held(columns[0])}"
            title = {"prior-curves": "The whole curve: ", "prior-counts": "One capacity: "}.get(
                group, ""
            ) + title
            x = "log₂(U + 1)" if axis == "log U" else axis
            panels.append(Panel(title, x, "seconds", _lines(run, columns, "time")))
    return panels


def _error(run: Run) -> list[Panel]:
    panels = []
    for title, bounded in (("0/1 items", False), ("Bounded items", True)):
        groups: dict[str, list[Record]] = {}
        for record in error_records(run):
            if (record.case.bound > 1) == bounded:
                groups.setdefault(label(record.case), []).append(record)
        lines = [
            Line(group[0].case, [(float(Fraction(r.case.eps)), r.error or 0) for r in group])
            for group in groups.values()
        ]
        panels.append(Panel(title, "ε allowed", "error seen", lines, scatter=True))
    return panels


def _space(run: Run) -> list[Panel]:
    memory = [
        Line(
            s.cases[0],
            [(r.case.n, r.peak_memory / 10**6) for r in run.measured(s) if r.peak_memory],
        )
        for s in started(run, "cores") or started(run, "n")
    ]
    sizes = _lines(run, run.group("n"), "peak points")
    return [
        Panel(f"The largest function held ({_settings(run)})", "n", "points", sizes),
        Panel("Peak memory of the process", "n", "MB", memory, "linear"),
    ]


def _peers(run: Run) -> list[Panel]:
    return [
        Panel(
            f"On {title}", "n", "seconds", [Line(s.cases[0], points(run, s, "time")) for s in tools]
        )
        for title, tools in workloads(run).items()
    ]


_PLOTS: dict[str, tuple[str, Callable[[Run], list[Panel]]]] = {
    "time": ("Time against n, and the ratio of §3 to §4", _time),
    "slopes": ("Local slopes against n", _slopes),
    "axes": (
        "Time against ε, and for bounded items against n, ε and U",
        lambda run: _against_time(run, "eps", "bounded-n", "bounded-eps", "bounded-U"),
    ),
    "error": ("Error seen against ε allowed", _error),
    "space": ("Peak points and peak memory against n", _space),
    "prior-art": (
        "Time of the published schemes",
        lambda run: _against_time(run, "prior-curves", "prior-counts", "prior-bounded"),
    ),
    "model": ("Computed exponents and ratios, up to a billion items", lambda _: modelled.panels()),
    "peers": ("Time of the peers against n", _peers),
}


def draw_all(run: Run, folder: Path) -> dict[str, str]:
    """The Markdown for each plot; empty, and its file removed, where the run has no data."""
    pictures = dict.fromkeys(_PLOTS, "")
    for name, (caption, make) in _PLOTS.items():
        path = folder / f"{name}.png"
        if panels := [panel for panel in make(run) if any(line.points for line in panel.lines)]:
            draw(panels, path)
            pictures[name] = f"![{caption}]({path.name})"
        else:
            path.unlink(missing_ok=True)
    return pictures | {"lumpy": heat_map.draw(run, folder / "lumpy.png")}
