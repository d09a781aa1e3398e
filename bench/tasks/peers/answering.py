"""The tools that answer the questions of `bench.questions`. Each gives a float, or an array."""

from collections.abc import Callable
from typing import Any

import numpy as np

from bench.cases import Case
from bench.tasks.questions import QUESTIONS

Answerer = Callable[[], Any]


def permutation_test(case: Case) -> Answerer:
    from scipy import stats

    def difference(x: Any, y: Any, axis: int) -> Any:
        return x.mean(axis) - y.mean(axis)

    data = QUESTIONS["means"].pose(case)
    how = {"alternative": "less", "n_resamples": np.inf, "batch": 1 << 14}
    return lambda: stats.permutation_test(data, difference, **how).pvalue


def mannwhitneyu(case: Case) -> Answerer:
    from scipy import stats

    data = QUESTIONS["ranks"].pose(case)
    return lambda: stats.mannwhitneyu(*data, alternative="less", method="exact").pvalue


def power_bdd(case: Case) -> Answerer:
    from power_bdd.bdd import BDD, WeightedGame

    weights, quota = QUESTIONS["banzhaf"].pose(case)
    order = (-weights).argsort(kind="stable")  # heaviest first keeps the diagram small

    def indices() -> Any:
        found = np.empty(len(weights))
        found[order] = BDD(WeightedGame(quota, weights[order].tolist())).calc_banzhaf()
        return found / found.sum()

    return indices


def fast_poibin(case: Case) -> Answerer:
    from fast_poibin import PoiBin

    _, threshold, chances = QUESTIONS["probability"].pose(case)
    PoiBin(chances[:5000])  # compiles its kernel
    return lambda: PoiBin(chances).pmf[threshold:].sum()
