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
from fptas.readers.tables.sheet_marks import ERROR, PLACEHOLDER, UNSAVED, Mark, marks

_CONTENTS = {"xl/workbook.xml", "xl/workbook.bin", "content.xml"}
_LISTED = 8
_PROSE_CELLS = 10_000
_ROUNDED = "may have lost digits, as a workbook keeps only 15: store it as text"


def open_workbook(data: bytes, document: Document) -> None:
    size = _unpacked_size(data) if data.startswith(b"PK") else len(data)
    parse = partial(sheet_text, data, size, document.choices.sheet)
    name, document.text, found = contained(parse, "python_calamine", size)
    document.delimiter, document.found["sheet"] = "\t", name
    document.notes.append(f"the sheet is {excerpt(name)}")
    for line, column, mark in found:
        if mark not in (ERROR, UNSAVED, PLACEHOLDER, _ROUNDED):
            document.shown[line, column] = mark
        elif not (document.choices.as_saved and mark in (PLACEHOLDER, _ROUNDED)):
            document.unsure[line, column] = mark
    document.drop_skipped_lines()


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


def sheet_text(data: bytes, size: int, wanted: str | None) -> tuple[str, str, list[Mark]]:
    """The name, the text and the special cells of the chosen sheet."""
    import python_calamine

    try:
        sheet = _chosen(python_calamine.CalamineWorkbook.from_filelike(io.BytesIO(data)), wanted)
        text, found = _text(sheet, size, len(data))
        found += marks(data, sheet.name)
        # A row with nothing but errors or formulas must not look empty, nor fall off the end.
        lines = text.split("\n")[:-1]
        lines += [""] * (max((line for line, _, _ in found), default=0) - len(lines))
        for line, _, _ in found:
            lines[line - 1] = lines[line - 1] or '""'
        return sheet.name, "\n".join(lines) + "\n", found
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
            raise InputError(
                "no visible sheet holds a number, or a formula with a saved value: choose with "
                "--sheet, or save the workbook from a spreadsheet program"
            )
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


def _text(sheet: Any, size: int, packed: int) -> tuple[str, list[Mark]]:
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
    text, rounded = io.StringIO(), []
    text.write("\n" * top)
    for line, row in enumerate(sheet.to_python(), top + 1):
        text.write(tab_separated([""] * left + list(map(_cell, row))) + "\n")
        check_expansion(text.tell(), packed)
        for column, value in enumerate(row, left):
            if isinstance(value, float) and abs(value) >= 2**53:
                rounded.append((line, column, _ROUNDED))
    return text.getvalue(), rounded


def _cell(value: object) -> str:
    """A number is written without a decimal mark, which is left to the cells that hold text."""
    if not isinstance(value, float):
        return str(value)
    if value.is_integer() and abs(value) < 2**53:
        return str(int(value))
    written, _, exponent = float_text(value).partition("e")
    whole, _, decimals = written.partition(".")
    return f"{whole}{decimals}e{int(exponent or 0) - len(decimals)}"
