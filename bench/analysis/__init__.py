"""From measurements to exponents, verdicts, comparisons and goals."""
