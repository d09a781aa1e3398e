"""Holding an answer to the evidence."""
