// Design: the protocol on its timeline, and each of its parts as a form. The study's files stay the truth.
import { get, post } from "./api.js";
import { ask, attempt, button, field, select } from "./controls.js";
import { fill, h, muted, notice, props, row, sentence } from "./dom.js";
import { form } from "./form.js";
import { onPulse, pulse, refresh } from "./jobs.js";
import { at, keyOf, KIND_NAMES, kindOf, outline, placeOf, thingAt, thingsOf } from "./outline.js";
import { previewOf } from "./preview.js";
import { timeline } from "./protocol.js";
import { choose, protocolField, redraw, study } from "./study.js";
import { translator } from "./translate.js";

const PASTE_HELP = "One item on each line, with (R) after a reversed one. From a spreadsheet, copy the headings too: Item, Reversed and Subscale.";
const chosen = { get: () => sessionStorage.getItem("designing") ?? "settings", set: (id) => sessionStorage.setItem("designing", id) };
const pasteBox = () => h("textarea", props({ rows: 6 }));

function newFile(kind, likes) {
  const name = h("input", props({ type: "text", required: true })), paste = pasteBox();
  const like = select("like", likes);
  ask({
    title: `A new ${kind}`,
    yes: "Create",
    content: [
      field("Its name, in small letters", name),
      likes.length > 0 && field("Begin with", like),
      kind === "questionnaire" && [field("Items", paste), muted(PASTE_HELP)],
    ],
    action: async () => {
      const file = await post("create", { kind, name: name.value.trim(), like: like.value || null, paste: paste.value });
      chosen.set(kind === "protocol" ? "settings" : file);
      redraw();
    },
  });
}

/** What can be done to a block where it stands: each a label, an operation, and the place that it then has. */
function movesOf(protocol, place) {
  const list = place.slice(0, -1), index = place.at(-1), siblings = at(protocol, list), above = siblings[index - 1];
  const move = (label, to, then = to) => [label, { do: "move", place, to }, then];
  const outer = [...place.slice(0, -3), place.at(-3) + 1];
  return [
    index > 0 && move("Earlier", [...list, index - 1]),
    index < siblings.length - 1 && move("Later", [...list, index + 2], [...list, index + 1]),
    above?.blocks && move("Into the group above", [...list, index - 1, "blocks", above.blocks.length]),
    place.length > 2 && move("Out of its group", outer, siblings.length > 1 ? outer : place.slice(0, -2)),
    ["Put in a new group", { do: "group", place }, place],
    ["Copy", { do: "copy", place }, [...list, index + 1]],
    ["Remove", { do: "remove", place }, [...list, Math.max(0, index - 1)]],
  ].filter(Boolean);
}

function sampleSize(name) {
  const effect = h("input", props({ type: "number", step: "any", value: 0.8 })), answer = h("div.stack", props({ role: "status" }));
  const show = () =>
    attempt(answer, async () => {
      const found = await get("sample_size", { name, effect: effect.value });
      const each = found.groups > 1 ? `, ${found.per_group} in each condition` : "";
      const planned = found.subjects ? ` With the planned ${found.subjects}, it is ${found.power_at_subjects.toFixed(2)}.` : "";
      fill(answer, h("p", h("strong", `${found.total} subjects must finish${each}`), `, for a power of 0.8.${planned}`), found.warnings.map((own) => muted(own)));
    });
  effect.onchange = show;
  show();
  return h("section.card", h("h2", "Sample size"), field("The effect to be found, as Cohen’s d", effect), answer, muted("This is for the plan as it is saved."));
}

export async function designView(signal) {
  const name = study.choices.protocol, errors = h("div");
  const [design, forms, drawn, { sessions }] = await Promise.all([
    get("design", { name }), get("forms"), get("protocol", { name }).catch(() => null), get("roster"),
  ]);
  const protocol = design.files[design.file], groups = thingsOf(design), things = Object.values(groups).flat();
  const panes = h("div.panes"), side = h("div");
  let unsaved = false, life = new AbortController();

  const leave = (go) => (unsaved ? ask({ title: "Leave without saving?", yes: "Leave", content: muted("The changes in this form are lost."), action: go }) : go());
  const done = (id) => {
    unsaved = false;
    if (id) chosen.set(id);
    redraw();
  };
  function told(mistake, shown, file) {
    if (mistake.file === file && shown?.blame(mistake.place, sentence(mistake.problem))) return notice("bad", "Nothing was saved. See the marked setting.");
    const thing = thingAt(things, mistake), where = thing ? `In ${thing.label}${mistake.place.length ? ` (${keyOf(mistake.place)})` : ""}: ` : "";
    return notice("bad", where, mistake.problem, " ", thing && button(".small", "Go there", errors, () => leave(() => show(thing))));
  }
  async function change(file, operations, then, { problems = errors, shown, paste } = {}) {
    const { refused } = await post("change", { name, version: design.version, file, operations, paste });
    shown?.blame();
    if (refused) fill(problems, told(refused, shown, file));
    else done(then);
  }

  function editor(title, about, { file, place }, fields, save, tools = [], extra = []) {
    const value = (!save && at(design.files[file], place)) || {}, problems = h("div");
    const shown = form(fields, value, place, { names: design.names, overrides: place[0] === "conditions" });
    const paste = file.startsWith("questionnaires/") && pasteBox();
    const element = h("form.card",
      h("h2", title), about && muted(about), tools.length > 0 && row(tools), shown.element, extra,
      paste && [field("Paste further items", paste), muted(PASTE_HELP)],
      h("div.saving.stack", problems, row(h("button.primary", save ? "Add it" : "Save"))));
    element.onsubmit = (event) => {
      event.preventDefault();
      const operations = () => save ? [{ do: "insert", place, value: save(shown.read()) }] : shown.changes();
      attempt(problems, () => change(file, operations(), save && keyOf(place), { problems, shown, paste: paste ? paste.value : "" }));
    };
    if (design.mistake?.file === file) setTimeout(() => shown.blame(design.mistake.place, sentence(design.mistake.problem)));
    return element;
  }

  const tool = (label, operation, then) => button(".small", label, errors, () => leave(() => change(design.file, [operation], then)));
  const watching = (block) => previewOf(AbortSignal.any([signal, life.signal]), name, block, design);
  function panesOf(thing) {
    const { what, label, place } = thing;
    if (what === "translate") return [translator(name, design, () => done())];
    if (what === "settings") return [editor(label, "They hold for every condition that gives none of its own.", thing, forms.protocol.filter(({ key }) => key !== "analysis"))];
    if (what === "analysis") return [editor(label, "What the report will test. Fix it before anybody plays.", thing, forms.protocol.find(({ key }) => key === "analysis").fields), sampleSize(name)];
    if (what === "condition") return [editor(`The condition ${label}`, "", thing, forms.condition, null, [tool("Remove", { do: "remove", place }, "settings")])];
    if (what === "block") {
      const kind = kindOf(at(protocol, place)), tools = movesOf(protocol, place).map(([text, operation, then]) => tool(text, operation, keyOf(then)));
      return [editor(label, forms.meanings[kind], thing, forms.blocks[kind] ?? [], null, tools), watching(thing.id)];
    }
    const user = groups.Blocks.find((own) => at(protocol, own.place)[what.slice(0, -1)] === label);
    const linked = what === "levels" ? " Levels between which a game changes get the same airplanes and airports." : "";
    return [editor(label, `Every protocol of this study that uses ${thing.file} changes with it.${linked}`, thing, forms[what]), user && watching(user.id)];
  }
  function display(id, make) {
    life.abort();
    life = new AbortController();
    unsaved = false;
    const scrolled = side.firstChild?.scrollTop ?? Number(sessionStorage.getItem("outline"));
    fill(side, outline(groups, id, (next) => leave(() => show(things.find((own) => own.id === next))), adders));
    side.firstChild.onscroll = (event) => sessionStorage.setItem("outline", event.target.scrollTop);
    requestAnimationFrame(() => (side.firstChild.scrollTop = scrolled));
    fill(panes, make());
  }
  function show(thing) {
    chosen.set(thing.id);
    display(thing.id, () => panesOf(thing));
  }
  const begin = (title, about, place, fields, save) => {
    display(null, () => editor(title, about, { file: design.file, place }, fields, save));
    setTimeout(() => panes.querySelector("input, select")?.focus());
  };

  function newBlock() {
    const after = groups.Blocks.find((own) => own.id === chosen.get())?.place ?? ["blocks", protocol.blocks.length - 1];
    const kinds = Object.keys(forms.blocks).filter((own) => own !== "group");
    const kind = select("kind", kinds.map((own) => [own, `${KIND_NAMES[own] ?? own}: ${forms.meanings[own]}`]));
    const { label } = groups.Blocks.find((own) => own.id === keyOf(after));
    const save = (value) => (kind.value === "level" ? value : { kind: kind.value, ...value });
    ask({
      title: `A new block after ${label}`,
      yes: "Go on",
      content: field("Kind of block", kind, ".wide"),
      action: () => begin(`A new ${KIND_NAMES[kind.value] ?? kind.value}`, forms.meanings[kind.value], [...after.slice(0, -1), after.at(-1) + 1], forms.blocks[kind.value], save),
    });
  }
  const newCondition = () => begin("A new condition", "Each subject gets one condition.", ["conditions", groups.Conditions.length], forms.condition, (value) => value);
  const adder = (what, action) => Object.assign(button(".small", "New", errors, () => leave(action), `new ${what}`), { ariaLabel: `New ${what}` });
  const copies = (names) => names.map((own) => [own, `A copy of ${own}`]);
  const adders = {
    Blocks: adder("block", newBlock),
    Conditions: adder("condition", newCondition),
    Questionnaires: adder("questionnaire", () => newFile("questionnaire", [])),
    Levels: adder("level", () => newFile("level", copies(Object.keys(design.names.level)))),
  };

  // A file that is edited by hand is followed, unless that would lose what is being typed here.
  await refresh();
  const { edited } = pulse;
  onPulse(signal, (now) => now.edited !== edited && !unsaved && !document.querySelector("dialog") && redraw());
  panes.oninput = (event) => (unsaved ||= event.target.closest("form.card, table") !== null);
  const guard = (type, selector, again) =>
    document.addEventListener(type, (event) => {
      if (!unsaved || !event.target.matches(selector)) return;
      event.preventDefault();
      event.stopPropagation();
      const go = again(event.target);
      leave(() => {
        unsaved = false;
        go();
      });
    }, { capture: true, signal });
  guard("click", "nav a", (link) => () => link.click());
  guard("submit", "form.row", (choice) => () => choice.requestSubmit());
  guard("change", "select[name=protocol]", (choice) => {
    const protocol = choice.value;
    choice.value = name;
    return () => choose({ protocol }).then(redraw);
  });
  addEventListener("beforeunload", (event) => unsaved && event.preventDefault(), { signal });

  const pick = (key) => leave(() => show(things.find((own) => own.id === keyOf(placeOf(key)))));
  const timelines = drawn?.timelines ?? [], line = h("div.stack"), draw = (index) => fill(line, timeline(timelines[index].blocks, pick));
  if (drawn) draw(0);
  const played = sessions.filter((own) => own.protocol === name && !own.simulated && !own.pilot).length;
  const undo = Object.assign(button("", "Undo", errors, () => leave(() => post("undo").then(() => done()))), { ariaDisabled: String(!design.undoes.length) });
  show(things.find((own) => own.id === chosen.get()) ?? things[0]);
  return h("div.stack.design",
    h("section.card",
      h("div.row.fields",
        protocolField("Protocol", errors),
        button("", "New protocol", errors, () => leave(() => newFile("protocol", [["", "Consent, instructions and practice"], ...copies(study.protocols.map((own) => own.name))]))),
        undo,
        design.undoes.length > 0 && muted(`Last edited: ${design.undoes.join(", ")}`),
        timelines[0]?.condition && field("Timeline of the condition", select("condition", timelines.map((own, index) => [index, own.condition]), 0, draw))),
      line,
      played > 0 && notice("warn", "Subjects have played this protocol. After a change, you are asked how to go on before the next one starts."),
      design.mistake && told(design.mistake), errors),
    h("div.designing", side, panes));
}
