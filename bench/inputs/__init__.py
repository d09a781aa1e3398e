"""The instances and files that are timed."""
