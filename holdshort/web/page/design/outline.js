// The list of all that can be edited, and where each thing is in the study's files.
import { h, props } from "./dom.js";

export const at = (value, place) => place.reduce((inner, step) => inner?.[step], value);
export const keyOf = (place) => place.map((step) => (Number.isInteger(step) ? `[${step + 1}]` : `.${step}`)).join("").slice(1);
export const placeOf = (key) => [...key.matchAll(/\[(\d+)\]|(\w+)/g)].map(([, index, name]) => name ?? index - 1);
export const isWithin = (place, outer) => outer.every((step, index) => step === place[index]);
export const kindOf = (block) => String(block.kind ?? "level").toLowerCase();
export const KIND_NAMES = { level: "game or rest" };
const listed = (value) => (Array.isArray(value) ? value : []); // A file that was edited by hand may hold anything.
const stem = (file) => file.split("/").at(-1).replace(/\.toml$/, "");

function blocksOf(table, file, outer) {
  return listed(table.blocks).flatMap((block, index) => {
    const place = [...outer, "blocks", index], kind = kindOf(block), isGroup = kind === "group";
    const order = isGroup && [block.order ?? "fixed", block.repeat > 1 && `${block.repeat} times`].filter(Boolean).join(", ");
    const label = block.name ?? block.level ?? block.questionnaire ?? kind;
    const detail = order || [block.level, kind !== "level" && kind].find((own) => own && own !== label);
    const own = { id: keyOf(place), what: "block", file, place, label, detail, depth: outer.length / 2 };
    return [own, ...blocksOf(block, file, place)];
  });
}

/** By heading. Each thing has an `id`, says `what` it is, and has its `file` and its `place` there. */
export function thingsOf({ file, files }) {
  const ofFolder = (what) =>
    Object.keys(files).filter((own) => own.startsWith(`${what}/`)).map((own) => ({ id: own, what, file: own, place: [], label: stem(own) }));
  const condition = ({ name }, index) => ({ id: `conditions[${index + 1}]`, what: "condition", file, place: ["conditions", index], label: name });
  return {
    Protocol: [
      { id: "settings", what: "settings", file, place: [], label: "Settings and probes" },
      { id: "analysis", what: "analysis", file, place: ["analysis"], label: "Analysis plan" },
      { id: "translate", what: "translate", label: "Translate" },
    ],
    Blocks: blocksOf(files[file], file, []),
    Conditions: listed(files[file].conditions).map(condition),
    Questionnaires: ofFolder("questionnaires"),
    Levels: ofFolder("levels"),
    Languages: ofFolder("languages"),
  };
}

/** The innermost thing that holds a mistake. */
export function thingAt(things, { file, place }) {
  const holding = things.filter((own) => own.file === file && isWithin(place, own.place));
  return holding.sort((a, b) => b.place.length - a.place.length)[0];
}

export function outline(groups, chosen, choose, adders) {
  const entry = ({ id, label, detail, depth = 0 }) => {
    const settings = { type: "button", name: `outline ${id}`, ariaCurrent: id === chosen ? "true" : null, onclick: () => choose(id) };
    const button = h("button", props(settings), label, detail && h("small.muted", ` ${detail}`));
    button.style.marginLeft = `${16 * depth}px`;
    return h("li", button);
  };
  const group = ([title, things]) => [h("div.row.ends", h("h3", title), adders[title]), h("ul", things.map(entry))];
  return h("section.card.outline", props({ ariaLabel: "The parts of the design" }), Object.entries(groups).map(group));
}
