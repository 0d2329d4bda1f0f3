"""The error that every part of the runner raises for bad input."""


class InputError(ValueError):
    """A file, option or name that cannot be used. The message names the cause."""
