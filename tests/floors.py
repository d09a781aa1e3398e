"""Install the project with the lowest version that it declares of each runtime dependency."""

import subprocess
import sys
import tomllib
from pathlib import Path

ROOT = Path(__file__).resolve().parents[1]


def pins() -> list[str]:
    project = tomllib.loads((ROOT / "pyproject.toml").read_text(encoding="utf-8"))["project"]
    needs = [*project["dependencies"], *project["optional-dependencies"]["cluster"]]
    if unbounded := [need for need in needs if ">=" not in need]:
        sys.exit(f"pyproject.toml declares no lowest version of {', '.join(unbounded)}")
    return [need.replace(">=", "==") for need in needs]


if __name__ == "__main__":
    sys.exit(subprocess.call([sys.executable, "-m", "pip", "install", "-e", ROOT, *pins()]))
