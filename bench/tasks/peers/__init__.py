"""What a user might pick instead: the table of peers, and where each of them stops."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass
from fractions import Fraction
from importlib.util import find_spec
from typing import Any

from bench.cases import Case
from bench.store import Record, Run
from bench.tasks.peers import answering, counting, formulas
from bench.tasks.peers.counting import HASHING_EPS, HASHING_RISK, SAMPLING_EPS, SAMPLING_RISK

ROUNDING = Fraction(1, 10**9)  # what we allow a peer that computes in doubles
LONG_ROUNDING = Fraction(1, 10**6)  # and one that subtracts, or transforms millions of them
COUNT_EPS, QUESTION_EPS = "0.01", "1e-4"  # what we are asked for, and a formula is held to


@dataclass(frozen=True)
class Peer:
    label: str
    guarantee: str
    slack: Fraction  # its answer is held to a factor of 1 + slack, either way
    prepare: Callable[[Case], Callable[[], Any]]
    needs: tuple[str, ...] = ()
    question: str = ""  # of `bench.tasks.questions`; empty for a count
    is_formula: bool = False  # it would have no guarantee even in exact arithmetic

    def missing(self) -> list[str]:
        return [module for module in self.needs if find_spec(module) is None]


def _formula(label: str, prepare: Callable[[Case], Callable[[], Any]], question: str = "") -> Peer:
    slack = Fraction(QUESTION_EPS if question else COUNT_EPS)
    return Peer(label, "none", slack, prepare, question=question, is_formula=True)


_UNPROVEN = "doubles, with no bound on the rounding"
_INVERSION = "NumPy characteristic function"
PEERS = {
    "numpy": Peer("NumPy table", _UNPROVEN, ROUNDING, counting.numpy_table),
    "rounded": Peer(
        "NumPy tables of rounded weights",
        f"within {float(counting.ROUNDED_EPS):.0%}, but for the rounding of doubles",
        counting.ROUNDED_EPS + ROUNDING,
        counting.rounded_tables,
    ),
    "halves": Peer("NumPy meet in the middle", "enumeration in doubles", ROUNDING, counting.halves),
    "saddlepoint": _formula("NumPy saddlepoint", formulas.saddlepoint_count),
    "flint": Peer("FLINT product", "exact", Fraction(0), counting.flint_product),
    "monte-carlo": Peer(
        "Monte Carlo",
        f"within {float(SAMPLING_EPS):.0%}, with probability {1 - SAMPLING_RISK:g}",
        SAMPLING_EPS / (1 - SAMPLING_EPS),
        counting.monte_carlo,
    ),
    "approxmc": Peer(
        "ApproxMC, binary-merge CNF",
        f"within a factor {float(1 + HASHING_EPS):g}, with probability {1 - HASHING_RISK:g}",
        HASHING_EPS,
        counting.approxmc,
        ("pyapproxmc", "pysat", "pindakaas"),
    ),
    "ganak": Peer(
        "Ganak, BDD CNF", "exact", Fraction(0), counting.ganak, ("pyganak", "pysat", "pindakaas")
    ),
    "wilcoxon": Peer("SciPy exact `wilcoxon`", _UNPROVEN, ROUNDING, counting.wilcoxon),
    "permutation": Peer(
        "SciPy exact `permutation_test`", "enumeration in doubles", ROUNDING, counting.permutation
    ),
    "two-sample": Peer(
        "SciPy exact `permutation_test`",
        "enumeration in doubles",
        ROUNDING,
        answering.permutation_test,
        question="means",
    ),
    "mannwhitneyu": Peer(
        "SciPy exact `mannwhitneyu`",
        f"{_UNPROVEN}; ignores ties",
        LONG_ROUNDING,
        answering.mannwhitneyu,
        question="ranks",
    ),
    "power-bdd": Peer(
        "`power_bdd`", "exact", ROUNDING, answering.power_bdd, ("power_bdd",), "banzhaf"
    ),
    "fast-poibin": Peer(
        "`fast-poibin`",
        "doubles, with an absolute error near 1e-16",
        LONG_ROUNDING,
        answering.fast_poibin,
        ("fast_poibin",),
        "probability",
    ),
    "means-halves": Peer(
        "NumPy meet in the middle",
        "enumeration in doubles",
        ROUNDING,
        answering.halves,
        question="means",
    ),
    "swings-table": Peer(
        "NumPy table", _UNPROVEN, LONG_ROUNDING, answering.swings_table, question="banzhaf"
    ),
    "convolution": Peer(
        "NumPy trimmed convolution",
        "doubles, with an absolute error under 1e-20 from trimming",
        LONG_ROUNDING,
        answering.convolution,
        question="probability",
    ),
    "means-inversion": _formula(_INVERSION, formulas.inverted_means, "means"),
    "ranks-inversion": _formula(_INVERSION, formulas.inverted_ranks, "ranks"),
    "swings-inversion": _formula(_INVERSION, formulas.inverted_swings, "banzhaf"),
    "tail-saddlepoint": _formula("NumPy saddlepoint", formulas.saddlepoint_tail, "probability"),
}


def contests(run: Run) -> Iterator[tuple[Record, Case]]:
    """The largest case that each peer in a question finished, and our case of that size."""
    ladders = list(run.group("question-peers"))
    for series in ladders:
        peer = PEERS.get(series.cases[0].method)
        if peer and (measured := run.measured(series)):
            same = (peer.question, measured[-1].case.n)
            ours = (c for ladder in ladders for c in ladder.cases if (c.method, c.n) == same)
            yield from ((measured[-1], case) for case in ours)
