"""The instances that campaigns draw."""
