"""Text from bytes, whatever the encoding and the line ends."""

import codecs
import re

from fptas.model.errors import InputError, excerpt
from fptas.readers.files.source import check_lines

_MARKS = (  # UTF-32 first: its little-endian mark starts with that of UTF-16
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
    (codecs.BOM_UTF8, "utf-8"),
)
_SAMPLE = 1 << 16
_OPENING_FENCE = re.compile(r"\s*+```\w*+ *+(?=\n)")
_INVISIBLE = "\ufeff\u200b\u200e\u200f\u2060"
_NOT_STRUCTURE = bytes(set(range(256)) - set(b'0123456789+-.,;"\t\r\n '))


def decode(data: bytes, encoding: str | None, notes: list[str]) -> tuple[str, str]:
    """The text, with LF line ends and no marks that an editor hides; and its encoding."""
    encoding = encoding or _marked_encoding(data)
    try:
        text = data.decode(encoding or "utf-8")
    except UnicodeDecodeError as error:
        if encoding:
            line = data[: error.start].decode("latin-1").count("\n") + 1
            raise InputError(
                f"line {line}: this is not valid {encoding} ({error.reason}): "
                "the file is damaged, or needs another --encoding"
            ) from None
        text, encoding = _legacy(data, notes)
    except (LookupError, ValueError):
        raise InputError(f"--encoding: {excerpt(encoding)} is not a text encoding") from None
    if "\0" in text:
        raise InputError("this is not a text file, or it needs another --encoding")
    for mark in _INVISIBLE:
        text = text.replace(mark, "")
    if "\r" in text:
        check_lines(text.count("\r"))
        text = text.replace("\r\n", "\n").replace("\r", "\n")
    check_lines(text.count("\n") + (not text.endswith("\n")))
    text = text.removesuffix("\x1a")  # the end-of-file mark of DOS
    return _without_fence(text), encoding or "utf-8"


def _without_fence(text: str) -> str:
    """Text pasted from Markdown, with its line numbers kept."""
    if (opening := _OPENING_FENCE.match(text)) and text.rstrip().endswith("\n```"):
        return "\n" * opening[0].count("\n") + text[opening.end() : text.rindex("```")]
    return text


def _marked_encoding(data: bytes) -> str | None:
    for mark, encoding in _MARKS:
        if data.startswith(mark):
            return encoding
    # Without a mark, UTF-16 shows in the zero bytes of its digits.
    even, odd = data[:_SAMPLE:2].count(0), data[1:_SAMPLE:2].count(0)
    if max(even, odd) > 4 * min(even, odd) + min(len(data), _SAMPLE) // 8:
        return "utf-16-be" if even > odd else "utf-16-le"
    return None


def _legacy(data: bytes, notes: list[str]) -> tuple[str, str]:
    """Code pages agree on digits and separators, so a wrong guess can only garble names."""
    encoding = "cp1252"
    sample = data[:_SAMPLE].rpartition(b"\n")[0] or data[:_SAMPLE]
    if re.search(rb"[\x80-\xff]{4}", sample):  # whole words outside ASCII: not Western
        from charset_normalizer import from_bytes

        if guess := from_bytes(sample).best():
            encoding = guess.encoding
    text = data.decode(encoding, "replace")
    if _structure(text.encode("ascii", "ignore")) != _structure(data):
        encoding, text = "cp1252", data.decode("cp1252", "replace")
    notes.append(f"the file is not UTF-8: read as {encoding} (--encoding overrides)")
    return text, encoding


def _structure(data: bytes) -> bytes:
    return data.translate(None, _NOT_STRUCTURE)
