"""What a user should pick among our methods."""

from dataclasses import replace

from bench.profiles import goal_cases, sweeps
from bench.profiles.goal_cases import HALMAN, PAPER, TUNED
from bench.report import heat_map
from bench.report.markdown import Blocks, label, listed, weights
from bench.store import Record, Run
from bench.units import duration, rounded


def what_to_pick(run: Run) -> Blocks:
    lines = [*_ordinary(run), *_lumpy(run), *_whole_curve(run), *_reference(run)]
    if lines:
        yield "## What to pick"
        yield "\n".join(f"- {line}" for line in lines)


def _ranking(records: list[Record]) -> str:
    best, *rest = sorted(records, key=lambda record: record.seconds)
    others = [f"{label(r.case)} {rounded(r.seconds / best.seconds, 2)}×" for r in rest]
    tail = f"; next to it, {listed(others)}" if others else ""
    return f"{label(best.case)} is the fastest, at {duration(best.seconds)}{tail}"


def _ordinary(run: Run) -> Blocks:
    found = [run.finished(goal_cases.fourier(n, 25)) for n in (1000, 10**6, 10**7)]
    feats = [f"{r.case.n:,} items to ε = {r.case.eps} in {duration(r.seconds)}" for r in found if r]
    if feats:
        yield (
            f"**One capacity:** `auto`, which tries `fourier` before the FPTAS. On "
            f"{weights(HALMAN)} that method enclosed {listed(feats[-2:])}."
        )


def _lumpy(run: Run) -> Blocks:
    if tallies := heat_map.tallies(run):
        yield f"**Lumpy weights:** `auto` answered {listed(tallies)} of [the grid](lumpy.md)."


def _whole_curve(run: Run) -> Blocks:
    curves = [record for case in goal_cases.FOURIER_CURVES if (record := run.finished(case))]
    if curves:
        feats = listed([f"{duration(r.seconds)} for {r.case.n:,} items" for r in curves])
        yield f"**The whole curve** at ε = {curves[0].case.eps}: `fourier` took {feats}."
    for n in sorted({case.n for case in run.records}, reverse=True):
        for bases in ((sweeps.HALMAN, sweeps.TUNED, sweeps.PAPER), (HALMAN, TUNED, PAPER)):
            if len(found := [r for base in bases if (r := run.finished(replace(base, n=n)))]) > 1:
                where = "one thread" if bases[0].pinned else "all cores"
                yield f"**A curve by the FPTAS** (n = {n:,}, ε = 1, {where}): {_ranking(found)}."
                return


def _reference(run: Run) -> Blocks:
    reached = [run.measured(series) for series in run.group("prior-counts")]
    sizes = [{record.case.n for record in records} for records in reached if records]
    if len(sizes) > 1 and (common := set.intersection(*sizes)):
        found = [r for records in reached for r in records if r.case.n == max(common)]
        yield (f"**The published schemes** (one capacity, n = {max(common)}): {_ranking(found)}.")
