"""What python-calamine does not tell: which cells hold errors, unsaved formulas or show a unit.

xls goes through xlrd. The XML of xlsx and ods is searched here, as openpyxl and odfpy would load
the workbook twice more, at many times the cost of reading it.
"""

import io
import re
import zipfile
from collections.abc import Iterator
from itertools import product
from xml.etree.ElementTree import Element, fromstring, iterparse

from fptas.readers.cells.units import is_unit

PERCENTAGE = "% of 1"  # 0.3 shown as 30%, where the unit "%" is 30 shown so
ERROR = "is an error, such as #N/A"
UNSAVED = "is a formula with no saved value (a spreadsheet program saves one)"
PLACEHOLDER = "is a formula that was saved as 0 before it was ever calculated"

Mark = tuple[
    int, int, str
]  # the row counting from 1, the column from 0, and one of the above or a unit


def marks(data: bytes, sheet: str) -> Iterator[Mark]:
    if not data.startswith(b"PK"):
        return _xls(data, sheet)
    archive = zipfile.ZipFile(io.BytesIO(data))
    names = {name.replace("\\", "/").lower(): name for name in archive.namelist()}
    parts = {key: archive.read(name) for key, name in names.items() if "sheets/" not in key}
    if "xl/workbook.xml" not in parts:
        return _ods(parts.get("content.xml", b""), sheet)
    book = fromstring(parts["xl/workbook.xml"])
    link = next(
        _attributes(e)["id"] for e in book.iterfind(".//{*}sheet") if e.get("name") == sheet
    )
    links = fromstring(parts["xl/_rels/workbook.xml.rels"])
    path = next(e.attrib["Target"] for e in links if e.get("Id") == link).lower()
    xml = archive.read(names["xl/" + path.removeprefix("/").removeprefix("xl/")])
    is_stale = any(e.get("fullCalcOnLoad") in ("1", "true") for e in book.iterfind("{*}calcPr"))
    return _xlsx(xml, _units_of_styles(parts.get("xl/styles.xml", b"<none/>")), is_stale)


def _attributes(element: Element) -> dict[str, str]:
    return {name.rpartition("}")[2]: value for name, value in element.items()}


def _unit_in(code: str) -> str:
    """Of a number format such as 0.0%, 0" kg" or [$€-407] #,##0."""
    code = re.sub(r"[_*].|\[\$([^]-]*)[^]]*]|\[[^]]*]", r"\1", code.partition(";")[0])
    if "%" in re.sub(r'"[^"]*"|\\.', "", code):
        return PERCENTAGE
    text = re.sub(r'General|[-0#?.,()"\\\s]', "", code)
    return text if is_unit(text) and re.search("[0#]|General", code) else ""


def _units_of_styles(xml: bytes) -> dict[str, str]:
    styles = fromstring(xml)
    codes: dict[str | None, str] = {"9": "0%", "10": "0.00%"}  # built in
    for each in styles.iterfind("{*}numFmts/*"):
        codes[each.get("numFmtId")] = each.get("formatCode", "")
    used = (codes.get(style.get("numFmtId"), "") for style in styles.iterfind("{*}cellXfs/*"))
    return {str(index): unit for index, unit in enumerate(map(_unit_in, used)) if unit}


def _xlsx(xml: bytes, units: dict[str, str], is_stale: bool) -> Iterator[Mark]:
    if not (units or re.search(rb"""[<:]f[ />]|t=["']e["']""", xml)):
        return
    line = 0
    for _, row in iterparse(io.BytesIO(xml)):
        if not row.tag.endswith("}row"):
            continue
        line, column, prefix = int(row.get("r", line + 1)), -1, row.tag.removesuffix("row")
        for cell in row:
            letters = cell.get("r", "").rstrip("0123456789").upper()[::-1]
            column = (sum((ord(c) - 64) * 26**i for i, c in enumerate(letters)) or column + 2) - 1
            value, is_formula = cell.findtext(prefix + "v"), cell.find(prefix + "f") is not None
            if cell.get("t") == "e":
                yield line, column, ERROR
            elif is_formula and not value and cell.get("t") != "inlineStr":
                if value is None or cell.get("t") != "str":  # and else it gave the empty text
                    yield line, column, UNSAVED
            elif is_formula and value == "0" and is_stale:
                yield line, column, PLACEHOLDER
            if value and cell.get("s", "0") in units and cell.get("t", "n") == "n":
                yield line, column, units[cell.get("s", "0")]
        row.clear()


def _ods(xml: bytes, sheet: str) -> Iterator[Mark]:
    if not re.search(b"formula|error|percentage|currency", xml):
        return
    line, is_chosen = 1, False
    for event, element in iterparse(io.BytesIO(xml), ("start", "end")):
        if event == "start" and element.tag.endswith("}table"):
            is_chosen = _attributes(element).get("name") == sheet
        if event == "start" or not (is_chosen and element.tag.endswith("}table-row")):
            continue
        down, column = int(_attributes(element).get("number-rows-repeated", 1)), 0
        for cell in element:
            about = _attributes(cell)
            across = int(about.get("number-columns-repeated", 1))
            kinds = {kind for name, kind in cell.items() if name.endswith("}value-type")}
            mark = ERROR if "error" in kinds else PERCENTAGE if "percentage" in kinds else ""
            mark = mark or about.get("currency", "")
            if mark := mark or UNSAVED * ("formula" in about and not kinds and not len(cell)):
                cells = product(range(line, line + down), range(column, column + across))
                yield from ((*place, mark) for place in cells)
            column += across
        line += down
        element.clear()


def _xls(data: bytes, name: str) -> Iterator[Mark]:
    import xlrd

    book = xlrd.open_workbook(
        file_contents=data, formatting_info=True, on_demand=True, logfile=io.StringIO()
    )
    formats = (book.format_map.get(style.format_key) for style in book.xf_list)
    units = [_unit_in((each and each.format_str) or "") for each in formats]
    for line, row in enumerate(book.sheet_by_name(name).get_rows(), 1):
        for column, cell in enumerate(row):
            if cell.ctype == xlrd.XL_CELL_ERROR:
                yield line, column, ERROR
            elif cell.ctype == xlrd.XL_CELL_NUMBER and units[cell.xf_index]:
                yield line, column, units[cell.xf_index]
            elif cell.ctype == xlrd.XL_CELL_TEXT and not cell.value and len(row) == 1:
                yield line, column, UNSAVED  # as xlwt saves one; in a wider row, a gap shows
