"""Campaigns on one part of the library catch the faults that are planted in it."""

import re
import shlex
from itertools import count

import pytest

from fptas.suite.branches import KERNELS
from tests.verification import faults, kernel_faults, question_faults, reduction_faults  # noqa: F401
from tests.verification.fuzzing import fuzz_in
from verify.campaign import shard
from verify.campaign.cases import run_seconds
from verify.campaign.settings import Selection, Settings
from verify.cli import main
from verify.judging.evidence import Examiner
from verify.strategies import SMALL

WRONG = re.compile(r"misses the|F≤\(.*\) = .* is (below|above)|total mass|out of order|not uniform")
MOST_CASES = 2000


@pytest.mark.parametrize("plant", faults.FOCUSED, ids=lambda fault: fault.__name__)
def test_a_fault_is_caught_by_a_wrong_answer(plant, tmp_path, capsys, monkeypatch):
    with monkeypatch.context() as patch:
        plant(patch)
        code, summary, told = fuzz_in(tmp_path, capsys)("--no-shrink", *faults.FOCUSED[plant])
        assert code == 1
        assert WRONG.search(summary["violations"][0]["evidence"])
        replay = shlex.split(told.partition("replay: ")[2])[1:]
        assert main(replay) == 1
    assert main(replay) != 1


def cases_of_a_campaign():
    """Each run of a campaign on the real code, with the branches that it was seen to take."""
    settings = Settings(
        selection=Selection(("gmw",), ("compiled",)), shard_cases=40, families=(SMALL,)
    )
    seen = []

    def examine(real, search, examiner, text, run, tally):
        before = tally.branches.copy()
        error = real(search, examiner, text, run, tally)
        seen.append((examiner.problem, run, tally.branches - before))
        return error

    for index in count():
        with pytest.MonkeyPatch.context() as patch:
            faults.wrap(patch, shard._Search, "_examine", examine)
            assert not shard.run_shard(settings, index).failures
        yield from seen
        seen.clear()


def test_a_fault_in_any_branch_of_the_kernels_is_caught(monkeypatch):
    """One campaign serves all the faults: each case runs again with those of its branches."""
    hidden = set(KERNELS)
    for _, (problem, run, taken) in zip(range(MOST_CASES), cases_of_a_campaign(), strict=False):
        for branch in hidden & {*taken}:
            with monkeypatch.context() as patch:
                kernel_faults.lose_mass_in(branch, patch)
                seconds = run_seconds(len(problem))
                trials = run.subject.examine(Examiner(problem, 0.5), [problem], run.eps, seconds)
                if any(WRONG.search(trial.finding.evidence) for trial in trials):
                    hidden.remove(branch)
        if not hidden:
            break
    assert not hidden
