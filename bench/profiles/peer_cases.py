"""The ladders of sizes that the peers climb. Every entrant on an input climbs the same one."""

from dataclasses import replace

from bench.cases import Case, Series
from bench.profiles.sweeps import along
from bench.tasks.peers import COUNT_EPS, PEERS, QUESTION_EPS

PEER_LIMIT = 5

_COUNT_SIZES = (16, 24, 32, 44, 100, 1000, 10**4, 10**5, 10**6)
_SAT = ("approxmc", "ganak")
_ANYWHERE = ("halves", "monte-carlo", "saddlepoint")
_COUNTS = {
    ("small", 25): ("numpy", "flint", *_SAT, *_ANYWHERE),
    ("uniform", 50): ("rounded", *_SAT, *_ANYWHERE),
    ("ranks", 0): ("wilcoxon", "numpy", *_ANYWHERE),
    ("gaussian", 0): ("permutation", "rounded", *_ANYWHERE),
}
_QUESTIONS = {
    "means": ("groups", (8, 11, 16, 22, 100, 5000)),
    "ranks": ("groups", (8, 20, 100, 300, 1000, 5000)),
    "banzhaf": ("voters", (12, 35, 100, 280, 1000, 10**4, 10**5)),
    "probability": ("events", (100, 1000, 10**4, 10**5, 10**6, 4 * 10**6)),
}


def _ladders(group: str, ours: Case, peers: list[str], sizes: tuple[int, ...]) -> list[Series]:
    theirs = [replace(ours, task="peer", eps="", method=name) for name in peers]
    return along(group, [*theirs, ours], "n", sizes, PEER_LIMIT, repeats=0)


def full_series() -> list[Series]:
    series = []
    for question, (family, sizes) in _QUESTIONS.items():
        ours = Case("question", family, eps=QUESTION_EPS, method=question)
        peers = [name for name, peer in PEERS.items() if peer.question == question]
        series += _ladders("question-peers", ours, peers, sizes)
    for (family, percent), names in _COUNTS.items():
        ours = Case("count", family, eps=COUNT_EPS, method="auto", percent=percent)
        series += _ladders("peers", ours, list(names), _COUNT_SIZES)
    return series
