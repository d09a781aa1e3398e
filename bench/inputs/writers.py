"""A list of weights in each format whose reader is timed."""

import bz2
import lzma
import zipfile
from collections.abc import Callable
from dataclasses import dataclass
from pathlib import Path

Weights = list[int]
_OOXML = "http://schemas.openxmlformats.org"
_ODF = "urn:oasis:names:tc:opendocument:xmlns"
_ODS_TYPE = "application/vnd.oasis.opendocument.spreadsheet"


def _rows(weights: Weights, row: str) -> str:
    return "".join(row.format(i=i, w=w) for i, w in enumerate(weights, 1))


def _csv(weights: Weights) -> str:
    return "name,weight\n" + _rows(weights, "item {i},{w}\n")


def _markdown(weights: Weights) -> str:
    return "| name | weight |\n|---|---|\n" + _rows(weights, "| item {i} | {w} |\n")


def _r_table(weights: Weights) -> str:
    return '"name" "weight"\n' + _rows(weights, '"{i}" "item {i}" {w}\n')


def _numpy(weights: Weights) -> str:
    lines = (" ".join(map(str, weights[at : at + 8])) for at in range(0, len(weights), 8))
    return "[" + "\n ".join(lines) + "]\n"


def _opb(weights: Weights) -> str:
    return f"models: count;\n{_rows(weights, '+{w} item{i} ')}<= {sum(weights) // 2};\n"


def _lp(weights: Weights) -> str:
    terms, names = _rows(weights, " + {w} x{i}\n"), _rows(weights, " x{i}\n")
    return f"max\n obj: x1\nst\n load:\n{terms} <= {sum(weights) // 2}\nbinary\n{names}end\n"


def _mps(weights: Weights) -> str:
    return (
        "NAME items\nROWS\n N obj\n L load\nCOLUMNS\n M1 'MARKER' 'INTORG'\n"
        + _rows(weights, " x{i} load {w}\n")
        + f" M2 'MARKER' 'INTEND'\nRHS\n rhs load {sum(weights) // 2}\nBOUNDS\n"
        + _rows(weights, " UP bnd x{i} 1\n")
        + "ENDATA\n"
    )


def _archive(path: Path, members: dict[str, str]) -> None:
    with zipfile.ZipFile(path, "w", zipfile.ZIP_DEFLATED) as archive:
        for name, text in members.items():
            archive.writestr(name, text, zipfile.ZIP_STORED if name == "mimetype" else None)


def _xlsx(path: Path, weights: Weights) -> None:
    main, kinds = f"{_OOXML}/spreadsheetml/2006/main", f"{_OOXML}/officeDocument/2006/relationships"

    def relation(kind: str, target: str) -> str:
        return (
            f'<Relationships xmlns="{_OOXML}/package/2006/relationships">'
            f'<Relationship Id="rId1" Type="{kinds}/{kind}" Target="{target}"/></Relationships>'
        )

    header = '<row r="1"><c r="A1" t="inlineStr"><is><t>weight</t></is></c></row>'
    rows = (f'<row r="{r}"><c r="A{r}"><v>{w}</v></c></row>' for r, w in enumerate(weights, 2))
    members = {
        "[Content_Types].xml": f'<Types xmlns="{_OOXML}/package/2006/content-types"/>',
        "_rels/.rels": relation("officeDocument", "xl/workbook.xml"),
        "xl/_rels/workbook.xml.rels": relation("worksheet", "worksheets/sheet1.xml"),
        "xl/workbook.xml": f'<workbook xmlns="{main}" xmlns:r="{kinds}"><sheets>'
        '<sheet name="items" sheetId="1" r:id="rId1"/></sheets></workbook>',
        "xl/worksheets/sheet1.xml": f'<worksheet xmlns="{main}"><sheetData>'
        f"{header}{''.join(rows)}</sheetData></worksheet>",
    }
    _archive(path, members)


def _ods(path: Path, weights: Weights) -> None:
    def row(attributes: str, text: str) -> str:
        cell = f"<table:table-cell {attributes}><text:p>{text}</text:p></table:table-cell>"
        return f"<table:table-row>{cell}</table:table-row>"

    spaces = " ".join(f'xmlns:{name}="{_ODF}:{name}:1.0"' for name in ("office", "table", "text"))
    members = {
        "mimetype": _ODS_TYPE,
        "META-INF/manifest.xml": f'<manifest:manifest xmlns:manifest="{_ODF}:manifest:1.0"/>',
        "content.xml": f"<office:document-content {spaces}><office:body><office:spreadsheet>"
        '<table:table table:name="items">'
        + row('office:value-type="string"', "weight")
        + _rows(weights, row('office:value-type="float" office:value="{w}"', "{w}"))
        + "</table:table></office:spreadsheet></office:body></office:document-content>",
    }
    _archive(path, members)


def _xls(path: Path, weights: Weights) -> None:
    import xlwt

    book = xlwt.Workbook()
    sheet = book.add_sheet("items")
    for row, value in enumerate(["weight", *weights]):
        sheet.write(row, 0, value)
    book.save(str(path))


def _text(
    make: Callable[[Weights], str], pack: Callable[[bytes], bytes] = bytes
) -> Callable[[Path, Weights], object]:
    return lambda path, weights: path.write_bytes(pack(make(weights).encode()))


@dataclass(frozen=True)
class Writer:
    suffix: str
    write: Callable[[Path, Weights], object]
    rows: int = 10**5  # of the larger of the two files timed
    needs: tuple[str, ...] = ()


WRITERS = {
    "csv": Writer("csv", _text(_csv), 10**6),
    "xlsx": Writer("xlsx", _xlsx),
    "ods": Writer("ods", _ods),
    "xls": Writer("xls", _xls, 60_000, ("xlwt",)),  # a sheet holds 65,536 rows
    "lp": Writer("lp", _text(_lp)),
    "mps": Writer("mps", _text(_mps)),
    "opb": Writer("opb", _text(_opb)),
    "xz": Writer("csv.xz", _text(_csv, lambda data: lzma.compress(data, preset=1))),
    "bz2": Writer("csv.bz2", _text(_csv, bz2.compress)),
    "markdown": Writer("md", _text(_markdown)),
    "r-table": Writer("txt", _text(_r_table)),
    "numpy": Writer("txt", _text(_numpy)),
}
