// A form, from the fields that the server makes of a schema. Each control has an `element`, and `read`s its value,
// which is undefined for a setting that is left to its default.
import { get } from "./api.js";
import { attempt } from "./controls.js";
import { fill, h, notice, props, sentence } from "./dom.js";
import { merged, same } from "./following.js";

const CONTROL = "input, select, textarea";
const small = (label, about, onclick) => h("button.small", props({ type: "button", ariaLabel: about, onclick }), label);
const typed = (input) => (input.value.trim() === "" ? undefined : input.value);
const isEmpty = (value) => value == null || value === "" || (typeof value === "object" && !Object.keys(value).length);

function chooser(field, value, options, context) {
  const usual = context.overrides || isEmpty(field.default) ? "" : `${field.default.name ?? field.default} (usual)`;
  const blank = field.required ? "Choose…" : usual || (context.overrides ? "As in protocol" : "Not set");
  const listed = value === undefined || options.some(([own]) => own === value) ? options : [...options, [value, value]];
  const option = ([own, text], at) => h("option", props({ value: at, selected: own === value }), String(text));
  const element = h("select", props({ required: Boolean(field.required) }), h("option", props({ value: "" }), blank), listed.map(option));
  return { element, read: () => listed[element.value]?.[0] };
}

const named = (field, context) =>
  Object.entries(context.names[field.names] ?? {}).map(([name, about]) => [name, about ? `${name}: ${about}` : name]);

function text(field, value, _place, context) {
  if (field.names) return chooser(field, value, named(field, context), context);
  const element = h("input", props({ type: "text", value: value ?? "", placeholder: field.default ?? "", required: Boolean(field.required) }));
  return { element, read: () => typed(element)?.trim() };
}

function number(field, value, _place, context) {
  const usual = context.overrides ? "" : field.default ?? "";
  const settings = { type: "number", step: field.whole ? 1 : "any", value: value ?? "", placeholder: usual };
  const element = h("input", props({ ...settings, required: Boolean(field.required) }));
  return { element, read: () => typed(element) && element.valueAsNumber };
}

function truth(field, value, _place, context) {
  if (context.overrides) return chooser(field, value, [[true, "Yes"], [false, "No"]], context);
  const element = h("input", props({ type: "checkbox", checked: value ?? Boolean(field.default) }));
  return { element, read: () => (element.checked === Boolean(field.default) && value === undefined ? undefined : element.checked) };
}

function translated(field, value) {
  const area = (own, label) =>
    h("textarea", props({ value: own ?? "", rows: field.key === "text" && !field.listed ? 6 : 1, ariaLabel: label }));
  if (typeof value !== "object") {
    const element = Object.assign(area(value, null), { required: Boolean(field.required) });
    return { element, read: () => typed(element) };
  }
  const areas = Object.entries(value).map(([code, own]) => [code, area(own, `${field.title} in ${code}`)]);
  const read = () => Object.fromEntries(areas.filter(([, own]) => typed(own)).map(([code, own]) => [code, own.value]));
  return { element: h("div.languages", areas.map(([code, own]) => [h("small.muted", code), own])), read };
}

function any(_field, value) {
  const element = h("input", props({ type: "text", value: typeof value === "string" ? value : JSON.stringify(value) ?? "" }));
  function read() {
    try {
      return JSON.parse(element.value);
    } catch {
      return typed(element);
    }
  }
  return { element, read };
}

/** The settings of a part, which are asked for when its name is chosen. */
function settingsOf(kind, place, context) {
  const element = h("div");
  let inner;
  function show(name, value) {
    inner = { read: () => value };
    fill(element);
    if (!name) return;
    attempt(element, async () => {
      const fields = await get("part_form", { kind, name });
      inner = table({ fields }, value, place, { ...context, overrides: false, terse: false });
      const summary = h("summary", `Settings of ${name}`);
      fill(element, fields.length > 0 && h("details", props({ open: !isEmpty(value) }), summary, inner.element));
    });
  }
  return { element, show, read: () => inner.read() };
}

function part(field, value, place, context) {
  const { name, ...given } = typeof value === "object" ? value : { name: value };
  const choice = chooser(field, name, named(field, context), context), settings = settingsOf(field.names, place, context);
  choice.element.ariaLabel = field.title;
  choice.element.onchange = () => settings.show(choice.read(), {});
  settings.show(name, given);
  const read = () => (isEmpty(settings.read()) ? choice.read() : { name: choice.read(), ...settings.read() });
  return { element: h("div.stack.part", choice.element, settings.element), read };
}

function rulesSettings(_field, value, place, context) {
  const settings = settingsOf("rules", place, context);
  settings.show(context.rules, value);
  return settings;
}

function pair(field, value, place, context) {
  const sides = [0, 1].map((at) => control({ ...field.item, required: true }, value?.[at], [...place, at], context));
  sides.forEach((side, at) => (side.element.ariaLabel = `${field.title}, side ${at + 1}`));
  return { element: h("div.row", sides[0].element, "against", sides[1].element), read: () => sides.map((own) => own.read()) };
}

/** Rows that can be added, moved and removed. `make(value, index)` gives a row's control. */
function rows(field, values, make) {
  const controls = values.map(make), element = h("div.stack.rows");
  /** `how` changes the rows, and gives the one that gets the focus. */
  const change = (how, selector = CONTROL) => () => {
    const at = how();
    draw();
    element.dispatchEvent(new Event("input", { bubbles: true }));
    (element.children[at].querySelector(selector) ?? add).focus();
  };
  const add = small("Add", `Add to ${field.title}`, change(() => controls.push(make(undefined, controls.length)) - 1));
  function line(own, at) {
    const raise = () => (controls.splice(at - 1, 2, own, controls[at - 1]), at - 1);
    const up = small("↑", `Move up ${field.title} ${at + 1}`, at > 0 ? change(raise, ":scope > .tools button") : null);
    const remove = small("Remove", `Remove ${field.title} ${at + 1}`, change(() => (controls.splice(at, 1), at)));
    return h("div.item", own.element, h("div.row.tools", Object.assign(up, { ariaDisabled: String(!at) }), remove));
  }
  const draw = () => fill(element, controls.map(line), h("div", add));
  draw();
  return { element, controls };
}

function list(field, value, place, context) {
  const { element, controls } = rows(field, value ?? [], (own, at) => {
    const title = `${field.title} ${at + 1}`, terse = at > 0 || context.terse;
    const made = {}, here = [...place, { toJSON: () => (made.read ? controls.indexOf(made) : at) }]; // Rows move, and a mistake goes by where they are then.
    const inner = control({ ...field.item, title, required: true }, own, here, { ...context, terse, listed: true });
    if (inner.element.matches(CONTROL)) inner.element.ariaLabel = title;
    Object.assign(made, { element: h("div.grow", context.slot(here), inner.element), read: inner.read });
    return made;
  });
  const none = (field.default === null || context.overrides) && !field.required && h("input", props({ type: "checkbox", checked: same(value, []) }));
  const read = () => (controls.length || none.checked ? controls.map((own) => own.read()) : undefined);
  return { element: h("div.stack.rows", element, none && h("label.tick", none, "None at all, unless added here")), read };
}

function map(field, value, place, context) {
  const overrides = context.overrides || field.names === "block";
  const { element, controls } = rows(field, Object.entries(value ?? {}), ([key, own] = [], at) => {
    const name = text({ names: field.names, required: true }, key, place, context);
    const element = h("div.row.grow.entry", name.element), here = [...place, { toJSON: name.read }];
    let inner;
    // Of a block, only the settings that its kind has.
    function show(given) {
      const fields = field.item.fields?.filter((one) => !field.names || given?.[one.key] !== undefined || context.has(name.read(), one.key));
      inner?.element.remove();
      inner = control({ ...field.item, fields, required: true }, given, here, { ...context, overrides, terse: true });
      element.append(Object.assign(inner.element, { ariaLabel: `${field.title} ${at + 1}, value` }));
    }
    Object.assign(name.element, { ariaLabel: `${field.title} ${at + 1}`, onchange: () => field.names && show(inner.read()) });
    show(own);
    return { element, read: () => [name.read(), inner.read() ?? {}] };
  });
  function read() {
    const pairs = controls.map((own) => own.read()), [twice] = pairs.find(([key], at) => pairs.findIndex(([other]) => other === key) < at) ?? [];
    if (twice) throw new Error(`${field.title}: ${twice} is there twice. Put its settings in one row.`);
    return pairs.length ? Object.fromEntries(pairs) : undefined;
  }
  return { element, read };
}

function table(field, value, place, context) {
  const bare = value !== undefined && typeof value !== "object";
  const given = bare ? Object.fromEntries((field.bare ?? []).map((key) => [key, String(value)])) : value ?? {};
  // A table that is left out altogether needs none of its settings.
  const optional = (own) => (field.key && !field.required ? { ...own, required: false } : { ...own, listed: context.listed });
  const parts = field.fields.map((own) => [own.key, labelled(optional(own), given[own.key], [...place, own.key], context)]);
  function read() {
    const found = { ...given, ...Object.fromEntries(parts.map(([key, own]) => [key, own.read()])) };
    const kept = Object.fromEntries(Object.entries(found).filter(([, own]) => own !== undefined));
    if (field.bare?.length === 1 && same(Object.keys(kept), field.bare) && typeof kept[field.bare[0]] === "string") {
      return kept[field.bare[0]];
    }
    return bare && same(kept, given) ? value : isEmpty(kept) ? undefined : kept;
  }
  return { element: h("div.settings", parts.map(([, own]) => own.element)), read };
}

const choice = (field, value, _place, context) => chooser(field, value, field.options.map((own) => [own, own]), context);
const CONTROLS = { text, number, truth, translated, any, choice, part, pair, list, map, table, "rules' settings": rulesSettings };

/** Its `name` lets it keep the focus when the page is redrawn. */
function control(field, value, place, context) {
  const misfit = field.control === "list" && !Array.isArray(value ?? []);
  const made = (misfit ? any : CONTROLS[field.control])(field, value, place, context);
  made.element.name = JSON.stringify(place);
  return made;
}

function limits({ least, above, most, below } = {}) {
  const ends = [least != null && `from ${least}`, above != null && `above ${above}`, most != null && `up to ${most}`, below != null && `below ${below}`];
  return ends.some(Boolean) ? ` (${ends.filter(Boolean).join(", ")})` : "";
}

function labelled(field, value, place, context) {
  const inner = control(field, value, place, context), title = field.title + (field.unit ? `, in ${field.unit}` : "");
  const help = field.help + limits(field.limits), note = !context.terse && h("small.muted", help);
  const slot = context.slot(place, field.title);
  let element;
  if (inner.element.matches(CONTROL)) {
    const label = h(inner.element.type === "checkbox" ? "label.tick" : "label.field", h("span", title), inner.element);
    inner.element.title = help;
    const long = (note && help.length > (context.listed ? 110 : 170)) || [...inner.element.options ?? []].some((own) => own.text.length > 30);
    const wide = long || (field.control === "translated" && (field.required || field.key === "text"));
    element = h(wide ? "div.setting.whole" : "div.setting", label, note, slot);
  } else if (field.control === "table") {
    element = h("details.whole", props({ open: value !== undefined }), h("summary", title), note, slot, inner.element);
  } else {
    element = h("fieldset.whole", h("legend", title), note, slot, inner.element);
  }
  return { element, read: inner.read };
}

// Where a mistake's words name a setting by its key. Between quotation marks are the experimenter's own.
const KEYS = /(?<!\w)'[^']*'|`(\w+)`|\[+(\w+)\]+|(?<=setting )(\w+)|\b(\w+_\w+|min|max|id|\w+(?= = | is not a setting))\b/g;

/** A mistake in the words of the forms, and the keys that it names. `titles` go by key. */
export function reworded(problem, titles) {
  const keys = [];
  const text = problem.replace(/ \(the settings here are: .*?\)/, "").replace(/^String should/, "it should").replace(KEYS, (all, ...groups) => {
    const key = groups.slice(0, 4).find(Boolean);
    return titles.has(key) && keys.push(key) ? `“${titles.get(key)}”` : all.replaceAll("`", "");
  });
  return { text: sentence(text.replace(/ = "[A-Z]+"/, "").replace(/[^.?]$/, "$&.")), keys };
}

/**
 * The form of the table at `place`. `context` has the study's `names` and `titles`, says whether a block `has` a setting,
 * and whether the form `overrides` the protocol. `kept` is what was typed before the table was changed elsewhere.
 */
export function form(fields, value, place, context, kept) {
  const slots = [], clashes = [];
  const slot = (own, title) => slots[slots.push({ place: own, title, element: h("div.mistake") }) - 1].element;
  const build = (own) => table({ fields }, own, place, { ...context, rules: own.rules, slot });
  const saved = build(value), first = saved.read() ?? {};
  const whole = kept ? build(merged(kept.first, kept.now, first, (...clash) => clashes.push(clash), place) ?? {}) : saved;
  const element = h("div", slot(place), whole.element), read = () => whole.read() ?? {};
  function changes() {
    const now = read(), changed = fields.filter(({ key }) => !same(now[key], first[key]));
    return changed.map(({ key }) => ({ do: "set", place: [...place, key], value: now[key] ?? null }));
  }
  function mark(at, tone, problem) {
    const shown = slots.filter((own) => element.contains(own.element));
    const holds = (own) => same(own.place, own.place === place ? at : at.slice(0, own.place.length));
    const [holder] = shown.filter(holds).sort((a, b) => b.place.length - a.place.length);
    if (!holder) return;
    const inside = (outer) => shown.filter((own) => own.title && same(own.place.slice(0, -1), outer)), inner = inside(holder.place);
    const near = [...inside(holder.place.slice(0, -1)), ...inner].map((own) => [own.place.at(-1), own.title]);
    const { text, keys } = reworded(problem, new Map([...context.titles, ...near]));
    const nearest = (inner.find((own) => own.place.at(-1) === keys[0]) ?? holder).element;
    for (let outer = nearest; (outer = outer.parentElement.closest("details"));) outer.open = true;
    return fill(nearest, notice(tone, text));
  }
  /** Shows a mistake at the nearest field, and gives its element if there is one. With none, it takes the last one away. */
  function blame(mistake) {
    slots.forEach((own) => fill(own.element));
    return mistake && mark(mistake.place, "bad", mistake.problem);
  }
  for (const [at, theirs] of clashes) {
    mark(at, "warn", `this was changed elsewhere too${typeof (theirs ?? {}) === "object" ? "" : `, to '${theirs}'`}. Saving replaces that`);
  }
  return { element, read, changes, blame, typed: () => ({ first, now: read() }) };
}
