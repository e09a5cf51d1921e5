import numpy as np
import pytest

import holdshort
from holdshort import InputError
from holdshort.analysis.cohorts.imported_strokes import read_strokes
from holdshort.files.tables.options import AUTOMATIC
from tests.making import made_up_strokes, read_rows, write_strokes

STROKES, POINTS = "subject,block,label,energy,delay,duration\n", "subject,block,label,stroke,t,x,y\n"


def read(tmp_path, text, warnings=None):
    (tmp_path / "t.csv").write_text(text)
    return read_strokes(tmp_path / "t.csv", AUTOMATIC, [] if warnings is None else warnings)


def test_a_table_saved_by_a_german_excel_gives_the_same_predictions(tmp_path):
    plain = write_strokes(made_up_strokes(3), tmp_path / "plain.csv")
    saved = "Versuch 1\n\n" + plain.read_text().replace(",", ";").replace(".", ",").replace(
        "easy;easy", "easy;Easy"
    ).replace("delay", "DELAY")
    (tmp_path / "saved.csv").write_bytes(saved.encode("utf-16"))
    for name in ("plain", "saved"):
        holdshort.replay(tmp_path / f"{name}.csv", model="bundled", predictions=tmp_path / f"{name}-p.csv")
    assert read_rows(tmp_path / "plain-p.csv") == read_rows(tmp_path / "saved-p.csv")
    assert len(read_rows(tmp_path / "plain-p.csv")) == 3 * 28


def test_subjects_stay_text_and_their_rows_are_brought_together(tmp_path):
    table, _ = read(tmp_path, STROKES + "".join(f"{s},b,easy,{k},1,1\n" for k, s in enumerate(["7", "007", "NA", "7"])))
    assert table.subject.tolist() == ["7", "7", "007", "NA"] and table.features["energy"].tolist() == [0, 3, 1, 2]


def test_further_columns_are_features_but_bookkeeping_is_not(tmp_path):
    warnings = []
    _, further = read(
        tmp_path,
        ",pupil,trial,remark," + STROKES + "0,3.1,1,fine,a,b,easy,1,1,1\n1,3.2,2,fine,a,b,easy,1,1,1\n",
        warnings,
    )
    assert further == ("pupil",) and "remark" in " ".join(warnings)


def test_points_become_strokes_and_a_blocks_first_has_no_delay(tmp_path):
    rows = ["a,1,easy,1,0,0,0", "a,1,easy,1,1,600,0", "a,1,easy,2,3,5,5", "a,1,easy,2,3.5,5,5", "a,2,easy,2,0,5,5"]
    table, _ = read(tmp_path, POINTS + "\n".join(rows))
    np.testing.assert_allclose(
        table.values(["energy", "delay", "duration"]), [[21.6e6, np.nan, 1], [0, 2, 0.5], [0, np.nan, 0]]
    )


@pytest.mark.parametrize(
    ("text", "words"),
    [
        (STROKES + "a,b,easy,1,1,1\na,b,easy,1,-999,1\n", "line 3, column 'delay'"),
        (STROKES + "a,b,easy,1,1,1\n,b,easy,1,1,1\na,b,easy,1,1,1\n", "line 3, column 'subject'"),
        (POINTS + "a,b,easy,1,0,0,0\na,b,easy,1,800,9,9\n", "milliseconds"),
        ("subject,block,label,speed\na,b,easy,1\n", "needs energy, delay and duration"),
    ],
)
def test_a_mistake_is_named(tmp_path, text, words):
    with pytest.raises(InputError, match=words):
        read(tmp_path, text)


def test_other_labels_need_the_unfamiliar_one_named(tmp_path):
    path = write_strokes(made_up_strokes(4), tmp_path / "t.csv")
    path.write_text(path.read_text().replace("difficult", "Novel"))
    with pytest.raises(InputError, match="--positive"):
        holdshort.calibrate(path, classifier="lda")
    assert (
        holdshort.calibrate(path, tmp_path / "m.json", classifier="lda", positive="NOVEL")["stroke"]["balanced"] > 0.7
    )
    assert holdshort.replay(path, model=tmp_path / "m.json")["models"][0]["stroke"]["balanced"] > 0.7
