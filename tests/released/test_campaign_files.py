"""The campaign files in `stored/50e05cf`, which that release wrote, still open.

The shards and the summary are from `fptas-verify fuzz --lemmas --instances 5`.
"""

import json
import shlex
import shutil

import pytest

from fptas.readers import instance_json, read_problem
from verify.campaign.identity import Code
from verify.campaign.summary import as_text

from .support import STORED, assert_has_fields, run, stored_json

SUMMARY = stored_json("50e05cf/summary.json")


@pytest.fixture
def resume(tmp_path):
    def with_stored_shards():
        command = [*shlex.split(SUMMARY["command"]), "--dir", tmp_path, "--json"]
        assert run(*command).code == 0
        (folder,) = tmp_path.glob("campaign-*")
        for shard in list(folder.iterdir()):
            shard.unlink()
        for shard in STORED.glob("50e05cf/shard-*.json"):
            shutil.copy(shard, folder)
        return run(*command, "--resume")

    return with_stored_shards


def test_shards_of_other_code_are_read_and_run_again(resume):
    outcome = resume()
    assert (outcome.code, "2 finished shard(s) ran on other code" in outcome.err) == (0, True)
    assert outcome.json["answers"]["proved"] == outcome.json["answers"]["passed"] > 0


def test_shards_merge_to_their_summary_and_prove_nothing(resume, monkeypatch):
    code = Code(**stored_json("50e05cf/shard-000000.json")["code"])
    for module in ("commands.fuzz", "campaign.shard"):
        monkeypatch.setattr(f"verify.{module}.loaded_code", lambda _: code)
    outcome = resume()
    assert outcome.code == 0
    assert_has_fields(outcome.json, SUMMARY)
    for key in ("command", "shards", "cases", "instances", "families", "sizes", "worst"):
        assert outcome.json[key] == SUMMARY[key]
    assert SUMMARY["subjects"]["lemmas"].items() <= outcome.json["subjects"]["lemmas"].items()
    assert "0 answers proved, 0 only agree, 10 passed in shards that do not say" in outcome.err


def test_a_summary_prints():
    assert "10 cases on 7 distinct instances" in as_text(SUMMARY)


def test_a_counterexample_replays():
    path, old = STORED / "50e05cf/counterexample.json", stored_json("50e05cf/counterexample.json")
    assert json.loads(instance_json(read_problem(path).problem, old["about"])) == old
    replay = old["about"]["replay"].replace("=mine:", "=tests.released.test_stored:")
    program, command, _, *flags = shlex.split(replay)
    outcome = run(program, command, path, *flags)
    assert (outcome.code, "returned 1 at capacity 0" in outcome.out) == (1, True)
