// Building the page. Whatever comes from a study is set as text, never as markup.

class Properties {}

/** An element's properties, for `h`. No data can pass for these, so an object from a file cannot set innerHTML. */
export const props = (values) => Object.assign(new Properties(), values);

/** h("p.muted#about", props({title: "…"}), "text", element). Children that are null or false are left out. */
export function h(selector, ...children) {
  const [tag, ...marks] = selector.split(/(?=[.#])/), element = document.createElement(tag);
  for (const mark of marks) mark[0] === "#" ? (element.id = mark.slice(1)) : element.classList.add(mark.slice(1));
  const properties = children[0] instanceof Properties ? children.shift() : {};
  element.append(...present(children));
  return Object.assign(element, properties);
}

const asChild = (child) => (typeof child === "object" && !(child instanceof Node) ? JSON.stringify(child) : child);
const present = (children) => children.flat(Infinity).filter((child) => child != null && child !== false && child !== "").map(asChild);

/** Give the keyboard's focus back to a control; or, if that has been redrawn, to the one with the same `name`. */
export function refocus(control) {
  const successor = control.name && document.querySelector(`[name="${CSS.escape(control.name)}"]`);
  (control.isConnected ? control : successor || document.querySelector("main")).focus({ preventScroll: true });
}

/** Replace an element's content, without losing the focus. */
export function fill(element, ...children) {
  const focused = element.contains(document.activeElement) && document.activeElement;
  element.replaceChildren(...present(children));
  if (focused && document.activeElement !== focused) refocus(focused);
  return element;
}

/** A function that calls `show` only when its data differs from last time's, so that polling disturbs nothing. */
export function onChange(show) {
  let last;
  return (data) => { if (last !== (last = JSON.stringify([data]))) show(data); };
}

export const say = (element, text) => { if (element.textContent !== String(text)) element.textContent = text; };
export const tag = (tone, text) => h(`span.tag.${tone}`, text);
export const notice = (tone, ...content) => h(`p.notice.${tone}`, props({ role: tone === "bad" ? "alert" : null }), content);
export const card = (title, ...content) => h("section.card", h("h2", title), content);
export const row = (...content) => h("div.row", content);
export const muted = (...content) => h("p.muted", content);
export const facts = (pairs) => h("dl.facts", pairs.filter((pair) => pair[1]).map(([name, value]) => [h("dt", name), h("dd", value)]));

export function table(kind, header, rows) {
  const line = ([first, ...rest]) => h("tr", h("th", props({ scope: "row" }), first), rest.map((cell) => cell instanceof HTMLTableCellElement ? cell : h("td", cell)));
  return h(`table.${kind}`, h("thead", h("tr", header.map((name) => h("th", props({ scope: "col" }), name)))), h("tbody", rows.map(line)));
}

export const fixed = (value) => (Number.isFinite(value) ? value.toFixed(2) : "–");
export const percent = (share) => (Number.isFinite(share) ? `${(100 * share).toFixed(1)}%` : "–");
export const counted = (count, noun) => `${count} ${noun}${count === 1 ? "" : "s"}`;
export const clock = (seconds) => `${Math.floor(seconds / 60)}:${String(Math.floor(seconds % 60)).padStart(2, "0")}`;
export const sentence = (text) => text.charAt(0).toUpperCase() + text.slice(1);
const DATE = new Intl.DateTimeFormat("en-GB", { day: "numeric", month: "short", hour: "2-digit", minute: "2-digit" });
export const dated = (unix_s) => (unix_s && Math.abs(unix_s) < 1e12 ? DATE.format(1000 * unix_s) : "");

/** Call `step` again and again until the view is left. It returns the milliseconds to wait. */
export async function repeat(signal, step) {
  while (!signal?.aborted) {
    const wait_ms = await step();
    await new Promise((resolve) => setTimeout(resolve, wait_ms));
  }
}
