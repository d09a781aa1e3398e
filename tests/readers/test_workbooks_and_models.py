import bz2
import io
import lzma
import subprocess
import sys
import zipfile
from fractions import Fraction

import openpyxl
import pytest

import fptas
from fptas import InputError
from fptas.cli.main import main
from tests.readers import writers

ROWS = [["item", "weight"], ["a", 3], ["b", 5]]
MODEL = [3, 5], [(0, 1), (0, 2)], "le", 10
LP, MPS = writers.lp(*MODEL), writers.mps(*MODEL)


def test_through_the_child_process(read):
    assert read(writers.workbook("xlsx", a=ROWS)).weights == [3, 5]
    assert fptas.count(read(LP)).upper == 5
    with pytest.raises(InputError, match=r"cannot be opened|damaged"):
        read(writers.workbook("xls", a=ROWS)[:700])


@pytest.mark.usefixtures("uncontained")
def test_a_sheet_is_chosen(read):
    data = writers.workbook("xlsx", first=ROWS, Second=[["weight"], [7]])
    with pytest.raises(InputError, match="--sheet from 1 'first', 2 'Second'"):
        read(data)
    assert read(data, sheet="second").weights == read(data, sheet=2).weights == [7]
    with pytest.raises(InputError, match="no sheet is called 'third'"):
        read(data, sheet="third")
    assert read(writers.workbook("xlsx", notes=[["As of May 2024"]], a=ROWS)).weights == [3, 5]


@pytest.mark.usefixtures("uncontained")
@pytest.mark.parametrize("cell", ["=1+1", "#N/A", True, 2.0**60 + 2**10])
@pytest.mark.parametrize("label", [[], ["a"]])
def test_a_cell_without_a_sure_number_is_refused(read, cell, label):
    rows = [["item"] * len(label) + ["weight"], [*label, 3], [*label, cell], [*label, 5]]
    with pytest.raises(InputError, match="line 3"):
        read(writers.workbook("xlsx", a=rows))


@pytest.mark.usefixtures("uncontained")
@pytest.mark.parametrize(
    ("text", "cause"),
    [
        (LP.replace(" v0 v1\n", " v0\n"), "'v1' is continuous"),
        (LP.replace("Bounds", " d: v0 - v1 <= 1\nBounds"), "several different constraints"),
        (LP.replace("+3", "+9007199254740993"), "a double would change"),
        (LP.replace("+3", "+0.10000000000000000001"), "a double would change"),
        (LP.replace("+3", "+1e-13"), "HiGHS"),
        (LP.replace("+5 v1", "+5 v1 + 2"), "constant"),
        (LP.replace("End", "SOS\n s: S1:: v0:1 v1:2\nEnd"), "SOS"),
        (MPS.replace("c 10", "c 9007199254740993"), "a double would change"),
        (MPS.replace("c 5", "c 0x20000000000001"), "hexadecimal"),
        (MPS.replace(" m 'MARKER' 'INTORG'\n", "").replace(" m 'MARKER' 'INTEND'\n", ""), "contin"),
        (MPS.replace(" LO b v1 0\n UP b v1 2\n", ""), "--bounds 1 or --bounds inf"),
        (MPS.replace(" LO b v1 0", " SC b v1 2\n LI b v1 0"), "semi-continuous"),
        (MPS.replace("BOUNDS", "RANGES\n r d 1\nBOUNDS"), "RANGES names 'd'"),
        (LP.replace("End", "#whole\nEnd"), "comment"),
    ],
    ids=range(14),
)
def test_a_model_that_cannot_be_counted_as_written(read, text, cause):
    with pytest.raises(InputError, match=cause):
        read(text)


@pytest.mark.usefixtures("uncontained")
@pytest.mark.parametrize("at", [1, 2, 3])
@pytest.mark.parametrize(
    ("kind", "cell", "cause"),
    [
        *((kind, "#N/A", "an error") for kind in ("xlsx", "xls", "ods")),
        *((kind, "=1+1", "a formula") for kind in ("xlsx", "ods")),
    ],
)
@pytest.mark.parametrize("width", [1, 2])
def test_a_row_of_errors_or_formulas_is_not_empty(read, kind, cell, cause, at, width):
    rows = [row[-width:] for row in ROWS]
    rows.insert(at, [cell] * width)
    data = writers.styled(kind, rows)
    with pytest.raises(InputError, match=f"line {at + 1}: the weight is {cause}"):
        read(data)
    assert read(data, blanks="skip").weights == read(data, skip=at + 1).weights == [3, 5]
    assert sorted(read(data, blanks="zero").weights) == [0, 3, 5]


@pytest.mark.usefixtures("uncontained")
@pytest.mark.parametrize("kind", ["xlsx", "xls", "ods"])
def test_long_numbers_count_only_where_they_are_used(read, kind):
    data = writers.styled(kind, [["code", "weight"], [1e17, 3], ["#N/A", 5]])
    assert read(data).weights == [3, 5]
    data = writers.styled(kind, [["weight"], [1e17], [5]])
    with pytest.raises(InputError, match=r"line 2.*digits.*--as-saved"):
        read(data)
    assert read(data, as_saved=True).weights == [10**17, 5]


@pytest.mark.usefixtures("uncontained")
def test_a_formula_that_was_never_calculated_is_not_zero(read):
    data = edited("xlsx", b"<v>5</v>", b"<f>2+3</f><v>0</v>")  # as XlsxWriter saves it
    with pytest.raises(InputError, match=r"line 3.*formula"):
        read(data)
    assert read(data, as_saved=True).weights == [3, 0]
    assert read(edited("xlsx", b"<v>5</v>", b"<f>2+3</f><v>5</v>")).weights == [3, 5]


@pytest.mark.usefixtures("uncontained")
@pytest.mark.parametrize("kind", ["xlsx", "xls", "ods"])
def test_cells_shown_as_percentages(read, kind, tmp_path, capsys):
    rows = [["name", "weight", "PD %"], ["a", 0.25, 0.5], ["b", 0.5, 0.125]]
    reading = read(writers.styled(kind, rows), probabilities=True)
    assert (reading.weights, reading.probabilities) == ([0.25, 0.5], (0.5, 0.125))
    (path := tmp_path / "input").write_bytes(writers.styled(kind, rows))
    assert main(["banzhaf", str(path), "--quota", "50%"]) == 2
    assert "write 0.5 for that weight, or 0.375" in capsys.readouterr().err


@pytest.mark.usefixtures("uncontained")
def test_units_that_only_the_display_holds(read):
    book, stream = openpyxl.Workbook(), io.BytesIO()
    book.active.append(["weight"])
    for line, style in enumerate(['0" kg"', '0.0\\ "kg"', '0" g"'], 2):
        book.active.cell(line, 1, line).number_format = style
    book.save(stream)
    with pytest.raises(InputError, match=r"line 4.*mixed units 'kg' and 'g'"):
        read(stream.getvalue())
    assert read(stream.getvalue(), skip=4).unit == "kg"
    assert read(stream.getvalue(), as_saved=True).weights == [2, 3, 4]


@pytest.mark.usefixtures("uncontained")
def test_a_quoted_percent_sign_and_a_remark_beside_the_table(read):
    rows = [["name", "weight", "PD %", "", "", ""], ["a", 3, 0.5, "", "Limit:", 9], ["b", 5, 0.2]]
    data = writers.styled("xlsx", rows, '0.0"%"')
    assert read(data).weights == [3, 5]
    with pytest.raises(InputError, match="--probability-scale"):
        read(data, probabilities=True)


@pytest.mark.usefixtures("uncontained")
@pytest.mark.parametrize(
    "text",
    [
        LP.replace("General", "General Variables"),
        LP.replace("General", "Integer vars:"),
        "// a knapsack\n" + LP.replace("General\n", "General decision variables"),
        LP.replace("End", "# both are whole\nEnd"),
        LP.replace(" v0 v1\n", " v0 v1 // both are whole\n"),
        LP.replace("Bounds", " one: ONE_VAR_CONSTANT = 1.0\nBounds"),
        MPS.replace("UP b v1 2", "UI b v1 10000000000"),
    ],
    ids=range(7),
)
def test_a_model_keeps_its_count_in_other_spellings(read, text):
    assert fptas.count(read(text)).upper == 5


@pytest.mark.usefixtures("uncontained")
@pytest.mark.parametrize(
    ("sense", "limit", "width", "ends"),
    [
        ("le", "3.3", "1.1", ("2.2", "3.3")),
        ("le", "3.3", "-1.1", ("2.2", "3.3")),
        ("ge", "1e17", "5", ("1e17", 10**17 + 5)),
        ("eq", "3.3", "1.1", ("3.3", "4.4")),
        ("eq", "3.3", "-1.1", ("2.2", "3.3")),
    ],
)
def test_ranges_are_exact(read, sense, limit, width, ends):
    text = writers.mps(["0.1", "0.7"], [(0, 1), (0, 2)], sense, limit)
    reading = read(text.replace("BOUNDS", f"RANGES\n r c {width}\nBOUNDS"))
    assert reading.capacity == tuple(map(Fraction, ends))


def test_opb_without_a_constraint(read):
    assert fptas.count(read("* #variable= 3 #constraint= 0\n")).upper == 8
    with pytest.raises(InputError, match="--format opb"):
        read("max: +1 a +2 b;\n")
    assert fptas.count(read("max: +1 a +2 b;\n", format="opb")).upper == 4


def edited(kind, old, new):
    stream = io.BytesIO()
    with (
        zipfile.ZipFile(io.BytesIO(writers.workbook(kind, a=ROWS))) as source,
        zipfile.ZipFile(stream, "w", zipfile.ZIP_DEFLATED, compresslevel=1) as target,
    ):
        parts = {name: source.read(name) for name in source.namelist()}
        assert any(old in part for part in parts.values())
        for name, part in parts.items():
            target.writestr(name, part.replace(old, new))
    return stream.getvalue()


_CAPPED = """
import resource, sys, fptas, psutil
read = fptas.read
cap = psutil.Process().memory_info().vms + 2**30
resource.setrlimit(resource.RLIMIT_AS, (cap, resource.getrlimit(resource.RLIMIT_AS)[1]))
for path in sys.argv[1:]:
    try:
        read(path)
    except fptas.InputError as error:
        print(error)
"""


@pytest.mark.skipif(sys.platform != "linux", reason="needs a limit on the address space")
def test_small_files_that_expand_hugely_are_refused_under_a_memory_cap(tmp_path):
    row = b"<table:table-row"
    bombs = {
        "xz": lzma.compress(b"0" * 2**22, preset=0) * 4000,
        "bzip2": bz2.compress(b"0" * 2**22) * 4000,
        "far cell": edited("xlsx", b'r="B3"', b'r="XFD1048576"'),
        "repeated rows": edited("ods", row, row + b' table:number-rows-repeated="999999999"'),
        "long part": edited("xlsx", b"<sheetData>", b"<sheetData>" + b" " * (2**27 + 1)),
    }
    for name, data in bombs.items():
        assert len(data) < 2**22
        (tmp_path / name).write_bytes(data)
    command = [sys.executable, "-c", _CAPPED, *(tmp_path / name for name in bombs)]
    lines = subprocess.run(command, capture_output=True, text=True, check=True).stdout.splitlines()
    assert len(lines) == len(bombs)
    for line in lines:
        assert "expands too much" in line or "Cell limit exceeded" in line
