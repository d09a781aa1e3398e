"""Running other people's counters, in a process of their own."""
