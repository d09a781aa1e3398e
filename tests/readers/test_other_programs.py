"""Files as pandas, NumPy, R, PuLP and Gurobi write them."""

import pytest

import fptas
from fptas import InputError
from fptas.cli.main import main
from tests.readers.samples import weights_of
from verify.cli import main as verify_main


def labelled(names, weights):
    return "item,weight\n" + "".join(f"{n},{w}\n" for n, w in zip(names, weights, strict=True))


@pytest.mark.parametrize(
    "text",
    [
        "# weight,profit\n3,10\n5,11\n7,12\n",
        "# from a scale\n# id weight\n1 3\n2 5\n3 7\n",
        "#,weight\n1,3\n2,5\n3,7\n",
        "#\tweight\n1\t3\n2\t5\n3\t7\n",
        "  item  weight\n0    a       3\n1    b       5\n2    c       7",
        "   weight\n0       3\n1       5\n2       7\n",
        "c(3L, 5L, 7L)\n",
        "(3, 5, 7)\n",
        labelled(["a", "b", "c", "All"], [3, 5, 7, 15]),
        labelled("ABC", [3, 5, 7]),
        labelled("NEW", [3, 5, 7]),
        labelled(["Fe", "Si", "C"], [3, 5, 7]),
        "# profit weight\n3 8\n1 3\n1 5\n1 7\n",
        "# the item weights\n3 5 7\n",
    ],
)
def test_the_weights_are_found(read, text):
    assert weights_of(read(text)) == [3, 5, 7]


@pytest.mark.parametrize("options", [{}, {"column": "1"}])
def test_a_commented_header_keeps_its_bounds(read, options):
    reading = read("# weight copies\n2 3\n5 1\n7 2\n", **options)
    assert (reading.weights, reading.bounds) == ([2, 5, 7], [3, 1, 2])


@pytest.mark.parametrize("above", [["tent", "stove", "rope"], ["x1", "x2", "x3"], "123"])
@pytest.mark.parametrize("symbol", ["C", "W", "c ="])
def test_a_symbol_for_the_capacity_gets_a_warning(read, above, symbol):
    for last in (4, 9):
        reading = read(labelled([*above, symbol], [3, 5, 7, last]))
        assert weights_of(reading) == [3, 5, 7, last]
        assert any("--capacity" in note for note in reading.notes) == (last == 9)


def test_milligrams_are_not_megagrams(read):
    with pytest.raises(InputError, match="mixes"):
        read(labelled("ab", ["3 mg", "5 Mg"]))


@pytest.mark.parametrize(
    ("heading", "capacity", "expected"),
    [
        ("Weight (kg)", "8kg", "exactly 5"),
        ("weight [in kg]", "8 kg", "exactly 5"),
        ("Weight (kg)", "8000g", "are in 'kg'"),
        ("Weight (100 g)", "8g", "give a plain number"),
        ("share (%)", "8%", "ambiguous"),
        ("share %", "8%", "ambiguous"),
    ],
)
def test_a_heading_gives_the_unit(tmp_path, capsys, heading, capacity, expected):
    path = tmp_path / "items"
    path.write_text(f"item,{heading}\na,3\nb,5\nc,7\n")
    main(["count", str(path), "--capacity", capacity])
    assert expected in "".join(capsys.readouterr())


@pytest.mark.usefixtures("uncontained")
def test_gurobi_names_and_fixed_variables(read):
    model = (
        "Maximize\n x[0] + 4 Constant\nSubject To\n"
        " load[0]: 3 x[0] + 5x[1,a] + 7 y[0][1] + 2 Constant <= 10\n"
        "Bounds\n Constant = {}\nBinaries\n x[0] x[1,a] y[0][1]\nEnd\n"
    )
    reading = read(model.format(1), names=True)
    assert set(reading.names) == {"x[0]", "x[1,a]", "y[0][1]", "Constant"}
    assert fptas.count(reading, eps=0).upper == 5
    with pytest.raises(InputError, match="continuous"):
        read(model.format(0.5))
    with pytest.raises(InputError, match="a double would change"):
        read(model.format("1.00000000000000000001"))


@pytest.mark.parametrize(
    "text",
    ["Unit,votes\nNorth,3\nEast,5\nWest,7\n", "weight (kg),unit\n3,box\n5,bag\n7,can\n"],
)
def test_a_heading_with_a_unit_frees_the_word(read, text):
    assert weights_of(read(text)) == [3, 5, 7]


def test_a_dict_of_positions_is_paired_by_key():
    assert fptas.count([3, 5], 8, bounds={1: 1, 0: 2}, eps=0).upper == 5


def test_banzhaf_names_an_unequal_constraint(tmp_path, capsys):
    path = tmp_path / "vote"
    path.write_text("+3 x1 +5 x2 != 5;\n")
    assert main(["banzhaf", str(path)]) == 2
    assert "!= is no quota" in capsys.readouterr().err


def test_the_certificate_checker_names_an_unequal_constraint(tmp_path, capsys):
    path, proof = tmp_path / "items", str(tmp_path / "proof")
    path.write_text("+3 x1 +5 x2 +7 x3 <= 8;\n")
    assert main(["count", str(path), "--certificate", proof]) == 0
    path.write_text("+3 x1 +5 x2 +7 x3 != 8;\n")
    assert verify_main(["certificate", str(path), proof]) == 2
    assert "!= is supported only" in capsys.readouterr().err
