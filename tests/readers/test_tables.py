"""Tables and lists as people save them: the right value, or a message with the cause and line."""

import csv
import io
import re
from fractions import Fraction

import pytest
from hypothesis import given
from hypothesis import strategies as st

from fptas.model.errors import InputError
from tests.readers.samples import weights_of

EXPECTED = [Fraction("1250.5"), 12, -3]


@pytest.mark.parametrize(
    "content",
    [
        "name,weight\na,1250.5\nb,12\nc,-3",
        " NAME , Weight \n a , 1250.5 \n b , 12 \n c , -3 \n",
        '"name" , "weight"\n"a, ""x""" , "1,250.50"\n"b\nb" , "12"\n"c" , "-3"\n',
        "name\tWeight (kg)\nbig box\t1 250,5\nb\t12\nc\t−3\n",
        "name;netWeight\na;1.250,5\nb;12,00\nc;-3\n",
        "name|weight\na|1'250.5\nb|１２\nc|-3\n",
        "name   weight\na   1.2505e3\nb   +12\nc   -6/2\n",
        "sep=;\nname;weight\na;1250,5\nb;12\nc;-3\n",
        "Weights,,\n\nExported,2024\nname,weight,,\na,1250.5,,\n,,,\nb,12,,check\n\nc,-3,,\n",
        "2024\nname,weight\na,1250.5,\nb,12,\nc,-3,\n",
        'name,weight\na,"$1,250.50"\nb,$12\nc,-$3\n',
        "name,weight\n#1,1250.5\n# a comment\nweight,12\nTotal Recall,-3\n",
        "profit,w\n7,1250.5\n8,12\n9,-3\n",
        "name,difference\na,1250.5\nheavy weight,12\nc,-3\n",
        "id,difference\n1,1250.5\n2,12\n3,-3\n",
        "name,2024\na,1250.5\nb,12\nc,-3\n",
        ",0\n0,1250.5\n1,12\n2,-3\n",
        "weight\n1\u202f250,5\n12\n-3\n",
        "My trial\n\nchange\n1250.5\n12\n-3\n",
        "name,weight\na,1250.5\nb,12\nc,-3\nTotal,1259.5\n",
        "name,weight\na,1250.5\nb,12\nc,-3\n,\nTotal weight (kg):,1259.5\n\n",
        "name,weight,profit\na,1250.5,1\nb,12,1\nc,-3,1\nTOTAL,,3\n",
        "name,weight,bound\na,1250.5,1\nb,12,1\nc,-3,1\nSum,1259.5,\n",
        "Größe;Gewicht\nà;1\xa0250,5\nb;12\nc;-3\nSumme;1259,5\n".encode("cp1252"),
        "Название;Вес\nБольшая палатка;1250,5\nВерёвка;12\nВоздушный шар;-3\n".encode("cp1251"),
        "品名,重量\n大きなテント,1250.5\nロープ,12\n風船,-3\n".encode("shift_jis"),
        "1250.5 12 -3",
        "1250.5, 12, -3,\n",
        "1250.5,12,-3\n",
        "1250,5;12;-3\n",
        "1250,5\n12\n-3\n",
        '"1,250.5"\n"12"\n"-3"\n',
        "# weights\n  1250.5\n\n\t12\n-3\n",
    ],
)
def test_same_weights(read, content):
    assert weights_of(read(content)) == EXPECTED


@pytest.mark.parametrize(
    ("content", "flag", "options", "weights"),
    [
        ('weight\n"1,250"\n12\n', "line 2.*--decimal", {"decimal": "point"}, [1250, 12]),
        ("a;weight\nx;1.250\n", "line 2.*--decimal", {"decimal": "comma"}, [1250]),
        ("7\n8\n9\n1.250\n", "line 4.*--decimal", {"decimal": "point"}, [7, 8, 9, 1.25]),
        ("1,5\n2,25\n", "line 1.*--decimal", {"decimal": "comma"}, [1.5, 2.25]),
        ("1,5\n2,25\n", "--column", {"column": 2}, [5, 25]),
        ("1,5\n2,25\n", "--format list", {"format": "list"}, [1, 5, 2, 25]),
        ("Weight, kg\n1,5\n2\n3,5\n", "line 2.*--decimal", {"decimal": "comma"}, [1.5, 2, 3.5]),
        ("size\n1,5\n2,5\n", "line 2.*--decimal", {"decimal": "comma"}, [1.5, 2.5]),
        ("net weight\n1 500\n2 700\n", "--decimal", {"decimal": "point"}, [1500, 2700]),
        ("id weight\n1 500\n2 700\n", "--column", {"column": "weight"}, [500, 700]),
        ("5\n7\n1 234\n9\n", "--decimal", {"decimal": "point"}, [5, 7, 1234, 9]),
        ("1,5 2,5", "--decimal", {"decimal": "comma"}, [1.5, 2.5]),
        ("1 2 3\n4 5\n", "--format list", {"format": "list"}, [1, 2, 3, 4, 5]),
        ("3\n5\n", "--format list", {"format": "list"}, [3, 5]),
        ("3\t5\n4\t6\n", "--column", {"column": "2"}, [5, 6]),
        ("a,1\nb,2\n", "no header.*--column", {"column": "2"}, [1, 2]),
        ("value,size\n1,2\n", "--column", {"column": " SIZE"}, [2]),
        ("name,mass,value\na,,3\n", "--column", {"column": "value"}, [3]),
        ("about 12\n3\n5\n", "line 1.*--column 1", {"column": 1}, [3, 5]),
        ("weight,Weight\n1,2\n", "--column weight .*--column Weight", {"column": "Weight"}, [2]),
        ("weight,qty\n5,2\n", "--bound-column", {"bound_column": "none"}, [5]),
    ],
)
def test_ambiguity_asks_for_a_flag_that_settles_it(read, content, flag, options, weights):
    with pytest.raises(InputError, match=flag):
        read(content)
    assert weights_of(read(content, **options)) == weights


@pytest.mark.parametrize(
    ("content", "message"),
    [
        ("name,weight\na,1\nb,\nc,2\n", "line 3: the weight is empty"),
        ("name,weight\na,\nb,2\n", "line 2: the weight is empty"),
        ("a,\nb,2\n", "line 1: the weight is empty"),
        ('weight\n1\n""\n2\n', "line 3: the weight is empty"),
        ("1,,2,3", "item 2: the weight is empty"),
        ("weight,bound\n1,\n", "line 2: the bound is empty"),
        ("weight,bound\n1,2\n1,2.5\n", "line 3, bound.*whole number"),
        ("weight\nabc\n1\n", "line 2: 'abc' is not a number"),
        ("N/A\n1\n2\n", "line 1: 'N/A'"),
        ("1O\n1\n2\n", "line 1: '1O'"),
        ("1\n2\n#DIV/0!\n4\n", "line 3: '#DIV/0!'"),
        ("weight\n10²\n", "line 2.*not a number"),
        ("a;weight\nx;1,5\ny;2.5\n", "line 3.*decimal comma"),
        ("a,weight\nx,$1\ny,€2\n", "line 3.*mixes"),
        ("1,000,2,000", "thousands separator"),
        ("name,weight\na,1,234\nb,5\n", "line 2 has more cells"),
        ("name,weight,,\na,1,234,\n", "line 2 has more cells"),
        ("name,weight,note\na,1,234,\nb,5,\n", "line 2 has more cells"),
        ("name,weight,profit\na,1,2\nb,3", "line 3.*truncated"),
        ('name,weight\n"a,1\nb,2\nc,3\n', "line 2.*quote"),
        ("name,weight\na,1\n# b,2\n", "line 3.*--skip 3 for a comment"),
        ("size\n3\n4\nweight\n5\n", "line 2.*a title"),
        ("name,size\na,x\nb,5\n", "line 1.*a title"),
        ("name,weight\na,3\nb,4\nTotal,9\n", "line 4.*--skip 4 for a total"),
        ("name,weight\na,300\nb,400\nTotal (kg),705\n", "line 4.*--skip 4 for a total"),
        ("name,weight\na,3\nTotal,3\nb,4\n", "line 3.*--skip 3 for a total"),
        ("name,weight\na,3\nCapacity,10\n", "line 3.*--capacity"),
        ("name,weight,bound\na,3,1\nTotal Recall,10,\n", "line 3"),
        ("id,weight\n1,3\n2,4\n,7\n", "line 4.*--skip 4 for a total"),
        ("name,weight\n", "no items"),
    ],
)
def test_refusals_name_the_cause_and_line(read, content, message):
    with pytest.raises(InputError, match=message):
        read(content)


@pytest.mark.parametrize(
    ("content", "weights", "note"),
    [
        ("3\n4\n5\n12\n", [3, 4, 5, 12], "equals the sum"),
        ("name,weight\na,3\nTotal Energies,4\nb,9\n", [3, 4, 9], "line 3.*read as an item"),
        ("weight\n3\n\n4\n", [3, 4], "1 line without an item"),
        ("weight\n1.125\n2.250\n", [1.125, 2.25], "read as 1.125, with a decimal point"),
        ('weight\n"12,34,567"\n', [1234567], "mark is a point"),
    ],
)
def test_interpretations_are_noted(read, content, weights, note):
    reading = read(content)
    assert weights_of(reading) == weights
    assert any(re.search(note, each) for each in reading.notes)


def test_bounds(read):
    reading = read(f"Upper Bound,weight\n0,1\ninf,2\n{10**30},3\n")
    assert reading.problem.bounds.tolist() == [0, -1, 10**30]


@given(
    cents=st.lists(st.integers(-(10**24), 10**24), min_size=1, max_size=6),
    delimiter=st.sampled_from(",;\t|"),
    marks=st.sampled_from([".", ",", ".,", ",.", ", ", ".'", ",\xa0"]),
    title=st.sampled_from(["", "Parcels\n", "Weights, 2024 export\n\n"]),
    order=st.permutations(range(3)),
)
def test_any_locale_gives_the_same_values(read, cents, delimiter, marks, title, order):
    table = [("name", "weight", "profit")]
    for value in cents:
        whole = f"{abs(value) // 100:,}".replace(",", marks[1:])
        table.append(("a b", f"{'-' * (value < 0)}{whole}{marks[0]}{abs(value) % 100:02}", "7"))
    stream = io.StringIO()
    csv.writer(stream, delimiter=delimiter).writerows([row[i] for i in order] for row in table)
    assert weights_of(read(title + stream.getvalue())) == [Fraction(c, 100) for c in cents]
