"""Taking turns, on a clock that the test controls, and with real processes."""

import subprocess
import sys

import pytest

from bench import processes
from bench.measuring import turns


def test_work_of_any_length_is_spread_over_the_whole_round(monkeypatch):
    order = []

    class Process:
        exitcode, kill = None, int

    def turn(seat):
        order.append(seat.party.share)
        seat.used += turns._TURN
        if seat.used >= seat.party.share:
            seat.process.exitcode = 0

    monkeypatch.setattr(turns, "_seat", lambda party: turns._Seat(party, Process(), None))
    monkeypatch.setattr(turns, "_turn", turn)
    shares = (0.6, 2, 30)
    assert turns.take_turns([turns.Party(print, share, 60) for share in shares]) == [0, 0, 0]
    for share in shares:
        for quarter in range(4):
            part = order[quarter * len(order) // 4 : (quarter + 1) * len(order) // 4]
            assert abs(part.count(share) - order.count(share) / 4) <= 2


@pytest.mark.skipif(not turns.AVAILABLE, reason="this system cannot fork")
def test_a_crash_and_a_hang_end_only_their_own_process():
    program = """
import os, time
from bench.measuring.turns import Party, take_turns
works = [(int, 60), (lambda: os._exit(7), 60), (lambda: time.sleep(600), 0.05), (int, 60)]
print(take_turns([Party(work, 1, limit) for work, limit in works]))
try:
    take_turns([Party(lambda: time.sleep(600), 1, 600), None])
except AttributeError:
    pass  # Python can exit only if the suspended process has been killed
"""
    command = [sys.executable, "-c", program]
    shown = subprocess.check_output(command, env=processes.environment(), timeout=120)
    assert shown.decode().strip() == "[0, 7, None, 0]"
