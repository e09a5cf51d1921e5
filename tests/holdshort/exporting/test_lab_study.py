"""A study with a condition, a changing pace, answers, a picture and a lab's own parts, once the lab's code has gone."""

import json

import pytest
import pyxdf
from matplotlib.image import imsave

import holdshort
from tests.holdshort.exporting import cohorts as spoil
from tests.holdshort.exporting.cohorts import read_rows

pytestmark = pytest.mark.filterwarnings("ignore::UserWarning")
FILES = {
    "lab.toml": """
format = 2
countdown_s = 0
assist = "adaptive"
metrics = ["lab_parts.py:Reach"]
policy = { name = "staircase", every_s = 2 }
conditions = [{ name = "01" }]
blocks = [
    { kind = "questionnaire", questionnaire = "demographics" },
    { kind = "picture", name = "map", file = "map.png", duration_s = 2 },
    { name = "E", level = "easy", duration_s = 20 },
    { name = "L", level = "left", duration_s = 20 },
]
""",
    "left.toml": 'format = 2\nrules = "lab_parts.py:Left"\nlabel = "left"\n',
    "lab_parts.py": """
import holdshort

class Left(holdshort.Rules):
    def on_start(self):
        self.field.note("began", side="left")

    def refusal(self, airplane, airport):
        return None if airport == 0 else "not_left"

class Reach(holdshort.Metric):
    def measure(self, points):
        return {"assigned_raw": abs(points[-1][1] - points[0][1])}
""",
}
TYPED = '=HYPERLINK("x"), <b>007</b>'


@pytest.fixture(scope="module")
def study(tmp_path_factory):
    root = tmp_path_factory.mktemp("lab")
    for name, text in FILES.items():
        (root / name).write_text(text)
    imsave(root / "map.png", [[0, 1], [1, 0]])
    holdshort.simulate(root / "lab.toml", subjects=1, out=root / "recordings", jobs=1)
    (root / "lab_parts.py").write_text("raise SystemExit('the code of the lab was run')")
    (folder,) = (root / "recordings").glob("sub-*")
    records, answers = [], {"age": 31, "gender": ["woman", "other"], "hand": None, "first_language": TYPED}
    for record in spoil.records(folder):
        if record["type"] == "answer":
            record["value"] = answers.get(record["question"], record["value"])
        if record["type"] == "stroke" and record["stroke"] == 2:
            records.append({"tick": record["tick"], "type": "contact", "kind": "palm"})
            record["outcome"] = "not_left" if record["label"] == "left" else record["outcome"]
        records.append(record)
    spoil.write_records(folder, records)
    return root, records


def test_the_tables_hold_it_all(study):
    root, records = study
    tables = holdshort.dataframes(root)
    assert all(set(table.condition) <= {"01"} for name, table in tables.items() if name != "dictionary")
    strokes, games = tables["strokes"], tables["games"].set_index("segment")
    logged = [record for record in records if record["type"] == "stroke"]
    assert strokes.assigned_raw.tolist() == [record["features"]["assigned_raw"] for record in logged]
    assert games.mean_of_assigned_raw["L"] == pytest.approx(strokes[strokes.block == "L"].assigned_raw.mean())
    assert games.failed_as_not_left.tolist() == [0, (strokes.outcome == "not_left").sum()]
    assert (
        games.failed_strokes == games.strokes - strokes.query("outcome == 'assigned'").groupby("block").size()
    ).all()
    assert (games.difficult_s.tolist(), games.stray_palm.tolist()) == ([0, 20], [1, 1])
    facts = tables["recordings"].iloc[0]
    assert (facts.stray_contacts, facts.stray_brush, facts.policy, facts.device) == (2, 0, "staircase", "finger")
    pace = tables["pace"].query("segment == 'E'")
    assert (pace.pace.iloc[0], pace.from_s.iloc[0], pace.until_s.iloc[-1]) == (1, 0, 20)
    assert games.mean_pace["E"] == pytest.approx((pace.pace * (pace.until_s - pace.from_s)).sum() / 20)
    assert 1 < strokes.pace.max() <= tables["pace"].pace.max()
    answers = tables["answers"].groupby("question")
    assert answers.number.first()["age"] == 31
    assert answers.answer.agg(list)[["gender", "first_language"]].tolist() == [["woman", "other"], [TYPED]]
    assert tables["rule_notes"][["block", "name", "key", "value"]].values.tolist() == [["L", "began", "side", "left"]]
    assert games.rules.tolist() == ["easy", "Left"]
    (shown,) = tables["media"].itertuples()
    assert (shown.file, shown.end_s - shown.start_s) == ("map.png", pytest.approx(2))


def test_every_format_holds_it_and_text_stays_text(study, tmp_path):
    for kind in ("csv", "bids", "xdf"):
        holdshort.export(study[0], tmp_path / kind, format=kind)
    assert f"'{TYPED}" in {row["answer"] for row in read_rows(tmp_path / "csv" / "answers.csv")}
    assert read_rows(tmp_path / "bids" / "participants.tsv", "\t")[0]["condition"] == "01"
    events = read_rows(next((tmp_path / "bids").rglob("*_events.tsv")), "\t")
    assert {(row["trial_type"], row["name"], row["value"]) for row in events} >= {
        ("answer", "first_language", f"'{TYPED}"), ("contact", "palm", "n/a"), ("picture", "map.png", "n/a"),
        ("note", "began", '{"side": "left"}'), ("pace", "n/a", "n/a"),
    }  # fmt: skip
    streams, header = pyxdf.load_xdf(next((tmp_path / "xdf").glob("*.xdf")))
    markers = next(stream for stream in streams if stream["info"]["type"] == ["Markers"])["time_series"]
    assert {json.loads(text)["type"] for (text,) in markers} >= {"answer", "contact", "onset", "note", "pace"}
    assert header["info"]["condition"] == ["01"]


def test_an_excluded_game_is_in_no_format(made, tmp_path):
    folder = spoil.copies(made.yoked, tmp_path / "in")[0]
    holdshort.exclude(folder, game="D", reason="Sneezed")
    start_s, end_s = spoil.block(folder, "D").span_s
    for kind in ("bids", "xdf"):
        assert len(holdshort.export(folder, tmp_path / kind, format=kind)["excluded"]) == 1
        assert "game D: Sneezed" in next((tmp_path / kind).glob("README*")).read_text()
    events = read_rows(next((tmp_path / "bids").rglob("*_events.tsv")), "\t")
    assert [(row["trial_type"], row["excluded"]) for row in events if row["block"] == "D"] == [("block", "true")]
    streams, _ = pyxdf.load_xdf(next((tmp_path / "xdf").glob("*.xdf")), dejitter_timestamps=False)
    assert not any(start_s + 0.1 < t_s < end_s - 0.1 for stream in streams for t_s in stream["time_stamps"])


def test_the_report_shows_it(study, tmp_path):
    result = holdshort.report(study[0], tmp_path / "r.html", jobs=1)
    page, (group,) = (tmp_path / "r.html").read_text(encoding="utf-8"), result["groups"]
    assert result["summary"]["comparisons"][0]["measure"] == "late_pace"
    assert {"mean_of_assigned_raw", "late_pace"} <= set(group["statistics"])
    for phrase in (
        "rules Left (lab_parts.py, SHA-256",
        "metric Reach",
        "policy staircase",
        "Every 2 s",
        "by the trigger",
    ):
        assert phrase in group["methods"]
    assert "Not left" in page
    assert "&lt;b&gt;007" in page
    assert ">Pace<" in next((tmp_path / "r_figures").glob("*timeline.svg")).read_text(encoding="utf-8")
