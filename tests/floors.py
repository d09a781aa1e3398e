"""Install the project with the lowest version that it declares of each runtime dependency."""

import subprocess
import sys
import tomllib
from pathlib import Path

ROOT = Path(__file__).resolve().parents[1]


def requirements() -> list[str]:
    settings = tomllib.loads((ROOT / "pyproject.toml").read_text(encoding="utf-8"))
    project = settings["project"]
    needs = [*project["dependencies"], *project["optional-dependencies"]["cluster"]]
    if unbounded := [need for need in needs if ">=" not in need]:
        sys.exit(f"pyproject.toml declares no lowest version of {', '.join(unbounded)}")
    # The tests' own tools go in the same call, so that pip picks versions that suit the pins.
    return [*(need.replace(">=", "==") for need in needs), *settings["dependency-groups"]["test"]]


if __name__ == "__main__":
    sys.exit(subprocess.call([sys.executable, "-m", "pip", "install", "-e", ROOT, *requirements()]))
