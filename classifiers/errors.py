"""The one error that bad input raises, in every package."""


class InputError(ValueError):
    """Input that cannot be used. The message names the file, the place and the remedy."""
