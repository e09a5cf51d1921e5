import json
from pathlib import Path
from types import SimpleNamespace
from xml.etree import ElementTree

import numpy as np
import pytest
from scipy import stats

import holdshort
from adaptation.physiology.cms import PUBLISHED_WEIGHTS
from game.recording.recording import Recording
from tests.holdshort.exporting import cohorts as spoil
from tests.holdshort.exporting.cohorts import AWKWARD_IDS, copies
from tests.support import run_json

pytestmark = pytest.mark.filterwarnings("error::UserWarning")


@pytest.fixture(scope="module")
def cohort(made, tmp_path_factory):
    root = tmp_path_factory.mktemp("report")
    for folder, subject in zip(copies(made.adaptive, root / "in"), AWKWARD_IDS, strict=True):
        spoil.edit_manifest(folder, subject=subject)
    result = holdshort.report([root / "in", made.yoked], root / "report.html", jobs=1)
    holdshort.export([root / "in", made.yoked], root / "csv")
    games = holdshort.dataframes([root / "in", made.yoked])["games"]
    adaptive, yoked = result["groups"]
    return SimpleNamespace(root=root, result=result, adaptive=adaptive, yoked=yoked, games=games)


def test_the_page_opens_with_no_error_and_no_outside_request(cohort, browser):
    address, errors, requests = (cohort.root / "report.html").as_uri(), [], []
    with browser.new_context(offline=True) as context:
        page = context.new_page()
        page.on("console", lambda message: errors.append(message.text))
        page.on("pageerror", errors.append)
        page.on("request", lambda request: requests.append(request.url))
        page.goto(address)
        assert page.inner_text("body").startswith("Simulated data.")
        widths = page.evaluate("[...document.images].map(image => image.naturalWidth)")
        assert len(widths) == len(cohort.result["figures"])
        assert all(widths)
        assert set(AWKWARD_IDS) <= set(page.locator("td").all_text_contents())
        assert page.locator("td b, script").count() == 0
        assert page.evaluate("document.documentElement.scrollWidth <= innerWidth")
        assert set(page.locator("summary h2").all_text_contents()) >= {
            "Performance", "Stroke metrics", "NASA-TLX", "Physiology", "Workload regression", "Classifier",
            "Belief and help", "Why help came", "Effect of help", "Data quality", "Methods",
        }  # fmt: skip
        assert page.locator("td", has_text="(random)").count() == 1
        first = cohort.adaptive["statistics"]["assigned"]["segments"][1]
        cells = (
            page.locator(".headed:has(h2:text-is('Performance')) tr", has_text="Own assignments")
            .first.locator("td")
            .all_text_contents()
        )
        assert cells[0] == "Own assignments" and "4" in cells
        assert any(
            float(cell.split()[0]) == pytest.approx(first["mean"], abs=0.051)
            for cell in cells
            if "[" in cell or "(" in cell
        ), cells
    assert errors == []
    assert [url for url in requests if not url.startswith("data:")] == [address]


def test_each_figure_is_an_svg_that_says_it_is_simulated_and_keeps_ids_as_text(cohort):
    seen = set()
    for path in map(Path, cohort.result["figures"]):
        texts = {node.text for node in ElementTree.parse(path).iter("{http://www.w3.org/2000/svg}text")}
        assert "Simulated players" in texts
        assert path.parent == cohort.root / "report_figures"
        seen |= texts
    assert set(AWKWARD_IDS) <= seen


@pytest.mark.parametrize(
    ("table", "measure"),
    [("games", "assigned"), ("games", "mean_energy"), ("games", "nasa_tlx_weighted"), ("physiology", "cms")],
)
def test_statistics_are_those_of_stats_on_the_export(cohort, table, measure):
    where = {"assist": "adaptive"} if table == "games" else {}
    expected = holdshort.stats(cohort.root / "csv" / f"{table}.csv", measure, where=where)
    found = cohort.adaptive["statistics"][measure]
    for key in ("n", "f", "p_gg", "epsilon"):
        assert found[key] == pytest.approx(expected[key])
    assert cohort.adaptive["cms"]["weights"] == PUBLISHED_WEIGHTS


def test_live_predictions_score_as_replay_scores_them(cohort):
    (found,), (expected,) = cohort.adaptive["classifier"], holdshort.replay(
        cohort.root / "in", predictions=cohort.root / "p.csv"
    )["models"]  # fmt: skip
    assert (found["source"], found["confusion"]) == ("live", expected["confusion"])
    assert found["brier"] == pytest.approx(expected["brier"])
    assert 0 < found["unassisted"]["strokes"] < found["strokes"]


def test_help_is_set_against_the_same_subjects_and_against_yoked_partners(cohort):
    def delays(assist, segment):
        return cohort.games[(cohort.games.assist == assist) & (cohort.games.segment == segment)].mean_delay_s.to_numpy()

    (within,), (_, yoked) = cohort.adaptive["help"], cohort.yoked["help"]
    for entry, first, second in (
        (within, delays("adaptive", "H"), delays("adaptive", "D")),
        (yoked, delays("adaptive", "H")[:3], delays("yoked", "H")),
    ):
        (pair,) = entry["measures"]["mean_delay_s"]["pairs"]
        assert pair["difference"] == pytest.approx(np.mean(first - second))
        assert pair["p"] == pytest.approx(stats.ttest_rel(first, second).pvalue)
    assert yoked["measures"]["helped_s"]["pairs"][0]["difference"] == 0


def test_methods_come_from_the_settings(cohort):
    text = cohort.adaptive["methods"]
    on, _ = Recording(next((cohort.root / "in").iterdir())).thresholds
    for phrase in ("4 simulated players", "practice (easy, 24 s)", "H (difficult, 30 s)", "64 Hz", "RMSSD 0.92"):
        assert phrase in text
    assert f"reached {on:g}" in text
    assert "judged by the trigger" in text
    assert "partner's recording" in cohort.yoked["methods"]
    assert "Hz." not in cohort.yoked["methods"].split("\n\n")[3]
    assert json.loads(json.dumps(cohort.result))["data"] == "simulated"


def test_a_damaged_recording_is_named_on_the_page_and_in_the_exit_status(made, tmp_path):
    folders = copies(made.yoked, tmp_path / "in")
    spoil.damage(folders[0])
    spoil.cut(folders[1], "practice", 3)
    result = run_json("report", *folders[:2], "--out", tmp_path / "r.html", status=1)
    assert [item["recording"] for item in result["skipped"]] == [str(folders[0])]
    page = (tmp_path / "r.html").read_text(encoding="utf-8")
    assert f"Skipped {folders[0].name}" in page
    assert "no scored game was played to its end" in page
