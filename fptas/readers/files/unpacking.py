"""gzip, xz and bzip2, a block at a time, so that the caller can stop at a limit."""

import io
import re
import zlib
from collections.abc import Callable, Iterator
from typing import Any

from fptas.model.errors import InputError

BLOCK = 1 << 20
SIGNATURES = {"gzip": rb"\x1f\x8b", "xz": rb"\xfd7zXZ\x00", "bzip2": rb"BZh[1-9](1AY|\x17rE)"}

_FEED = 1 << 14
_XZ_MEMORY = 1 << 28  # four times what `xz -9` needs


def compression(data: bytes) -> str | None:
    return next((name for name, start in SIGNATURES.items() if re.match(start, data)), None)


def unpacked(data: bytes, name: str) -> Iterator[bytes]:
    import bz2
    import gzip
    import lzma

    try:
        if name == "gzip":
            with gzip.GzipFile(fileobj=io.BytesIO(data)) as stream:
                yield from iter(lambda: stream.read(BLOCK), b"")
        elif name == "xz":
            yield from _streams(data, lambda: lzma.LZMADecompressor(lzma.FORMAT_XZ, _XZ_MEMORY))
        else:
            yield from _streams(data, bz2.BZ2Decompressor)
    except EOFError:
        raise InputError(f"the {name} file is truncated") from None
    except (OSError, zlib.error, lzma.LZMAError) as error:
        raise InputError(f"the {name} file is damaged: {error}") from None


def _streams(data: bytes, start: Callable[[], Any]) -> Iterator[bytes]:
    """`lzma.open` and `bz2.open` would take a damaged later stream for the end of the file."""
    at, padding = 0, re.compile(b"\0*")
    while at < len(data):
        stream = start()
        while not stream.eof:
            piece = data[at : at + _FEED] if stream.needs_input else b""
            if stream.needs_input and not piece:
                raise EOFError
            at += len(piece)
            yield stream.decompress(piece, BLOCK)
        zeros = padding.match(data, at - len(stream.unused_data))
        assert zeros is not None
        at = zeros.end()
