// A block as the subject will see it: a picture by the game's own code, and a try in the real window.
import { get } from "./api.js";
import { attempt, button, field, select } from "./controls.js";
import { fill, h, muted, props, row, say } from "./dom.js";
import { job, warnings } from "./jobs.js";

export function previewOf(signal, name, block, design) {
  const protocol = design.files[design.file], errors = h("div"), count = h("span.muted");
  const picture = h("img.preview", props({ alt: "The subject’s screen", hidden: true }));
  const options = (kind) => Object.keys(design.names[kind]).map((own) => [own, own]);
  const language = select("shown in", options("language"), protocol.language ?? "en", () => show(0));
  const condition = select("shown for", options("condition"), "", () => show(0));
  const asked = () => ({ name, block, language: language.value, condition: condition.value });
  let page = 0;
  const show = (wanted) =>
    attempt(errors, async () => {
      picture.hidden = true;
      const found = await get("picture", { ...asked(), page: wanted });
      Object.assign(picture, { src: `data:image/png;base64,${found.png}`, hidden: false });
      say(count, `Page ${(page = found.page) + 1} of ${found.pages}`);
      turning.hidden = found.pages < 2;
    });
  const turning = row(button(".small", "Previous page", errors, () => show(page - 1)), button(".small", "Next page", errors, () => show(page + 1)), count);
  const began_s = Date.now() / 1000;
  const trial = job(signal, {
    name: "trial",
    route: "try_it",
    label: "Try it",
    working: "It is on the subject’s screen. Ctrl+Q there ends it.",
    body: asked,
    show: (result, state) => state.began_unix_s > began_s && warnings(result.warnings),
  });
  turning.hidden = true;
  show(0);
  return fill(h("section.card"),
    h("h2", "As the subject sees it"),
    h("div.row.fields", field("Shown in", language), condition.length > 0 && field("For the condition", condition), trial.start),
    h("div", picture), turning, errors, trial.status,
    muted("This shows what is saved. A try plays from here on, and is never kept."));
}
