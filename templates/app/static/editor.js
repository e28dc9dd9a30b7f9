// The exercise editor: line numbers, and findings that lead to their line.

import { post } from "./common.js";

const text = document.querySelector("#text");
const numbers = document.querySelector("#line-numbers");
const findings = document.querySelector("#findings");

function numberLines() {
  numbers.textContent = text.value
    .split("\n")
    .map((_, index) => index + 1)
    .join("\n");
  numbers.scrollTop = text.scrollTop;
}

function goToLine(number) {
  const lines = text.value.split("\n");
  const start = lines.slice(0, number - 1).reduce((total, line) => total + line.length + 1, 0);
  text.focus();
  text.setSelectionRange(start, start + (lines[number - 1]?.length ?? 0));
  text.scrollTo(0, (number - 4) * parseFloat(getComputedStyle(text).lineHeight));
}

text.addEventListener("input", numberLines);
text.addEventListener("scroll", () => (numbers.scrollTop = text.scrollTop));
numberLines();

// They come with the preview, but belong under the text.
document.addEventListener("previewed", ({ target }) => {
  findings.replaceChildren(...target.querySelectorAll(".findings"));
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
