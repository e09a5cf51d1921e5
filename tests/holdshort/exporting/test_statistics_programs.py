import os
import shutil
import subprocess
from importlib.util import find_spec

import pytest

import holdshort
from tests.holdshort.exporting.cohorts import edit_manifest
from tests.making import SHORT, folder_of, write_protocol
from tests.support import need


@pytest.fixture
def recording(tmp_path):
    folder = folder_of(holdshort.simulate(write_protocol(tmp_path, *SHORT), subjects=1, out=tmp_path / "in"))
    edit_manifest(folder, subject="007")
    return folder


@pytest.mark.parametrize("locale", [{}, pytest.param({"LC_ALL": "C"}, marks=pytest.mark.slow)])
def test_the_readmes_lines_give_r_every_table_with_its_types(recording, tmp_path, locale):
    need(shutil.which("Rscript"), "R")
    holdshort.export(recording, tmp_path / "csv")
    lines = [line for line in (tmp_path / "csv" / "README.txt").read_text().splitlines() if line.startswith("    ")]
    lines += [
        "for (name in unique(dictionary$table)) read_holdshort(name)",
        'games <- subset(read_holdshort("games"), completed == TRUE)',
        "cat(nrow(games), subjects$subject, sum(games$assigned))",
    ]
    (tmp_path / "read.R").write_text("\n".join(lines))
    done = subprocess.run(
        ["Rscript", "../read.R"], cwd=tmp_path / "csv", env=os.environ | locale, capture_output=True, text=True
    )
    assert (done.stdout, done.stderr) == (f"2 007 {holdshort.dataframes(recording)['games'].assigned.sum()}", "")


def test_spss_files_hold_the_same_tables_with_labels(recording, tmp_path):
    need(find_spec("pyreadstat"), "the extra `sav`")
    import pyreadstat

    result, tables = holdshort.export(recording, tmp_path / "sav", format="sav"), holdshort.dataframes(recording)
    read = {name[:-4]: pyreadstat.read_sav(str(tmp_path / "sav" / name)) for name in result["files"] if ".sav" in name}
    assert all(frame.shape == tables[name].shape for name, (frame, _) in read.items())
    games, about = read["games"]
    assert list(games.subject) == ["007"] * 2 and list(games.mean_delay_s) == list(tables["games"].mean_delay_s)
    assert about.variable_value_labels["completed"] == {0: "false", 1: "true"} and list(games.completed) == [1, 1]
    assert about.column_names_to_labels["mean_delay_s"].endswith("(s)")
