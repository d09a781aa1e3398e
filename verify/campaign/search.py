"""Run Hypothesis so that its cases depend on a seed alone, and it writes nothing."""

from collections.abc import Callable, Iterator
from contextlib import AbstractContextManager, contextmanager, nullcontext
from pkgutil import resolve_name
from typing import Any, TypeVar
from unittest.mock import patch

import hypothesis
from hypothesis import HealthCheck, Phase, Verbosity
from hypothesis import strategies as st

T = TypeVar("T")

# Hypothesis has no settings for these, and any release may rename them.
_MUTATE = "hypothesis.internal.conjecture.engine.ConjectureRunner.generate_mutations_from"
_LOCAL_CONSTANTS = "hypothesis.internal.conjecture.providers._get_local_constants"
_CLEAR_CONSTANTS = "hypothesis.internal.conjecture.providers.CONSTANTS_CACHE.cache.clear"
_NO_CONSTANTS = "hypothesis.internal.constants_ast.Constants"


def _private(name: str) -> Any:
    try:
        return resolve_name(name)
    except (ImportError, AttributeError):
        return None


def lacking() -> list[str]:
    """The private names that `search` would use, and that the installed Hypothesis lacks."""
    names = _MUTATE, _LOCAL_CONSTANTS, _CLEAR_CONSTANTS, _NO_CONSTANTS
    return [name for name in names if _private(name) is None]


def _patched(name: str, stand_in: object) -> AbstractContextManager[object]:
    return patch(name, stand_in) if stand_in and _private(name) else nullcontext()


def search(
    strategy: st.SearchStrategy[T],
    test: Callable[[T], None],
    seed: int,
    count: int,
    *,
    steering: bool,
    shrinking: bool,
) -> None:
    wanted = {Phase.generate: True, Phase.target: steering, Phase.shrink: shrinking}

    @hypothesis.seed(seed)
    @hypothesis.settings(
        max_examples=count,
        phases=[phase for phase, on in wanted.items() if on],
        database=None,
        deadline=None,
        derandomize=False,
        report_multiple_bugs=False,
        suppress_health_check=list(HealthCheck),
        verbosity=Verbosity.quiet,
    )
    @hypothesis.given(strategy)
    def holds(case: T) -> None:
        test(case)

    # Hypothesis follows each new case with some five mutants of the same shape. That leaves a
    # shard few shapes, and makes its cost swing with the sizes of those few.
    with _no_local_constants(), _patched(_MUTATE, lambda *_: None):
        holds()


@contextmanager
def _no_local_constants() -> Iterator[None]:
    """Hypothesis draws the constants of loaded source files, and stores them in `.hypothesis/`.

    It has no setting for that. Its cache of them is emptied on the way in and on the way out.
    """
    clear = _private(_CLEAR_CONSTANTS) or (lambda: None)
    clear()
    try:
        with _patched(_LOCAL_CONSTANTS, _private(_NO_CONSTANTS)):
            yield
    finally:
        clear()
