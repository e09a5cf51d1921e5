// Python files from elsewhere, which the console runs only once it has been told to.
import { button } from "./controls.js";
import { fill, h, notice, onChange } from "./dom.js";
import { launch, onPulse } from "./jobs.js";

export function trustQuestions() {
  const questions = h("div"), errors = h("div");
  const question = ([sha256, file]) =>
    notice(
      "warn",
      `A recording or a model needs ${file}, which no protocol of this study names. It is a program, and can do anything that you can. `,
      button(".small", "I trust it: run it", errors, () => launch("trust", { sha256 })),
    );
  const show = onChange((untrusted) => fill(questions, Object.entries(untrusted).map(question)));
  onPulse(undefined, ({ untrusted }) => show(untrusted ?? {}));
  return h("div", questions, errors);
}
