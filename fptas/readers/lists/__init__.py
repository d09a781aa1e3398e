"""Lists of weights, JSON, and the formats of the benchmark collections."""
