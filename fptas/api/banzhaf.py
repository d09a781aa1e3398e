"""`fptas.banzhaf`."""

from collections.abc import Iterable

from fptas.api.arguments import pose, watched_job
from fptas.model.errors import InputError, excerpt
from fptas.model.numbers import exact_number
from fptas.model.power import Power
from fptas.model.reading import Reading
from fptas.solving.voting.power import power_of, take_least_size


def banzhaf(
    weights: Iterable[object] | Reading,
    quota: object = None,
    *,
    size: int | None = None,
    eps: object = 0.01,
    method: str = "auto",
    timeout: float | None = None,
    max_memory: int | None = None,
    progress: bool = False,
) -> Power:
    """Every voter's normalised Banzhaf index: its share of all the swings.

    A coalition wins if it weighs at least `quota` and has at least `size` members. `method` is
    "auto", "exact", "fourier" or "counts". A file whose constraint is ≥ or > brings its own
    quota. Other arguments are as in `count`.

    >>> banzhaf([3, 2, 1, 1], 4).upper.round(3).tolist()
    [0.5, 0.167, 0.167, 0.167]
    """
    with watched_job(timeout, max_memory, progress) as job:
        if quota is not None:
            _refuse_share(quota)
            problem = pose(weights, exact_number(quota, "quota"), sense="ge")
        elif isinstance(weights, Reading) and weights.sense in ("ge", "gt"):
            problem = weights.problem
        else:
            raise InputError("no quota is given")
        return power_of(*take_least_size(problem, size), eps, method, job)


def _refuse_share(quota: object) -> None:
    """The command reads "2/3" as a share, so it must not pass here for two thirds of one vote."""
    if isinstance(quota, str) and (
        "%" in quota or ("/" in quota and 0 < exact_number(quota, "quota") <= 1)
    ):
        raise InputError(
            f"quota: {excerpt(quota)} looks like a share, but the quota is a weight: pass a "
            "number, such as Fraction(2, 3) * sum(weights)"
        )
