"""Write, then read back; and damage what was written."""

import bz2
import io
import lzma
import operator
import random
import zipfile
from contextlib import suppress
from decimal import Decimal
from fractions import Fraction
from itertools import product

import numpy as np
import pandas as pd
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import fptas
from fptas import InputError
from fptas.readers import instance_json
from tests.readers import writers
from tests.readers.test_damage import PIECES, check

pytestmark = pytest.mark.usefixtures("uncontained")

RELATIONS = {"<=": "le", ">=": "ge", "=": "eq", "<": "lt", ">": "gt", "!=": "ne"}
integers = st.lists(st.integers(-(10**12), 10**12), min_size=3, max_size=30)
cents = st.integers(-(10**5), 10**5).map(lambda value: Decimal(value).scaleb(-2))
ranges = st.tuples(st.integers(-2, 2), st.integers(0, 2)).map(lambda pair: (pair[0], sum(pair)))

TEXTS = {
    "markdown": writers.markdown,
    "R with tabs": writers.r_table,
    "R with spaces": lambda weights: writers.r_table(weights, " "),
    "pandas' index": lambda weights: pd.Series(weights).to_csv(),
    "pandas' named index": lambda weights: pd.DataFrame({"mass": weights}).to_csv(sep=";"),
    "NumPy's str": lambda weights: str(np.array(weights)),
    "NumPy's repr": lambda weights: repr(np.array(weights)),
    "percentages": lambda weights: "weight\n" + "".join(f"{weight}%\n" for weight in weights),
    "xz": lambda weights: lzma.compress(str(weights).encode(), preset=0),
    "bzip2": lambda weights: bz2.compress(str(weights).encode()),
}


@pytest.mark.parametrize("name", TEXTS)
@settings(max_examples=15)
@given(integers)
def test_weights_come_back(read, name, weights):
    assert read(TEXTS[name](weights)).weights == weights


@pytest.mark.parametrize("kind", ["xlsx", "xls", "ods"])
@settings(max_examples=10)
@given(st.lists(st.tuples(cents, st.integers(0, 9)), min_size=1, max_size=8), st.booleans())
def test_workbooks_come_back(read, kind, items, as_text):
    rows = [[f'a\t"{i}', str(w) if as_text else float(w), u] for i, (w, u) in enumerate(items)]
    data = writers.workbook(kind, notes=[["x"]], load=[["item", "weight", "bound"], *rows])
    reading = read(data, sheet="load")
    assert list(zip(reading.weights, reading.bounds, strict=True)) == items


@pytest.mark.parametrize("write", [writers.lp, writers.mps])
@settings(max_examples=30)
@given(
    st.lists(st.tuples(cents, ranges), min_size=1, max_size=4),
    st.sampled_from(["le", "ge", "eq"]),
    st.randoms(),
)
def test_models_keep_their_count(read, write, items, sense, chance):
    weights, bounds = zip(*items, strict=True)
    choices = product(*(range(low, high + 1) for low, high in bounds))
    totals = [sum(map(operator.mul, weights, choice)) for choice in choices]
    capacity = chance.choice(totals)
    expected = sum(getattr(operator, sense)(total, capacity) for total in totals)
    reading = read(write(weights, bounds, sense, capacity))
    assert fptas.count(reading, eps=0).upper == expected
    assert fptas.count(read(instance_json(reading.problem)), eps=0).upper == expected


@settings(max_examples=60)
@given(
    st.lists(
        st.tuples(st.integers(-9, 9), st.booleans(), st.integers(0, 3)), min_size=1, max_size=6
    ),
    st.sampled_from(list(RELATIONS)),
    st.integers(-9, 15),
    st.sampled_from(["", "models: count;\n", "max: +1 tent;\n"]),
)
def test_opb_keeps_its_count(read, terms, relation, capacity, preamble):
    names = ["tent", '"a; b"', "x9", "y[2]"]
    left = " ".join(f"{weight:+} {'~' * negated}{names[at]}" for weight, negated, at in terms)
    reading = read(f"* #variable= 4 #constraint= 1\n{preamble}{left} {relation} {capacity} ;\n")
    totals = [
        sum(weight * (x[at] ^ negated) for weight, negated, at in terms)
        for x in product((0, 1), repeat=4)
    ]
    holds = getattr(operator, RELATIONS[relation])
    for posed in (reading, read(instance_json(reading.problem))):
        assert fptas.count(posed, eps=0).upper == sum(holds(total, capacity) for total in totals)
    assert fptas.count(reading, 2, eps=0).upper == sum(holds(total, 2) for total in totals)


def damaged(data, chance, pieces):
    for _ in range(chance.randint(1, 3)):
        at = chance.randrange(len(data) + 1)
        data = data[:at] + chance.choice(pieces) + data[at + chance.choice([0, 1, 1, 2, 8]) :]
    return data


def repacked(data, chance, pieces):
    """Damage a sheet within an intact archive, so that the checksums do not catch it."""
    stream = io.BytesIO()
    with zipfile.ZipFile(io.BytesIO(data)) as old, zipfile.ZipFile(stream, "w") as new:
        for name in old.namelist():
            part = old.read(name)
            is_sheet = name.endswith(("sheet1.xml", "content.xml"))
            new.writestr(name, damaged(part, chance, pieces) if is_sheet else part)
    return stream.getvalue()


def originals():
    model = [3, Decimal("-5.5")], [(0, 1), (1, 4)], "le", 10
    rows = [["item", "weight", "lower bound", "bound"], ["a", 3.5, 0, 1], ["b", 5, 1, 2]]
    texts = [write([30, 5, -7]) for write in TEXTS.values()]
    texts += [writers.lp(*model), writers.mps(*model), '+1 "a b" +2 ~c != 1;\n', "[1] 3 5\n[3] 7\n"]
    texts += ["weight,unit,min,max,copies,prob\n3,kg,1,2,2,50%\n5,kg,0,3,3,10%\n"]
    texts += [writers.workbook(kind, a=rows) for kind in ("xlsx", "ods")]
    return [text.encode() if isinstance(text, str) else text for text in texts]


def test_damage_gives_a_problem_or_an_input_error(read):
    chance, pieces = random.Random(1), [piece.encode() for piece in PIECES]
    for data in originals():
        for attempt in range(40):
            spoil = repacked if data.startswith(b"PK") and attempt % 2 else damaged
            check(read, spoil(data, chance, pieces), {})


@pytest.mark.parametrize("write", [writers.lp, writers.mps])
def test_a_model_cut_anywhere_is_refused_or_says_the_same(read, write):
    text = write([30, 55], [(0, 12), (1, 4)], "le", 100)
    assert read(text, format=write.__name__).bounds == [(0, 12), (1, 4)]
    for end in range(len(text)):
        with suppress(InputError):
            reading = read(text[:end], format=write.__name__)
            assert (reading.bounds, reading.capacity) == ([(0, 12), (1, 4)], Fraction(100))
