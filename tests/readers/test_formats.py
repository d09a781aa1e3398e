import argparse
import gzip
import io
import zipfile

import pytest

from fptas.model.errors import InputError
from fptas.readers import add_reader_arguments, read_from_arguments, read_problem
from tests.readers.samples import CAPACITY, SAMPLES, WEIGHTS, weights_of

SAVED = {
    "plain": str.encode,
    "bom": lambda text: text.encode("utf-8-sig"),
    "utf-16": lambda text: text.encode("utf-16"),
    "utf-16-le": lambda text: text.encode("utf-16-le"),
    "utf-16-be": lambda text: text.encode("utf-16-be"),
    "utf-32": lambda text: text.encode("utf-32"),
    "crlf": lambda text: "\r\n".join([*text.splitlines(), ""]),
    "cr": lambda text: "\r".join([*text.splitlines(), ""]),
    "double-spaced": lambda text: text.replace("\n", "\n\n"),
    "dos": lambda text: text + "\x1a",
    "fenced": lambda text: f"```text\n{text}```\n",
    "gzip": lambda text: gzip.compress(text.encode()),
}


@pytest.mark.parametrize("saved", SAVED)
@pytest.mark.parametrize("name", SAMPLES)
def test_every_format_is_detected_however_it_was_saved(read, name, saved):
    reading = read(SAVED[saved](SAMPLES[name]))
    assert (reading.format, weights_of(reading)) == (name, WEIGHTS)
    assert reading.problem.bounds.tolist() == [1] * 4
    assert reading.problem.capacity == (None if name in ("csv", "list") else CAPACITY)


@pytest.mark.parametrize("name", sorted(set(SAMPLES) - {"csv", "list"}))
def test_a_file_cut_anywhere_is_refused_or_still_says_the_same(read, name):
    text, refused = SAMPLES[name], 0
    for end in range(len(text)):
        try:
            reading = read(text[:end])
        except InputError:
            refused += 1
            continue
        assert reading.format == name, text[:end]
        if name == "pisinger" and reading.notes:  # published files may lack the last line end
            assert "no line end" in reading.notes[0]
        elif not text[end:].startswith("nonnegative"):  # without it, the file is still whole
            assert (weights_of(reading), reading.problem.capacity) == (WEIGHTS, CAPACITY)
    assert refused >= len(text) - 7


def test_a_latte_file_cut_in_its_only_row_is_not_pisinger(read):
    with pytest.raises(InputError, match="ambiguous"):
        read("1 6\n900 -122")


def test_format_accepts_a_last_line_without_an_end(read):
    assert weights_of(read(SAMPLES["kplib"].rstrip(), format="kplib")) == WEIGHTS


def test_one_of_several_instances_must_be_chosen(read):
    text = SAMPLES["pisinger-csv"] + "\n" + SAMPLES["pisinger-csv"].replace("2500", "99")
    assert [read(text, instance=k).problem.capacity for k in (1, 2)] == [2500, 99]
    for instance in (None, 3):
        with pytest.raises(InputError, match="2 instances: choose with --instance 1 to 2"):
            read(text, instance=instance)
    with pytest.raises(InputError, match="truncated"):
        read(text[:-6], instance=1)


@pytest.mark.parametrize(
    ("content", "options", "message"),
    [
        (SAMPLES["kplib"] + "5 6\n", {}, "line 9.*after the 4 items"),
        (SAMPLES["kplib"].replace("37", "3?"), {}, "line 7: '3\\?' is not a number"),
        (SAMPLES["kplib"], {"instance": 2}, "only one instance"),
        (SAMPLES["kplib"], {"instance": 0}, "--instance"),
        (SAMPLES["json"], {"column": "a"}, "only to the csv format"),
        (SAMPLES["json"], {"decimal": "comma"}, "only to the csv and list"),
        (SAMPLES["json"], {"format": "xml"}, "not one of kplib"),
        (SAMPLES["json"], {"encoding": "base64"}, "not a text encoding"),
        (b"weight\n1\n\xe9\n", {"encoding": "utf-8"}, "line 3.*not valid utf-8"),
        ("2 2\n5 -1\n0 1\n", {}, "--format pisinger .*--format latte"),
        (" \n", {}, "empty"),
        (bytes(range(256)), {}, "not a text file"),
        (gzip.compress(b"1\n2\n3\n", mtime=0)[:-3], {}, "gzip file is truncated"),
        (gzip.compress(b"1\n2\n3\n", mtime=0)[:-8] + bytes(8), {}, "gzip file is damaged"),
        ("c two clauses\np cnf 2 2\n1 2 0\n-1 0\n", {}, "DIMACS"),
        ("NAME a\nROWS\n N cost\n", {}, "MPS"),
    ],
)
def test_refusals_name_the_cause(read, content, options, message):
    with pytest.raises(InputError, match=message):
        read(content, **options)


def test_a_damaged_workbook_is_named(read):
    stream = io.BytesIO()
    with zipfile.ZipFile(stream, "w") as archive:
        archive.writestr("xl/workbook.xml", "<workbook/>")
    with pytest.raises(InputError, match=r"workbook.*save the sheet as CSV"):
        read(stream.getvalue())


@pytest.mark.parametrize("name", ["", "missing", "a\0b"])
def test_a_path_that_is_no_file(tmp_path, name):
    with pytest.raises(InputError, match=r"cannot read|not a file name"):
        read_problem(tmp_path / name)


def test_flags_and_standard_input(monkeypatch):
    parser = argparse.ArgumentParser()
    add_reader_arguments(parser)
    flags = parser.parse_args(
        ["--column", "2", "--bound-column", "n", "--decimal", "comma", "--encoding", "cp850"]
    )
    content = gzip.compress("n;größe\n3;1.234\n1;5\n".encode("cp850"))
    monkeypatch.setattr("sys.stdin", io.TextIOWrapper(io.BytesIO(content)))
    reading = read_from_arguments("-", flags)
    assert (weights_of(reading), reading.problem.bounds.tolist()) == ([1234, 5], [3, 1])
    assert reading.summary() == "csv, 2 items with bounds, no capacity"
    assert "größe" in reading.notes[0]


@pytest.mark.parametrize(
    ("fields", "summary"),
    [
        ('"capacity": 2.50', "capacity 2.5"),
        ('"capacity": "1/3", "sense": "gt"', "weight > 1/3"),
        ('"capacity": [-1, 1e5000]', "weight from -1 to 1e5000"),
    ],
)
def test_summary(read, fields, summary):
    assert read(f'{{"weights": [1], {fields}}}').summary() == f"json, 1 item, {summary}"
