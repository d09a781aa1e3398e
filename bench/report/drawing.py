"""Panels of lines, drawn to a PNG file."""

import textwrap
from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from bench.analysis.fit import Points
from bench.cases import Case
from bench.report.markdown import label
from fptas.suite.commands import replacing

# One colour an algorithm, in every plot, told apart by colour-blind readers too.
_BLUE, _RED, _GREEN, _ORANGE, _PINK, _SKY = (
    "#0072b2", "#d55e00", "#009e73", "#e69f00", "#cc79a7", "#56b4e9",
)  # fmt: skip
_COLOURS = {
    "halman": _BLUE, "tuned": _RED, "paper": _GREEN,
    "svv": _ORANGE, "gkm": _PINK, "rizzi-tomescu": _SKY,
    "auto": _RED, "numpy": _BLUE, "flint": _GREEN, "monte-carlo": _ORANGE, "approxmc": _PINK,
    "ganak": _SKY, "halman-2016": _ORANGE,
    "rounded": _BLUE, "swings-table": _BLUE, "convolution": _BLUE, "means-halves": _GREEN,
    "means-inversion": _PINK, "ranks-inversion": _PINK, "swings-inversion": _PINK,
    "tail-saddlepoint": _PINK, "halves": "#882255", "saddlepoint": "#999999",
    "means": _RED, "ranks": _RED, "probability": _RED, "banzhaf": _RED,
}  # fmt: skip


@dataclass(frozen=True)
class Line:
    case: Case
    points: Points
    slope: float | None = None  # of a reference line through the last point
    name: str = ""  # in the legend, if not the case's


@dataclass(frozen=True)
class Panel:
    title: str
    x: str
    y: str
    lines: Sequence[Line]
    y_scale: str = "log"
    levels: Sequence[float] = ()  # horizontal references
    scatter: bool = False  # with the diagonal y = x


def draw(panels: Sequence[Panel], path: Path) -> None:
    from matplotlib.figure import Figure

    columns, rows = min(len(panels), 2), (len(panels) + 1) // 2
    figure = Figure(figsize=(5.4 * columns, 4.7 * rows), layout="constrained")
    for number, panel in enumerate(panels, 1):
        _draw_panel(figure.add_subplot(rows, columns, number), panel)
    save(figure, path)


def save(figure: Any, path: Path) -> None:
    with replacing(path) as scratch:
        figure.savefig(scratch, dpi=100, metadata={"Software": None})


def _draw_panel(axes: Any, panel: Panel) -> None:
    from matplotlib import ticker

    lines = [line for line in panel.lines if line.points]
    for line in lines:
        _draw_line(axes, line, panel.scatter)
    every_x = [x for line in lines for x, _ in line.points]
    least, most = min(every_x), max(every_x)
    if panel.scatter:
        axes.plot([least / 1.3, most * 1.3], [least / 1.3, most * 1.3], "k:", label="the guarantee")
    for level in panel.levels:
        axes.axhline(level, color="black", linestyle=":", linewidth=1)
    axes.set_xscale("log", base=2 if most <= 1000 * least and most < 10**5 else 10)
    axes.set_yscale(panel.y_scale)
    plain = ticker.StrMethodFormatter("{x:,.10g}")
    if most < 10**8:
        axes.xaxis.set_major_formatter(plain)
        axes.xaxis.set_minor_formatter(ticker.NullFormatter())
    if most < 4 * least:  # too narrow to hold two powers
        axes.set_xticks(sorted(set(every_x)))
    bottom, top = axes.get_ylim()
    if panel.y_scale == "log" and top < 100 * bottom:
        steps = (1, 2, 5) if top > 10 * bottom else (1, 1.5, 2, 3, 5, 7)
        axes.yaxis.set_major_locator(ticker.LogLocator(subs=steps))
        axes.yaxis.set_major_formatter(plain)
        axes.yaxis.set_minor_formatter(ticker.NullFormatter())
    axes.set(title=textwrap.fill(panel.title, 48), xlabel=panel.x, ylabel=panel.y)
    axes.grid(alpha=0.25)
    axes.legend(fontsize=8, loc="upper center", bbox_to_anchor=(0.5, -0.16), ncols=2, frameon=False)


def _draw_line(axes: Any, line: Line, scatter: bool) -> None:
    case = line.case
    colour = _COLOURS.get(case.schedule if case.method == "gmw" else case.method, "black")
    dashed = case.backend == "gmpy2"
    axes.plot(
        *zip(*line.points, strict=True),
        color=colour,
        linestyle="none" if scatter else "--" if dashed else "-",
        marker="s" if dashed else "o",
        markersize=4 if len(line.points) < 30 or scatter else 0,
        markerfacecolor="none" if dashed else colour,
        label=(line.name or label(case)).replace("`", "").replace("$", ""),
    )
    if line.slope is not None and len(line.points) > 1:
        # Over the larger sizes only, so that the reference does not stretch the axis.
        (x, y), start = line.points[-1], line.points[(len(line.points) - 1) // 3][0]
        ends = [y * (start / x) ** line.slope, y]
        axes.plot([start, x], ends, ":", color=colour, label=f"slope {line.slope:g}")
