from pathlib import Path

import pytest

from holdshort.files.arguments import as_paths

FILES = ["pilot [old]/mon/a.csv", "pilot [old]/tue/b.csv", "pilot [old]/tue/late/c.csv"]


@pytest.mark.parametrize(
    ("pattern", "expected"),
    [
        ("pilot [old]/mon/*", FILES[:1]),
        ("pilot [old]/*/*.csv", FILES[:2]),
        ("p*/t?e/b.csv", FILES[1:2]),
        ("pilot [old]/**/*.csv", FILES),
        ("*/*/[ac]*.csv", FILES[:1]),
        ("*/wed/*.csv", ["*/wed/*.csv"]),  # Left as it is, for the error to name.
    ],
)
def test_a_wildcard_works_in_any_part_and_skips_hidden_names(tmp_path, monkeypatch, pattern, expected):
    for name in (*FILES, "pilot [old]/mon/._a.csv", "pilot [old]/.Trash/d.csv"):
        (tmp_path / name).parent.mkdir(parents=True, exist_ok=True)
        (tmp_path / name).touch()
    assert as_paths(tmp_path / pattern) == [tmp_path / name for name in expected]
    monkeypatch.chdir(tmp_path)
    assert as_paths([pattern]) == list(map(Path, expected))
