"""What a run says of each bound: a trial for each sweep, a cell for each claim and axis, and the
controls. docs/benchmark-method.md has the rule, of which `fit.judge` is the first part."""

import math
from collections.abc import Iterator
from dataclasses import dataclass

from bench.analysis.claims import CLAIMS, Claim
from bench.analysis.fit import CONTRADICTED, INCONCLUSIVE, SUPPORTED, TOLERANCE, Fit, combine, judge
from bench.analysis.growth import fit_series
from bench.cases import Series
from bench.profiles.sweeps import IN_N, LARGE_EPS
from bench.store import Record, Run

SWEEPS = (*IN_N, "eps", "bounded-n", "bounded-eps", "bounded-U", "paper")
NOT_MEASURED = "not measured"
_SHORT_LEAF_BITS = 20  # log₂ of a leaf's selections


@dataclass(frozen=True)
class Evidence:
    quantity: str
    plain: Fit | None
    reduced: Fit | None  # once the claim's logarithms are divided out
    verdict: str
    reason: str


@dataclass(frozen=True)
class Trial:
    """One claim, along the axis of one series."""

    claim: Claim
    series: Series
    evidence: tuple[Evidence, ...]

    @property
    def verdict(self) -> str:
        return combine(item.verdict for item in self.evidence)

    @property
    def reason(self) -> str:
        """What keeps it from being supported."""
        return "; ".join(
            f"{item.quantity}: {item.reason or item.verdict}"
            for item in self.evidence
            if item.verdict != SUPPORTED or self.verdict == CONTRADICTED
        )

    @property
    def name(self) -> str:
        first = self.series.cases[0]
        return f"{self.claim.name} in {self.series.axis}, {first.backend} {first.algorithm}" + (
            " at ε = 2²⁴" * (first.eps == LARGE_EPS)
        )


def trials(run: Run, claim: Claim) -> Iterator[Trial]:
    for series in _sweeps(run, claim):
        if run.measured(series):
            yield _trial(run, claim, series)


def cells(run: Run) -> dict[tuple[str, str], Trial | None]:
    """By claim and axis, the trial that the profile chose beforehand, or else its first."""
    found: dict[tuple[str, str], Trial | None] = {}
    for claim in CLAIMS:
        for axis in claim.exponents:
            planned = [series for series in _sweeps(run, claim) if series.axis == axis]
            chosen = max(planned, key=lambda series: series.decides, default=None)
            found[claim.name, axis] = (
                _trial(run, claim, chosen) if chosen and run.measured(chosen) else None
            )
    return found


def controls(run: Run) -> list[Trial]:
    """The sweeps in n of §3 and §5.1, judged against the theorems, which they do not meet."""
    return [
        _trial(run, claim, series)
        for claim in CLAIMS
        if (older := claim.improves_on)
        for series in _sweeps(run, older)
        if series.axis == "n" and run.measured(series)
    ]


def controls_behave(found: list[Trial]) -> bool:
    """Nothing in them is supported, and the time of Theorem 1 is contradicted at least once."""
    on_time = [trial.verdict for trial in found if trial.claim.name == "Theorem 1 time"]
    lenient = any(item.verdict == SUPPORTED for trial in found for item in trial.evidence)
    return CONTRADICTED in on_time and not lenient


def by_name(run: Run) -> dict[str, Trial]:
    """Every trial and every control, under a name that another run gives them too."""
    found = {trial.name: trial for claim in CLAIMS for trial in trials(run, claim)}
    return found | {f"control: {trial.name}": trial for trial in controls(run)}


def differences(first: Run, second: Run) -> list[tuple[str, str, str]]:
    """The trials whose verdicts differ. One that only one run has differs too."""
    ours, theirs = ({n: t.verdict for n, t in by_name(run).items()} for run in (first, second))
    found = [(n, ours.get(n, NOT_MEASURED), theirs.get(n, NOT_MEASURED)) for n in ours | theirs]
    return [(name, one, other) for name, one, other in found if one != other]


def _sweeps(run: Run, claim: Claim) -> Iterator[Series]:
    return (s for s in run.series if s.group in SWEEPS and claim.covers(s.cases[0]))


def _trial(run: Run, claim: Claim, series: Series) -> Trial:
    return Trial(claim, series, tuple(_evidence(run, claim, series, q) for q in claim.quantities))


def has_short_leaves(record: Record) -> bool:
    """The paper's leaves hold its largest functions, which double with each item until
    sparsifying begins. The tuned schedule makes no such leaves."""
    case = record.case
    bits = case.n * case.along("log U") / 2 ** (record.depth or 0)
    return case.schedule == "paper" and bits < _SHORT_LEAF_BITS


def _evidence(run: Run, claim: Claim, series: Series, quantity: str) -> Evidence:
    plain = fit_series(run, series, quantity)
    reduced = fit_series(run, series, quantity, claim.logs)
    verdict, reason = judge(reduced, claim.exponents[series.axis])
    measured, older = run.measured(series), claim.improves_on
    beaten = older.exponents["n"] if older and series.axis == "n" else math.inf
    if not any(record.merged for record in measured):
        verdict, reason = INCONCLUSIVE, "nothing was sparsified"
    elif series.cases[0].method == "gmw" and not any(record.depth for record in measured):
        verdict, reason = INCONCLUSIVE, "nothing was convolved"
    elif quantity == "peak points" and any(map(has_short_leaves, measured)):
        verdict, reason = INCONCLUSIVE, "its smallest leaves are too short to be sparsified"
    elif verdict == SUPPORTED and plain and plain.high > beaten - TOLERANCE:
        # Over a short range the logarithms would excuse nearly the whole improvement.
        verdict, reason = INCONCLUSIVE, f"not clearly below exponent {beaten:g}"
    return Evidence(quantity, plain, reduced, verdict, reason)
