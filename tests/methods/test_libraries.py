"""What we work around in Numba and in the operating system."""

import os
import subprocess
import sys
from functools import partial

from fptas.model.isolation import run_isolated
from fptas.model.job import Job

KERNEL = """
from constants import BITS
from fptas.methods.jit import kernel

@kernel
def bits():
    return BITS

print(bits(), len(bits.stats.cache_hits))
"""


def test_a_cached_kernel_follows_a_constant_of_another_file(tmp_path):
    def run(bits):
        (tmp_path / "constants.py").write_text(f"BITS = {bits}")
        return subprocess.check_output([sys.executable, "-B", tmp_path / "toy.py"], text=True)

    (tmp_path / "toy.py").write_text(KERNEL)
    assert [run(bits).split() for bits in (62, 62, 30)] == [["62", "0"], ["62", "1"], ["30", "0"]]


def test_an_isolated_call_has_the_null_device_as_its_stdin():
    with open(os.devnull, "rb") as null:
        stdin = run_isolated(partial(os.fstat, 0), 1, Job())
        assert stdin.st_mode == os.fstat(null.fileno()).st_mode
