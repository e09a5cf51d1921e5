"""The errors that bad input and failed checks raise, in every package."""


class InputError(ValueError):
    """Input that cannot be used. The message names the file, the place and the remedy."""


class CheckFailed(InputError):
    """The input was understood, but a check on it failed, so the work was not started."""
