"""Bytes from a file or standard input, decompressed, within the limit on size."""

import io
import os
import re
import sys
from collections.abc import Iterable
from pathlib import Path
from typing import IO

import numpy as np

from fptas.model import limits
from fptas.model.errors import InputError
from fptas.readers.files.unpacking import BLOCK, SIGNATURES, compression, unpacked

_WORKBOOKS = (b"PK\x03\x04", b"\xd0\xcf\x11\xe0")
_FOREIGN = {
    rb"\x28\xb5\x2f\xfd": "compressed with zstd: unpack it first",
    **dict.fromkeys(SIGNATURES.values(), "compressed twice: unpack it first"),
    rb"(?s).{257}ustar[ \x00]": "a tar archive: unpack it first",
    rb"\x93NUMPY": "a NumPy array: pass numpy.load(...) to fptas.count, or use numpy.savetxt",
    rb"PAR1\x15": "a Parquet file: export it as CSV",
    rb"%PDF-": "a PDF document: export the numbers as CSV",
    rb"\{\\rtf": "an RTF document: save it as plain text",
}


def load(source: str | Path) -> bytes:
    try:
        data = _standard_input() if source == "-" else _file(source)
    except OSError as error:
        raise InputError(f"cannot read it: {error.strerror or error}") from None
    if name := compression(data):
        data = _joined(unpacked(data, name), len(data))
    for signature, what in _FOREIGN.items():
        if re.match(signature, data):
            raise InputError(f"this is {what}")
    return data


def is_workbook(data: bytes) -> bool:
    return data.startswith(_WORKBOOKS)


def _standard_input() -> bytes:
    if sys.stdin is None:
        raise InputError("it is closed")
    if not hasattr(sys.stdin, "buffer"):  # a notebook's or an editor's replacement
        return _drain(io.BytesIO(sys.stdin.read().encode(errors="replace")))
    return _drain(sys.stdin.buffer)


def _file(path: str | Path) -> bytes:
    if "\0" in str(path):
        raise InputError("this is not a file name")
    with open(path, "rb") as stream:
        _check_size(os.fstat(stream.fileno()).st_size)
        return _drain(stream)


def _drain(stream: io.BufferedIOBase | IO[bytes]) -> bytes:
    return _joined(iter(lambda: stream.read(BLOCK), b""), limits.MAX_INPUT_BYTES)


def _joined(blocks: Iterable[bytes], packed: int) -> bytes:
    """Everything that came from `packed` bytes. The first limit passed ends it."""
    kept, lines = io.BytesIO(), 0
    for block in blocks:
        check_expansion(kept.tell() + len(block), packed)
        lines += int(np.count_nonzero(np.frombuffer(block, np.uint8) == ord("\n")))
        check_lines(lines)
        kept.write(block)
    return kept.getvalue()


def check_expansion(size: int, packed: int) -> None:
    _check_size(size)
    if size > max(limits.FREE_EXPANSION_BYTES, limits.MAX_EXPANSION * packed):
        raise InputError(
            f"it expands too much: past {limits.FREE_EXPANSION_BYTES:,} bytes the limit is "
            f"{limits.MAX_EXPANSION} times the compressed size"
        )


def check_lines(count: int) -> None:
    if count > limits.MAX_ITEMS:
        raise InputError(f"it has too many lines: the limit is {limits.MAX_ITEMS:,}")


def _check_size(size: int) -> None:
    if size > limits.MAX_INPUT_BYTES:
        raise InputError(
            f"it is too large: the limit is {limits.MAX_INPUT_BYTES:,} bytes, after decompression"
        )
