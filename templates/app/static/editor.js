// The exercise editor: line numbers, and findings that lead to their line.

import { post } from "./common.js";

const text = document.querySelector("#text");
const lines = document.querySelector("#lines");
const findings = document.querySelector("#findings");

// An unseen copy of the text lies under it, wrapped alike: it gives each line's number and place.
function copyLines() {
  const copies = text.value
    .split("\n")
    .map((line) => Object.assign(document.createElement("div"), { textContent: line }));
  lines.replaceChildren(...copies);
}

function goToLine(number) {
  const written = text.value.split("\n");
  const start = written.slice(0, number - 1).reduce((total, line) => total + line.length + 1, 0);
  text.focus({ preventScroll: true });
  text.setSelectionRange(start, start + (written[number - 1]?.length ?? 0));
  text.parentElement.scrollTop = lines.children[number - 1]?.offsetTop - 60;
}

text.addEventListener("input", copyLines);
copyLines();

text.addEventListener("saved", ({ detail }) => {
  if (detail.warning) document.querySelector("#conflict").textContent = detail.warning;
});

// Findings come with the preview, but belong under the text.
document.addEventListener("previewed", ({ target }) => {
  findings.replaceChildren(...target.querySelectorAll(".findings"));
  for (const { dataset } of findings.querySelectorAll("[data-line]")) {
    lines.children[dataset.line - 1]?.classList.add(dataset.level);
  }
});

findings.addEventListener("click", async ({ target }) => {
  if (target.dataset.line) goToLine(Number(target.dataset.line));
  if (!("thorough" in target.dataset)) return;
  target.disabled = true;
  target.textContent = target.dataset.thorough;
  const answer = await post(`${text.form.dataset.live}?thorough`, new FormData(text.form)).catch(
    () => "",
  );
  findings.innerHTML = answer;
});
