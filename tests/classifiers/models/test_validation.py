import json

import pytest

from classifiers.models.model import load_model
from holdshort import InputError
from holdshort.lab.sessions import BUNDLED_MODEL
from tests.support import ROOT

FROZEN = [
    path for path in sorted((ROOT / "tests" / "frozen").rglob("*.json")) if b"holdshort-model" in path.read_bytes()[:99]
]
MARKUP = {"innerHTML": "<img src=x onerror=alert(1)>"}


def with_validation(folder, change):
    content = json.loads(BUNDLED_MODEL.read_bytes())
    change(content["validation"])
    (folder / "model.json").write_text(json.dumps(content))
    return folder / "model.json"


def test_a_released_model_is_saved_without_ids_and_keeps_its_fingerprint(tmp_path):
    model = load_model(ROOT / "tests/frozen/v2/study/model.json")
    assert len(model.provenance.ids) == model.provenance.subjects > 0
    assert not any(name in model.to_json() for name in (*model.provenance.ids, *model.provenance.sources))
    (tmp_path / "again.json").write_text(model.to_json())
    assert load_model(tmp_path / "again.json").fingerprint == model.fingerprint == "m03a7956"
    assert (
        load_model(ROOT / "tests/frozen/v2-more/personal/sub-sim7-001_surprise_1/model.json").fingerprint == "m5512272"
    )


def test_every_released_model_opens_and_keeps_its_validation_as_written():
    assert len(FROZEN) > 20
    for path in FROZEN:
        before, after = (json.loads(text)["validation"] for text in (path.read_bytes(), load_model(path).to_json()))
        before.pop("by_subject", None)
        assert json.dumps(after) == json.dumps(before), path


@pytest.mark.parametrize(
    ("change", "place"),
    [
        (lambda found: found.update(verdict=MARKUP), "validation.verdict"),
        (lambda found: found.update(warnings=[MARKUP]), r"validation.warnings\[1\]"),
        (lambda found: found.update(held_out="<b>people</b>"), "validation.held_out"),
        (lambda found: found.update(innerHTML="<b>"), "validation.innerHTML"),
        (lambda found: found["rivals"]["time"].update(name=MARKUP), "validation.rivals.time.name"),
        (lambda found: found["state"].update(balanced="0.9"), "validation.state.balanced"),
        (lambda found: found["state"].update(balanced_ci=[0.9]), "validation.state.balanced_ci"),
        (lambda found: found["state"].update(MARKUP), "validation.state.innerHTML"),
    ],
)
def test_a_validation_of_the_wrong_type_is_refused_by_name(tmp_path, change, place):
    with pytest.raises(InputError, match=f"damaged \\({place}"):
        load_model(with_validation(tmp_path, change))
