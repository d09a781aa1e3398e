"""Ordinary files that invite a wrong reading: each is read right, or refused by name."""

import json
import re
import shlex
from fractions import Fraction

import pytest

import fptas
from fptas import InputError
from fptas.cli.main import main
from tests.readers.samples import table, weights_of


@pytest.mark.parametrize("spelling", ["$#", "# €", "USD #", "R$ #", "#kg", "# lbs.", "# %"])
def test_a_unit_does_not_hide_the_weights(read, spelling):
    rows = (f"{100 + 3 * w};{spelling.replace('#', str(w))}" for w in (3, 5, 7))
    text = table("id;cost", *rows)
    with pytest.raises(InputError, match="--column"):
        read(text)
    assert weights_of(read(text, column="cost")) == [3, 5, 7]


@pytest.mark.parametrize(
    ("text", "options"),
    [
        (table("Nummer,cost", "101,3 oz t", "104,5 oz t"), {}),
        (table("amount,position", "Ksh 3,101", "Ksh 5,104"), {}),
        (table("cost,#", "Ksh 3,101", "Ksh 4,104"), {}),
        (table("box,H,W,kg", "a,9,40,3", "b,9,50,5"), {}),
        (table("box,net weight,gross weight", "a,3,4", "b,5,6"), {}),
        (table("box,qty,total", "a,2,6", "b,3,15"), {"bound_column": "qty"}),
        (table("box,each,copies,weight", "a,1.5,2,3", "b,5,3,15"), {}),
    ],
)
def test_a_doubtful_column_is_asked_for(read, text, options):
    with pytest.raises(InputError, match="--column"):
        read(text, **options)


@pytest.mark.parametrize(
    "text",
    [
        table("name,invoice", "a,3", "b,5"),
        table("name,profit", "a,3", "b,5"),
        table("box,W,H", "a,3,40", "b,5,50"),
        table("box,W,load", "a,3,ca 4", "b,5,ca 6"),
        table("box,weight,unit weight", "a,3,1", "b,5,5"),
        table("box,each,line weight", "a,1,3", "b,5,5"),
    ],
)
def test_a_name_alone_gives_a_warning(read, text):
    reading = read(text)
    assert reading.weights == [3, 5]
    assert any("--column" in note for note in reading.notes)


@pytest.mark.parametrize(
    "text",
    [
        table("thing,mass", "box 1,3", "box 2,5"),
        table("thing,mass", "A7,3", "B3,5"),
        table("w,v", "3,40", "5,50"),
        table("weight,min price,low,country", "3,1,7.5,GB", "5,0,8.5,DE"),
        table("from,to,weight", "0,1,3", "1,2,5"),
        table("item,weight,size", "a,3,S", "b,5,L"),
        table("item,class,weight", "a,Budget,3", "b,Budget,5"),
        table("item,weight", "Budget tent,3", "pegs,5"),
        table("item,weight", "IT budget,3", "HR budget,5"),
        table("item,weight", "kg,3", "lb,5"),
        table("item,weight,billing", "a,3,hour", "b,5,day"),
        table("item,weight,volume unit", "a,3,l", "b,5,ml"),
        table("item,weight,price,currency", "a,3,9,USD", "b,5,7,EUR"),
        table("item,weight,note", "tent,3,new", "pegs,5,"),
    ],
)
def test_a_plain_table_raises_no_question(read, text):
    reading = read(text)
    assert (reading.weights, reading.bounds) == ([3, 5], [1, 1])


@pytest.mark.parametrize(
    "names",
    ["lb,ub", "lower,upper", "lower_bound,bound", "min_copies,copies", "lowerBound,upperBound"],
)
def test_lower_bounds_are_read(read, names):
    reading = read(table(f"weight,{names}", "3,1,2", "5,0,3"))
    assert reading.bounds == [(1, 2), (0, 3)]
    assert fptas.count(reading, 10).upper == 3


@pytest.mark.parametrize(
    "names",
    [
        *("min,max", "Min Qty,Max Qty", "l,u", "lo,hi", "low,high", "floor,ceiling", "xmin,xmax"),
        *("at least,at most", "LB,bound", "MOQ,copies", "minimum purchase,ub", "lower bnd,bound"),
    ],
)
def test_possible_lower_bounds_are_pointed_out(read, names):
    text = table(f"weight,{names}", "3,1,2", "5,0,3")
    low, high = names.split(",")
    reading = read(text, bound_column=high)
    assert reading.bounds == [(1, 2), (0, 3)] or any("--lower-column" in n for n in reading.notes)
    assert read(text, lower_column=low, bound_column=high).bounds == [(1, 2), (0, 3)]
    assert read(text, lower_column="none", bound_column=high).bounds == [2, 3]


@pytest.mark.parametrize(("yes", "no"), [("yes", "no"), ("TRUE", "FALSE"), ("1", "0")])
def test_required_items(read, yes, no):
    text = table("weight,required", f"3,{yes}", f"5,{no}")
    assert any("--lower-column required" in note for note in read(text).notes)
    with pytest.raises(InputError, match="--bounds 1"):
        read(text, lower_column="required")
    assert read(text, lower_column="required", bounds=1).bounds == [(1, 1), (0, 1)]


@pytest.mark.parametrize(
    ("name", "first", "second"),
    [
        *(("UoM", "g", "kg"), ("Einheit", "t", "kg"), ("x", "KG", "LB"), ("in", "GB", "MB")),
        *(("currency", "USD", "EUR"), ("measure", "stone", "kg")),
        *(("Einheit", "Kilogramm", "Gramm"), ("U/M", "LB", "OZ"), ("misura", "Kg", "G")),
    ],
)
def test_mixed_units(read, name, first, second):
    text = table(f"weight,item,{name}", f"3,a,{first}", f"5,b,{second}")
    with pytest.raises(InputError, match=r"line 3.*mixes the units"):
        read(text)
    assert read(text, unit_column="none").weights == [3, 5]
    assert read(text.replace(second, first)).weights == [3, 5]


@pytest.mark.parametrize("cells", [("300 g", "5 kg"), ("$3", "€5"), ("30%", "0.5")])
def test_mixed_units_within_the_cells(read, cells):
    with pytest.raises(InputError, match=r"line 3.*unit"):
        read(table("weight", *cells))


@pytest.mark.parametrize("name", ["probability", "Prob.", "chance (%)", "default PD"])
def test_a_probability_column_is_pointed_out(read, name):
    text = table(f"weight,{name}", "3,50%", "5,20%")
    assert any("fptas probability" in note for note in read(text).notes)
    assert read(text, probabilities=True).probabilities == (Fraction(1, 2), Fraction(1, 5))


@pytest.mark.parametrize(
    "row",
    [
        *("Capacity,,10", "BUDGET:,,10", "Max weight,,10", "Weight limit (kg),,10", "Cap,,10"),
        *("Monthly budget,,10", "Capacity of the truck,,10", "Knapsack size,,10", "RHS,,10"),
        *("maxweight,,10", "Kapazität,,10", "Truck capacity,,10\nc,x,7"),
    ],
)
def test_a_capacity_is_no_item(read, row):
    with pytest.raises(InputError, match=r"line 4.*--capacity"):
        read(table("item,kind,weight", "a,x,3", "b,x,5", row))


@pytest.mark.parametrize("text", ["0\n3\n5\n", '"0"\n3\n5\n', "0\r\n3.0\r\n5.0\r\n"])
def test_the_header_that_pandas_writes(read, text):
    with pytest.raises(InputError, match="--header"):
        read(text)
    assert read(text, header=True).weights == [3, 5]
    assert read(text, header=False).weights == [0, 3, 5]


@pytest.mark.parametrize(
    "line", ["* p show 1 2 0 ;", "*p show x1;", "* ind 1 0", "* c ind 1 0;", "preserved: x1;"]
)
@pytest.mark.parametrize("layout", ["{}\n+3 x1 +5 x2 >= 3;", "+3 x1 +5 x2 >= 3; {}"])
def test_a_projection_is_refused(read, line, layout):
    with pytest.raises(InputError, match="projection"):
        read(table("* #variable= 2 #constraint= 1", layout.format(line)))


@pytest.mark.parametrize(
    "text",
    [
        "max: 3 x + 2 y;\n3 x + 5 y <= 10;\n",
        "min: 3x1 + 2x2;\n3 x1 + 5 x2 >= 4;\n",
        "min: +3 x +2 y;\n3x + 5y >= 4;\n",
        "max: +3 x +2 y;\nc1: +3 x +5 y <= 10;\n",
        "MAX: +3 x;\n+3 x +5 y <= 10;\n",
        "/* Objective function */\nmax: +3 x;\n+3 x +5 y <= 10;\n",
        "+3 x +5 y <= 10;\nint x,y;\n",
        "3x + 5y <= 10;\n",
    ],
)
def test_lp_solve_is_not_opb(read, text):
    with pytest.raises(InputError, match="lp_solve"):
        read(text)


@pytest.mark.parametrize("text", ["3\n3 1 0\n10 20 30\n1 2 3\n5\n", "1\n3 2 0\n9 8 7\n1 2 3\n"])
def test_or_library_is_not_jooken(read, text):
    with pytest.raises(InputError, match="OR-Library"):
        read(text)


GERMAN = table("item;weight", "a;1.200,5", "b;950", "c;300")
NEGATED = table("* #variable= 3 #constraint= 1", "+3 x1 +5 ~x2 +7 ~x3 <= 4;")
PLAIN = table("weight", "3", "5", "12")
SHARES = table("weight", "30%", "50%", "10%")


@pytest.mark.parametrize(
    ("text", "flags", "expected"),
    [
        (GERMAN, "--capacity 2.000", 6),
        (GERMAN, "--capacity 3.000", 8),
        (GERMAN, "--capacity 950.500", 3),
        (GERMAN, "--capacity 1.250,0", 5),
        (GERMAN, "--between '300,5; 1.250'", 3),
        (GERMAN, "--between '300,5, 1.250'", 3),
        (NEGATED, "--capacity 4", 2),
        (NEGATED, "--capacity 8", 5),
        (NEGATED, "--between 5,8", 3),
        (NEGATED, "--sense gt", 6),
        (NEGATED, "--capacity 50%", "negated"),
        (PLAIN, "--capacity 40%", 4),
        (PLAIN, "--between 25%,60%", 3),
        (PLAIN, "--capacity 6 --bounds 2", 4),
        (PLAIN, "--capacity 9 --bounds inf", 6),
        (PLAIN, "--capacity 50% --bounds inf", "bounded"),
        (PLAIN, "--capacity 1,000", "ambiguous"),
        (PLAIN, "--capacity 5kg", "unit"),
        (SHARES, "--capacity 50", 5),
        (SHARES, "--capacity 50%", "ambiguous"),
        (table("weight", "3 kg", "5 kg"), "--capacity 4kg", 2),
        (table("weight", "3 kg", "5 kg"), "--capacity 4000g", "unit"),
        (None, "--weights 3,5,12 --bounds 2 --capacity 6", 4),
        (None, "--weights '1,5;2' --decimal comma --capacity 1,5", 2),
        (None, "--weights 1,5,2 --decimal comma --capacity 2", "put ;"),
    ],
)
def test_flags_are_read_as_the_file_is(tmp_path, capsys, text, flags, expected):
    path = tmp_path / "input"
    path.write_text(text or "", "utf-8")
    code = main(["count", *([str(path)] if text else []), "--json", *shlex.split(flags)])
    out, err = capsys.readouterr()
    if isinstance(expected, str):
        assert code == 2
        assert re.search(expected, err)
    else:
        assert json.loads(out)["upper"] == str(expected)


def test_a_long_line_does_not_hide_the_format(read):
    loose = " + ".join(f"3 y{index}" for index in range(1, 2000))
    with pytest.raises(InputError, match="lp_solve"):
        read(f"max: {loose};\n{loose} <= 10;\n")
    strict = " ".join(f"+3 item_{index}" for index in range(2000))
    assert read(f"{strict} <= 10;\n").weights == [3] * 2000


def test_row_numbers_beside_an_empty_last_column(read):
    text = table('"weight"\t"note"', '"1"\t3\t', '"2"\t5\t')
    assert read(text).weights == [3, 5]
    with pytest.raises(InputError, match="row numbers"):
        read(text.replace('"', ""))
    assert read(table("id,weight", "1,3,", "2,5,")).weights == [3, 5]
