"""The tables of the CSV export, as pandas DataFrames."""

import warnings

import pandas as pd

from holdshort.analysis.cohorts.recordings import gather
from holdshort.analysis.results.subjects import read_tables
from holdshort.analysis.rows.recording import origin_of
from holdshort.analysis.rows.tables import tidy_tables
from holdshort.files.arguments import Paths

_DTYPES = {"text": "string", "integer": "Int64", "number": "float64", "boolean": "boolean"}


def dataframes(inputs: Paths, *, wider: bool = False, jobs: int = 0) -> dict[str, pd.DataFrame]:
    """The tables that `export` writes as CSV. Each warning is also raised as a Python warning.

    Args:
        inputs: Recordings, or folders of them.
        wider: Add the wider physiological measures.
        jobs: The number of processes, or 0 to choose it by the work. It never changes a result.

    Returns:
        Each table by its name, even one with no rows. `dictionary` says what every column means. A table's `attrs`
        hold `data`, `note`, `ok`, `skipped`, `excluded` and `warnings`, as in the result of `export`.
    """
    each, subjects = read_tables(gather(inputs), jobs, wider)
    for text in each.warnings:
        warnings.warn(text, stacklevel=2)
    origin, note = origin_of(each.results)
    frames = {}
    for name, (columns, rows, about) in tidy_tables(each.results, subjects).items():
        frames[name] = pd.DataFrame(
            {
                column: pd.Series([row[at] for row in rows], dtype=_DTYPES[about[at].kind])
                for at, column in enumerate(columns)
            }
        )
        frames[name].attrs = {"data": origin, "note": note, **each.status}
    return frames
