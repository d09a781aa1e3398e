"""What a release read rightly is read again, with the same count."""

import pytest

from tests.released.corpus import answer, load

HEAD, ENTRIES = load()


@pytest.mark.usefixtures("uncontained")
@pytest.mark.parametrize("entry", ENTRIES, ids=range(2, len(ENTRIES) + 2))  # its line
def test_a_file_keeps_its_count(entry, tmp_path):
    assert list(entry["answers"]) == HEAD["releases"]
    released = set(entry["answers"].values()) - {None}
    today, said = answer(entry, tmp_path)
    if "settled_by" in entry:
        assert entry["why"]
        assert today is None
        assert entry["settled_by"].split()[0] in said
        assert {answer(entry, tmp_path, entry["settled_by"])[0]} == released
    elif "right" in entry:
        assert entry["why"]
        assert today == entry["right"]
        assert released != {today}
    else:
        assert {today} == released, said
