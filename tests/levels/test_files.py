import shutil
from collections import Counter
from contextlib import suppress
from itertools import pairwise

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import holdshort
from holdshort import InputError
from levels.files import SHIPPED
from levels.resolve import balanced_order, resolve
from tests.making import write_protocol
from tests.support import run


@pytest.fixture
def study(tmp_path):
    holdshort.init(tmp_path)
    return tmp_path


def edit(path, old, new):
    text = path.read_text(encoding="utf-8")
    assert old in text
    path.write_text(text.replace(old, new, 1), encoding="utf-8")


@pytest.mark.parametrize(
    ("file", "old", "new", "words"),
    [
        ("levels/easy.toml", "speed_px_s", "sped_px_s", "airplanes.sped_px_s.*did you mean 'speed_px_s'"),
        ("levels/easy.toml", "speed_px_s = 20", "speed_px_s = -1", "airplanes.speed_px_s"),
        ("levels/easy.toml", "speed_px_s = 20", "speed_px_s = nan", "airplanes.speed_px_s"),
        ("levels/easy.toml", "speed_px_s = 20", "speed_px_s = true", "airplanes.speed_px_s"),
        ("levels/easy.toml", "arrival_s = 3", "arrival_s = 2,5", "line 8"),
        ("levels/difficult.toml", "every_s = 5", "every_s = 2", "shuffle.*every_s"),
        ("levels/difficult.toml", "format = 2", "format = 4", "newer Holdshort"),
        ("workload.toml", 'level = "difficult"', 'level = "hard"', r"blocks\[8\].level.*'hard'"),
        ("workload.toml", 'name = "E2"', 'name = "e1"', "two blocks are named"),
        ("workload.toml", 'about = "D"', 'about = "X"', r"blocks\[12\].about"),
        ("workload.toml", 'about = "D"', "only_in = 5", "only_in: it should be a list"),
        ("languages/en.toml", "Guided: {count}", "Guided: {n}", "text.score"),
        ("questionnaires/nasa-tlx.toml", 'id = "physical"', 'id = "mental"', "same id"),
    ],
)
def test_a_mistake_names_the_file_and_the_key(study, file, old, new, words):
    edit(study / file, old, new)
    with pytest.raises(InputError, match=f"{file.rpartition('/')[2]}.*{words}"):
        resolve(study / "workload.toml")


def test_an_edited_level_is_the_one_played_and_init_keeps_it(study):
    edit(study / "levels/easy.toml", "speed_px_s = 20", "speed_px_s = 35")
    assert not holdshort.init(study)["written"]
    (study / "protocols").mkdir()
    shutil.copy(study / "workload.toml", study / "protocols")
    for protocol in ("workload.toml", "protocols/workload.toml"):
        assert resolve(study / protocol).games[0].phases[0].level.airplanes.speed_px_s == 35


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16"])
def test_files_saved_by_notepad_are_read(study, encoding):
    for path in study.rglob("*.toml"):
        path.write_bytes(path.read_text(encoding="utf-8").replace("\n", "\r\n").encode(encoding))
    assert resolve(study / "workload.toml", language="de") == resolve("workload", language="de")


def test_check_passes_a_new_study_and_finds_what_would_not_show(study):
    assert holdshort.check(study / "workload.toml", language="de")["ok"]
    path = write_protocol(
        study, {"kind": "message", "title": "far too long " * 90, "text": "漢字"}, {"level": "difficult"}
    )
    done = run("check", path, status=1)
    assert "too long to be legible" in done.stdout and "the font lacks" in done.stdout
    assert "before any briefing" in done.stderr and "not practice" in done.stderr


def test_a_protocol_that_would_never_end_is_refused(tmp_path):
    nested = "".join(f'[[{".".join(["blocks"] * depth)}]]\nkind = "group"\nrepeat = 200\n' for depth in range(1, 5))
    (path := tmp_path / "long.toml").write_text(nested + '[[blocks.blocks.blocks.blocks.blocks]]\nlevel = "easy"\n')
    with pytest.raises(InputError, match="at most"):
        resolve(path)


@pytest.mark.parametrize("count", [2, 3, 4, 5])
def test_counterbalancing_evens_out_places_and_neighbours(count):
    rows = [balanced_order(count, position) for position in range(2 * count)]
    assert set(Counter(pair for row in rows for pair in enumerate(row)).values()) == {2}
    assert set(Counter(pair for row in rows for pair in pairwise(row)).values()) == {2}


def test_orders_follow_the_seed_and_the_position():
    def names(protocol, **options):
        return [block.name for block in resolve(protocol, **options).games[1:]]

    assert names("validation", seed=1) == names("validation", seed=1) != names("validation", seed=2)
    assert [name[2] for name in names("adaptive", position=0)[::2]] == list("hcch")
    assert [name[2] for name in names("adaptive", position=1)[::2]] == list("chhc")


_ODD = ["0", "-1", "1e308", "inf", "true", '""', '"\\u0000"', '"../.."', "[]", "[[1]]", "{}", "1979-05-27", "9" * 30]


@settings(max_examples=120)
@given(data=st.data())
def test_any_edit_gives_a_plan_or_a_message(tmp_path_factory, data):
    folder = tmp_path_factory.mktemp("fuzz")
    name = data.draw(
        st.sampled_from(["protocols/surprise", "protocols/adaptive", "levels/difficult", "questionnaires/nasa-tlx"])
    )
    lines = (SHIPPED / f"{name}.toml").read_text(encoding="utf-8").splitlines()
    at = data.draw(st.sampled_from([index for index, line in enumerate(lines) if " = " in line]))
    lines[at] = data.draw(st.sampled_from(["", *(f"{lines[at].partition('=')[0]}= {value}" for value in _ODD)]))
    shutil.copytree(SHIPPED / "protocols", folder / "protocols")
    (folder / name).parent.mkdir(exist_ok=True)
    (folder / f"{name}.toml").write_text("\n".join(lines), encoding="utf-8")
    with suppress(InputError):
        assert (
            resolve(folder / f"{name if 'protocols' in name else 'protocols/adaptive'}.toml").blocks[-1].kind == "end"
        )


def test_letter_case_and_odd_spaces_do_not_matter_outside_the_texts(tmp_path):
    (tmp_path / "own.toml").write_text('rules\xa0=\xa0"Difficult"', encoding="utf-8")
    blocks = '[[blocks]]\nkind = "Message"\ntext = "True\xa0= FALSE"\n[[blocks]]\nlevel = "Own"\npractice\u202f= True'
    head = 'assist = "ADAPTIVE"\nlanguage = "DE"\ntrigger = "Strokes"\nhelp.release = "Stepwise"\n'
    (tmp_path / "p.toml").write_text(head + blocks, encoding="utf-8")
    plan = resolve(tmp_path / "p.toml")
    assert (plan.assist, plan.language, plan.trigger.name, plan.help.release) == (
        "adaptive",
        "de",
        "strokes",
        "stepwise",
    )
    assert plan.games[0].practice and plan.games[0].phases[0].rules.name == "difficult"
    assert plan.blocks[0].text == "True\xa0= FALSE"


@pytest.mark.parametrize(
    ("line", "mended"),
    [
        (r'model = "models\first.json"', 'model = "models/first.json"'),
        (r'model = "models\new.json"', 'model = "models/new.json"'),
        (r'model = "C:\Users\lab\my model.json"', 'model = "C:/Users/lab/my model.json"'),
        (r'language = "languages\training"', 'language = "languages/training"'),
        (r'language = "languages\de"', 'language = "languages/de"'),
    ],
)
def test_a_backslash_is_named_and_its_line_is_shown_mended(tmp_path, line, mended):
    (tmp_path / "p.toml").write_text(f'# One\n{line}\n[[blocks]]\nlevel = "easy"\n')
    with pytest.raises(InputError, match=f"line 2: a backslash.*{mended}"):
        resolve(tmp_path / "p.toml")


def test_meant_escapes_stay_and_a_protocol_may_share_its_languages_name(tmp_path):
    text = r"One\n\"two\" \u00e9 \\ three\nSee face.png"
    (tmp_path / "de.toml").write_text(f'language = "de"\n[[blocks]]\nkind = "message"\ntext = "{text}"\n')
    plan = resolve(tmp_path / "de.toml")
    assert plan.blocks[0].text == 'One\n"two" é \\ three\nSee face.png' and plan.language == "de"


def test_each_new_study_has_its_own_allocation_seed(tmp_path):
    texts = set()
    for name in "abc":
        holdshort.init(tmp_path / name)
        texts.add(text := (tmp_path / name / "between.toml").read_text(encoding="utf-8"))
        assert "allocation_seed = 1 " not in text and resolve(tmp_path / name / "between.toml", condition="none")
    assert len(texts) > 1
