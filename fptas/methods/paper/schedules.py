"""How the error budget ln(1+ε) is shared out. docs/proofs/algorithms.md derives both schedules."""

import math
from collections.abc import Callable
from fractions import Fraction

import numpy as np

from fptas.methods.paper.stages import Stages, Tree
from fptas.methods.paper.windows import Floats

# A tree's stages, and the ln(1+δ) that each spends.
Spending = tuple[Stages, Floats]
StagesOf = Callable[[Tree], Stages]

_FINER_STEPS = (2 ** (1 / 2), 2 ** (1 / 4), 2 ** (1 / 8))  # between two powers of 2 in the leaves


def budget(eps: Fraction) -> float:
    """A little under ln(1+ε), so that rounding each δ cannot overspend it."""
    if eps < Fraction(1, 10**100):
        return 0.0  # no function that fits in memory has points this close
    return math.log1p(min(eps, Fraction(10**12))) * (1 - 2.0**-24)


def paper(count: int, eps: Fraction, divide: bool, stages_of: StagesOf) -> Spending:
    """§3's equal δ, or §4's leaf size and δ_i, scaled down if the real tree would overspend."""
    total = budget(eps)
    if not divide or not count or not total:
        stages = stages_of(Tree.halving(count, lambda *_: False))
        return stages, np.append(np.full(count, total / max(count, 1)), 0.0)
    capped = min(eps, Fraction(1))
    tree = _paper_tree(count, eps)
    stages = stages_of(tree)
    c = math.sqrt(2) / (math.sqrt(2) - 1)
    nodes = np.log1p(float(capped) ** 0.75 / (2 * c * 2 ** (tree.depths / 2) * count**0.25))
    # A leaf gives half of its δ_i to its §3 run, and half to sparsifying the result.
    nodes[tree.left == 0] /= 2
    steps = (nodes / (tree.stops - tree.starts))[stages.leaf_of_items]
    spent = np.concatenate([steps, nodes])
    return stages, spent * min(1.0, total / spent.sum())


def _paper_tree(count: int, eps: Fraction) -> Tree:
    capped = min(eps, Fraction(1))
    return Tree.halving(count, lambda size, _: size * size * capped > count)


def on_paper_tree(count: int, eps: Fraction, stages_of: StagesOf) -> Spending:
    """The cheapest spending, with §4's own leaves."""
    stages = stages_of(_paper_tree(count, eps))
    return stages, _cheapest_spending(stages, budget(eps))


def tuned(count: int, eps: Fraction, depth: int | None, stages_of: StagesOf) -> Spending:
    """The cheapest spending at this depth, or for the cheapest number of leaves if it is None."""
    total = budget(eps)

    def priced(tree: Tree) -> tuple[float, Spending]:
        stages = stages_of(tree)
        spent = _cheapest_spending(stages, total)
        return stages.cost(spent).seconds, (stages, spent)

    if depth is not None or count < 2:
        return priced(Tree.halving(count, lambda _, level: level < (depth or 0)))[1]
    best, best_leaves = priced(Tree.with_leaves(count, 1)), 1
    tried = {1}

    def consider(leaves: int) -> None:
        nonlocal best, best_leaves
        if leaves not in tried and leaves <= count:
            tried.add(leaves)
            if (candidate := priced(Tree.with_leaves(count, leaves)))[0] < best[0]:
                best, best_leaves = candidate, leaves

    # A short job cannot afford a long search. Each tree costs about a millisecond.
    for levels in range(1, (count - 1).bit_length() + 1):
        if best[0] < 3e-3 or 1 << levels > best_leaves * (2 if best[0] < 0.1 else 4):
            break
        consider(min(1 << levels, count))
    for step in _FINER_STEPS if best[0] > 0.03 else ():
        for leaves in (round(best_leaves / step), round(best_leaves * step)):
            consider(leaves)
    return best[1]


def _cheapest_spending(stages: Stages, total: float) -> Floats:
    """Minimise Σ cost + λ·Σ spent stage by stage, and adjust λ until the budget is used.

    A stage spends nothing where keeping all its points is cheaper.
    """
    linear, quadratic = stages.linear * stages.reach, stages.quadratic * stages.reach**2
    spent = np.zeros(len(linear))
    if not total or not stages.count:
        return spent
    keep_all = (stages.linear + stages.quadratic * stages.most_points) * stages.most_points
    root, cube_root = np.sqrt(linear), np.cbrt(2 * quadratic)
    target = max(total, 1e-30)  # keeps the powers below finite
    price = max((root.sum() / target) ** 2, (cube_root.sum() / target) ** 3)
    for _ in range(8):
        wanted = np.maximum(root / math.sqrt(price), cube_root / math.cbrt(price)) + 1e-100
        pays = (linear + quadratic / wanted) / wanted + price * wanted < keep_all
        if pays.any():
            spent = wanted * pays
        price *= min(max(float(wanted @ pays) / target, 0.4), 2.5) ** 1.5
    _keep_up_with_children(stages, spent[stages.count :])
    return spent * (total / spent.sum()) if spent.any() else spent


def _keep_up_with_children(stages: Stages, spent: Floats) -> None:
    """A parent finer than its children would have to resolve each of their steps, slowly."""
    left = stages.tree.left
    for node in np.flatnonzero(stages.joins)[::-1]:
        spent[node] = max(spent[node], 1.2 * spent[left[node] : left[node] + 2].max())
