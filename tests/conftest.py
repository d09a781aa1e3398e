import os
from pathlib import Path

import pytest
from hypothesis import HealthCheck, settings

settings.register_profile(
    "quick", derandomize=True, deadline=None, database=None, suppress_health_check=list(HealthCheck)
)
settings.load_profile("quick")


@pytest.fixture(scope="session")
def shared():
    """The folder of public benchmark files, which is not part of the project."""
    folder = Path(os.environ.get("FPTAS_DATA", Path(__file__).resolve().parents[2] / "shared"))
    if not (folder / "instances" / "expected.json").is_file():
        pytest.skip("the public benchmark files are not here")
    return folder


@pytest.fixture
def uncontained(monkeypatch):
    """Run the parsers of workbooks and models in this process, which is far quicker."""
    for module in ("tables.workbook", "constraints.programs"):
        monkeypatch.setattr(f"fptas.readers.{module}.contained", lambda parse, *_: parse())
