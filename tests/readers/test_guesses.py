"""The rule for guesses: a name alone never changes a count, and each guess has a flag."""

import csv
import io
import json
import re
import shlex

import pytest
from hypothesis import assume, given, settings
from hypothesis import strategies as st

from fptas import InputError
from fptas.cli.main import main
from tests.readers.samples import table
from tests.released.corpus import answer, load

NAMES = [
    *("tent", "Max", "Budget", "Payload", "C", "W", "Total", "Sum", "Subtotal", "Totalt", "All"),
    *("Average", "Mean", "Capacity", "Majority", "Total Recall", "capacitor", "weight", "end"),
    *("3M", "7-Eleven", "M8", "Ward 3", "#1", "kg", "t", "min", "a;b", "x < 5", "size=S", "Él"),
]
HEADINGS = [
    *("floor", "min", "low", "unit", "units", "state", "must have", "required", "quantity"),
    *("bound", "lower bound", "copies", "weight class", "w", "probability", "notes", "mass", "id"),
]
TEXTS = [
    *("box", "bag", "MS", "PT", "S", "L", "yes", "no", "budget", "Q1", "A7", "LH400", "img12.png"),
    *("2021-03-01", "10:30", "3x4", "12 Main St", "high, or so", ""),
]
words = st.text("abcxyzÄß ", min_size=3, max_size=8).filter(str.strip)


@st.composite
def tables(draw):
    """The columns of a table, each a heading and its cells; and a way to write them."""
    weights = draw(st.lists(st.integers(1, 999), min_size=3, max_size=7))
    columns = [
        ["item", *(f"thing {letter}" for letter in "abcdefg"[: len(weights)])],
        [draw(st.sampled_from(["weight", "Weight (kg)", "wt", "cost", "votes"])), *weights],
    ]
    separator = draw(st.sampled_from(",;\t"))

    def written(columns):
        stream = io.StringIO()
        csv.writer(stream, delimiter=separator).writerows(zip(*columns, strict=True))
        return stream.getvalue()

    return columns, written


@settings(max_examples=400)
@given(tables(), st.sampled_from(HEADINGS) | words, st.integers(0, 2), st.data())
def test_an_unrelated_column_of_text_changes_nothing(read, drawn, heading, place, data):
    columns, written = drawn
    weights = columns[1][1:]
    cells = [data.draw(st.sampled_from(TEXTS) | words) for _ in weights]
    assume(any(cell[:1].isalpha() for cell in cells))
    reading = read(written([*columns[:place], [heading, *cells], *columns[place:]]))
    assert (reading.weights, reading.bounds) == (weights, [1] * len(weights))


@settings(max_examples=600)
@given(tables(), st.sampled_from(NAMES) | words, st.data())
def test_renaming_an_item_changes_nothing(read, drawn, name, data):
    """Unless its weight bears the name out. Then the user is asked, or told."""
    columns, written = drawn
    weights = columns[1][1:]
    at = data.draw(st.integers(0, len(weights) - 1))
    columns[0][at + 1] = name
    others = weights[:at] + weights[at + 1 :]
    is_sum = 200 * abs(weights[at] - sum(others)) <= sum(weights) + 800
    try:
        reading = read(written(columns))
    except InputError:
        assert re.search("(?i)total|sum|average|mean|capacity|majority|budget|payload", name)
        assert weights[at] >= min(others)
        reading = read(written(columns), keep=at + 2)
    if is_sum and reading.weights == others:
        assert re.search("(?i)total|sum|all", name)
        reading = read(written(columns), keep=at + 2)
    assert (reading.weights, reading.bounds) == (weights, [1] * len(weights))


@pytest.mark.parametrize("name", NAMES)
@pytest.mark.parametrize("at", range(4))
def test_no_name_refuses_the_lightest_item(read, name, at):
    rows = ["a,30", "b,50", "c,41"]
    rows.insert(at, f"{name},7")
    assert sorted(read(table("item,weight", *rows)).weights) == [7, 30, 41, 50]


DOUBTS = [
    table("item,weight,qty", "a,3,2", "b,5,1"),
    table("item,weight", "a,3", "b,5", "Budget,7"),
    table("item,weight", "a,3", "b,4", "Total,9"),
    table("item,weight", "a,3", "b,4", ",7", "c,1", "d,5", ",6"),
    table("item,weight", "a,3", "b,4", "Mellan,7", "c,1", "d,5", "Mellan,6"),
    table("item,weight", "a,3", '"b\nc",4', '"Total\n",9'),
    table("item,weight", "a,3", "# b,4", "c,5"),
    table("item,weight", "Shelter,", "a,3", "b,5"),
    table("item,mass,load", "a,3,4", "b,5,6"),
    table("item,Exposure,Risk weight", "a,3,0.5", "b,5,1"),
    table("item;weight", "a;1.250", "b;2.500"),
    table("0", "3", "5"),
]


@pytest.mark.parametrize("text", DOUBTS)
def test_a_refusal_names_flags_for_different_readings(tmp_path, text):
    entry = {"text": text, "flags": "--capacity 2000"}
    count, said = answer(entry, tmp_path)
    assert count is None
    ways = re.findall(r"--(?!capacity|quota)[a-z-]+ (?:'[^']+'|\S*[^\s,])", said)
    readings = set()
    for way in ways:
        path = str(tmp_path / "input")
        assert answer(entry, tmp_path, way)[0] is not None, way
        readings.add(json.dumps(account(path, *shlex.split(way), "--items", "9")["first_items"]))
    assert len(readings) > 1


def account(path, *flags):
    out = io.StringIO()
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr("sys.stdout", out)
        assert main(["read", path, "--json", *flags]) == 0
    return json.loads(out.getvalue())


@pytest.mark.usefixtures("uncontained")
def test_the_flags_that_read_prints_repeat_the_reading(tmp_path):
    path, repeated = str(tmp_path / "input"), 0
    for entry in load()[1]:
        if answer(entry, tmp_path)[0] is None:
            continue
        given = re.sub(r"--(capacity|between)[ =]\S+", "", entry["flags"])
        first = account(path, *shlex.split(given), "--items", "99")
        again = account(path, *shlex.split(first["flags"]), "--items", "99")
        for key in ("read", "first_items", "unit"):
            assert again[key] == first[key], (entry, first["flags"])
        assert not [note for note in again["notes"] if "--column" in note or "--decimal" in note]
        repeated += 1
    assert repeated > 400


def test_read_shows_what_was_understood(tmp_path, capsys):
    path = tmp_path / "input"
    path.write_text(table("Kit", "item;kg;copies;shop", "a;2,5;3;x", "b;1;inf;y", "Total;3,5;;"))
    assert main(["read", str(path), "--items", "1"]) == 0
    assert [" ".join(line.split()) for line in capsys.readouterr().out.splitlines()[:-1]] == [
        "read csv, 2 items with bounds, no capacity",
        *("encoding utf-8", "separator ;", "decimal comma", "header line 2"),
        *("column 1 item: name", "column 2 kg: weights", "column 3 copies: bounds"),
        *("column 4 shop: not used", "skipped line 1: a title", "skipped line 5: a total"),
        "item 1 a: weight 2.5, taken 0 to 3 times",
    ]
    found = account(str(path))
    assert (found["version"], found["header_line"], found["items"]) == (1, 2, 2)
    assert found["first_items"][1]["bound"] == "inf"
    assert "--skip 1,5" in found["flags"]


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"skip": "0"}, "--skip: '0' is not a line"),
        ({"skip": "3-2"}, "--skip: '3-2'"),
        ({"keep": "x"}, "--keep: 'x'"),
        ({"skip": 9}, "no line 9"),
        ({"separator": "ab"}, "cannot separate"),
        ({"blanks": "drop"}, "not one of skip, zero"),
        ({"probability_scale": 0}, "--probability-scale"),
    ],
)
def test_a_bad_option_is_named(read, options, message):
    with pytest.raises(InputError, match=message):
        read(table("item,weight", "a,3", "b,5"), **options)


def test_options_beat_the_guesses(read):
    text = table("item,weight", "a,3", "b,5", "Total,8")
    assert read(text, keep=4).weights == [3, 5, 8]
    assert read(text, skip=[2, "4-99"]).weights == [5]
    assert read(table("a:weight", "x,y:3", "z,w:5"), separator=":").weights == [3, 5]
    blanks = table("item,weight", "a,3", "b,", "c,n/a", "d,5")
    assert read(blanks, blanks="skip").weights == [3, 5]
    assert read(blanks, blanks="zero").weights == [3, 0, 0, 5]
