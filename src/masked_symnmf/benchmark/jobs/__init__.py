"""What the rules of the workflow run: one file a rule, each with a function `run`."""
