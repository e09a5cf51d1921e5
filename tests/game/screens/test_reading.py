import textwrap
import zlib

import pytest
from hypothesis import given
from hypothesis import strategies as st

from game.inputs import Key
from game.screens.typesetting import COLUMN, typeset
from game.session import Session
from game.ui.proofing import proofread
from levels.plan import PageSettings
from levels.resolve import resolve
from tests.making import Bench, write_protocol
from tests.media import LONG_CONSENT, PARAGRAPH


def lines_of(text):
    return [label for sheet in typeset(text) for label in sheet.labels]


def buttons_of(bench):
    return [button.id for button in bench.session.view().buttons if button.enabled]


_WORDS = st.lists(st.text("aWimß.漢ж:", min_size=1, max_size=120), min_size=1, max_size=40).map(" ".join)


@given(st.lists(st.tuples(st.sampled_from(["", "\n", "# ", "- ", "  - "]), _WORDS), min_size=1, max_size=25))
def test_typesetting_loses_no_letter_and_keeps_to_the_page(paragraphs):
    lines = lines_of("\n".join(mark + words for mark, words in paragraphs))
    assert "".join(line.text for line in lines).replace(" ", "") == "".join(w for _, w in paragraphs).replace(" ", "")
    assert all(COLUMN.y <= line.box.y <= COLUMN.y + COLUMN.height - line.box.height for line in lines)


def test_headings_lists_and_bold_words():
    (sheet,) = typeset("## Rights\nYou may **stop**:\n- now\n  - or later\n\n2) Ask * or ** this\n•\tFrom Word")
    assert [(label.text, label.style, label.bold, label.box.x - COLUMN.x) for label in sheet.labels] == [
        ("Rights", "heading", ((0, 6),), 0),
        ("You may stop:", "line", ((8, 12),), 0),
        ("now", "line", (), 56),
        ("or later", "line", (), 112),
        ("2)", "line", (), 0),
        ("Ask * or ** this", "line", (), 56),
        ("From Word", "line", (), 56),
    ]
    assert len(sheet.bullets) == 3


def test_lines_that_an_editor_wrapped_are_joined_and_an_address_is_not():
    assert lines_of(textwrap.fill(PARAGRAPH, 72)) == lines_of(PARAGRAPH)
    assert [line.text for line in lines_of("    The lab\n    Room 2\n")] == ["The lab", "Room 2"]
    assert len(typeset("One\n---\nTwo")) == 2


def test_no_page_ends_on_a_heading():
    for filler in range(8, 16):
        sheets = typeset("A line.\n" * filler + f"# Heading\n{PARAGRAPH}")
        assert all(sheet.labels[-1].style == "line" for sheet in sheets)


def test_the_breaks_are_part_of_the_recording_format():
    text = LONG_CONSENT + "Ärzte żółć съешь 漢字 “WWW” — 100 % " * 40
    pages = [[label.text for label in sheet.labels] for sheet in typeset(text)]
    assert (len(pages), zlib.crc32(repr(pages).encode())) == (9, 1223028252)


@pytest.mark.parametrize("text", [LONG_CONSENT, "WOMIT WIR MESSEN " * 200, "съешь же ещё этих мягких булок " * 100])
def test_consent_of_any_length_is_legible(tmp_path, text):
    assert proofread(resolve(write_protocol(tmp_path, {"kind": "consent", "text": text}))) == []


def test_consent_is_asked_for_on_the_last_page_and_never_given_by_tapping_on(tmp_path):
    bench = Bench(write_protocol(tmp_path, {"kind": "consent", "text": LONG_CONSENT}, {"kind": "break"}))
    assert buttons_of(bench) == ["next"]
    onward = bench.session.view().buttons[-1].box.centre
    for _ in range(len(typeset(LONG_CONSENT)) + 3):
        bench.wait(0.4)
        bench.touch("down", onward)
        bench.touch("up", onward)
    bench.step(Key("\r"))
    assert buttons_of(bench) == ["back", "consent_no", "consent_yes"] and not bench.of("consent")
    last = bench.session.view()
    for button in ("back", "next", "consent_no", "back"):
        bench.tap(button)
    assert bench.session.view() == last
    bench.tap("consent_yes")
    assert [event["given"] for event in bench.of("consent")] == [False, True] and bench.session.index == 1


@pytest.mark.parametrize("kind", ["message", "briefing"])
def test_a_long_message_or_a_labs_briefing_comes_in_pages(tmp_path, kind):
    bench = Bench(write_protocol(tmp_path, {"kind": kind, "title": "Rules", "text": LONG_CONSENT}))
    for _ in typeset(LONG_CONSENT):
        assert bench.session.view().labels[0].text == "Rules"
        bench.tap("next")
    assert bench.session.complete


def test_format_1_showed_any_consent_on_one_page(tmp_path):
    plan = resolve(write_protocol(tmp_path, {"kind": "consent", "text": PARAGRAPH * 5}))
    page = Session(plan.model_copy(update={"pages": PageSettings(paginated=False)}), 1, None).view()
    assert [(b.id, b.box.centre) for b in page.buttons] == [("consent_no", (680, 970)), ("consent_yes", (1240, 970))]
