"""Runs with made-up costs, whose right verdicts are known."""

import pyperf

from bench.profiles.catalogue import PROFILES
from bench.store import FINISHED, Record, Run


def record(case, seconds, spread=(0.99, 1, 1.01, 1, 1, 1), within=(1,), batched=False, **facts):
    """`spread` has a factor for each process, and `within` for each value of a process."""
    metadata = {"name": case.name, "unit": "second", "date": "2020-01-02 03:04:05"}
    runs = [
        pyperf.Run(
            [seconds * s * v for v in within],
            metadata=metadata | ({"batch": f"round {number}"} if batched else {}),
            collect_metadata=False,
        )
        for number, s in enumerate(spread)
    ]
    usual = {"check": "passed", "evidence": "the exact count", "peak_memory": 10**8}
    usual |= {"proved": True, "sources": ["the exact count"]}
    return Record(case, FINISHED, timings=pyperf.Benchmark(runs), **usual | facts)


def power_law_run(gmw_exponent=2.5):
    """§3 costs n³ and §4 n^gmw_exponent. They cost the same at n = 300."""
    run = Run("full", {"cpu": "imagined", "threads": "2"}, list(PROFILES["full"].series))
    for case in run.planned():
        if case.task != "curve":
            run.records[case] = record(case, 1e-6 * case.n, ran=case.method)
            continue
        size = max(case.along("1/ε"), 1) * case.along("log U")
        cost = (case.n / 300) ** (gmw_exponent if case.method == "gmw" else 3) * size
        run.records[case] = record(
            case,
            cost,
            points=round(1e9 * cost),
            peak_points=round(100 * case.n ** (1.5 if case.method == "gmw" else 2) * size),
            merged=1,
            scope="every x",
            depth=2 if case.method == "gmw" else None,
            error=0.25 / case.along("1/ε"),
        )
    return run
