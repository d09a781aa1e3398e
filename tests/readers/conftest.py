import pytest

from fptas.readers import read_problem


@pytest.fixture(scope="session")
def read(tmp_path_factory):
    """Read text or bytes through a real file."""
    path = tmp_path_factory.mktemp("readers") / "input"

    def read(content, **options):
        path.write_bytes(content.encode() if isinstance(content, str) else content)
        return read_problem(path, **options)

    return read


@pytest.fixture
def uncontained(monkeypatch):
    """Run the parsers of workbooks and models in this process, which is far quicker."""
    for module in ("tables.workbook", "constraints.programs"):
        monkeypatch.setattr(f"fptas.readers.{module}.contained", lambda parse, *_: parse())
