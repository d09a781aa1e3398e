"""The lumpy grid: a heat map for each ε, and the cells without an answer."""

import math
from collections.abc import Mapping
from itertools import product
from pathlib import Path
from typing import Any

from bench.cases import Case
from bench.inputs.lumpy import KINDS, PLACES
from bench.profiles.goal_cases import GRID_EPS, GRID_SECONDS, GRID_SIZES, grid
from bench.report.drawing import save
from bench.report.markdown import Blocks, escaped, table
from bench.store import Run

_COLUMNS = list(product(GRID_SIZES, PLACES))


def _tried(run: Run) -> dict[str, list[Case]]:
    found = {eps: [case for case in grid(eps) if case in run.records] for eps in GRID_EPS}
    return {eps: cases for eps, cases in found.items() if cases}


def _seconds(run: Run, case: Case) -> float:
    """Infinite without an answer in time, and NaN if it was not tried."""
    if record := run.finished(case):
        return record.seconds if record.seconds <= GRID_SECONDS else math.inf
    return math.inf if case in run.records else math.nan


def tallies(run: Run) -> list[str]:
    found = [
        f"{sum(_seconds(run, case) < math.inf for case in cases)} of {len(cases)} at ε = {eps}"
        for eps, cases in _tried(run).items()
    ]
    return [f"within {GRID_SECONDS} s {found[0]}", *found[1:]] if found else []


def page(run: Run, pictures: Mapping[str, str]) -> Blocks:
    if not (tried := _tried(run)):
        return
    yield (
        "Weights are *lumpy* when their subset sums cluster. Each cell is one count by `auto`, in "
        "seconds. The capacity is the exact sum of a random subset, so *in* a cluster, or is moved "
        f"*off* it. A cross marks a cell with no answer in {GRID_SECONDS} s. Each size of a kind "
        "draws its own constants, such as the pitch, the noise and the tail."
    )
    yield pictures["lumpy"]
    missed = [c for cases in tried.values() for c in cases if _seconds(run, c) == math.inf]
    yield table(["cell with no answer in time", "why"], ([c.name, _why(run, c)] for c in missed))


def _why(run: Run, case: Case) -> str:
    record = run.records[case]
    if record.counts:
        return f"took {record.seconds:.2f} s"
    return escaped(record.detail or f"wrong answer: {record.evidence}")


def draw(run: Run, path: Path) -> str:
    """The Markdown for the plot; empty, and its file removed, where the run has no data."""
    from matplotlib.figure import Figure

    if not (tried := _tried(run)):
        path.unlink(missing_ok=True)
        return ""
    figure = Figure(figsize=(3 + 4 * len(tried), 5.4), layout="constrained")
    panels = figure.subplots(1, len(tried), sharey=True, squeeze=False)[0]
    images = [_panel(axes, run, eps) for axes, eps in zip(panels, tried, strict=True)]
    panels[0].set_yticks(range(len(KINDS)), [name for name, _ in KINDS.values()])
    figure.colorbar(images[0], ax=list(panels), label="seconds", shrink=0.8)
    save(figure, path)
    return f"![Seconds for each cell of the lumpy grid]({path.name})"


def _panel(axes: Any, run: Run, eps: str) -> Any:
    from matplotlib.colors import LogNorm

    found = {(case.family, case.n, case.place): _seconds(run, case) for case in grid(eps)}
    rows = [[found[kind, *column] for column in _COLUMNS] for kind in KINDS]
    shown = [[min(value, GRID_SECONDS) for value in row] for row in rows]
    image = axes.imshow(shown, cmap="YlOrRd", norm=LogNorm(0.01, GRID_SECONDS), aspect="auto")
    for y, row in enumerate(rows):
        for x, value in enumerate(row):
            if not math.isnan(value):
                text = "×" if value == math.inf else f"{value:.2f}" if value >= 0.01 else "<.01"
                colour = "white" if value > 1 else "black"
                axes.text(x, y, text, ha="center", va="center", fontsize=8, color=colour)
    places = dict(zip(PLACES, ("in", "off"), strict=True))
    axes.set_xticks(range(len(_COLUMNS)), [f"{n}\n{places[p]}" for n, p in _COLUMNS], fontsize=8)
    axes.set(title=f"ε = {eps}", xlabel="n, and the capacity's place")
    return image
