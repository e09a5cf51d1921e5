"""A part's faults, with the file and line to mend."""

import inspect
import traceback
from pathlib import Path

from holdshort_base.errors import InputError

FAULTS = (Exception, SystemExit)  # What a lab's code may raise, short of Ctrl+C.


class PartError(InputError):
    """A part raised, or gave something that cannot be used."""


class UnknownPart(PartError):
    """A name stands for no part."""


class PartMissing(InputError):
    """The code that a recording or a model names is not at hand, or is no longer the same."""


def raised(error: BaseException, part: object) -> PartError:
    """Blames the deepest line of the part's own file, since what lies below it is a library's."""
    if isinstance(error, PartError):
        return error
    return raised_in(error, file_of(part if isinstance(part, type) else type(part)))


def raised_in(error: BaseException, file: str) -> PartError:
    lines = [frame.lineno for frame in traceback.extract_tb(error.__traceback__) if frame.filename == file]
    problem = f"{type(error).__name__}: {str(error)[:300]}".rstrip(".: ")
    if isinstance(error, SyntaxError) and error.filename == file:
        lines, problem = [error.lineno], f"SyntaxError: {error.msg}"
    place = f"{Path(file).name}, line {lines[-1]}" if lines else Path(file).name
    return PartError(f"{place}: {problem}. Mend it, and try it with `holdshort check`.")


def nonsense(part: object, member: str, value: object, wanted: str) -> PartError:
    """`member` is the method that returned `value`, or the attribute that holds it."""
    kind = part if isinstance(part, type) else type(part)
    code = getattr(getattr(kind, member, None), "__code__", None)
    line = code.co_firstlineno if code else _line_that_sets(kind, member)
    place = f"{Path(file_of(kind)).name}, line {line}"
    gave = f"{member}() returned" if code else f"{member} is"
    return PartError(f"{place}: {kind.__name__}.{gave} {repr(value)[:80]}. Make it {wanted}.")


def file_of(kind: type) -> str:
    return getattr(inspect.getmodule(kind), "__file__", None) or kind.__module__


def _line_that_sets(kind: type, member: str) -> int:
    try:
        lines, first = inspect.getsourcelines(kind)
    except (OSError, TypeError):
        return 1
    setting = [at for at, line in enumerate(lines) if member in line.partition("=")[0] and "=" in line]
    return first + (setting[-1] if setting else 0)


class NotYet:
    """Stands for what the engine hands to a part only once it has been made."""

    def __init__(self, remedy: str) -> None:
        self._remedy = remedy

    def __getattr__(self, name: str) -> object:
        raise AttributeError(self.__dict__.get("_remedy", name))
