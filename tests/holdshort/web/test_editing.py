import os
import re
import tomllib
from random import Random

import pytest
from hypothesis import given
from hypothesis import strategies as st

import holdshort
from holdshort.web.design import document
from holdshort.web.design.operations import Operation, apply, entries, placed_entries, put
from holdshort.web.design.texts import pasted_items
from holdshort_base.errors import InputError
from levels.files import SHIPPED
from levels.resolve import resolve
from tests.making import write_protocol
from tests.support import ROOT

CONSENT = '# Ihre Rechte\n\nSie können "jederzeit" aufhören. C:\\new\n- eins\n- """zwei"""'


def save(client, name="workload", **changes):
    version = client.get("protocol", name=name)["version"]
    unchanged = {"language": None, "consent": None, "durations": {}}
    return client.post("edit", name=name, version=version, **unchanged | changes)


ABOUT_A = 'questionnaire = "nasa-tlx", about = "A" }] }'
SHORTER_A = '[[conditions]]\nname = "short"\nblocks.A.duration_s = 9'
SOURCES = sorted([*SHIPPED.glob("*/*.toml"), *ROOT.glob("examples/*/*.toml")])


def test_opening_and_saving_a_shipped_file_changes_nothing():
    for text in (source.read_text(encoding="utf-8") for source in SOURCES):
        assert document.read(text) == tomllib.loads(text) and document.written(document.read(text)) == text


@pytest.mark.parametrize("source", sorted(SHIPPED.glob("protocols/*.toml")), ids=lambda path: path.stem)
def test_a_new_setting_is_one_more_line_under_the_last_of_its_block(source):
    content = document.read(before := source.read_text(encoding="utf-8"))
    for table in (content, *entries(content)):
        table["added"] = 1
    lines = document.written(content).splitlines()
    assert [line for line in lines if line != "added = 1"] == before.splitlines()
    assert all(lines[at - 1].strip()[:1] not in "#" for at, line in enumerate(lines) if line == "added = 1")
    assert tomllib.loads("\n".join(lines)) == content


@given(
    st.text(st.sampled_from("a é李\"'\\#\n\t\r\0\x7f[]=")), st.sampled_from(["[[blocks]]\nx = 1", "blocks = [{x = 1}]"])
)
def test_any_text_is_read_back_as_it_was_typed(text, source):
    content = document.read(source)
    content["blocks"][0]["text"] = text
    assert tomllib.loads(document.written(content)) == {"blocks": [{"x": 1, "text": text}]}
    assert document.read(document.written(content)) == content


def change(client, name, *operations, file=None, **more):
    version = client.get("design", name=name)["version"]
    return client.post("change", name=name, version=version, file=file or f"{name}.toml", operations=operations, **more)


def random_operation(random, content, *more):
    places = [list(place) for place, _ in placed_entries(content)]
    place, do = random.choice(places), random.choice(["move", "move", "copy", "group", "insert", "set", "set", *more])
    if do == "set":
        key, value = random.choice(
            [("duration_s", 200), ("duration_s", 3), ("name", f"n{random.random()}"), ("help", False)]
        )
        return {"do": do, "place": [*place, key], "value": value}
    return {"do": do, "place": place, "to": random.choice(places), "value": {"kind": "message", "text": "One\n# two"}}


@pytest.mark.parametrize(("name", "seed"), [("between", 1), ("workload", 2), ("surprise", 3)])
def test_random_edits_leave_a_valid_file_with_its_comments_and_undo_restores_it(client, study, name, seed):
    holdshort.init(study)
    path, random = study / f"{name}.toml", Random(seed)
    states, comments = [path.read_bytes()], re.findall(r"#.*", path.read_text(encoding="utf-8"))
    for _ in range(12):
        content = tomllib.loads(path.read_text(encoding="utf-8"))
        refused = change(client, name, random_operation(random, content))["refused"]
        assert not refused or path.read_bytes() == states[-1]
        states += [path.read_bytes()] * (path.read_bytes() != states[-1])
        assert all(comment in path.read_text(encoding="utf-8") for comment in comments) and resolve(path).games
    assert len(states) > 4
    for state in reversed(states[:-1]):
        client.post("undo", edit=client.get("design", name=name)["last_edit"])
        assert path.read_bytes() == state


@pytest.mark.slow
@pytest.mark.parametrize(("name", "seed"), [("timing", 4), ("novelty", 5), ("adaptive", 6), ("between", 7)])
def test_random_edits_with_removals_leave_a_valid_file_and_undo_restores_it(client, study, name, seed):
    holdshort.init(study)
    path, random = study / f"{name}.toml", Random(seed)
    states, opening = [path.read_bytes()], path.read_text(encoding="utf-8").splitlines()[0]
    for _ in range(30):
        change(client, name, random_operation(random, tomllib.loads(states[-1].decode()), "remove", "remove"))
        states += [path.read_bytes()] * (path.read_bytes() != states[-1])
        assert states[-1].decode().startswith(opening) and resolve(path).blocks
    assert len(states) > 10
    for state in reversed(states[:-1]):
        client.post("undo", edit=client.get("design", name=name)["last_edit"])
        assert path.read_bytes() == state


def test_a_mistake_is_placed_in_the_condition_that_has_it_and_a_new_name_is_followed(client, study):
    holdshort.init(study)
    game = ["blocks", 7, "blocks", 0, "blocks", 1]
    refused = change(client, "between", {"do": "set", "place": [*game, "duration_s"], "value": 100})["refused"]
    assert refused["place"] == ["conditions", 2, "blocks", "A", "changes", 1, "at_s"]
    assert "the block 'A' of the condition 'yoked'" in refused["problem"]
    renamed = [{"do": "set", "place": [*place, "name"], "value": "early"} for place in (game, ["conditions", 0])]
    assert change(client, "between", *renamed) == {"refused": None}
    yoked = client.get("design", name="between")["files"]["between.toml"]["conditions"][2]
    assert (yoked["yoked_to"], set(yoked["blocks"])) == ("early", {"early", "B"})


@pytest.mark.parametrize("code", ["{}", "{})", "({})", "PANAS-{}", "Item {}", "SUS_0{}", "{}a", "1.{}"])
@pytest.mark.parametrize("heading", ["", "Item\tText\n", "#\tQuestion\n"])
def test_short_items_are_not_taken_for_their_codes(code, heading):
    text = f"{heading}{code.format(1)}\tCalm\n{code.format(2)}\tSad (r)"
    assert pasted_items(text) == ["Calm", {"question": "Sad", "reverse": True}]


@pytest.mark.parametrize(
    ("text", "named"),
    [
        ("Item\tPositively keyed\nCalm\tY\nSad\tN", "'Positively keyed'"),
        ("Item\tNot reversed\nCalm\tY\nSad\tN", "'Not reversed'"),
        ("Item\tGerman\nCalm\tRuhig", "'German'"),
        ("Item\tReversed\nCalm\t-\nSad\t+", "'Calm' is reversed"),
        ("Item\tReversed\nSad (R)\tno", "'Sad' is reversed"),
        ("Item\tFactor\nCalm\t1", "subscale '1'"),
        ("Item\tSubscale\nCalm\tA+\nSad\tA-", "subscale 'A-'"),
        ("Calm\tY\nSad\tN", "'Y'"),
        ("Calm\t1\nSad\t2", "'1'"),
        ("0\tCalm\n1\tSad", "'0'"),
        ("Mood\tCalm\nMood\tSad", "'Calm'"),
        ("Q1\tCalm\nQ2R\tSad", "'Sad' is reversed"),
        ("Calm\nSad*", "'Sad*' is reversed"),
        ("Calm\nSad;R", "'Sad;R' is reversed"),
        *(
            (f"Calm\n{marked}", "Sad")
            for marked in (
                "Sad (reverse scored)",
                "Sad [Reverse-coded]",
                "(R) Sad",
                "2R. Sad",
                "*Sad",
                "Sad ®",
                "Sad    R",
                "Sad - reversed",
                "Sad (R) (mood)",
                "Sad (recoded)",
            )
        ),
        ("Item,Reversed,Subscale\nCalm,,mood\nSad,R,mood", "not apart"),
        ("Item  Reversed\nCalm\nSad R", "not apart"),
        ("1\tCalm\n2\t", "needs an item's wording"),
        ("Item\tReversed", "needs an item's wording"),
    ],
)
def test_a_paste_that_could_mean_two_things_is_refused(text, named):
    with pytest.raises(InputError, match=re.escape(named)):
        pasted_items(text)


def test_ordinary_wording_is_not_taken_for_a_mark():
    items = ["I like R", "I had to reverse", "Word® is easy", "**Very** calm", "Item text is small", "2 rounds will do"]
    assert pasted_items("\n".join(f"• {item}" for item in items)) == items


def test_quotation_marks_are_the_items_own_unless_a_spreadsheet_added_them():
    assert pasted_items('"Calm" fits\t\nSad\tR')[0] == '"Calm" fits'
    assert pasted_items('"Two\nlines"\nSad') == ["Two\nlines", "Sad"]


def test_a_copy_keeps_its_meaning_and_no_edit_drops_a_setting_or_spoils_a_later_order(client, study):
    pair = '{ kind = "group", blocks = [{ name = "A", level = "easy" }, { kind = "questionnaire", ' + ABOUT_A
    (study / "p.toml").write_text(f'blocks = [{{ kind = "group", blocks = [{pair}] }}]\n' + SHORTER_A)
    first = ["blocks", 0, "blocks", 0]
    assert change(client, "p", {"do": "copy", "place": first}) == {"refused": None}
    plan = resolve(study / "p.toml", condition="short")
    assert [own.ticks for own in plan.games] == [540] * 2 and [b.about for b in plan.blocks if b.about] == ["A", "A2"]
    assert change(client, "p", {"do": "set", "place": [*first, "blocks", 0, "name"]})["refused"]
    assert change(client, "p", {"do": "set", "place": [*first, "order"], "value": "counterbalanced"})["refused"]


def test_undo_takes_back_only_the_edit_that_the_page_shows(client, study):
    change(client, "short", {"do": "set", "place": ["countdown_s"], "value": 5})
    shown = client.get("design", name="short")["last_edit"]
    change(client, "short", {"do": "set", "place": ["countdown_s"], "value": 6})
    assert "another tab" in client.post("undo", edit=shown)["error"]
    assert "countdown_s = 6" in (study / "short.toml").read_text()


def test_an_edit_by_hand_during_the_checks_is_not_written_over(client, study, monkeypatch):
    by_hand = (path := study / "short.toml").read_text() + "# By hand\n"
    version, operation = client.get("design", name="short")["version"], {"do": "copy", "place": ["blocks", 0]}
    monkeypatch.setattr("holdshort.web.design.saving.mistake_of", lambda *_: path.write_text(by_hand) and None)
    answer = client.post("change", name="short", version=version, file="short.toml", operations=[operation])
    assert "changed elsewhere" in answer["error"] and path.read_text() == by_hand


@pytest.mark.skipif(os.name == "nt", reason="Making a link needs a privilege there.")
def test_an_editors_lock_file_does_not_stop_the_page(client, study):
    before = client.get("pulse")["edited"]
    for name in (".#short.toml", "gone.toml", "gone.py"):
        (study / name).symlink_to("me@lab.1234")
    assert client.get("pulse")["edited"] == before and client.get("preview", protocol="short", subject="1")["seal"]


def test_no_protocol_takes_the_name_of_a_file_of_decisions(client):
    assert "is taken" in client.post("create", kind="protocol", name="renamings")["error"]


def test_a_slip_by_hand_lets_no_new_mistake_be_saved(client, study):
    (path := study / "short.toml").write_text(path.read_text().replace('"difficult"', '"dificult"'))
    assert change(client, "short", {"do": "set", "place": ["blocks", 0, "duration_s"], "value": -3})["refused"]
    assert not change(client, "short", {"do": "set", "place": ["blocks", 0, "duration_s"], "value": 30.5})["refused"]


def test_an_edited_item_keeps_its_own_comment():
    content = document.read('# Ethics\n[[questions]]\nid = "a"\n# Smith\n[[questions]]\nid = "b"\nquestion = "?"\n')
    put(content, ("questions",), [{"id": "b", "question": "Why?"}])
    assert document.written(content) == '# Smith\n[[questions]]\nid = "b"\nquestion = "Why?"\n'


def edited(text, place, value, do="set"):
    apply(content := document.read(text), Operation(do=do, place=place, value=value))
    assert tomllib.loads(document.written(content)) == content
    return document.written(content)


@pytest.mark.parametrize(("head", "tail", "place"), [("", "", ()), ("A = { x = 1, ", " }", ("A",))])
def test_the_comments_in_a_list_stay_with_their_items(head, tail, place):
    def listed(*lines):
        return head + "changes = [  # All\n" + "".join(f"  {line}\n" for line in lines) + f"  # End\n]{tail}\n"

    early, late = '{ at_s = 1, level = "a#" },  # Early', '{at_s=2, level="b"},  # Late'
    before, place = listed(early, "# Above", late), (*place, "changes")
    changes = [{"at_s": 2, "level": "b"}, {"at_s": 3, "level": "a#"}, {"at_s": 4}]
    assert edited(before, place, changes) == listed("# Above", late, early.replace("1", "3"), "{ at_s = 4 },")
    assert edited(before, place, changes[:1]) == "# Early\n" + listed("# Above", late)


@given(
    st.lists(
        st.tuples(
            st.sampled_from(['"a,"', "[1, # In\n2]", "{ b = 1 }"]), st.sampled_from([",", " , # c\n", " # d\n,", ",\n"])
        )
    ),
    st.lists(st.sampled_from(["a,", "z", [2, 1], {"b": 1, "c": 2}])),
)
def test_no_layout_of_a_list_loses_a_comment(items, value):
    before = f"x = [{''.join(map(''.join, items))}]\n"
    assert sorted(re.findall("#.*", edited(before, ("x",), value))) == sorted(re.findall("#.*", before))


def test_a_bare_text_among_headings_costs_no_comment():
    before = '# Smith\n[[items]]\nquestion = "Calm"\n'
    assert edited(before, ("items",), ["Calm", "Sad"]) == f'{before}\n[[items]]\nquestion = "Sad"\n'


def test_a_condition_follows_its_own_block_and_keeps_its_lines():
    game = '\n[[blocks]]\nname = "{}"\nonly_in = ["{}"]\n'.format
    condition = '\n[[conditions]]\nname = "{}"\nblocks.{}.changes = [\n  1,  # Why\n]\n'.format
    before, after = (game(name, "x") + game("A", "y") + condition("x", name) + condition("y", "A") for name in "AB")
    assert edited(before, ("blocks", 0, "name"), "B") == after
    assert condition("y", "A") in edited(before, ("blocks", 0), None, "remove")


def test_levels_that_share_a_game_get_one_traffic(client, study):
    holdshort.init(study)
    slower = {"do": "set", "place": ["airplanes", "arrival_s"], "value": 6}
    assert change(client, "between", slower, file="levels/easy.toml") == {"refused": None}
    phases = resolve(study / "between.toml").games[1].phases
    assert [phase.level.airplanes.arrival_s for phase in phases] == [6, 6, 6]


def test_so_do_levels_that_only_a_condition_brings_together(client, study):
    for name in ("one", "two"):
        client.post("create", kind="level", name=name, like="easy")
    head = 'conditions = [{ name = "a", blocks.G.changes = [{ at_s = 9, level = "two" }] }]'
    write_protocol(study, {"name": "G", "level": "one"}, head=head)
    slower = {"do": "set", "place": ["airplanes", "arrival_s"], "value": 6}
    assert change(client, "short", slower, file="levels/one.toml") == {"refused": None}


@pytest.mark.slow
def test_going_back_also_restores_the_levels_that_an_edit_reached(client, study):
    holdshort.init(study)
    holdshort.simulate(write_protocol(study, {"level": "easy", "duration_s": 5}, name="own"), out=study / "recordings")
    before = {path: path.read_bytes() for path in study.glob("levels/*.toml")}
    change(client, "own", {"do": "set", "place": ["airplanes", "arrival_s"], "value": 6}, file="levels/easy.toml")
    assert client.post("amend", protocol="own", decision="back", reason="")["set_aside"]
    assert {path: path.read_bytes() for path in before} == before


@pytest.mark.parametrize(
    "text",
    [
        'No\tItem\tReversed\tScale\r\n1\tI was "calm".\t\tMood\r\n2\tI was tense.\tR\t\r\n',
        'Item text\tReverse scored\tFactor\nI was "calm".\tN\tMood\nI was tense.\tY',
        'Subscale\tItem\nmood\t1. I was "calm".\n\n\t2. I was tense. (R)',
    ],
)
def test_items_are_pasted_from_a_spreadsheet(text):
    expected = [{"question": 'I was "calm".', "subscale": "mood"}, {"question": "I was tense.", "reverse": True}]
    assert pasted_items(text) == expected


def test_a_translation_reaches_the_subject_and_what_is_missing_is_empty(client, study):
    client.post("create", kind="questionnaire", name="mood", paste="Calm\nTense")
    change(
        client,
        "short",
        {"do": "insert", "place": ["blocks", 3], "value": {"kind": "questionnaire", "questionnaire": "mood"}},
    )
    listed = client.get("translations", name="short", language="fr")
    assert not any(own["text"] for own in listed)
    phrases = {
        at: {"Calm": "Calme", "Next": "Suivant"}[own["english"]]
        for at, own in enumerate(listed)
        if own["english"] in ("Calm", "Next")
    }
    version = client.get("design", name="short")["version"]
    assert client.post("translate", name="short", version=version, language="fr", phrases=phrases) == {"refused": None}
    plan = resolve(study / "short.toml", language="fr")
    assert [scale.question for scale in plan.blocks[3].questionnaire.scales] == ["Calme", "Tense"]
    assert (
        plan.text["next"] == "Suivant"
        and resolve(study / "short.toml").blocks[3].questionnaire.scales[0].question == "Calm"
    )
    assert client.get("picture", name="short", block="blocks[4]", language="fr")["png"]


def test_the_texts_of_probes_and_of_conditions_are_translated_too(client, study):
    head = """probes = [{ name = "rating", about = "fun", question = "Fun?", low = "None", high = "Much" }]
conditions = [{ name = "a" }, { name = "b", blocks.hello.text = "Hurry" }]"""
    write_protocol(study, {"kind": "message", "name": "hello", "text": "Relax"}, {"level": "easy"}, head=head)
    own = [row for row in client.get("translations", name="short", language="de") if not row["text"]]
    assert [row["english"] for row in own] == ["Relax", "Hurry", "Fun?", "None", "Much"]
    assert own[1]["where"] == "b blocks hello text"
    version = client.get("design", name="short")["version"]
    client.post("translate", name="short", version=version, language="de", phrases={1: "Eile", 2: "Spaß?"})
    plan = resolve(study / "short.toml", language="de", condition="b")
    assert plan.blocks[0].text == "Eile" and "Spaß?" in plan.model_dump_json()


def test_the_plan_is_offered_the_studys_own_scores_first_and_its_levels_as_sides(client, study):
    client.post("create", kind="questionnaire", name="mood", paste="Item\tSubscale\nCalm\tease\nTense\t")
    asking = {"kind": "questionnaire", "questionnaire": "mood"}
    change(client, "short", {"do": "insert", "place": ["blocks", 3], "value": asking})
    names = client.get("design", name="short")["names"]
    assert list(names["measure"])[:2] == ["mood_score", "mood_subscale_ease"]
    assert list(names["side"]) == ["E", "D", "easy", "difficult", "help", "no help"]
    plan = {"outcome": "mood_subscale_ease", "contrasts": [["easy", "difficult"]]}
    assert change(client, "short", {"do": "set", "place": ["analysis"], "value": plan}) == {"refused": None}


def test_start_tells_of_a_failed_check_and_of_the_shipped_seed(client, study):
    conditions = '[[conditions]]\nname = "a"\n[[conditions]]\nname = "b"'
    write_protocol(study, {"kind": "consent", "text": "किताब"}, {"level": "easy"}, head=conditions)
    cautions = " ".join(client.get("preview", protocol="short", subject="1")["cautions"])
    assert "The check of the protocol fails" in cautions and "allocation seed" in cautions


def test_edits_reach_the_plan_and_keep_comments_and_line_ends(client, study):
    holdshort.init(study)
    (path := study / "workload.toml").write_bytes(b"\xef\xbb\xbf" + path.read_bytes().replace(b"\n", b"\r\n"))
    comments = [line[line.index(b"#") :] for line in path.read_bytes().splitlines() if b"#" in line]
    place = next(own["place"] for own in client.get("protocol", name="workload")["durations"] if own["name"] == "D")
    shown = save(client, language="de", consent=CONSENT, durations={place: 90})
    plan = resolve(path)
    assert (plan.language, plan.blocks[0].text, shown["consent"]) == ("de", CONSENT, CONSENT)
    assert [block.ticks for block in plan.games if block.name == "D"] == [90 * 60]
    assert (
        sum(block["seconds"] for block in shown["timelines"][0]["blocks"])
        == sum(block.ticks for block in plan.blocks) / 60
    )
    content = path.read_bytes()
    assert all(comment in content for comment in comments) and content.count(b"\n") == content.count(b"\r\n")
    assert save(client, consent=" ")["consent"] == ""


def test_a_mistake_or_an_edit_made_elsewhere_saves_nothing(client, study):
    path, shown = study / "short.toml", client.get("protocol", name="short")
    before = path.read_bytes()
    error = save(client, "short", durations={"blocks[2]": 0})["error"]
    assert f"{path}: blocks[2].duration_s" in error and path.read_bytes() == before
    path.write_bytes(before + b"# By hand\n")
    stale = client.post("edit", name="short", version=shown["version"], language="de", consent=None, durations={})
    assert "changed elsewhere" in stale["error"] and path.read_bytes() == before + b"# By hand\n"
    assert [file.name for file in study.glob("*.toml*")] == ["short.toml"]
