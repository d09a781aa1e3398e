"""The kinds of work that are timed, and the checks of their answers."""
