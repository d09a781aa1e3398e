"""The collected files that were once misread or refused give what their `expected.json` allows."""

import json
import shlex
from fractions import Fraction

import pytest

from fptas.cli.main import main


def is_right(case, found):
    if "count" in case:
        return found["lower"] == found["upper"] == str(case["count"])
    if "probability" in case:
        return Fraction(found["lower"]) == Fraction(found["upper"]) == Fraction(case["probability"])
    weights, names = ([each[key] for each in found.get("voters", [])] for key in ("weight", "name"))
    return weights == case.get("weights") and names == case.get("names", names)


@pytest.mark.usefixtures("uncontained")
@pytest.mark.parametrize("name", ["files", "readings"])
def test_the_collected_cases(shared, capsys, name):
    folder = shared / "cases" / name
    cases = json.loads((folder / "expected.json").read_text("utf-8"))
    assert cases
    for case in cases:
        path, flags = str(folder / case["file"]), shlex.split(case.get("flags", ""))
        code = main([case.get("command", "count"), path, "--json", *flags])
        out, err = capsys.readouterr()
        excuses = ["or_warns", "or_asks", "or_names"] if code else ["or_warns"]
        is_excused = any(case[key] in err.replace(path, "") for key in excuses if key in case)
        assert code in (0, 2), case
        assert is_excused or (code == 0 and is_right(case, json.loads(out))), (case, err)
