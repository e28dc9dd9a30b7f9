// The class step: how much paper the sheets will take, and a box that ticks a whole exercise.

import { get, whenIdle } from "./common.js";

const paper = document.querySelector("#paper[data-source]");
if (paper) {
  const form = paper.closest("form");
  const count = whenIdle(async () => {
    const url = `${paper.dataset.source}?${new URLSearchParams(new FormData(form))}`;
    // The sheets can be made all the same.
    paper.textContent = (await get(url).catch(() => ({ text: "" }))).text;
  }, 0);
  document.addEventListener("saved", count);
  form.addEventListener("change", count);
  count();
}

// A corrected name is the one by which its student is then found.
document.addEventListener("saved", ({ target, detail }) => {
  const link = target.form.querySelector("a[data-adapt]");
  if (!link) return;
  const url = new URL(link.href);
  url.searchParams.set("was", detail.hidden.was);
  link.href = url;
});

for (const whole of document.querySelectorAll("[data-whole]")) {
  const exercise = whole.closest("fieldset");
  const boxes = [...exercise.querySelectorAll("[name=exempt]")];
  const follow = () => (whole.checked = boxes.every((box) => box.checked));
  exercise.addEventListener("change", ({ target }) => {
    if (target !== whole) follow();
    else for (const box of boxes) box.checked = whole.checked;
  });
  follow();
}
