"""The questions that a report opens with: one file each, with a function `answer`."""
