"""The tables of the CSV export, as pandas DataFrames."""

import warnings

import pandas as pd

from holdshort.analysis.cohorts.recordings import gather
from holdshort.analysis.dictionary import describe_column
from holdshort.analysis.rows.recording import origin_of, read_cohort
from holdshort.analysis.rows.tables import tidy_tables
from holdshort.files.arguments import Paths

_DTYPES = {"text": "string", "integer": "Int64", "number": "float64", "boolean": "boolean"}


def dataframes(inputs: Paths, *, wider: bool = False, jobs: int = 0) -> dict[str, pd.DataFrame]:
    """Each table by name. Its `attrs` hold `ok`, `skipped`, `warnings`, and where the data came from."""
    each = read_cohort(gather(inputs), jobs, wider)
    for text in each.warnings:
        warnings.warn(text, stacklevel=2)
    origin, note = origin_of(each.results)
    frames = {}
    for name, (columns, rows) in tidy_tables(each.results).items():
        kinds = ["text" if name == "dictionary" else describe_column(column, name).kind for column in columns]
        frames[name] = pd.DataFrame(
            {
                column: pd.Series([row[at] for row in rows], dtype=_DTYPES[kind])
                for at, (column, kind) in enumerate(zip(columns, kinds, strict=True))
            }
        )
        frames[name].attrs = {"data": origin, "note": note, **each.status}
    return frames
