// Every text that a subject reads, in a table beside the English.
import { get, post } from "./api.js";
import { attempt, button, field, tick } from "./controls.js";
import { counted, fill, h, muted, props, row, say, table, tag } from "./dom.js";

export function translator(name, design, saved) {
  const errors = h("div"), list = h("div.stack"), missing = h("span");
  const known = Object.keys(design.names.language), last = sessionStorage.getItem("translating") ?? "";
  const code = h("input", props({ type: "text", size: 8, required: true, value: last }));
  async function open() {
    const language = code.value.trim(), phrases = await get("translations", { name, language });
    sessionStorage.setItem("translating", language);
    const areas = phrases.map((own) => h("textarea", props({ value: own.text, rows: 1, dir: "auto", ariaLabel: own.where })));
    const marks = phrases.map(() => tag("warn", "Missing"));
    const mark = () => {
      marks.forEach((own, at) => (own.hidden = areas[at].value.trim() !== ""));
      say(missing, `${counted(marks.filter((own) => !own.hidden).length, "text")} missing.`);
    };
    const cells = (own, at) => [h("small", own.where), own.english, h("div", areas[at], marks[at])];
    const shown = table("translations", ["Where", "English", language], phrases.map(cells));
    const only = tick("Only what is missing", false, (on) => marks.forEach((own) => (own.closest("tr").hidden = on && own.hidden)));
    const edited = () => Object.fromEntries(areas.map((own, at) => [at, own.value]).filter(([at, text]) => text !== phrases[at].text));
    const save = () => post("translate", { name, version: design.version, language, phrases: edited() }).then(saved);
    shown.oninput = mark;
    mark();
    fill(list, shown, h("div.saving.stack", errors, row(button(".primary", "Save", errors, save), only, missing)));
  }
  const problem = h("div"), choice = h("form.row.fields", field("Language’s code", code), h("button", "Show the texts"));
  choice.onsubmit = (event) => {
    event.preventDefault();
    attempt(problem, open);
  };
  choice.oninput = (event) => event.stopPropagation();
  if (last) attempt(problem, open);
  return h("section.card",
    h("h2", "Translate"),
    muted(`The study has ${known.join(", ")}. Give one of these, or a new code such as fr. Keep each {placeholder}. Afterwards choose the language under Settings.`),
    choice, problem, list);
}
