"""From cells over the lower half to the whole step function (lemmas C5 and C6)."""

from __future__ import annotations

import math
from dataclasses import dataclass
from fractions import Fraction

import numpy as np

from fptas.methods.fourier.curve.cells import LOG_ERROR, Cells
from fptas.methods.fourier.floats import Floats, Indices
from fptas.methods.on_demand import OnDemand
from fptas.model.contract import Steps
from fptas.model.integers import INT64_MAX
from fptas.model.items import Items

_LN2 = math.log(2)
_BITS = 53


@dataclass(frozen=True, eq=False)
class Totals(OnDemand):
    """⌊mantissa·2^exponent⌋ but at most `most`."""

    mantissas: Indices
    exponents: Indices
    most: int

    def __len__(self) -> int:
        return len(self.mantissas)

    def _one(self, index: int) -> int:
        return self._total(int(self.mantissas[index]), int(self.exponents[index]))

    def _many(self, part: slice) -> list[int]:
        return list(map(self._total, self.mantissas[part].tolist(), self.exponents[part].tolist()))

    def _total(self, mantissa: int, exponent: int) -> int:
        return min(mantissa << exponent if exponent >= 0 else mantissa >> -exponent, self.most)


def both_halves(pieces: list[Cells], items: Items, width: float) -> Cells:
    """`pieces` cover the capacities from 0 to ⌊(total − 1)/2⌋, in order."""
    total = items.total_weight
    half = _joined(pieces, total)
    if (half.start, half.stop) != (0, (total + 1) // 2):
        raise ArithmeticError("a curve's pieces miss an end: this is a bug")
    return _joined([half, _mirrored(half, items, width).thinned(width)], total)


def as_steps(cells: Cells, items: Items) -> Steps:
    """`cells` cover the capacities from 0 to the total."""
    # The margin lifts each total above e^upper. Totals more than a margin apart keep their order.
    margin = LOG_ERROR * (float(cells.upper[-1]) + 1)
    logs = (np.ceil(cells.upper / (2 * margin)) + 1) * (2 * margin)
    spread = float((logs - cells.lower).max()) + 2 * margin
    rises = np.append(True, logs[1:] > logs[:-1])
    totals = Totals(*_split(logs[rises]), items.selections)
    return Steps(cells.starts[rises], totals, 1 + Fraction(math.expm1(spread) * (1 + LOG_ERROR)))


def _joined(pieces: list[Cells], total: int) -> Cells:
    if [piece.stop for piece in pieces[:-1]] != [piece.start for piece in pieces[1:]]:
        raise ArithmeticError("a curve's pieces leave a gap: this is a bug")
    kind = np.int64 if total < INT64_MAX else object
    return Cells.of(
        np.concatenate([piece.starts.astype(kind) for piece in pieces]),
        pieces[-1].stop,
        np.concatenate([piece.lower for piece in pieces]),
        np.concatenate([piece.upper for piece in pieces]),
    )


def _mirrored(half: Cells, items: Items, width: float) -> Cells:
    """Lemma C5: f≤(x) = selections − f≤(total − 1 − x), for x from the middle to the total."""
    total, log_all = items.total_weight, math.log(items.selections)
    error = LOG_ERROR * (log_all + 1)
    # One cell stands for all those that hold a negligible share, and for x = total.
    first = max(int(half.upper.searchsorted(log_all + math.log(width / 4))) - 1, 0)
    most = np.minimum(np.exp(half.upper[first:] - log_all + error), 0.5)
    least = np.exp(half.lower[first:] - log_all - error)
    stops = np.append(half.starts[first + 1 :], np.array([half.stop], half.starts.dtype))
    if half.upper[first] < log_all + math.log(width / 4):
        least[0] = 0
    else:
        most, least = np.append(0, most), np.append(0, least)
        stops = np.append(np.zeros(1, stops.dtype), stops)
    lower, upper = log_all + np.log1p(-most) - error, log_all + np.log1p(-least) + error
    cells = Cells.of(total - stops[::-1], total + 1, lower[::-1], upper[::-1])
    return cells.between(half.stop, total + 1)


def _split(logs: Floats) -> tuple[Indices, Indices]:
    """e^logs as whole mantissas and binary exponents."""
    exponents = np.floor(logs / _LN2)
    mantissas = np.exp(logs - exponents * _LN2) * 2.0**_BITS
    return mantissas.astype(np.int64), exponents.astype(np.int64) - _BITS
