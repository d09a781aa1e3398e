"""Checks of how an answer came about: its plan, and the sizes of its functions."""
