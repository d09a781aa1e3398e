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
