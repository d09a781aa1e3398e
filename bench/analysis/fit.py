"""Power laws: exponents with confidence intervals, verdicts on upper bounds, and crossovers."""

import math
import statistics
from collections.abc import Iterable, Sequence
from dataclasses import dataclass

Points = Sequence[tuple[float, float]]  # (x, y), both positive, x increasing

SUPPORTED, CONTRADICTED, INCONCLUSIVE = "supported", "contradicted", "inconclusive"
CONFIDENCE = 0.95
TOLERANCE = 0.15  # on an exponent: what lower-order terms and caches may add
MIN_POINTS, MIN_SPAN = 4, 4  # a verdict needs this many sizes, spanning this factor
MAX_EXTRAPOLATION = 1000  # times the largest size measured


@dataclass(frozen=True)
class Fit:
    """y ≈ c·x^exponent, where the exponent lies in [low, high] with `CONFIDENCE`."""

    exponent: float
    low: float
    high: float
    last_slope: float  # over the last doubling of x, or the last period
    points: Points

    @property
    def margin(self) -> float:
        return self.high - self.exponent

    def __str__(self) -> str:
        return f"{self.exponent:.2f} ± {self.margin:.2f}"


def fit_power(points: Points, rounds: Sequence[Points] = (), period: float = 0) -> Fit | None:
    """Least squares on the logarithms. None where the points leave no residual.

    The interval adds two variances: of the points around the line, and of the slope from one of
    the `rounds` to the next. With a `period`, sizes are compared only with those at the same
    phase of the sawtooth.
    """
    from scipy.special import stdtrit

    freedom = len(points) - len({_phase(x, period) for x, _ in points}) - 1
    if freedom < 1:
        return None
    slope, variance = _line(points, period)
    parts = [(variance / freedom, freedom)]
    if len(rounds) > 1:
        slopes = [_line(round_, period)[0] for round_ in rounds]
        parts.append((statistics.variance(slopes) / len(rounds), len(rounds) - 1))
    total, margin = sum(part for part, _ in parts), 0.0
    if total > 1e-30:
        degrees = total**2 / sum(part**2 / count for part, count in parts)  # Welch–Satterthwaite
        margin = float(stdtrit(degrees, (1 + CONFIDENCE) / 2)) * math.sqrt(total)
    last = local_slopes(points, period or 2)[-1][1]
    return Fit(slope, slope - margin, slope + margin, last, points)


def _phase(x: float, period: float) -> float:
    return round(math.log(x, period) % 1, 2) % 1 if period else 0


def _line(points: Points, period: float) -> tuple[float, float]:
    """The slope, with an intercept for each phase, and Σ residual² / Σ x²."""
    phases: dict[float, list[tuple[float, float]]] = {}
    for x, y in points:
        phases.setdefault(_phase(x, period), []).append((math.log(x), math.log(y)))
    centred = []
    for members in phases.values():
        mean_x, mean_y = map(statistics.fmean, zip(*members, strict=True))
        centred += [(x - mean_x, y - mean_y) for x, y in members]
    spread = sum(x * x for x, _ in centred)
    slope = sum(x * y for x, y in centred) / spread
    return slope, sum((y - slope * x) ** 2 for x, y in centred) / spread


def local_slopes(points: Points, step: float = 2) -> list[tuple[float, float]]:
    """(x, slope) from the second point on, each taken over a factor `step` where there is one.

    Nearer neighbours would magnify the noise.
    """
    slopes = []
    for index, (x, y) in enumerate(points[1:], 1):
        far_enough = [point for point in points[:index] if point[0] * step * 0.975 <= x]
        x0, y0 = far_enough[-1] if far_enough else points[0]
        slopes.append((x, math.log(y / y0) / math.log(x / x0)))
    return slopes


def judge(fit: Fit | None, bound: float) -> tuple[str, str]:
    """The verdict on y = O(x^bound), and the reason where it is inconclusive."""
    if fit is None or len(fit.points) < MIN_POINTS:
        return INCONCLUSIVE, "too few sizes"
    if fit.points[-1][0] < MIN_SPAN * fit.points[0][0]:
        return INCONCLUSIVE, "too narrow a range"
    ceiling = bound + TOLERANCE
    if fit.high <= ceiling:
        steepening = fit.last_slope > fit.exponent + TOLERANCE  # overheads may hide the truth
        if fit.last_slope <= (bound if steepening else ceiling):
            return SUPPORTED, ""
        return INCONCLUSIVE, "steeper at the largest sizes"
    if fit.low <= ceiling:
        return INCONCLUSIVE, "the interval is too wide"
    if fit.last_slope > max(ceiling, fit.exponent - TOLERANCE):
        return CONTRADICTED, ""
    return INCONCLUSIVE, "too steep, but still flattening"


def combine(verdicts: Iterable[str]) -> str:
    """One contradiction is enough, and support must be unanimous."""
    seen = set(verdicts)
    if CONTRADICTED in seen:
        return CONTRADICTED
    return SUPPORTED if seen == {SUPPORTED} else INCONCLUSIVE


@dataclass(frozen=True)
class Crossover:
    """Where a challenger becomes the cheaper for good.

    `kind` is "measured" (between two measured sizes), "always" (x is the smallest size),
    "extrapolated", or "never" (x is the largest size, and the trend does not close the gap).
    """

    kind: str
    x: float


def crossover(challenger: Points, incumbent: Points) -> Crossover | None:
    """None unless the two share at least two sizes."""
    theirs = dict(incumbent)
    ratios = [(x, y / theirs[x]) for x, y in challenger if x in theirs]
    if len(ratios) < 2:
        return None
    losses = [index for index, (_, ratio) in enumerate(ratios) if ratio >= 1]
    if not losses:
        return Crossover("always", ratios[0][0])
    x, ratio = ratios[losses[-1]]
    if losses[-1] + 1 < len(ratios):
        next_x, next_ratio = ratios[losses[-1] + 1]
        return Crossover(
            "measured", x * (next_x / x) ** (math.log(ratio) / math.log(ratio / next_ratio))
        )
    trend = fit_power(ratios[-5:])
    if trend and trend.high < 0:
        distance = math.log(ratio) / -trend.exponent
        if distance <= math.log(MAX_EXTRAPOLATION):
            return Crossover("extrapolated", x * math.exp(distance))
    return Crossover("never", x)
