"""What a user can say to settle an ambiguous table. Imports nothing heavy, so `--help` stays quick."""

from dataclasses import dataclass

from holdshort_base.errors import InputError

_MARKS = {".": ".", "point": ".", "dot": ".", ",": ",", "comma": ","}


@dataclass(frozen=True)
class TableOptions:
    """Each is found from the file when it is None."""

    encoding: str | None = None
    decimal: str | None = None
    sheet: str | None = None

    def __post_init__(self) -> None:
        if self.decimal is not None:
            mark = _MARKS.get(self.decimal.strip().casefold())
            if mark is None:
                raise InputError(f"--decimal must be point or comma, not {self.decimal!r}.")
            object.__setattr__(self, "decimal", mark)


AUTOMATIC = TableOptions()
