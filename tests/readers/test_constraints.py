"""OPB and LattE files, against a direct evaluation of what they say."""

import operator
from fractions import Fraction
from itertools import product

import pytest
from hypothesis import assume, given, settings
from hypothesis import strategies as st

import fptas
from fptas.cli.main import main
from fptas.model.errors import InputError
from fptas.readers import instance_json
from tests.readers.samples import enumerated, weights_of
from verify.cli import main as verify_main

RELATIONS = {
    ">=": operator.ge,
    "<=": operator.le,
    "=": operator.eq,
    ">": operator.gt,
    "<": operator.lt,
}
small = st.integers(-6, 6)
relations = st.sampled_from(list(RELATIONS))
factors = st.sampled_from([1, -1, 2, -3, 0.5])
terms = st.tuples(small, st.booleans(), st.integers(1, 4))


@settings(max_examples=400)
@given(
    form=st.lists(terms, min_size=1, max_size=6),
    sides=st.lists(st.tuples(factors, relations, small), min_size=1, max_size=3),
    units=st.lists(st.tuples(terms, relations, small), max_size=2),
)
def test_opb_keeps_the_count(read, form, sides, units):
    constraints = [([term], relation, limit) for term, relation, limit in units]
    constraints += [([(c * k, neg, x) for c, neg, x in form], rel, b) for k, rel, b in sides]
    text = f"* #variable= 5 #constraint= {len(constraints)}\nmin: +1 x1 x2;\n"
    for left, relation, limit in constraints:
        text += " ".join(f"{c:+} {'~' * neg}x{x}" for c, neg, x in left) + f" {relation} {limit};\n"
    expected = sum(
        all(
            RELATIONS[relation](sum(c * (point[x - 1] != neg) for c, neg, x in left), limit)
            for left, relation, limit in constraints
        )
        for point in product([False, True], repeat=5)
    )
    assert enumerated(read(text)) == expected


@settings(max_examples=200)
@given(
    form=st.tuples(small, small, small),
    sides=st.lists(st.tuples(st.sampled_from([1, -1, 2]), small), max_size=2),
    box=st.lists(st.tuples(st.integers(0, 3), st.integers(-1, 5)), min_size=3, max_size=3),
    equation=st.booleans(),
)
def test_latte_keeps_the_count(read, form, sides, box, equation):
    rows = [[limit, *(k * c for c in form)] for k, limit in sides]
    for axis, (below, above) in enumerate(box):
        rows.append([below, *(1 * (i == axis) for i in range(3))])
        rows.append([above, *(-2 * (i == axis) for i in range(3))])
    text = f"{len(rows)} 4\n" + "".join(" ".join(map(str, row)) + "\n" for row in rows)
    expected = 0
    for point in product(range(-3, 3), repeat=3):
        slack = [row[0] + sum(map(operator.mul, row[1:], point)) for row in rows]
        expected += min(slack) >= 0 and (slack[0] == 0 or not equation)
    assert enumerated(read(text + "linearity 1 1\n" * equation)) == expected


def test_latte_variables_without_an_upper_or_a_lower_bound(read):
    reading = read("2 3\n10 -2 3\n4 0 -1\nnonnegative 1 1\n")  # 2x − 3y ≤ 10, y ≤ 4
    assert (weights_of(reading), reading.problem.capacity) == ([2, 3], 22)
    assert reading.problem.bounds.tolist() == [-1, -1]


def test_opb_notes_say_how_it_was_rewritten(read):
    reading = read("* #variable= 4\n+5 x3 +6 ~x1\n +1 x3 >= 2 ;\n")
    assert (weights_of(reading), reading.problem.capacity) == ([-6, 0, 6, 0], -4)
    notes = " ".join(reading.notes)
    assert all(part in notes for part in ("from 2 into -4", "repeated", "2 variables in no"))


def test_opb_without_a_header_has_the_variables_that_appear(read):
    assert weights_of(read("min: 1 x9;\n3*x2 - 4 x7 + x5 >= 0;")) == [3, 1, -4, 0]


@pytest.mark.parametrize(
    ("content", "message"),
    [
        ("3 x1 +1 x2 >= 1;\n1 x1 +2 x2 >= 1;\n", "lines 1 and 2: several different constraints"),
        ("+1 x1 ~x2 +1 x3 >= 1;\n", "line 1: products of literals"),
        ("* w 1 0.5\n1 x1 >= 1;\n", "line 1: literal weights"),
        ("1 x1 >= 1;\n* w -1 0.5\n", "line 2: literal weights"),
        ("* p show 1 0\n1 x1 >= 1;\n", "projected counting"),
        ("* #variable= 1\nsoft: 3;\n[2] 1 x1 >= 1;\n", "soft constraints"),
        ("* #variable= 1\n1 x1 +1 x2 >= 1;\n", "line 2: 'x2' is one more"),
        ("* #variable= 2 #constraint= 2\n1 x1 +1 x2 >= 1;\n", "truncated.*declares 2"),
        ("* #variable= 2\n1 x1 +1 x2 =! 1;\n", "line 2: expected a term"),
        ("2 3\n5 -1 -1\n5 -1 -2\nnonnegative 2 1 2\n", "several different constraints"),
        ("1 3\n5 -1 -1\nnonnegative 1 1\n", "variable 2 has neither"),
        ("1 3\n5 -1 -1\nlinearity 1 2\n", "line 3: 2 is not from 1 to 1"),
    ],
)
def test_refusals(read, content, message):
    with pytest.raises(InputError, match=message):
        read(content)


@settings(max_examples=150)
@given(
    st.lists(small, min_size=3, max_size=5),
    st.tuples(relations, small),
    st.lists(st.tuples(factors, relations, st.integers(0, 5)), min_size=1, max_size=2),
)
def test_a_row_of_equal_coefficients_is_a_size(read, weights, limit, sizes):
    assume(sum(map(bool, weights)) > 1)
    rows = [(weights, *limit), *(([k] * len(weights), sign, k * size) for k, sign, size in sizes)]
    text = "".join(
        " ".join(f"{c:+} x{i}" for i, c in enumerate(row, 1)) + f" {sign} {end} ;\n"
        for row, sign, end in rows
    )
    solutions = [
        list(x)
        for x in product((0, 1), repeat=len(weights))
        if all(RELATIONS[sign](sum(map(operator.mul, row, x)), end) for row, sign, end in rows)
    ]
    reading = read(text)
    assert fptas.count(reading, eps=0).upper == len(solutions)
    if solutions:
        assert all(x in solutions for x in fptas.sample(reading, draws=4, seed=1).tolist())


SIZED = "+4 x1 +3 x2 +2 x3 +1 x4 >= 4 ;\n+1 x1 +1 x2 +1 x3 +1 x4 >= 3 ;\n"


def test_no_question_drops_the_size(read, tmp_path, capsys):
    reading = read(SIZED)
    assert reading.size == (3, 4)
    assert fptas.count(reading, size=1).upper == 1
    assert fptas.banzhaf(reading).upper.tolist() == [0.25] * 4
    for question in (fptas.curve, lambda r: fptas.probability(r, None, [0.5] * 4)):
        with pytest.raises(InputError, match="number of items"):
            question(reading)
    with pytest.raises(InputError, match="number of items"):
        instance_json(reading.problem)
    (path := tmp_path / "input").write_text(SIZED)
    assert main(["count", str(path), "--certificate", str(tmp_path / "proof")]) == 2
    assert verify_main(["claim", str(path), "--value", "12", "--eps", "0"]) == 2
    assert verify_main(["check", str(path)]) != 0
    assert "".join(capsys.readouterr()).count("number of items") >= 3


@pytest.mark.parametrize(
    "lines",
    [
        "* w 1 0.3\n* w 2 0.5\n* w 3 0.9\n",
        "* w -1 0.7\n* w x3 0.9\n",
        "* w 1 3\n* w -1 7\n* c p weight 3 0.9 0\n* c p weight ~x3 0.1 0\n",
    ],
)
def test_literal_weights_are_probabilities(read, lines):
    reading = read(f"{lines}+2 x1 +3 ~x2 +4 x3 >= 6 ;\n", probabilities=True)
    assert fptas.probability(reading, eps=0).upper == Fraction("0.585")


@pytest.mark.parametrize(
    ("lines", "message"),
    [
        ("* w 1 1.5\n", "do not make a probability"),
        ("* w 1 0.5\n* w 1 0.6\n", "line 2.*another weight"),
        ("* w y 0.5\n", "no variable 'y'"),
        ("* w 1 0.3 -1 0.7\n", "one a line"),
        ("* xor x1 x2 1\n", "line 1.*xor"),
        ("*xor 1 -2 0\n", "line 1.*xor"),
    ],
)
def test_comments_that_other_counters_obey(read, lines, message):
    with pytest.raises(InputError, match=message):
        read(f"{lines}+2 x1 +3 x2 >= 3 ;\n", probabilities=True)


@pytest.mark.parametrize(
    "prose", ["xor lines are absent", "xor rows: 0", "W = 7", "w is 7 at most"]
)
def test_prose_is_only_a_comment(read, prose):
    assert enumerated(read(f"* {prose}\n+2 x1 +3 x2 >= 3 ;\n")) == 2


@pytest.mark.parametrize("row", ["+1 x1 >= 2", "+1 x1 +1 x2 >= 3"])
def test_no_capacity_undoes_a_contradiction(read, row, tmp_path, capsys):
    (path := tmp_path / "input").write_text(text := f"+3 x1 +5 x2 <= 7 ;\n{row} ;\n")
    assert fptas.count(read(text), 8).upper == 0
    with pytest.raises(InputError, match="contradict"):
        fptas.curve(read(text))
    assert main(["count", str(path), "--capacity", "8"]) == 0
    assert "exactly 0" in capsys.readouterr().out
