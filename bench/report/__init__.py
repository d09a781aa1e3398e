"""The report: README.md, its pages and its plots, made from a stored run and nothing else."""

from itertools import chain
from pathlib import Path

from bench import store
from bench.report import (
    advice,
    cells,
    fits,
    headline,
    heat_map,
    modelled,
    peers,
    plots,
    provenance,
    sweeps,
    timings,
)
from bench.report.markdown import Blocks, listed
from bench.store import Run
from fptas.suite.commands import write_text
from fptas.suite.problems import InputError

NOTES = "notes.md"  # kept beside the report, and not written by it
REPEAT = "repeat"  # the folder, within a run's, that holds a second run of the sweeps


def write_report(folder: Path) -> Path:
    if folder.is_file():
        raise InputError(f"{folder} is a file; name the folder that holds {store.FILE_NAME}")
    run, second = store.load(folder / store.FILE_NAME), folder / REPEAT / store.FILE_NAME
    repeat = store.load(second) if second.is_file() else None
    pictures, links = plots.draw_all(run, folder), []
    for name, (title, blocks) in _pages(run, repeat, pictures, folder).items():
        if body := list(filter(None, blocks)):
            _write(folder / name, title, [*body, "[Back to the results](README.md)"])
            links.append(f"[{title.lower()}]({name})")
        else:
            (folder / name).unlink(missing_ok=True)
    summary = [
        *provenance.warnings(run),
        *headline.answer(run),
        pictures["time"],
        *headline.steps(run),
        *cells.cell_table(run, repeat),
        *advice.what_to_pick(run),
        *peers.summary(run),
        "## Details",
        f"{provenance.tally(run)} The other pages hold {listed(links)}."
        + f" [The notes]({NOTES}) say where the range decides." * (folder / NOTES).is_file(),
        *provenance.origin(run),
    ]
    _write(folder / "README.md", "Benchmark results", summary)
    return folder / "README.md"


def _pages(
    run: Run, repeat: Run | None, pictures: dict[str, str], folder: Path
) -> dict[str, tuple[str, Blocks]]:
    tables = chain(
        sweeps.times(run, pictures),
        sweeps.anatomy(run, pictures),
        sweeps.cores(run),
        sweeps.families(run),
        sweeps.error(run, pictures),
        sweeps.space(run, pictures),
        sweeps.prior_art(run, pictures),
        timings.page(run),
    )
    others = chain(peers.page(run, pictures), peers.questions(run), peers.public_files(run))
    has_campaign = (folder / provenance.CAMPAIGN).is_file()
    checks = chain(provenance.checks(run, has_campaign), provenance.unfinished(run))
    return {
        "verdicts.md": ("Every fit and control", fits.page(run, repeat)),
        "measurements.md": ("The measurements", tables),
        "model.md": ("The operation model", modelled.page(run, pictures)),
        "lumpy.md": ("The lumpy grid", heat_map.page(run, pictures)),
        "peers.md": ("Peers, questions and files", others),
        "checks.md": ("How each answer was checked", checks),
    }


def _write(path: Path, title: str, blocks: list[str]) -> None:
    write_text(path, "\n\n".join([f"# {title}", *filter(None, blocks)]) + "\n")
