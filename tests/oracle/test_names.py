"""The definitions keep the module names under which they were released."""

import subprocess
import sys


def test_released_imports():
    script = (
        "from oracle.listing import solutions; import oracle.voting, oracle.plain;"
        "from oracle import listing;"
        "print(solutions is listing.solutions, oracle.voting.swings([2, 1, 1], 3),"
        " oracle.plain.table([1, 2]))"
    )
    printed = subprocess.check_output([sys.executable, "-c", script], text=True)
    assert printed == "True [3, 1, 1] [1, 2, 3, 4]\n"
