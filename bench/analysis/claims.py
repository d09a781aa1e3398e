"""The paper's bounds."""

import math
from collections.abc import Callable
from dataclasses import dataclass

from bench.cases import Case

Logs = Callable[[Case], float]


def _log(x: float) -> float:
    return max(math.log2(x), 1)  # inside O(), a logarithm is at least a constant


def no_logs(_: Case) -> float:
    return 1


def _precision(case: Case) -> float:
    """1/ε. The theorems are for ε ≤ 1, and a run at ε = 1 would serve for any larger ε."""
    return max(case.along("1/ε"), 1)


def _halman_logs(case: Case) -> float:
    return _log(case.n * _precision(case) * case.along("log U"))


def _gmw_logs(case: Case) -> float:
    return _halman_logs(case) * _log(case.n / _precision(case))


@dataclass(frozen=True)
class Claim:
    name: str
    statement: str
    method: str
    bounded: bool
    exponents: dict[str, float]  # by axis
    logs: Logs = no_logs  # the factors that are a power of no axis

    def covers(self, case: Case) -> bool:
        return (case.method, case.bound > 1) == (self.method, self.bounded)

    @property
    def improves_on(self) -> "Claim | None":
        """For a theorem, the bound of the same kind on taking one item at a time."""
        kind = ("halman", self.bounded, self.quantities)
        older = (c for c in CLAIMS if (c.method, c.bounded, c.quantities) == kind)
        return next(older) if self.method == "gmw" else None

    @property
    def quantities(self) -> tuple[str, ...]:
        return ("time", "operations") if self.name.endswith("time") else ("peak points",)


def _powers(*exponents: float) -> dict[str, float]:
    return dict(zip(("n", "1/ε", "log U"), exponents, strict=False))


CLAIMS = (
    Claim("§3 time", "n³/ε", "halman", False, _powers(3, 1)),
    Claim("§3 space", "n²/ε", "halman", False, _powers(2, 1)),
    Claim(
        "Theorem 1 time",
        "n^2.5 ε^−1.5 log(n/ε) log(nε)",
        "gmw",
        False,
        _powers(2.5, 1.5),
        _gmw_logs,
    ),
    Claim("Theorem 1 space", "n^1.5 ε^−1.5", "gmw", False, _powers(1.5, 1.5)),
    Claim(
        "§5.1 time", "n³/ε · log U log(n log U/ε)", "halman", True, _powers(3, 1, 1), _halman_logs
    ),
    Claim("§5.1 space", "n²/ε · log U", "halman", True, _powers(2, 1, 1)),
    Claim(
        "Theorem 2 time",
        "n^2.5 ε^−1.5 log²U log(n log U/ε) log(nε)",
        "gmw",
        True,
        _powers(2.5, 1.5, 2),
        _gmw_logs,
    ),
    Claim("Theorem 2 space", "n^1.5 ε^−1.5 log U", "gmw", True, _powers(1.5, 1.5, 1)),
)
