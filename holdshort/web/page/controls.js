// Buttons, fields and dialogs.
import { fill, h, notice, props, refocus } from "./dom.js";

export const field = (label, control, kind = "") => h(`label.field${kind}`, h("span", label), control);
export const tick = (label, checked, onchange) => h("label.tick", h("input", props({ type: "checkbox", name: label, checked, onchange: (event) => onchange(event.target.checked) })), label);

/** `options` are [value, text] pairs. A value that is not among them gives way to the first. */
export function select(name, options, value, onchange) {
  const list = options.map(([own, text]) => h("option", props({ value: own, selected: String(own) === String(value) }), text));
  return h("select", props({ name, onchange: (event) => onchange?.(event.target.value) }), list);
}

// Left to itself, a number field drops a decimal comma, so that 1,5 becomes 15, and counts up and down as the page is scrolled.
const isNumber = (element) => element.matches?.("input[type=number]");
addEventListener("beforeinput", (event) => {
  if (!isNumber(event.target) || !event.data?.includes(",")) return;
  event.preventDefault();
  document.execCommand("insertText", false, event.data.replaceAll(",", "."));
});
addEventListener("wheel", (event) => isNumber(event.target) && event.target.blur(), { passive: true });

/** Do something, and show in `errors` why if it fails. */
export async function attempt(errors, action) {
  fill(errors);
  try {
    return await action();
  } catch (error) {
    fill(errors, notice("bad", error.message));
  }
}

/** It ignores presses while it works. It is never `disabled`, which would take the keyboard's focus from it. */
export function button(kind, label, errors, action, name = label) {
  let working = false;
  const element = h(`button${kind}`, props({ type: "button", name }), label);
  element.onclick = async (event) => {
    // The second half of a double click may land on another button than the first: on Continue, after Pause.
    if (working || event.detail > 1 || element.ariaDisabled === "true") return;
    working = true;
    await attempt(errors, action);
    working = false;
  };
  return element;
}

/** A question that must be answered. It stays open, with the reason, if `action` fails. */
export function ask({ title, content, yes, action, kind = ".primary", wide = false }) {
  const errors = h("div"), confirm = h(`button${kind}`, yes);
  const cancel = h("button", props({ type: "button", onclick: () => dialog.close() }), "Cancel");
  const form = h("form.stack", h("h2", title), content, errors, h("div.row.buttons", cancel, confirm));
  const dialog = h(wide ? "dialog.wide" : "dialog", props({ ariaLabel: title }), form), opener = document.activeElement;
  dialog.onclose = () => {
    dialog.remove();
    if (!opener.isConnected) refocus(opener);
  };
  form.onsubmit = async (event) => {
    event.preventDefault();
    if (confirm.ariaDisabled === "true") return;
    confirm.ariaDisabled = "true";
    await attempt(errors, async () => { await action(); dialog.close(); });
    confirm.ariaDisabled = "false";
    if (dialog.open) confirm.scrollIntoView({ block: "nearest" });
  };
  // A slip onto Escape must not throw away a pasted consent form. A second press does close it.
  form.oninput = () => { dialog.oncancel = (event) => { event.preventDefault(); dialog.oncancel = null; }; };
  document.body.append(dialog);
  dialog.showModal();
}
