"""Answers straight from their definitions. They are for checking, so `fptas` may not use them."""
