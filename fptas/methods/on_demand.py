"""A curve's positions or totals as integers made on demand: all of them could fill the memory."""

from abc import abstractmethod
from collections.abc import Iterator, Sequence
from typing import overload

_AT_ONCE = 1 << 10


class OnDemand(Sequence[int]):
    @abstractmethod
    def _one(self, index: int) -> int: ...

    @abstractmethod
    def _many(self, part: slice) -> list[int]: ...

    @overload
    def __getitem__(self, index: int) -> int: ...
    @overload
    def __getitem__(self, index: slice) -> list[int]: ...
    def __getitem__(self, index: int | slice) -> int | list[int]:
        return self._many(index) if isinstance(index, slice) else self._one(index)

    def __iter__(self) -> Iterator[int]:
        for first in range(0, len(self), _AT_ONCE):
            yield from self._many(slice(first, first + _AT_ONCE))
