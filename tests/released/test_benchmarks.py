"""A benchmark file of version 2, as 50e05cf wrote it."""

import json
import shutil

from bench import store
from bench.measuring import folders
from bench.profiles.catalogue import PROFILES
from tests.released.support import STORED, run

FILE = STORED / "50e05cf" / "benchmarks.json"


def test_it_opens_whole(tmp_path):
    written = json.loads(FILE.read_text())["fptas_bench"]["records"]
    records = list(store.load(FILE).records.values())
    assert [(r.points, r.evidence) for r in records] == [
        (r["points"], r["evidence"]) for r in written
    ]
    assert [len(record.values) for record in records] == [3, 3]
    assert run("fptas-bench", "compare", FILE, FILE).code == 0
    shutil.copy(FILE, tmp_path / "benchmarks.json")
    assert run("fptas-bench", "report", tmp_path).code == 0


def test_agreement_is_not_upgraded_to_proof(tmp_path):
    document = json.loads(FILE.read_text())
    first, second = document["fptas_bench"]["records"]
    first["evidence"] = "every x by agreement with the fourier curve (relative width 1e-3): f≤ ≤ F≤"
    second["evidence"] = "every x by the exact curve"
    (tmp_path / "benchmarks.json").write_text(json.dumps(document))
    assert [(r.standing, r.scope, r.sources) for r in store.load(tmp_path).records.values()] == [
        ("agrees", "every x", ["the fourier curve"]),
        ("proved", "every x", ["the exact curve"]),
    ]


def test_resuming_keeps_the_records_and_a_copy(tmp_path, monkeypatch):
    shutil.copy(FILE, tmp_path / "benchmarks.json")
    monkeypatch.setattr(folders, "_machine", lambda: store.load(FILE).machine)
    resumed = folders.open_run(PROFILES["headline"], tmp_path, fresh=False)
    assert resumed.records.keys() == store.load(FILE).records.keys()
    assert (tmp_path / "benchmarks-version-2.json").read_text() == FILE.read_text()
