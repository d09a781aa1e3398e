"""xlsx, xls and ods through python-calamine. A sheet becomes a table's text, one line a row."""

import io
import zipfile
import zlib
from functools import partial
from typing import Any

from fptas.model import limits
from fptas.model.errors import InputError, excerpt
from fptas.model.floats import float_text
from fptas.readers.cells.numbers import is_number
from fptas.readers.document import Document, tab_separated
from fptas.readers.files.contained import contained
from fptas.readers.files.source import check_expansion

_CONTENTS = {"xl/workbook.xml", "xl/workbook.bin", "content.xml"}
_LISTED = 8
_PROSE_CELLS = 10_000
_GAP = "(empty, or an error)"


def open_workbook(data: bytes, document: Document) -> None:
    size = _unpacked_size(data) if data.startswith(b"PK") else len(data)
    parse = partial(sheet_text, data, size, document.choices.sheet)
    name, document.text = contained(parse, "python_calamine", size)
    document.delimiter = "\t"
    document.notes.append(f"the sheet is {excerpt(name)}")


def _unpacked_size(data: bytes) -> int:
    try:
        with zipfile.ZipFile(io.BytesIO(data)) as archive:
            if _CONTENTS.isdisjoint(name.replace("\\", "/").lower() for name in archive.namelist()):
                raise InputError("this is a zip archive, and no workbook: unpack it first")
            size = sum(member.file_size for member in archive.infolist())
            check_expansion(size, len(data))
            if any(each.compress_type > zipfile.ZIP_DEFLATED for each in archive.infolist()):
                raise InputError("the workbook is damaged: a part is packed in an unknown way")
            # This holds each part to its declared size and checksum.
            if (part := archive.testzip()) is not None:
                raise InputError(f"the workbook is damaged, in its part {excerpt(part)}")
    except InputError:
        raise
    except (
        zipfile.BadZipFile,
        zlib.error,
        EOFError,
        OSError,
        RuntimeError,
        ValueError,
        OverflowError,
    ):
        raise InputError("the workbook or zip archive is damaged or truncated") from None
    return size


def sheet_text(data: bytes, size: int, wanted: str | None) -> tuple[str, str]:
    """The name and the text of the chosen sheet."""
    import python_calamine

    try:
        sheet = _chosen(python_calamine.CalamineWorkbook.from_filelike(io.BytesIO(data)), wanted)
        return sheet.name, _text(sheet, size, len(data))
    except (InputError, MemoryError):
        raise
    except Exception as error:  # its own errors, and Python's for a date out of range
        raise InputError(
            f"the workbook cannot be opened ({excerpt(error, 80)}): save the sheet as CSV"
        ) from None


def _chosen(book: Any, wanted: str | None) -> Any:
    from python_calamine import SheetTypeEnum, SheetVisibleEnum

    names: list[str] = book.sheet_names
    if wanted is None:
        visible = (
            book.get_sheet_by_index(index)
            for index, about in enumerate(book.sheets_metadata)
            if about.typ == SheetTypeEnum.WorkSheet and about.visible == SheetVisibleEnum.Visible
        )
        filled = (sheet for sheet in visible if sheet.height and not _is_prose(sheet))
        if (first := next(filled, None)) is None:
            raise InputError("no visible sheet holds a number")
        if next(filled, None) is None:
            return first
        cause = "several sheets hold numbers"
    else:
        found = [i for i, name in enumerate(names) if name == wanted]
        found = found or [
            i
            for i, name in enumerate(names)
            if name.strip().casefold() == wanted.strip().casefold()
        ]
        found = found or [i for i in range(len(names)) if str(i + 1) == wanted]
        if len(found) == 1:
            return book.get_sheet_by_index(found[0])
        cause = f"no sheet is called {excerpt(wanted)}"
    listed = ", ".join(f"{i} {excerpt(name)}" for i, name in enumerate(names[:_LISTED], 1))
    raise InputError(f"{cause}: choose with --sheet from {listed}" + ", …" * (len(names) > _LISTED))


def _is_prose(sheet: Any) -> bool:
    """Such as a sheet of notes beside the data."""
    if sheet.height * sheet.width > _PROSE_CELLS:
        return False
    return not any(is_number(str(cell)) for row in sheet.to_python() for cell in row)


def _text(sheet: Any, size: int, packed: int) -> str:
    """Rows and columns keep their numbers, however far from A1 the table starts."""
    if not sheet.height:
        raise InputError(f"the sheet {excerpt(sheet.name)} is empty")
    top, left = sheet.start
    if (cells := (top + sheet.height) * (left + sheet.width)) > (
        most := max(limits.FREE_CELLS, size)
    ):
        raise InputError(
            f"it expands too much: the sheet spans {cells:,} cells, and the limit is {most:,}"
        )
    text, started = io.StringIO(), False
    text.write("\n" * top)
    for row in sheet.to_python():
        # An error such as #N/A arrives as an empty cell. Alone in its row, it would be skipped.
        cells = [_GAP] if row == [""] and started else list(map(_cell, row))
        started = started or isinstance(row[0], int | float)
        text.write(tab_separated([""] * left + cells) + "\n")
        check_expansion(text.tell(), packed)
    return text.getvalue()


def _cell(value: object) -> str:
    """A number is written without a decimal mark, which is left to the cells that hold text."""
    if not isinstance(value, float):
        return str(value)
    if value.is_integer() and abs(value) < 2**53:
        return str(int(value))
    written, _, exponent = float_text(value).partition("e")
    whole, _, decimals = written.partition(".")
    if value.is_integer() and not exponent:
        return f"{written} (rounded: store it as text)"
    return f"{whole}{decimals}e{int(exponent or 0) - len(decimals)}"
