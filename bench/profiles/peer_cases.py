"""The ladders of sizes that the peers climb, and that we climb beside them."""

from bench.cases import Case, Series
from bench.profiles.sweeps import along
from bench.tasks.peers import PEERS

PEER_LIMIT = 10


def _peers_in_counting() -> list[Series]:
    ours = (1000, 10**5, 10**6)
    ladders: dict[tuple[str, int], dict[str, tuple[int, ...]]] = {
        ("small", 25): {
            "numpy": (2000, 11000, 16000, 23000),
            "flint": (500, 1400, 2000, 2800),
            "monte-carlo": (44, 52, 60, 68, 76),
            "approxmc": (24, 48, 64, 96),
            "ganak": (16, 22, 26, 32, 48),
            "auto": ours,
        },
        ("uniform", 50): {
            "numpy": (16,),
            "flint": (16,),
            "monte-carlo": (16000, 128000, 256000),
            "approxmc": (16, 32, 48, 64),
            "ganak": (14, 18, 22, 26, 32, 48),
            "auto": ours,
        },
        ("ranks", 0): {"wilcoxon": (500, 2000, 2800), "auto": ours},
        ("gaussian", 0): {"permutation": (16, 20, 22, 24), "auto": ours},
    }
    series = []
    for (family, percent), entrants in ladders.items():
        for method, sizes in entrants.items():
            task, eps = ("count", "0.01") if method == "auto" else ("peer", "")
            base = Case(task, family, eps=eps, method=method, percent=percent)
            series += along("peers", [base], "n", sizes, PEER_LIMIT, repeats=0)
    return series


def _peers_in_questions() -> list[Series]:
    """We climb the same ladder, so that there is a time of ours at the size where a peer stops."""
    ladders = {
        "two-sample": ("groups", (9, 11, 12, 13)),
        "mannwhitneyu": ("groups", (300, 400, 500, 600, 720)),
        "power-bdd": ("voters", (35, 50, 70, 100, 140, 200, 280)),
        "fast-poibin": ("events", (10**6, 4 * 10**6, 8 * 10**6, 16 * 10**6)),
    }
    series = []
    for name, (family, sizes) in ladders.items():
        theirs = Case("peer", family, method=name)
        ours = Case("question", family, eps="1e-4", method=PEERS[name].question)
        series += along("question-peers", [theirs, ours], "n", sizes, PEER_LIMIT, repeats=0)
    return series


def full_series() -> list[Series]:
    return [*_peers_in_questions(), *_peers_in_counting()]
