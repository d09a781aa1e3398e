"""One shard: Hypothesis runs whose cases depend on the settings and its index alone."""

import threading
import time
from collections import Counter
from fractions import Fraction
from random import Random

import hypothesis
from hypothesis.errors import Flaky

from fptas.suite.problems import LimitError, instance_json
from verify.campaign.cases import Run, affordable, instances_for, run_seconds, runs_for
from verify.campaign.identity import loaded_code
from verify.campaign.search import search
from verify.campaign.settings import Settings, digest
from verify.campaign.tally import Specimen, Tally
from verify.finding import violated
from verify.judging.evidence import Examiner
from verify.outside.target_process import HUNG
from verify.strategies.instances import Instance
from verify.subjects import NOT_REACHED, Trial

_EVIDENCE_SECONDS = 0.5
_SHRINK_SECONDS = 60
# Hypothesis's constants and the target's process belong to the whole interpreter.
ONE_AT_A_TIME = threading.Lock()


class _ViolationError(Exception):
    """Tells Hypothesis to shrink."""


def run_shard(settings: Settings, index: int) -> Tally:
    with ONE_AT_A_TIME:
        code = settings.code
        if code and (mismatch := code.mismatch(loaded_code(settings.selection.target))):
            raise LimitError(f"a worker has {mismatch}")
        tally, started = Tally(), time.monotonic()
        # Steering explores the neighbours of a few cases, so most of a shard goes to fresh ones.
        steered = settings.shard_cases // 4
        try:
            for steering, count in ((False, settings.shard_cases - steered), (True, steered)):
                if count and not tally.failures:
                    _Search(settings, index, steering, count, tally).run()
        except KeyboardInterrupt:
            if not tally.failures:  # else only the shrinking is cut short
                raise
        tally.seconds = time.monotonic() - started
        return tally


class _Search:
    """One Hypothesis run."""

    def __init__(
        self, settings: Settings, index: int, steering: bool, count: int, tally: Tally
    ) -> None:
        self._settings, self._steering, self._count, self._tally = settings, steering, count, tally
        self._name = f"{settings.seed}/{index}/{steering}"
        self._errors: dict[str, float] = {}  # the highest error/ε on each instance
        self._culprit: Run | None = None
        self._shrink_until = 0.0
        self._crash: Exception | None = None  # of the campaign's own code

    def run(self) -> None:
        try:
            search(
                instances_for(self._settings),
                self._holds,
                int(digest(self._name), 16),
                self._count,
                steering=self._steering,
                shrinking=self._settings.shrink,
            )
        except (_ViolationError, Flaky):
            if not self._tally.failures:  # a recorded failure stands, though it does not repeat
                raise
        if self._crash:
            raise self._crash

    def _holds(self, instance: Instance) -> None:
        if self._crash:
            return
        text = instance_json(instance.problem)
        try:
            if self._culprit:
                if time.monotonic() < self._shrink_until:  # no part of the campaign's statistics
                    examiner = Examiner(instance.problem, _EVIDENCE_SECONDS)
                    self._examine(examiner, text, self._culprit, Tally())
            elif text not in self._errors and len(self._errors) < self._count:
                self._errors[text] = self._case(instance, text)
        except _ViolationError:
            raise
        except Exception as error:  # Hypothesis would retry it, and might then lose it
            error.add_note(f"on the instance {text}")
            self._crash = error
        hypothesis.target(self._errors.get(text, 0.0))

    def _case(self, instance: Instance, text: str) -> float:
        tally, examiner = self._tally, Examiner(instance.problem, _EVIDENCE_SECONDS)
        tally.cases += 1
        tally.families[instance.family.name] += 1
        tally.instances.setdefault(digest(text), False)
        tally.sizes[digest(text)] = len(instance.problem)
        # Steering compares neighbours, so it needs them to meet the same subjects.
        chance = Random(f"{instance.shape}/{'' if self._steering else text}")
        seed = int(digest(f"{self._name}/{tally.cases}"), 16) % (1 << 32)
        items, errors = examiner.positive.items, [0.0]
        for run in runs_for(self._settings, instance.family, instance.problem, items, chance, seed):
            try:
                priced = run if self._settings.eps else affordable(run, items)
            except Exception as error:  # a method's estimate is part of the method
                cause = f"raised {type(error).__name__} in its estimate: {str(error)[:200]}"
                errors.append(self._note(Trial("counts", violated(cause)), text, run, tally))
            else:
                errors.append(self._examine(examiner, text, priced, tally))
        return max(errors)

    def _examine(self, examiner: Examiner, text: str, run: Run, tally: Tally) -> float:
        """The highest error/ε, if there is no violation."""
        problem = examiner.problem
        trials = run.subject.examine(examiner, [problem], run.eps, run_seconds(len(problem)))
        return max((self._note(trial, text, run, tally) for trial in trials), default=0.0)

    def _note(self, trial: Trial, text: str, run: Run, tally: Tally) -> float:
        finding, error = trial.finding, _error_over_eps(trial, run.eps)
        specimen = Specimen(text, [*run.subject.flags, f"--eps={run.eps}"], finding.evidence, error)
        outcomes = tally.outcomes.setdefault(run.subject.label, Counter())
        outcomes.update({finding.status: 1, "fell back": int(trial.fell_back)})
        outcomes.update(calls=trial.calls, reached=trial.reached)
        if trial.merged:
            outcomes["sparsified"] += 1
            tally.instances[digest(text)] = True
        if finding.status == "violated":
            self._fail(run, specimen, hung=finding.cause == HUNG)
        if finding.status in ("passed", NOT_REACHED):  # a fallback's answer is checked too
            tally.branches += trial.branches
        if finding.status != "passed":
            return 0.0
        outcomes["proved" if finding.proved else "agreed"] += 1
        tally.consider(specimen)
        return error

    def _fail(self, run: Run, specimen: Specimen, hung: bool) -> None:
        """Keep the shortest failure. One that hangs is not shrunk, as each try would wait."""
        if not self._culprit:
            self._shrink_until = time.monotonic() + _SHRINK_SECONDS * self._settings.shrink
        elif hung:
            return
        if hung:
            self._shrink_until = 0.0
        found = [specimen, *self._tally.failures]
        self._culprit, self._tally.failures = run, [min(found, key=lambda s: len(s.instance))]
        raise _ViolationError


def _error_over_eps(trial: Trial, eps: Fraction) -> float:
    seen = trial.finding.worst_ratio
    return 0.0 if seen is None else float(min(abs(seen - 1) / eps, Fraction(10**9)))
