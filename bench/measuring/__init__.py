"""Timing cases in worker processes, and recording them."""
