"""The error for faults that the user can mend."""


class InputError(ValueError):
    """Bad input. The message names the cause, and the command shows it without a traceback."""
