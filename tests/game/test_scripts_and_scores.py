"""Pages in the world's scripts, and questionnaires on a shared scale."""

from pathlib import Path

import pygame
import pytest
from fontTools.ttLib import TTFont

import holdshort
from game.inputs import Key
from game.screens import scripts
from game.ui import theme
from game.ui.painting.shaping import Line, Shaper
from game.ui.proofing import proofread
from levels.questionnaire import Questionnaire
from levels.resolve import resolve
from tests.making import Bench, write_protocol
from tests.support import need

FONTS = {"hi": "truetype/lohit-devanagari/Lohit-Devanagari.ttf", "ar": "truetype/dejavu/DejaVuSans.ttf"}
TEN = {
    "name": "ten",
    "scale": {"low": "No", "high": "Yes"},
    "items": [{"question": "?", "reverse": bool(n % 2), "subscale": "ab"[n % 2]} for n in range(10)],
}


def font(language):
    need((path := Path("/usr/share/fonts") / FONTS[language]).exists(), f"the font {path.name}")
    pygame.font.init()
    return path


def drawn(shaper, text, from_right=False):
    return pygame.surfarray.array_alpha(shaper.draw(Line(text, from_right), 60, (255, 255, 255)))


def test_devanagari_forms_its_conjuncts():
    shaper = Shaper(font("hi"))
    assert len(drawn(shaper, "क्ष")) < 0.75 * (len(drawn(shaper, "क")) + len(drawn(shaper, "ष")))


def test_hebrew_runs_from_the_right_and_arabic_is_joined():
    shaper = Shaper(font("ar"))
    ink = drawn(shaper, "ש י", True).sum(axis=1)  # The large letter comes first.
    assert ink[len(ink) // 2 :].sum() > 2 * ink[: len(ink) // 2].sum()
    assert len(drawn(shaper, "ببب", True)) < 0.75 * 3 * len(drawn(shaper, "ب", True))


def test_japanese_breaks_between_letters_but_never_before_a_stop():
    text = "この研究は、約45分です。"
    assert {text[at] for at in range(1, len(text)) if not scripts.may_break(text, at)} == {"、", "。", "5"}


def test_check_refuses_letters_that_the_font_lacks(tmp_path):
    assert not holdshort.check(write_protocol(tmp_path, {"kind": "consent", "text": "किताब"}))["ok"]


def test_a_font_that_claims_tall_lines_is_not_shrunk_for_it(tmp_path):
    with TTFont(theme.REGULAR) as tall:  # With the heights of Noto Sans Arabic.
        up, down = (round(share * tall["head"].unitsPerEm) for share in (1.37, -0.74))
        tall["hhea"].ascent, tall["hhea"].descent = tall["OS/2"].sTypoAscender, tall["OS/2"].sTypoDescender = up, down
        tall.save(tmp_path / "tall.ttf")
    (tmp_path / "xx.toml").write_text('font = "tall.ttf"\n[text]')
    assert not proofread(
        resolve(write_protocol(tmp_path, {"level": "easy"}, head='language = "xx"\nprobes = ["rating"]'))
    )


UNTAUGHT = """
import holdshort
class Own(holdshort.Probe):
    place = "page"
    def ask(self):
        return holdshort.Prompt(name="own", text="Which?", choices=("किताब", "b"))
"""


@pytest.mark.parametrize("probe", ['{ name = "rating", question = "किताब" }', '"own.py"'])
def test_check_reads_what_probes_ask(tmp_path, probe):
    (tmp_path / "own.py").write_text(UNTAUGHT, encoding="utf-8")
    (problem,) = proofread(resolve(write_protocol(tmp_path, {"level": "easy"}, head=f"probes = [{probe}]")))
    assert "the font lacks क" in problem


@pytest.mark.parametrize("typed", ["7٫5", "٧٫٥", "७.५", "７．５", "7,5"])
def test_a_number_may_be_typed_in_any_script(tmp_path, typed):
    (tmp_path / "q.toml").write_text(
        'name = "q"\nquestions = [{ id = "n", kind = "number", question = "?", decimals = 1 }]'
    )
    bench = Bench(write_protocol(tmp_path, {"kind": "questionnaire", "questionnaire": "q"}))
    bench.wait(0.5)
    bench.step(Key(typed))
    bench.tap("next")
    assert [own["value"] for own in bench.of("answer")] == [7.5]


@pytest.mark.parametrize(("score", "expected"), [("mean", 3.2), ("sum", 32), ("percent", 55)])
def test_ten_items_are_scored_as_their_authors_would(score, expected):
    form = Questionnaire.model_validate(TEN | {"score": score})
    form = form.model_copy(update={"scales": form.all_scales(), "items": ()})
    found = form.scores({f"item_{number}": rating for number, rating in enumerate([4, 3, 4, 3, 3, 3, 3, 3, 3, 3], 1)})
    assert (
        found["score"] == pytest.approx(expected)
        and found["subscale_b"] == {"mean": 3, "sum": 15, "percent": 50}[score]
    )


def test_the_score_and_each_statement_of_consent_are_exported(tmp_path):
    (tmp_path / "q.toml").write_text(
        'name = "q"\nscore = "percent"\nitems = ["A", "B"]\nscale = { low = "No", high = "Yes" }'
    )
    consent = {"kind": "consent", "text": "Agreed?", "statements": ["I have read it.", "I am an adult."]}
    blocks = consent, {"level": "easy", "duration_s": 5}, {"kind": "questionnaire", "questionnaire": "q"}
    holdshort.simulate(write_protocol(tmp_path, *blocks), subjects=1, out=tmp_path / "in")
    tables = holdshort.dataframes(tmp_path / "in")
    (row,) = tables["questionnaires"].itertuples()
    assert row.score == pytest.approx(25 * (row.raw - 1)) == tables["subjects"].q_score[0] == tables["games"].q_score[0]
    assert list(tables["answers"].question) == ["statement_1", "statement_2"]


def test_a_questionnaire_after_each_counterbalanced_game_rates_that_game(tmp_path):
    form = '{ kind = "questionnaire", questionnaire = "nasa-tlx" }'
    pairs = ", ".join(
        f'{{ kind = "group", blocks = [{{ level = "{own}" }}, {form}] }}' for own in ("easy", "difficult")
    )
    (tmp_path / "p.toml").write_text(f'[[blocks]]\nkind = "group"\norder = "counterbalanced"\nblocks = [{pairs}]')
    holdshort.simulate(tmp_path / "p.toml", subjects=4, out=tmp_path / "in", jobs=1)
    rated = holdshort.dataframes(tmp_path / "in", jobs=1)["games"].groupby("label").nasa_tlx_weighted
    assert rated.min()["difficult"] > rated.max()["easy"]
