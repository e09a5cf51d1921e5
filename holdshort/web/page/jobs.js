// Following the work that runs in other processes, whichever tab or console started it.
import { get, post } from "./api.js";
import { attempt, button } from "./controls.js";
import { counted, fill, h, muted, notice, onChange, props } from "./dom.js";

const news = new EventTarget();
export let pulse = { jobs: {}, running: null };

export async function refresh() {
  pulse = await get("pulse");
  news.dispatchEvent(new Event("pulse"));
}

export function onPulse(signal, listener) {
  news.addEventListener("pulse", () => listener(pulse), { signal });
  listener(pulse);
}

export async function launch(name, body) {
  await post(name, body);
  await refresh();
}

export function warnings(texts) {
  const notices = (texts ?? []).map((text) => notice("warn", text));
  return notices.length > 3 ? h("details", h("summary", counted(notices.length, "warning")), h("div.stack", notices)) : notices;
}

/**
 * A job's button, and its `status`: progress, then the error or whatever `show` makes of the result.
 * `concerns(about)` says whether the job is about what the view now shows.
 */
export function job(signal, { name, route = name, label, kind = "", working, body = () => ({}), show, concerns = () => true }) {
  const errors = h("div"), outcome = h("div.stack", props({ role: "status" }));
  let latest;
  const draw = onChange(async (state) => {
    latest = state;
    if (state?.status === "running") {
      const [title, done, all] = state.progress ?? [];
      const bar = h("progress", props({ ariaLabel: working, ...(all > 1 && done < all && { max: all, value: done }) }));
      return fill(outcome, h("div", muted(working, all > 1 && ` ${title}: ${done} of ${all}.`), bar));
    }
    fill(errors);
    if (state?.status !== "done") return fill(outcome, state && notice("bad", state.error));
    await attempt(errors, async () => {
      const { result } = await get("job", { name });
      const content = result && latest === state && (await show(result, state));
      if (latest === state) fill(outcome, content);
    });
  });
  const start = button(kind, label, errors, () => launch(route, body()));
  onPulse(signal, ({ jobs }) => {
    start.ariaDisabled = String(jobs[name]?.status === "running");
    draw(jobs[name] && concerns(jobs[name].about) ? jobs[name] : null);
  });
  return { start, status: [errors, outcome] };
}
