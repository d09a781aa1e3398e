"""The paper's lemmas as executable properties of the gmpy2 backend.

Each lemma yields its name and whether it holds. What the backend computes is compared with the
definitions, spelled out here over dictionaries.
"""

from collections import Counter
from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import dataclass
from fractions import Fraction
from typing import Any

from fptas.suite.paper import bounded, sums
from fptas.suite.problems import Problem
from verify.finding import Finding, violated
from verify.judging.evidence import Examiner
from verify.references.closed import Pairs, all_sums
from verify.subjects import Trial, called, reported
from verify.subjects.audits.plans import most_points

Function = list[tuple[Any, Any]]  # (x, f(x)), sorted
Verdicts = Iterator[tuple[str, bool]]

_SOURCE = "the paper's definitions"
_MAX_BOUND = 9
_MAX_SELECTIONS = 32  # of each half


def _ran(operation: Callable[..., Iterable[tuple[Any, Any]]], *arguments: object) -> Function:
    return called(lambda: list(operation(*arguments)))


def tidy(points: Iterable[tuple[Any, Any]]) -> Function:
    """Sorted, with one pair for each position."""
    masses: Counter[int] = Counter()
    for position, mass in points:
        masses[int(position)] += int(mass)
    return sorted(pair for pair in masses.items() if pair[1])


def approximates(upper: Function, exact: Function, factor: Fraction) -> bool:
    """Definition 3, at the jumps of both functions. `upper` must be in order."""
    if [x for x, _ in upper] != sorted(x for x, _ in upper):
        return False
    big, small = dict(tidy(upper)), dict(exact)
    big_total = small_total = 0
    for x in sorted(big.keys() | small.keys()):
        big_total, small_total = big_total + big.get(x, 0), small_total + small.get(x, 0)
        if (
            big_total < small_total
            or big_total * factor.denominator > small_total * factor.numerator
        ):
            return False
    return True


def lemma_1(f: Function, g: Function, weight: int, eps: Fraction, delta: Fraction) -> Verdicts:
    big_f, big_g, factor = _ran(sums.sparsify, f, eps), _ran(sums.sparsify, g, eps), 1 + eps
    again = _ran(sums.sparsify, big_f, delta)
    yield "Lemma 1 (approximation)", approximates(again, f, factor * (1 + delta))
    yield "Lemma 1 (summation)", approximates(_ran(sums.add, big_f, big_g), tidy(f + g), factor)
    moved = [(x + weight, mass) for x, mass in f]
    yield "Lemma 1 (shifting)", approximates(_ran(sums.shift, big_f, weight), moved, factor)
    product = tidy((x + y, a * b) for x, a in f for y, b in g)
    streamed = _ran(sums.convolve, big_f, big_g)
    yield "Lemma 1 (convolution)", approximates(streamed, product, factor**2)


def lemma_2(f: Function, delta: Fraction) -> Verdicts:
    sparse, total = _ran(sums.sparsify, f, delta), sum(mass for _, mass in f)
    yield "Lemma 2", approximates(sparse, f, 1 + delta)
    yield "the conservation of mass", sum(mass for _, mass in sparse) == total
    yield "the size bound", len(sparse) <= most_points(total, delta)
    places = [x + step for x, _ in f[:: len(f) // 4 + 1] for step in (-1, 0)]
    prefixes = [sum(mass for y, mass in f if y <= x) for x in places]
    yield "the query", called(lambda: [sums.query(f, x) for x in places]) == prefixes


def insertion(f: Function, weight: int, bound: int, delta: Fraction) -> Verdicts:
    explicit = tidy((x + taken * weight, mass) for x, mass in f for taken in range(bound + 1))
    by_events = _ran(bounded.insert_and_sparsify, f, weight, bound, delta)
    yield "InsertAndSparsify (the guarantee)", approximates(by_events, explicit, 1 + delta)
    yield "InsertAndSparsify (the explicit sum)", by_events == _ran(sums.sparsify, explicit, delta)


def lemmas_3_to_5(left: Pairs, right: Pairs, weight: int, bound: int) -> Verdicts:
    k_left, k_right = counting(left), counting(right)
    with_one = tidy(_ran(sums.add, k_left, _ran(sums.shift, k_left, weight)))
    yield "Lemma 3", with_one == counting([*left, (weight, 1)])
    yield "Lemma 4", tidy(_ran(sums.convolve, k_left, k_right)) == counting(left + right)
    with_many = tidy(_ran(bounded.insert_and_sparsify, k_left, weight, bound, Fraction(0)))
    yield "Lemma 5", with_many == counting([*left, (weight, bound)])


def counting(pairs: Pairs) -> Function:
    """The paper's k_S, by listing the selections."""
    return sorted(Counter(all_sums(pairs)).items())


@dataclass(frozen=True)
class Lemmas:
    """Examines the lemmas on functions made from the first few items of an instance."""

    label = "lemmas"

    @property
    def flags(self) -> list[str]:
        return ["--lemmas"]

    def examine(
        self, examiner: Examiner, asked: Sequence[Problem], eps: Fraction, seconds: float
    ) -> list[Trial]:
        return [reported("lemmas", lambda: _trial(examiner.positive.items.pairs(), eps))]


def _trial(pairs: Pairs, eps: Fraction) -> Trial:
    (weight, bound), *rest = [(w, min(u, _MAX_BOUND)) for w, u in pairs[:16]] or [(1, 1)]
    left, right = _few(rest[::2]), _few(rest[1::2])
    f, g = counting(left), counting(right)
    verdicts = [
        *lemma_1(f, g, weight, eps, eps / 2),
        *lemma_2(counting([*left, (weight, bound)]), eps),
        *lemmas_3_to_5(left, right, weight, bound),
        *insertion(f, weight, bound, eps),
    ]
    if broken := [name for name, holds in verdicts if not holds]:
        return Trial("lemmas", violated(f"broken: {', '.join(broken)}"))
    evidence = f"{len(verdicts)} properties, on {len(left) + len(right) + 1} of the items"
    return Trial("lemmas", Finding("passed", evidence, proved=True, sources=(_SOURCE,)))


def _few(pairs: Pairs) -> Pairs:
    selections = 1
    for index, (_, bound) in enumerate(pairs):
        selections *= bound + 1
        if selections > _MAX_SELECTIONS:
            return pairs[:index]
    return pairs
