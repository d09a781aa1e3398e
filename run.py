"""Run one of the project's commands, setting everything up in .venv on first use.

python run.py fptas count examples/parcels.kp
python run.py tox
"""

import hashlib
import os
import signal
import subprocess
import sys
import venv
from pathlib import Path

ROOT = Path(__file__).resolve().parent
ENVIRONMENT = ROOT / ".venv"
SCRIPTS = ENVIRONMENT / ("Scripts" if os.name == "nt" else "bin")


def set_up(command: str) -> None:
    # tox installs the project in environments of its own, so it would wait a minute for nothing.
    name, packages = ("tox", ["tox>=4.22"]) if command == "tox" else ("project", ["-e", "."])
    stamp = ENVIRONMENT / f"installed-{name}"
    wanted = hashlib.sha256((ROOT / "pyproject.toml").read_bytes() + bytes(ROOT)).hexdigest()
    if stamp.is_file() and stamp.read_text() == wanted:
        return
    print("Installing into .venv (once) ...", file=sys.stderr)
    venv.create(ENVIRONMENT, with_pip=True, symlinks=os.name != "nt")
    install = [str(SCRIPTS / "python"), "-m", "pip", "install", "--quiet", *packages]
    if subprocess.call([*install, "--disable-pip-version-check"], cwd=ROOT, stdout=sys.stderr):
        sys.exit("run.py: the installation failed")
    stamp.write_text(wanted)


def main() -> int:
    if sys.version_info < (3, 11):  # noqa: UP036
        sys.exit("run.py: Python 3.11 or later is needed")
    if len(sys.argv) < 2 or sys.argv[1] not in ("fptas", "fptas-verify", "fptas-bench", "tox"):
        print("usage: python run.py {fptas,fptas-verify,fptas-bench,tox} ...", file=sys.stderr)
        return 2
    set_up(sys.argv[1])
    process = subprocess.Popen([str(SCRIPTS / sys.argv[1]), *sys.argv[2:]])
    signal.signal(signal.SIGINT, signal.SIG_IGN)  # the command gets Ctrl-C too, and handles it
    return process.wait()


if __name__ == "__main__":
    sys.exit(main())
