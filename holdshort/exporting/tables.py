"""The tables as files."""

from collections.abc import Sequence
from pathlib import Path

from holdshort.analysis.dictionary import TABLES
from holdshort.analysis.rows.recording import RecordingRows
from holdshort.analysis.rows.tables import Tidy, filled_tables, write_readme
from holdshort.exporting.statistics_programs import R_LINES, write_sav
from holdshort.files.tables.writer import write_table

_OF_CSV = (
    "The files are UTF-8, with commas between cells and a point for decimals. An empty cell is missing.",
    "Read `subject` as text, or 007 becomes 7. Text that a spreadsheet would run as a formula has an",
    "apostrophe before it, which Holdshort removes when it reads the file.",
    "",
    "R takes True and False for text. These lines give every column its type:",
    "",
    *(f"    {line}" for line in R_LINES),
)
_OF_SAV = ("SPSS, JASP and jamovi open these files. Each variable's label says what it means.",)


def write_tables(folder: Path, recordings: Sequence[RecordingRows], subjects: Tidy, kind: str) -> None:
    tables = filled_tables(recordings, subjects)
    if kind == "sav":
        del tables["dictionary"]
        write_sav(folder, tables)
    for name, table in tables.items() if kind == "csv" else ():
        write_table(folder / f"{name}.csv", table.columns, table.rows)
    about = TABLES | {"dictionary": "What each column means, with its type and unit."}
    lines = [*(f"{name}.{kind}: {about[name]}" for name in tables), "", *(_OF_SAV if kind == "sav" else _OF_CSV)]
    write_readme(folder / "README.txt", recordings, lines)
