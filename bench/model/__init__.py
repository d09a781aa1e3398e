"""Operation counts that are computed, and not measured."""
