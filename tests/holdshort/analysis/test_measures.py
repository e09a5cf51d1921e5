"""A measure is declared once."""

import json
import os
import shutil
import subprocess
import sys
from pathlib import Path

import pytest

import holdshort
from holdshort.analysis.dictionary import COLUMNS, describe_column
from holdshort.analysis.measures import MEASURES
from holdshort.analysis.measures.games import GAME_MEASURES
from holdshort.analysis.rows.recording import STROKE_FEATURES
from holdshort.analysis.rows.tables import tidy
from tests.holdshort.exporting import cohorts as spoil
from tests.making import read_rows

MADE_UP = """GAME_MEASURES = (
    Measure(
        "longest_delay_s", "The longest delay before a stroke.",
        lambda game: max(game.feature("delay"), default=None),
        title="Longest delay", unit="s", role="outcome", better="lower",
    ),
"""
USE = """
import json, sys, holdshort
holdshort.export(sys.argv[1], "csv")
print(json.dumps(holdshort.report(sys.argv[1], measure="longest_delay_s")["summary"]["comparisons"][0]))
"""


def test_a_measure_added_to_one_file_is_in_the_export_the_dictionary_and_the_report(made, tmp_path):
    for package in ("adaptation", "classifiers", "game", "holdshort", "holdshort_base", "levels"):
        shutil.copytree(Path(holdshort.__file__).parents[1] / package, tmp_path / package)
    file = tmp_path / "holdshort" / "analysis" / "measures" / "games.py"
    file.write_text(file.read_text(encoding="utf-8").replace("GAME_MEASURES = (\n", MADE_UP), encoding="utf-8")
    folder = min(made.yoked.iterdir())
    environment = os.environ | {"PYTHONPATH": str(tmp_path)}
    command = [sys.executable, "-c", USE, str(folder)]
    main = json.loads(subprocess.run(command, cwd=tmp_path, env=environment, capture_output=True, check=True).stdout)
    longest_s = max(event["features"].get("delay", 0) for event in spoil.block(folder, "H").of("stroke"))
    assert float(read_rows(tmp_path / "csv" / "games.csv")[-1]["longest_delay_s"]) == longest_s
    entry = {"table": "games", "column": "longest_delay_s", "type": "number", "unit": "s"}
    assert any(entry.items() <= row.items() for row in read_rows(tmp_path / "csv" / "dictionary.csv"))
    assert (main["verdict"].split(":")[0], main["groups"][0]["mean"]) == ("Longest delay", longest_s)


def test_an_undeclared_column_is_an_error():
    with pytest.raises(LookupError, match="'forgotten' is not declared"):
        tidy("games", [{"forgotten": 1}])


def test_no_name_is_declared_twice_and_every_outcome_can_be_shown():
    assert len({measure.name for measure in GAME_MEASURES}) == len(GAME_MEASURES)
    assert not MEASURES.keys() & COLUMNS.keys()
    assert all(measure.title for measure in MEASURES.values() if measure.role != "context")
    assert all(describe_column(name, "strokes").description for name in STROKE_FEATURES)
