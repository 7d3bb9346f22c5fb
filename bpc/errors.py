"""The error that bad input raises."""


class InputError(ValueError):
    """A file, an array or an option is not valid. The message names the place and the cause."""
