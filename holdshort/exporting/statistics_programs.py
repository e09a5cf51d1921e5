"""The tables for other statistics programs: lines that read the CSV files into R, and SPSS's format."""

import re
from collections.abc import Mapping
from pathlib import Path

from holdshort.analysis.rows.tables import Tidy
from holdshort_base.errors import InputError

R_LINES = (
    # `fileEncoding` would convert the text, and stop at the first letter that R's locale lacks.
    'dictionary <- read.csv("dictionary.csv", encoding = "UTF-8",',
    '                       col.names = c("table", "column", "type", "unit", "description"))',
    "read_holdshort <- function(name) {",
    "  own <- dictionary[dictionary$table == name, ]",
    '  data <- read.csv(paste0(name, ".csv"), colClasses = "character", na.strings = "", encoding = "UTF-8",',
    "                   check.names = FALSE, col.names = own$column)",
    '  for (column in own$column[own$type == "boolean"]) data[[column]] <- as.logical(data[[column]])',
    '  for (column in own$column[own$type %in% c("number", "integer")]) data[[column]] <- as.numeric(data[[column]])',
    "  data",
    "}",
    'subjects <- read_holdshort("subjects")',
)
_RESERVED = frozenset({"all", "and", "by", "eq", "ge", "gt", "le", "lt", "ne", "not", "or", "to", "with"})
_NAME_BYTES, _LABEL_BYTES, _TEXT_BYTES = 58, 250, 32_000


def write_sav(folder: Path, tables: Mapping[str, Tidy]) -> None:
    """A file for each table. Its variables are labelled with their meanings, and a truth is 0 or 1."""
    import pandas as pd

    try:
        import pyreadstat
    except ImportError:
        raise InputError(
            "SPSS files need an extra. In Holdshort's folder, with its environment active, run: "
            'python -m pip install -e ".[sav]"'
        ) from None

    for name, (columns, rows, about) in tables.items():
        names, frame = _variable_names(columns), {}
        for at, column in enumerate(about):
            cells = [row[at] for row in rows]
            texts = ["" if cell is None else _cut(str(cell), _TEXT_BYTES) for cell in cells]
            frame[names[at]] = (
                pd.Series(texts, dtype=object) if column.kind == "text" else pd.Series(cells, dtype=float)
            )
        described = dict(zip(names, about, strict=True))
        pyreadstat.write_sav(
            pd.DataFrame(frame),
            str(folder / f"{name}.sav"),
            column_labels=[_cut(f"{c.description}{f' ({c.unit})' if c.unit else ''}", _LABEL_BYTES) for c in about],
            variable_value_labels={key: {0: "false", 1: "true"} for key, c in described.items() if c.kind == "boolean"},
            variable_measure={k: "nominal" if c.kind in ("text", "boolean") else "scale" for k, c in described.items()},
            variable_format={key: "F8.0" for key, c in described.items() if c.kind in ("integer", "boolean")},
        )


def _variable_names(columns: list[str]) -> list[str]:
    """SPSS takes 64 bytes, beginning with a letter, and tells no letter case apart."""
    names: dict[str, str] = {}
    for column in columns:
        name = _cut(re.sub(r"[^\w.]", "_", column), _NAME_BYTES).rstrip("._")
        name = stem = name if name[:1].isalpha() and name.lower() not in _RESERVED else f"v_{name}"
        while name.lower() in names:
            name = f"{stem}_{len(names) + len(name)}"
        names[name.lower()] = name
    return list(names.values())


def _cut(text: str, most_bytes: int) -> str:
    return text.encode(errors="replace")[:most_bytes].decode(errors="ignore")
