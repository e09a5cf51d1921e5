"""The errors that bad input and failed checks raise, in every package."""


class InputError(ValueError):
    """Input that cannot be used. The message names the file, the place and the remedy."""


class CheckFailed(InputError):
    """The input was understood, but a check on it failed, so the work was not started."""


def in_words(error: InputError | OSError) -> str:
    """What every front end tells the user."""
    if isinstance(error, InputError):
        return str(error)
    place = f"{error.filename}: " if error.filename else ""
    return f"{place}{error.strerror or error}. Check the path, its permissions and the free disk space."
