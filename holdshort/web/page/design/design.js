// Design: the protocol on its timeline, and each of its parts as a form. The study's files stay the truth.
import { get, post } from "./api.js";
import { ask, attempt, button, field, select } from "./controls.js";
import { fill, h, muted, notice, props, refocus, row, say } from "./dom.js";
import { twinOf } from "./following.js";
import { form, reworded } from "./form.js";
import { onPulse, pulse } from "./jobs.js";
import { at, isWithin, keyOf, KIND_NAMES, kindOf, outline, placeOf, thingAt, thingsOf } from "./outline.js";
import { previewOf } from "./preview.js";
import { timeline } from "./protocol.js";
import { choose, protocolField, redraw, study } from "./study.js";
import { translator } from "./translate.js";

const PASTE_HELP = "One item on each line, with (R) after a reversed one. From a spreadsheet, copy the headings too: Item, Reversed and Subscale.";
const chosen = { get: () => sessionStorage.getItem("designing") ?? "settings", set: (id) => sessionStorage.setItem("designing", id) };
const pasteBox = (value = "") => h("textarea", props({ rows: 6, value }));
const ownEdits = { has: (edit) => sessionStorage.getItem(edit), add: (edit) => sessionStorage.setItem(edit, "own") }; // Any other is undone only after a question.
let last; // What the view showed before it was redrawn, and what it had just done.

/** When the page is drawn, and no dialog is in the way of the focus. */
function soon(action) {
  const dialog = document.querySelector("dialog");
  if (dialog) dialog.addEventListener("close", () => setTimeout(action));
  else setTimeout(action);
}

const titlesIn = (fields) => fields.flatMap((own) => [...titlesIn(own.fields ?? own.item?.fields ?? []), [own.key, own.title]]);

function visit(element, shown = element) {
  element?.focus({ preventScroll: true });
  shown.scrollIntoView({ block: shown === element ? "nearest" : "center" });
}

function newFile(kind, likes, done) {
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
      done({ id: kind === "protocol" ? "settings" : file, news: "Created.", fresh: true });
    },
  });
}

/** What can be done to a block where it stands: each a label, an operation, and the place that it then has. */
function movesOf(protocol, place, blocks) {
  const list = place.slice(0, -1), index = place.at(-1), siblings = at(protocol, list), above = siblings[index - 1];
  const move = (label, to, then = to) => [label, { do: "move", place, to }, then];
  const outer = [...place.slice(0, -3), place.at(-3) + 1];
  const earlier = blocks.slice(0, blocks.findIndex((own) => own.place === place)).findLast((own) => !isWithin(place, own.place));
  return [
    index > 0 && move("Earlier", [...list, index - 1]),
    index < siblings.length - 1 && move("Later", [...list, index + 2], [...list, index + 1]),
    above?.blocks && move("Into the group above", [...list, index - 1, "blocks", above.blocks.length]),
    place.length > 2 && move("Out of its group", outer, siblings.length > 1 ? outer : place.slice(0, -2)),
    ["Put in a new group", { do: "group", place }, place],
    ["Copy", { do: "copy", place }, [...list, index + 1]],
    ["Remove", { do: "remove", place }, earlier?.place ?? ["blocks", 0]],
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
  // What is being typed stays with its protocol, though another tab may have chosen another.
  const before = last, name = before?.unsaved() ? before.name : study.choices.protocol, { edited } = pulse;
  const [design, forms, drawn, { sessions }] = await Promise.all([
    get("design", { name }), get("forms"), get("protocol", { name }).catch(() => null), get("roster"),
  ]);
  signal.throwIfAborted();
  const protocol = design.files[design.file], groups = thingsOf(design), things = Object.values(groups).flat();
  const titles = new Map(titlesIn([forms.languages, forms.levels, forms.questionnaires, forms.condition, ...Object.values(forms.blocks), forms.protocol].flat()));
  const has = (block, key) => groups.Blocks.some((own) => own.label === block && forms.blocks[kindOf(at(protocol, own.place))]?.some((one) => one.key === key));
  const panes = h("div.panes"), side = h("div"), errors = h("div"), problems = h("div"), news = h("span.muted", props({ role: "status" }));
  const view = (last = { name, design, unsaved: () => unsaved });
  let unsaved = false, busy = false, life = new AbortController();

  const leave = (go) =>
    unsaved ? ask({ title: "Leave without saving?", yes: "Leave", content: muted("The changes in this form are lost."), action: () => soon(() => attempt(problems, go)) }) : go();
  const bar = (...content) => h("div.saving.stack", problems, row(content, news));
  /** `did` has the `news`, may have the `id` of what to show next, and says whether that is `fresh` to the experimenter. */
  function done(did) {
    [unsaved, busy, view.did] = [false, true, did];
    redraw();
  }
  function point(mistake) {
    const marked = view.pane.blame?.(mistake);
    if (marked) visit(marked.parentElement.querySelector("input, select, textarea"), marked);
    return marked;
  }
  /** A mistake that lies outside this form, with a way to the `thing` that holds it. */
  function told(lead, mistake, thing) {
    const where = thing && !mistake.problem.includes("This is in the") && ` See ${thing.label}.`;
    const go = () => leave(() => open(thing, () => point(mistake)));
    return notice("bad", lead, reworded(mistake.problem, titles).text, where, " ", thing && button(".small", "Go there", problems, go));
  }
  function refuse(mistake, operations) {
    // Its place is in the file as the edit would have left it, where a list may have shifted.
    const shifted = operations.some((own) => own.do !== "set" && own.place[0] === mistake.place[0]);
    const title = titles.get(mistake.place.at(-1));
    const marked = operations.every((own) => ["set", "insert"].includes(own.do)) && point(mistake);
    fill(problems, marked ? notice("bad", "Nothing was saved. See the marked setting.") : told(`Nothing was saved. ${title ? `${title}: ` : ""}`, mistake, !shifted && thingAt(things, mistake)));
  }
  async function save(route, body, did = { news: "Saved." }) {
    if (busy) return;
    busy = true;
    say(news, "");
    try {
      const { refused } = await post(route, { name, version: design.version, ...body }).finally(() => (busy = false));
      if (refused) refuse(refused, body.operations ?? []);
      else done(did);
    } catch (error) {
      const now = await get("design", { name });
      if (now.version === design.version) throw error;
      if (unsaved && !twinOf(view.thing, design, now)) throw new Error(`Nothing was saved: ${view.thing.label} was changed or removed elsewhere. Copy what you need from this form, and choose it again in the list.`);
      view.refused = true;
      redraw();
    }
  }

  /** With `added`, which makes its value from the form's, the thing at `place` is new. */
  function editor(title, about, { file, place }, fields, kept, { tools = [], added } = {}) {
    const value = (!added && at(design.files[file], place)) || {};
    const shown = form(fields, value, place, { names: design.names, titles, has, overrides: place[0] === "conditions" }, kept);
    const paste = file.startsWith("questionnaires/") && pasteBox(kept?.paste);
    const element = h("form.card",
      h("h2", title), about && muted(about), tools.length > 0 && row(tools), shown.element,
      paste && [field("Paste further items", paste), muted(PASTE_HELP)],
      bar(h("button.primary", props({ name: "Save" }), added ? "Add it" : "Save")));
    element.onsubmit = (event) => {
      event.preventDefault();
      const operations = () => added ? [{ do: "insert", place, value: added(shown.read()) }] : shown.changes();
      attempt(problems, () => save("change", { file, operations: operations(), paste: paste.value }, { id: added && keyOf(place), news: "Saved." }));
    };
    // A name that is taken may come to light anywhere: at the other block, or in a condition.
    const isTaken = (given) => given !== value.name && things.some((own) => own.place?.[1] >= 0 && own.place[0] === place[0] && own.label === given);
    const blame = (mistake) =>
      shown.blame(mistake.file === file && mistake) || (isTaken(shown.read().name) && shown.blame({ place: [...place, "name"], problem: "this name is taken. Choose another" }));
    return { element, blame, typed: () => ({ ...shown.typed(), paste: paste.value }) };
  }

  function tool(label, operation, id) {
    const fresh = operation.do === "remove", did = { id, fresh, news: fresh ? `Removed ${view.thing.label}. Undo brings it back.` : "Saved." };
    return button(".small", label, problems, () => leave(() => save("change", { file: design.file, operations: [operation] }, did)));
  }
  const watching = (block) => previewOf(AbortSignal.any([signal, life.signal]), name, block, design);
  /** Its form, and what stands beside that. */
  function panesOf(thing, kept) {
    const { what, label, place, adding } = thing, edit = (title, about, fields, tools) => editor(title, about, thing, fields, kept, { tools });
    const add = (title, about, where, fields, given) => editor(title, about, { file: design.file, place: where }, fields, kept, { added: (value) => ({ ...given, ...value }) });
    if (adding?.what === "condition") return [add("A new condition", "Each subject gets one condition.", ["conditions", groups.Conditions.length], forms.condition)];
    if (adding) {
      const { kind } = adding, next = what === "block" ? [...place.slice(0, -1), place.at(-1) + 1] : ["blocks", protocol.blocks?.length ?? 0];
      return [add(`A new block: ${KIND_NAMES[kind] ?? kind}`, forms.meanings[kind], next, forms.blocks[kind], kind !== "level" && { kind })];
    }
    if (what === "translate") return [translator(name, design, { save, problems, bar }, kept)];
    if (what === "settings") return [edit(label, "They hold for every condition that gives none of its own.", forms.protocol.filter(({ key }) => key !== "analysis"))];
    if (what === "analysis") return [edit(label, "What the report will test. Fix it before anybody plays.", forms.protocol.find(({ key }) => key === "analysis").fields), sampleSize(name)];
    if (what === "condition") return [edit(`The condition ${label}`, "", forms.condition, [tool("Remove", { do: "remove", place }, "settings")])];
    if (what === "block") {
      const kind = kindOf(at(protocol, place)), tools = movesOf(protocol, place, groups.Blocks).map(([text, operation, then]) => tool(text, operation, keyOf(then)));
      return [edit(label, forms.meanings[kind], forms.blocks[kind] ?? [], tools), watching(thing.id)];
    }
    const user = groups.Blocks.find((own) => at(protocol, own.place)[what.slice(0, -1)] === label);
    const linked = what === "levels" ? " Levels between which a game changes get the same airplanes and airports." : "";
    return [edit(label, `Every protocol of this study that uses ${thing.file} changes with it.${linked}`, forms[what]), user && watching(user.id)];
  }
  function show(thing, kept) {
    life.abort();
    [life, unsaved, view.thing] = [new AbortController(), Boolean(kept), thing];
    chosen.set(thing.id);
    const scrolled = Number(sessionStorage.getItem("outline"));
    const list = outline(groups, !thing.adding && thing.id, (id) => leave(() => open(things.find((own) => own.id === id))), adders);
    fill(side, Object.assign(list, { onscroll: () => sessionStorage.setItem("outline", list.scrollTop) }));
    requestAnimationFrame(() => {
      const top = list.querySelector("[aria-current]")?.offsetTop ?? scrolled + 40;
      list.scrollTop = Math.min(top - 40, Math.max(scrolled, top + 40 - list.clientHeight));
    });
    fill(problems);
    const [pane, beside] = panesOf(thing, kept);
    view.pane = pane;
    say(news, "");
    fill(panes, pane.element, beside);
    if (design.mistake && !kept && !thing.adding) pane.blame?.(design.mistake);
  }
  const toTheForm = () => visit(Object.assign(panes.querySelector("h2"), { tabIndex: -1 }));
  function open(thing, then) {
    show(thing);
    soon(() => then?.() || toTheForm());
  }

  function newBlock() {
    const after = view.thing.what === "block" ? view.thing : things[0];
    const kinds = Object.keys(forms.blocks).filter((own) => own !== "group");
    const kind = select("kind", kinds.map((own) => [own, KIND_NAMES[own] ?? `${own}: ${forms.meanings[own]}`]));
    ask({
      title: after.what === "block" ? `A new block after ${after.label}` : "A new block at the end",
      yes: "Go on",
      content: field("Kind of block", kind, ".wide"),
      action: () => open({ ...after, adding: { what: "block", kind: kind.value } }),
    });
  }
  const adder = (what, action) => Object.assign(button(".small", "New", errors, () => leave(action), `new ${what}`), { ariaLabel: `New ${what}` });
  const copies = (names) => names.map((own) => [own, `A copy of ${own}`]);
  const adders = {
    Blocks: adder("block", newBlock),
    Conditions: adder("condition", () => open({ ...things[0], adding: { what: "condition" } })),
    Questionnaires: adder("questionnaire", () => newFile("questionnaire", [], done)),
    Levels: adder("level", () => newFile("level", copies(Object.keys(design.names.level)), done)),
  };

  /** Goes on where the view was, with what was typed there. It gives what has happened meanwhile, if that is news. */
  function resume() {
    const { did, thing, refused } = before ?? {}, byId = (id) => things.find((own) => own.id === id);
    if (did && !did.undone && design.last_edit !== before.design.last_edit) ownEdits.add(design.last_edit);
    if (before && before.name !== name) {
      show(things[0]);
      return !did?.fresh && `The protocol in use is now ${name}.`;
    }
    if (!thing || did?.id) return show(byId(did?.id ?? chosen.get()) ?? things[0]);
    const twin = twinOf(thing, before.design, design), kept = twin && before.unsaved() && before.pane.typed();
    show({ ...twin ?? things[0], adding: twin && !did && thing.adding }, kept || undefined);
    if (did || before.design.version === design.version) return;
    const then = !twin ? `Choose ${thing.label} again in the list, if it is still there.` : kept && "What you typed is kept here: look it over, and save.";
    return `${refused ? "Nothing was saved. " : ""}The files were changed elsewhere, and this shows them as they are now. ${then || ""}`;
  }
  const focused = document.activeElement.closest(".design, dialog") && document.activeElement, meanwhile = resume();
  fill(problems, meanwhile && notice("warn", meanwhile));
  const reached = before?.did?.news === "Saved." && design.undoes.length > 1 && design.last_edit !== before.design.last_edit;
  say(news, reached ? `Saved, in ${design.undoes.join(", ")}.` : before?.did?.news ?? "");
  soon(async () => {
    await view.pane.ready;
    if (!(focused || before?.did) || signal.aborted) return;
    if (focused && document.activeElement.matches("main, body")) refocus(focused);
    if (before?.did?.fresh || document.activeElement.matches("main, body")) toTheForm();
    else if (!document.activeElement.closest(".saving")) visit(document.activeElement);
    panes.querySelector(".mistake .warn")?.scrollIntoView({ block: "center" });
  });

  // A file that is edited by hand is followed, but not under the fingers of somebody who is typing.
  onPulse(signal, (now) => now.edited !== edited && !unsaved && !busy && !document.querySelector("dialog") && redraw());
  panes.oninput = (event) => (unsaved ||= event.target.closest("form.card, table") !== null) && say(news, "");
  panes.addEventListener("keydown", (event) => event.key === "Escape" && side.querySelector("[aria-current]")?.focus());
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

  const pick = (key) => leave(() => open(things.find((own) => own.id === keyOf(placeOf(key)))));
  const timelines = drawn?.timelines ?? [], line = h("div.stack"), draw = (index) => fill(line, timeline(timelines[index].blocks, pick));
  if (drawn) draw(0);
  const played = sessions.filter((own) => own.protocol === name && !own.simulated && !own.pilot).length;
  const files = design.undoes.join(", "), inUse = protocolField("Protocol", errors);
  inUse.querySelector("select").value = name;
  const undoIt = () => post("undo", { edit: design.last_edit }).then(() => done({ undone: true, news: `The last edit of ${files} is undone.` }));
  const askFirst = () => ask({ title: "Undo an edit made elsewhere?", yes: "Undo it", content: muted(`The last edit, of ${files}, was not made in this view.`), action: undoIt });
  const undo = Object.assign(button("", "Undo", errors, () => busy || leave(ownEdits.has(design.last_edit) ? undoIt : askFirst)), { ariaDisabled: String(!files) });
  return h("div.stack.design",
    h("section.card",
      h("div.row.fields",
        inUse,
        button("", "New protocol", errors, () => leave(() => newFile("protocol", [["", "Consent, instructions and practice"], ...copies(study.protocols.map((own) => own.name))], done))),
        undo,
        files && muted(`Last edited: ${files}`),
        timelines[0]?.condition && field("Timeline of the condition", select("condition", timelines.map((own, index) => [index, own.condition]), 0, draw))),
      line,
      played > 0 && notice("warn", "Subjects have played this protocol. After a change, you are asked how to go on before the next one starts."),
      design.mistake && told(`${[design.mistake.file, keyOf(design.mistake.place)].filter(Boolean).join(", ") || "A mistake"}: `, design.mistake, thingAt(things, design.mistake)), errors),
    h("div.designing", side, panes));
}
