// Every text that a subject reads, in a table beside the English.
import { get } from "./api.js";
import { attempt, button, field, tick } from "./controls.js";
import { counted, fill, h, muted, notice, props, say, sentence, table, tag } from "./dom.js";

const idOf = ({ file, place }) => JSON.stringify([file, place]);

/** `kept` is what was typed before the files were changed elsewhere. */
export function translator(name, design, { save, problems, bar }, kept) {
  const list = h("div.stack", problems), missing = h("span"), pane = {};
  const known = Object.keys(design.names.language), last = sessionStorage.getItem("translating") ?? "";
  const code = h("input", props({ type: "text", size: 8, required: true, value: last }));
  async function open() {
    const language = code.value.trim(), phrases = await get("translations", { name, language });
    sessionStorage.setItem("translating", language);
    // A text is known again by its English. One that has no row any more is shown, so that it can be copied.
    const areas = phrases.map((own) => h("textarea", props({ value: own.text, rows: 1, dir: "auto", ariaLabel: own.where })));
    const slots = phrases.map(() => h("div.mistake"));
    const lost = (kept ?? []).filter((typed) => {
      const alike = phrases.filter((own) => own.file === typed.file && own.english === typed.english);
      const at = phrases.indexOf(alike.length === 1 ? alike[0] : alike.find((own) => own.where === typed.where));
      if (at < 0) return true;
      areas[at].value = typed.now;
      if (phrases[at].text !== typed.text) fill(slots[at], notice("warn", `This was changed elsewhere too, to “${phrases[at].text}”. Saving replaces that.`));
    }).map((typed) => notice("warn", `“${typed.english}” was changed or removed elsewhere. You had typed: ${typed.now}`));
    kept = null;
    const marks = phrases.map(() => tag("warn", "Missing"));
    const mark = () => {
      marks.forEach((own, at) => (own.hidden = areas[at].value.trim() !== ""));
      say(missing, `${counted(marks.filter((own) => !own.hidden).length, "text")} missing.`);
    };
    const cells = (own, at) => [h("small", own.where), own.english, h("div", areas[at], marks[at], slots[at])];
    const shown = table("translations", ["Where", "English", language], phrases.map(cells));
    const only = tick("Only what is missing", false, (on) => marks.forEach((own) => (own.closest("tr").hidden = on && own.hidden)));
    const edited = () => areas.map((own, at) => [at, own.value]).filter(([at, text]) => text !== phrases[at].text);
    pane.typed = () => edited().map(([at, now]) => ({ ...phrases[at], now }));
    pane.blame = (mistake) => {
      slots.forEach((own) => fill(own));
      const slot = mistake && slots[phrases.findIndex((own) => idOf(own) === idOf(mistake))];
      if (slot) slot.closest("tr").hidden = false;
      return slot && fill(slot, notice("bad", sentence(mistake.problem)));
    };
    shown.oninput = mark;
    mark();
    const saving = button(".primary", "Save", problems, () => save("translate", { language, phrases: Object.fromEntries(edited()) }));
    fill(list, lost, shown, bar(saving, only, missing));
  }
  const problem = h("div"), choice = h("form.row.fields", field("Language’s code", code), h("button", "Show the texts"));
  choice.onsubmit = (event) => {
    event.preventDefault();
    attempt(problem, open);
  };
  choice.oninput = (event) => event.stopPropagation();
  pane.typed = () => kept;
  pane.ready = last && attempt(problem, open);
  pane.element = h("section.card",
    h("h2", "Translate"),
    muted(`The study has ${known.join(", ")}. Give one of these, or a new code such as fr. Keep each {placeholder}. Afterwards choose the language under Settings.`),
    choice, problem, list);
  return pane;
}
