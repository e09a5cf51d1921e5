// A form, from the fields that the server makes of a schema. Each control has an `element`, and `read`s its value,
// which is undefined for a setting that is left to its default.
import { get } from "./api.js";
import { attempt } from "./controls.js";
import { fill, h, notice, props } from "./dom.js";

const same = (one, other) => JSON.stringify(one) === JSON.stringify(other);
const small = (label, about, onclick) => h("button.small", props({ type: "button", ariaLabel: about, onclick }), label);
const typed = (input) => (input.value.trim() === "" ? undefined : input.value);
const isEmpty = (value) => value == null || value === "" || (typeof value === "object" && !Object.keys(value).length);

function chooser(field, value, options, context) {
  const usual = context.overrides || isEmpty(field.default) ? "" : `${field.default.name ?? field.default} (usual)`;
  const blank = field.required ? "Choose…" : usual || (context.overrides ? "As the protocol says" : "None");
  const listed = value === undefined || options.some(([own]) => own === value) ? options : [...options, [value, value]];
  const option = ([own, text], at) => h("option", props({ value: at, selected: own === value }), String(text));
  const element = h("select", props({ required: Boolean(field.required) }), h("option", props({ value: "" }), blank), listed.map(option));
  return { element, read: () => listed[element.value]?.[0] };
}

const named = (field, context) =>
  Object.entries(context.names[field.names] ?? {}).map(([name, about]) => [name, about ? `${name}: ${about}` : name]);

function text(field, value, _place, context) {
  if (field.names) return chooser(field, value, named(field, context), context);
  const element = h("input", props({ type: "text", value: value ?? "", required: Boolean(field.required) }));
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
  return { element, read: () => (element.checked === field.default && value === undefined ? undefined : element.checked) };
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
  const change = (how) => () => {
    how();
    draw();
    element.dispatchEvent(new Event("input", { bubbles: true }));
  };
  const add = small("Add", `Add to ${field.title}`, () => {
    change(() => controls.push(make(undefined, controls.length)))();
    controls.at(-1).element.querySelector("input, select, textarea")?.focus();
  });
  const line = (own, at) =>
    h("div.item", own.element, h("div.row.tools",
      at > 0 && small("↑", `Move up ${field.title} ${at + 1}`, change(() => controls.splice(at - 1, 2, own, controls[at - 1]))),
      small("Remove", `Remove ${field.title} ${at + 1}`, change(() => controls.splice(at, 1)))));
  const draw = () => fill(element, controls.map(line), h("div", add));
  draw();
  return { element, controls };
}

function list(field, value, place, context) {
  const { element, controls } = rows(field, value ?? [], (own, at) => {
    const title = `${field.title} ${at + 1}`, terse = at > 0 || context.terse;
    const here = [...place, { toJSON: () => controls.indexOf(made) }]; // Rows move, and a mistake goes by where they are then.
    const inner = control({ ...field.item, title, required: true }, own, here, { ...context, terse, listed: true });
    if (inner.element.matches("input, select, textarea")) inner.element.ariaLabel = title;
    const made = { element: h("div.grow", inner.element, context.slot(here)), read: inner.read };
    return made;
  });
  const none = (field.default === null || context.overrides) && !field.required && h("input", props({ type: "checkbox", checked: same(value, []) }));
  const read = () => (controls.length || none.checked ? controls.map((own) => own.read()) : undefined);
  return { element: h("div.stack.rows", element, none && h("label.tick", none, "With none added, have none at all")), read };
}

function map(field, value, place, context) {
  const overrides = context.overrides || field.names === "block";
  const { element, controls } = rows(field, Object.entries(value ?? {}), ([key, own] = [], at) => {
    const name = text({ names: field.names, required: true }, key, place, context);
    const inner = control({ ...field.item, required: true }, own, [...place, key], { ...context, overrides, terse: true });
    name.element.ariaLabel = `${field.title} ${at + 1}`;
    inner.element.ariaLabel = `${field.title} ${at + 1}, value`;
    return { element: h("div.row.grow", name.element, inner.element), read: () => [name.read(), inner.read() ?? {}] };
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
  const given = bare ? Object.fromEntries(field.bare.map((key) => [key, String(value)])) : value ?? {};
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
const control = (field, ...rest) => CONTROLS[field.control](field, ...rest);

function limits({ least, above, most, below } = {}) {
  const ends = [least != null && `from ${least}`, above != null && `above ${above}`, most != null && `up to ${most}`, below != null && `below ${below}`];
  return ends.some(Boolean) ? ` (${ends.filter(Boolean).join(", ")})` : "";
}

function labelled(field, value, place, context) {
  const inner = control(field, value, place, context), title = field.title + (field.unit ? `, in ${field.unit}` : "");
  const help = field.help + limits(field.limits), note = !context.terse && h("small.muted", help);
  let element;
  if (inner.element.matches("input, select, textarea")) {
    const label = h(inner.element.type === "checkbox" ? "label.tick" : "label.field", h("span", title), inner.element);
    inner.element.title = help;
    const wide = (field.control === "translated" && (field.required || field.key === "text")) || (note && help.length > 170);
    element = h(wide ? "div.setting.whole" : "div.setting", label, note, context.slot(place));
  } else if (field.control === "table") {
    element = h("details.whole", props({ open: value !== undefined }), h("summary", title), note, context.slot(place), inner.element);
  } else {
    element = h("fieldset.whole", h("legend", title), note, context.slot(place), inner.element);
  }
  return { element, read: inner.read };
}

/** The form of the table at `place`. `context` has the study's `names`, and says whether it `overrides` the protocol. */
export function form(fields, value, place, context) {
  const slots = [];
  const slot = (own) => slots[slots.push([own, h("div.mistake")]) - 1][1];
  const whole = table({ fields }, value, place, { ...context, rules: value.rules, slot }), first = whole.read() ?? {};
  function changes() {
    const now = whole.read() ?? {};
    const changed = fields.filter(({ key }) => !same(now[key], first[key]));
    return changed.map(({ key }) => ({ do: "set", place: [...place, key], value: now[key] ?? null }));
  }
  /** Shows a mistake at the nearest field, and says whether there is one. With none, it takes the last one away. */
  function blame(at, problem) {
    slots.forEach(([, own]) => fill(own));
    const holds = ([own, element]) => element.isConnected && same(own, at?.slice(0, own.length));
    const [, nearest] = slots.filter(holds).sort(([a], [b]) => b.length - a.length)[0] ?? [];
    if (!nearest) return false;
    for (let outer = nearest; (outer = outer.parentElement.closest("details"));) outer.open = true;
    fill(nearest, notice("bad", problem));
    nearest.parentElement.querySelector("input, select, textarea")?.focus();
    nearest.scrollIntoView({ block: "center" });
    return true;
  }
  return { element: whole.element, read: () => whole.read() ?? {}, changes, blame };
}
