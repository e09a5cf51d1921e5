import holdshort
from classifiers.models.model import load_model, personal_model
from game.recording.recording import Recording
from holdshort.study.stale_models import was_calibrated_on
from tests.making import SHORT, folder_of, write_protocol
from tests.support import ROOT


def test_a_model_names_nobody_and_still_knows_its_recordings(tmp_path):
    made = holdshort.simulate(write_protocol(tmp_path, *SHORT), subjects=4, assist="off", out=tmp_path / "all", jobs=1)
    *used, other = recordings = [Recording(folder_of(made, index)) for index in range(4)]
    holdshort.export([own.folder for own in used], tmp_path / "csv", jobs=1)
    table = (tmp_path / "csv" / "strokes.csv").rename(tmp_path / f"{used[0].manifest.subject}.csv")
    for inputs in ([own.folder for own in used], table):
        result = holdshort.calibrate(inputs, tmp_path / "m.json", classifier="lda", jobs=1)
        assert [row["subject"] for row in result["by_subject"]] == [own.manifest.subject for own in used]
        assert not any(own.manifest.subject in (tmp_path / "m.json").read_text() for own in recordings)
        model = load_model(tmp_path / "m.json")
        assert [was_calibrated_on(model, own) for own in recordings] == [True, True, True, False]
    assert was_calibrated_on(model, used[0], used[0].manifest.plan.games[-1].name)
    assert not was_calibrated_on(model, used[0], "no such game")
    assert not was_calibrated_on(personal_model(), other)


def test_released_models_know_their_recordings():
    console, first = ROOT / "tests/frozen/v2-more/console", ROOT / "tests/frozen/v1/recording"
    model = load_model(console / "models" / "rehearsal-validation-1-model-1.json")
    recording = Recording(console / "rehearsal" / "validation-1" / "sub-sim1-002_validation_1")
    assert was_calibrated_on(model, recording) and not was_calibrated_on(model, Recording(first))
    oldest = load_model(first / "model.json")
    named = oldest.provenance.model_copy(update={"ids": (recording.manifest.subject,)})
    assert was_calibrated_on(oldest.model_copy(update={"provenance": named}), recording)
