"""The instances that campaigns draw."""

# Of families. They are named here so that the command line can list them without Hypothesis.
GROUPS = SMALL, MID, LUMPY, QUESTIONS = "small", "mid", "lumpy", "questions"
