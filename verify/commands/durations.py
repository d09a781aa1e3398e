"""Flags in seconds. They are not in `arguments`, which imports the solver."""

import argparse
import math

from fptas.suite.problems import excerpt


def seconds(text: str) -> float:
    value = float(text)
    if not 0 < value < math.inf:
        raise argparse.ArgumentTypeError(f"{excerpt(text)} is not a positive number of seconds")
    return value
