"""The tools that answer the questions beyond a count. Each gives a float, or an array."""

import math
from collections.abc import Callable
from importlib import import_module
from typing import Any

import numpy as np

from bench.cases import Case
from bench.tasks.questions import QUESTIONS
from bench.tasks.tallies import lighter_splits, trimmed_tail
from fptas.suite.solver import Job

Answerer = Callable[[], Any]


def permutation_test(case: Case) -> Answerer:
    from scipy import stats

    def difference(x: Any, y: Any, axis: int) -> Any:
        return x.mean(axis) - y.mean(axis)

    data = QUESTIONS["means"].pose(case)
    how = {"alternative": "less", "n_resamples": np.inf, "batch": 1 << 14}
    return lambda: stats.permutation_test(data, difference, **how).pvalue


def halves(case: Case) -> Answerer:
    first, second = QUESTIONS["means"].pose(case)
    Job().reserve(32 << min(case.n, 64), "the list of sums")
    return lambda: lighter_splits(first, second, 0)[0] / math.comb(2 * case.n, case.n)


def mannwhitneyu(case: Case) -> Answerer:
    from scipy import stats

    data = QUESTIONS["ranks"].pose(case)
    kept: Any = getattr(import_module("scipy.stats._mannwhitneyu"), "_mwu_state", None)

    def p_value() -> Any:
        if hasattr(kept, "s"):  # SciPy keeps its last table, so a loop would time a look-up
            kept.s.reset()
        return stats.mannwhitneyu(*data, alternative="less", method="exact").pvalue

    return p_value


def power_bdd(case: Case) -> Answerer:
    from power_bdd.bdd import BDD, WeightedGame

    weights, quota = QUESTIONS["banzhaf"].pose(case)
    order = (-weights).argsort(kind="stable")  # heaviest first keeps the diagram small

    def indices() -> Any:
        found = np.empty(len(weights))
        found[order] = BDD(WeightedGame(quota, weights[order].tolist())).calc_banzhaf()
        return found / found.sum()

    return indices


def swings_table(case: Case) -> Answerer:
    """One table of all the voters, from which each weight is divided out again."""
    weights, quota = QUESTIONS["banzhaf"].pose(case)

    def indices() -> Any:
        table, spare, reach = np.zeros(quota), np.zeros(quota), 1
        table[0] = 1
        for done, weight in enumerate(sorted(weights.tolist()), 1):
            reach = min(reach + weight, quota)
            spare[:weight] = table[:weight]
            np.add(table[weight:reach], table[: max(reach - weight, 0)], spare[weight:reach])
            table, spare = spare, table
            if done % 512 == 0:
                table *= 2.0**-512
        below = np.append(table.cumsum()[::-1], 0)  # entry d: the coalitions under quota − d
        kinds, kind_of = np.unique(weights, return_inverse=True)
        swings = np.array(
            [below[0] - 2 * (below[w :: 2 * w].sum() - below[2 * w :: 2 * w].sum()) for w in kinds]
        )[kind_of]
        return swings / swings.sum()

    return indices


def convolution(case: Case) -> Answerer:
    _, threshold, chances = QUESTIONS["probability"].pose(case)
    return lambda: trimmed_tail(chances, threshold)


def fast_poibin(case: Case) -> Answerer:
    from fast_poibin import PoiBin

    _, threshold, chances = QUESTIONS["probability"].pose(case)
    PoiBin(chances[:5000])  # compiles its kernel
    return lambda: PoiBin(chances).pmf[threshold:].sum()
