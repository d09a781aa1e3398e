"""Write tables and models as other programs do, for the readers to read back."""

import io
import zipfile

import pandas as pd


def workbook(kind, **sheets):
    """Each sheet is a list of rows."""
    stream = io.BytesIO()
    if kind == "xls":
        import xlwt

        book = xlwt.Workbook()
        for name, rows in sheets.items():
            sheet = book.add_sheet(name)
            for down, row in enumerate(rows):
                for across, cell in enumerate(row):
                    sheet.write(down, across, cell)
        book.save(stream)
    else:
        with pd.ExcelWriter(stream, engine={"xlsx": "openpyxl", "ods": "odf"}[kind]) as writer:
            for name, rows in sheets.items():
                frame = pd.DataFrame(rows, dtype=object)
                frame.to_excel(writer, sheet_name=name, header=False, index=False)
    return stream.getvalue()


def styled(kind, rows, style="0%"):
    """One sheet, whose floats below 1 are shown in this style, and where #N/A is an error."""
    stream = io.BytesIO()
    cells = [(y, x, cell) for y, row in enumerate(rows) for x, cell in enumerate(row)]
    if kind == "xls":
        import xlwt

        book = xlwt.Workbook()
        sheet = book.add_sheet("a")
        for y, x, cell in cells:
            if cell == "#N/A":
                sheet.row(y).set_cell_error(x, 0x2A)
            else:
                sheet.write(
                    y, x, cell, xlwt.easyxf(num_format_str=style if _is_share(cell) else "0")
                )
        book.save(stream)
    elif kind == "xlsx":
        import openpyxl

        book = openpyxl.Workbook()
        for y, x, cell in cells:
            book.active.cell(y + 1, x + 1, cell).number_format = style if _is_share(cell) else "0"
        book.save(stream)
    else:
        body = "".join(
            f"<table:table-row>{''.join(map(_ods, row))}</table:table-row>" for row in rows
        )
        spaces = " ".join(f'xmlns:{n}="urn:{n}"' for n in ("office", "table", "text", "calcext"))
        with zipfile.ZipFile(stream, "w") as archive:
            archive.writestr("mimetype", "application/vnd.oasis.opendocument.spreadsheet")
            archive.writestr("META-INF/manifest.xml", "<manifest/>")
            archive.writestr(
                "content.xml",
                f"<office:document-content {spaces}><office:body><office:spreadsheet>"
                f'<table:table table:name="a">{body}</table:table>'
                "</office:spreadsheet></office:body></office:document-content>",
            )
    return stream.getvalue()


def _is_share(cell):
    return isinstance(cell, float) and cell < 1


def _ods(cell):
    """As LibreOffice writes it."""
    about = (
        f'office:value-type="{"percentage" if _is_share(cell) else "float"}" office:value="{cell}"'
    )
    if cell == "#N/A":
        about = 'office:value-type="string" office:string-value="" calcext:value-type="error"'
    elif str(cell).startswith("="):
        return f'<table:table-cell table:formula="of:{cell}"/>'
    elif isinstance(cell, str):
        about = 'office:value-type="string"'
    return f"<table:table-cell {about}><text:p>{cell}</text:p></table:table-cell>"


def lp(weights, bounds, sense, capacity):
    terms = " ".join(f"{weight:+} v{i}" for i, weight in enumerate(weights))
    limits = "".join(f" {low} <= v{i} <= {high}\n" for i, (low, high) in enumerate(bounds))
    names = " ".join(f"v{i}" for i in range(len(weights)))
    relation = {"le": "<=", "ge": ">=", "eq": "="}[sense]
    return (
        f"Maximize\n obj: v0\nSubject To\n c: {terms} {relation} {capacity}\n"
        f"Bounds\n{limits}General\n {names}\nEnd\n"
    )


def mps(weights, bounds, sense, capacity):
    columns = "".join(f" v{i} obj 1 c {weight}\n" for i, weight in enumerate(weights))
    limits = "".join(
        f" LO b v{i} {low}\n UP b v{i} {high}\n" for i, (low, high) in enumerate(bounds)
    )
    return (
        f"NAME t\nROWS\n N obj\n {sense[0].upper()} c\nCOLUMNS\n m 'MARKER' 'INTORG'\n{columns}"
        f" m 'MARKER' 'INTEND'\nRHS\n r c {capacity}\nBOUNDS\n{limits}ENDATA\n"
    )


def markdown(weights):
    rows = (f"| a\\|{i} | {weight} |\n" for i, weight in enumerate(weights))
    return "# Packing\n\n| item | weight |\n|:--|--:|\n" + "".join(rows)


def r_table(weights, separator="\t"):
    rows = (separator.join((f'"{i}"', str(weight), "9")) for i, weight in enumerate(weights, 1))
    return "\n".join([f'"weight"{separator}"value"', *rows, ""])
