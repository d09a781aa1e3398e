"""Which cases a run measures."""
