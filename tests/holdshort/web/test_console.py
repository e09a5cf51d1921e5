"""The console in Chromium, as an experimenter uses it."""

import json
import re
import tomllib
from urllib.parse import urlsplit

import numpy as np
import pytest

import holdshort
from game.inputs import device_of
from game.recording.recording import Recording
from game.ui import theme
from levels.resolve import resolve
from tests.desktop import Visitor, wait_for
from tests.holdshort.web.serving import Client

MARKUP = "<img src=x onerror=alert(1)>"


class Tab:
    """At the least size that the console is made for. It collects the page's errors, and the hosts that it asks."""

    def __init__(self, context, url):
        self.page, self.errors, self.hosts = context.new_page(), [], set()
        self.page.on("pageerror", self.errors.append)
        self.page.on("console", lambda message: "Policy" in message.text and self.errors.append(message.text))
        self.page.on("request", lambda request: self.hosts.add(urlsplit(request.url).hostname))
        self.page.goto(url)

    def button(self, name):
        return self.page.get_by_role("button", name=name, exact=True)

    def click(self, *names):
        for name in names:
            self.button(name).last.click()

    def go(self, view):
        self.page.get_by_role("navigation").get_by_role("link", name=view).click()

    def see(self, text):
        self.page.get_by_text(text).first.wait_for()
        assert self.page.evaluate("document.documentElement.scrollWidth <= innerWidth")

    def tab_to(self, name):
        """Move the focus by the keyboard alone, to the control of this name."""
        control = self.page.get_by_label(name, exact=True).or_(self.page.get_by_text(name, exact=True)).last
        control.wait_for()
        for _ in range(60):
            if control.evaluate("element => element === document.activeElement"):
                return self.page.keyboard
            self.page.keyboard.press("Tab")
        raise AssertionError(f"the keyboard does not reach {name}")


@pytest.fixture
def open_tab(browser):
    context, tabs = browser.new_context(viewport={"width": 1366, "height": 768}), []
    context.set_default_timeout(120_000)
    yield lambda url: tabs.append(Tab(context, url)) or tabs[-1]
    context.close()
    assert not [error for tab in tabs for error in tab.errors]
    assert set().union(*(tab.hosts for tab in tabs)) == {"127.0.0.1"}


class Unowned:
    """The game is the console's child, not the test's."""

    def poll(self):
        return None


@pytest.mark.slow
def test_from_an_empty_folder_to_a_report_by_clicks_alone(panel, open_tab, tmp_path):
    def start_console():
        process = panel.start("console", tmp_path, "--port", 0, "--no-open")
        return process, process.stdout.readline().split()[1]

    def strokes(count):
        while len(visitor.of("stroke")) < count:
            visitor.guide(0.3)

    console, url = start_console()
    tab = open_tab(url)
    tab.click("Start with workload", "Edit consent, language and durations")
    tab.page.get_by_label("Consent text").fill("Approved wording.")
    for block in ("R1", "R2"):
        tab.page.get_by_label(block).fill("5")
    tab.click("Save")
    tab.see("0:05")
    tab.page.get_by_label("Simulated players").fill("5")
    tab.click("Rehearse")
    tab.see("Recorded 5 simulated players")

    # Two tabs have the same subject ready, and one of them gets a double click.
    tabs = [tab, open_tab(url)]
    for each in tabs:
        each.go("Subjects")
        each.see("sim1-001")
        each.page.get_by_label("Subject ID").fill(MARKUP)
        each.click("Start the next subject…")
        each.see("workload.toml")
    tab.page.get_by_role("dialog").get_by_role("button", name="Start").dblclick()
    tab.page.locator("#status").wait_for()
    tabs[1].page.get_by_role("dialog").get_by_role("button", name="Start").click()
    tabs[1].page.get_by_role("dialog").get_by_text("A session is running").wait_for()
    tabs[1].page.close()

    visitor = Visitor(panel, Unowned(), tmp_path / "recordings")
    while visitor.look().block.kind not in ("countdown", "game"):
        visitor.press(visitor.right_button(visitor.look().view()))
    strokes(1)
    tab.click("Pause")
    wait_for(lambda: visitor.look().pause, "the pause")
    tab.click("Continue")
    wait_for(lambda: not visitor.look().pause, "the end of the pause")
    console.kill()
    tab.see("The console has stopped")
    tab.page.close()
    strokes(2)
    tab = open_tab(start_console()[1])
    tab.page.locator("#strokes tr").nth(1).wait_for()
    assert tab.page.inner_text("#subject") == MARKUP
    tab.click("End…", "End the session")
    tab.button("Resume…").wait_for()

    (folder,) = (tmp_path / "recordings").glob("sub-*")
    recording = Recording(folder)
    controls = [(own["command"], own["by"]) for own in recording.records({"control"}) if own["command"] != "blur"]
    assert controls == [(command, "experimenter") for command in ("pause", "continue", "quit")]
    assert [device_of(stroke["contact"]) for stroke in recording.events("stroke")] == ["finger"] * 2
    assert recording.manifest.plan.blocks[0].text == "Approved wording." and holdshort.replay(folder, verify=True)["ok"]

    tab.go("Subjects")
    tab.see("Unfinished")
    tab.page.get_by_label("Show the rehearsals").check()
    tab.click("Exclude sim1-002")
    tab.page.get_by_label("Reason").fill(f"Fire alarm {MARKUP}")
    tab.click("Exclude")
    tab.see(f"Excluded: Fire alarm {MARKUP}")
    assert tab.page.locator("img").count() == 0

    tab.go("Model")
    cohorts = tab.page.get_by_label("Learn from").element_handle()
    cohorts.select_option("rehearsal-workload-1")
    cohorts.wait_for_element_state("hidden")  # The view is drawn again.
    tab.click("Calibrate")
    tab.see("Calibrated on 4 simulated players")
    tab.button("Use for workload").first.click()
    tab.see("Its model is models/")
    assert 'model = "models/rehearsal-workload-1-model-1.json"' in (tmp_path / "workload.toml").read_text()

    tab.go("Results")
    tab.click("Make the report")
    with tab.page.context.expect_page() as opened:
        tab.page.get_by_role("link", name="Open the report").click()
    opened.value.wait_for_load_state()
    assert "4 subjects" in opened.value.title() and f"Fire alarm {MARKUP}" in opened.value.text_content("body")


def test_by_keyboard_alone_a_note_is_added_and_a_recording_scrubbed(client, open_tab, study):
    tab = open_tab(f"{client.url}#subjects")
    tab.tab_to("Note sim1-001").press("Enter")
    tab.page.keyboard.type("Left-handed")
    tab.tab_to("Add the note").press("Enter")
    tab.page.get_by_role("cell", name="Left-handed").wait_for()
    tab.page.locator("[aria-label='Note sim1-001']:focus").wait_for()
    assert holdshort.note(study)["notes"][0]["text"] == "Left-handed"

    tab.tab_to("Results").press("Enter")
    tab.see("Verify all")
    tab.tab_to("Show").press("Enter")
    tab.see("0:31 of")
    tab.tab_to("Time in the session").press("PageUp")
    tab.see("0:46 of")
    onset = holdshort.explain(study / "rehearsal/short-1/sub-sim1-001_short_1")["help"][0]
    tab.see(onset["why"])

    (study / "short.toml").write_text("[[blocks]]\nlevl = 1")
    tab.tab_to("Set up").press("Enter")
    tab.see("did you mean 'level'?")


def test_an_object_from_a_file_is_shown_as_text_and_never_taken_for_properties(client, open_tab):
    page = open_tab(client.url).page
    drawn = page.evaluate(
        """async (text) => {
          const { card, h, muted, notice, table, tag } = await import("/dom.js"), data = JSON.parse(text);
          const made = [h("td", data), tag("good", data), card(data), muted(data), notice("warn", data)];
          made.push(table("figures", [data], [[data, data]]));
          return made.map((element) => [element.querySelectorAll("img").length, element.textContent]);
        }""",
        json.dumps({"innerHTML": MARKUP, "tagName": "TD", "toString": 1}),
    )
    assert len(drawn) == 6 and all(images == 0 and MARKUP in text for images, text in drawn)


@pytest.mark.slow
def test_a_study_of_ones_own_is_designed_rehearsed_and_reported_by_clicks_and_typing(open_tab, tmp_path):
    def enter(**values):
        for label, value in values.items():
            control = tab.page.get_by_label(re.compile(f"^{label.replace('_', ' ')}")).first
            if control.evaluate("element => element.tagName") == "SELECT":
                option = control.locator("option", has_text=re.compile(f"^{value}")).last
                control.select_option(option.get_attribute("value"))
            else:
                control.fill(value)

    def saved(button):
        before = tab.page.locator(".design").element_handle()
        tab.click(button)
        before.wait_for_element_state("hidden")

    with Client(holdshort.console, tmp_path) as client:
        tab = open_tab(client.url)
        tab.click("Start with workload")
        tab.see("1. Protocol")
        tab.go("Design")
        tab.click("New protocol")
        enter(Its_name="mine")
        saved("Create")
        tab.click("Add to Probes")
        enter(Probes_1="rating")
        saved("Save")
        for name, mode in (("helped", "always"), ("alone", "shadow")):
            tab.click("New condition")
            enter(Name=name, Mode_of_help=mode)
            saved("Add it")
        tab.click("New questionnaire")
        enter(Its_name="ease", Items="It was easy.\nI was lost.\tR")
        saved("Create")
        enter(Score="percent")
        saved("Save")
        tab.click("New block", "Go on")
        enter(Name="hard", Level="difficult", Duration="0")
        tab.click("Add it")
        tab.page.locator(".setting:has-text('Duration') .mistake .notice").wait_for()
        enter(Duration="45")
        saved("Add it")
        tab.click("New block")
        enter(Kind_of_block="questionnaire")
        tab.click("Go on")
        enter(Questionnaire="ease")
        saved("Add it")
        tab.page.get_by_alt_text("The subject’s screen").wait_for()
        saved("Earlier")
        saved("Undo")
        tab.tab_to("Analysis plan").press("Enter")
        tab.click("Add to Planned comparisons")
        enter(
            **{
                "Main_outcome": "ease_score",
                "Planned comparisons 1, side 1": "helped",
                "Planned comparisons 1, side 2": "alone",
            }
        )
        saved("Save")
        tab.see("52 subjects must finish, 26 in each condition")
        tab.go("Set up")
        tab.page.get_by_label("Simulated players").fill("4")
        tab.click("Rehearse")
        tab.page.get_by_role("link", name="See their results").click()
        tab.click("Make the report")
        with tab.page.expect_popup() as opened:
            tab.page.get_by_role("link", name="Open the report").click()
        assert "The planned measure is ease_score" in opened.value.inner_text("body")
    assert [part.name for part in resolve(tmp_path / "mine.toml", condition="helped").probes] == ["rating"]


@pytest.fixture
def designing(client, study):
    """The address of the Design view, for the protocol `between`."""
    holdshort.init(study)
    client.post("choose", changes={"protocol": "between"})
    return f"{client.url}#design"


def focus_is_seen_on(tab, selector):
    seen = """selector => {
        const focused = document.activeElement, { x, y, width, height } = focused.getBoundingClientRect();
        return focused.matches(selector) && focused.contains(document.elementFromPoint(x + width / 2, y + height / 2));
    }"""
    return wait_for(lambda: tab.page.evaluate(seen, selector), f"the focus on {selector}")


@pytest.mark.slow
def test_in_design_the_focus_stays_in_sight(open_tab, designing):
    tab = open_tab(designing)
    tab.page.locator(".outline").wait_for()
    tab.page.get_by_role("button", name="A easy").press("Enter")
    for name, news, focused in [
        (None, "A game or a rest.", "h2"),
        ("Move up Changes of level 2", "Save", "[aria-label='Move up Changes of level 1']"),
        ("Save", "See the marked setting", ".setting:has(.notice) input"),
        ("Remove Changes of level 2", "Save", "[aria-label='Add to Changes of level']"),
        ("Save", re.compile("^Saved"), "[name=Save]"),
        ("Remove", "Removed A.", "h2"),
        ("Undo", "is undone", "[name=Undo]"),
    ]:
        if name:
            tab.button(name).press("Enter")
        tab.see(news)
        assert focus_is_seen_on(tab, focused)


@pytest.mark.slow
def test_a_number_survives_a_decimal_comma_and_scrolling(open_tab, designing, study):
    tab = open_tab(designing)
    tab.click("easy")
    for label, enter in (("Time between arrivals", tab.page.keyboard.type), ("Speed", tab.page.keyboard.insert_text)):
        (field := tab.page.get_by_label(label)).clear()
        enter("1,5")
        field.hover()
        tab.page.mouse.wheel(0, 40)
        tab.page.wait_for_timeout(300)
    tab.click("Save")
    tab.see(re.compile("^Saved"))
    airplanes = tomllib.loads((study / "levels/easy.toml").read_text(encoding="utf-8"))["airplanes"]
    assert (airplanes["arrival_s"], airplanes["speed_px_s"]) == (1.5, 1.5)


@pytest.mark.slow
def test_in_design_a_mistake_is_at_its_field_in_the_words_of_the_form(open_tab, designing):
    def mistake_at(place, button="Save"):
        tab.click(button)
        return tab.page.locator(place).locator(".mistake .notice").inner_text()

    tab = open_tab(designing)
    tab.click("difficult")
    tab.page.get_by_label("Gap").fill("20")
    assert mistake_at(".setting:has-text('Reach, in pixels')").startswith("“Reach” must be less than half of “Gap”")
    tab.click("New condition", "Leave", "Add to Blocks that differ")
    tab.page.get_by_label("Name").fill("none")
    tab.page.get_by_label("Blocks that differ 1", exact=True).select_option(label="B")
    tab.page.get_by_label("Duration").fill("200")
    assert not tab.page.get_by_label("Repeats").count()
    assert "is taken" in mistake_at(".setting:has-text('Name')", "Add it")
    tab.page.get_by_label("Name").fill("other")
    tab.page.get_by_label("Duration").fill("0")
    assert "but is 0" in mistake_at(".setting:has-text('Duration')", "Add it")
    tab.click("Translate", "Leave")
    tab.page.get_by_label("Language’s code").fill("fr")
    tab.click("Show the texts")
    tab.page.get_by_label("page_number").fill("Page")
    assert "{count}, {number}" in mistake_at("tr:has-text('page_number')")


@pytest.mark.slow
def test_in_design_no_edit_lands_on_another_block_or_is_lost(open_tab, designing, study):
    def blocks():
        return tomllib.loads(path.read_text(encoding="utf-8"))["blocks"]

    def by_hand(old, new):
        path.write_text(path.read_text(encoding="utf-8").replace(old, new, 1), encoding="utf-8")

    path, tab = study / "between.toml", open_tab(designing)
    tab.click("practice easy")
    by_hand("[[blocks]]", '[[blocks]]\nkind = "break"\n[[blocks]]')
    tab.see("changed elsewhere")
    tab.page.get_by_label("Duration").fill("77")
    by_hand('[[blocks]]\nkind = "break"\n', "")
    by_hand("duration_s = 120", "duration_s = 55\nhelp = false")
    tab.click("Save")
    tab.see("changed elsewhere too, to '55'")
    tab.click("Save")
    tab.see(re.compile("^Saved"))
    assert blocks()[4] == {"name": "practice", "level": "easy", "duration_s": 77, "help": False, "practice": True}

    other = open_tab(designing)
    tab.click("colour-check")
    tab.page.get_by_label("Name").fill("mine")
    other.click("colour-check", "Remove")
    other.see("Removed colour-check")
    tab.click("Save")
    tab.see("colour-check was changed or removed elsewhere")
    assert "mine" not in [block.get("name") for block in blocks()]

    tab.click("Translate", "Leave")
    tab.see("The files were changed elsewhere")
    tab.page.get_by_label("Language’s code").fill("fr")
    tab.click("Show the texts")
    tab.page.get_by_label("next", exact=True).fill("Suivant")
    other.click("Undo")
    other.see("is undone")
    tab.click("Save")
    tab.see("What you typed is kept")
    tab.click("Save")
    other.see("Last edited: languages/fr.toml")
    other.click("Undo")
    other.see("Undo an edit made elsewhere?")
    assert resolve(study / "short.toml", language="fr").text["next"] == "Suivant"


def test_a_try_begins_at_its_block_and_leaves_no_recording(screen, study, monkeypatch):
    monkeypatch.setenv("DISPLAY", screen.env["DISPLAY"])
    monkeypatch.setenv("SDL_VIDEODRIVER", "x11")
    before = holdshort.roster(study)["sessions"]
    with Client(holdshort.console, study) as client:
        client.post("try_it", name="short", block="blocks[3]", language="en")
        red = theme.ink("standard", 0)
        wait_for(
            lambda: (np.asarray(screen.screenshot().convert("RGB")) == red).all(axis=2).any(), "the difficult game"
        )
        wait_for(
            lambda: (
                screen.xdotool("mousemove", 9, 99, "key", "ctrl+q")
                or client.get("job", name="trial")["status"] == "done"
            ),
            "its end",
        )
    assert holdshort.roster(study)["sessions"] == before
