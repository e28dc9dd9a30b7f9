// Typing a copy by keyboard alone. saving.js sends each box; this moves on and shows the verdicts.

import { get, showTexts } from "./common.js";
import { isPending, save, setKnown } from "./saving.js";

const form = document.querySelector("#copy");
const boxes = [...form.querySelectorAll("input[data-key]")];
const search = document.querySelector("[name=copy]");

/** `beingTyped` keeps its text, from which the app has trimmed a space that may be wanted. */
function show({ answers, is_absent: isAbsent, is_provisional: isProvisional }, beingTyped = null) {
  document.querySelector("#provisional").hidden = !isProvisional;
  document.querySelector("#presence").hidden = isAbsent;
  if (!isAbsent) document.querySelector("#absence")?.remove();
  for (const box of boxes) {
    const answer = answers[box.name];
    if (!answer || isPending(box)) continue;
    const value = "open" in box.dataset ? answer.points : answer.typed;
    if (box !== beingTyped && box.value !== value) setKnown(box, value);
    const row = box.closest("tr");
    const isEmpty = answer.verdict === "blank";
    row.querySelector(".badge").className = `badge ${answer.verdict}`;
    row.querySelector(".badge").textContent = isEmpty ? "" : answer.badge;
    row.querySelector(".feedback").textContent = isEmpty ? "" : answer.feedback;
  }
}

function focus(box) {
  box?.focus();
  box?.select();
}

function moveOn(box) {
  const next = boxes[boxes.indexOf(box) + 1];
  if (next) focus(next);
  else document.querySelector("#next").focus();
}

function copyKey(box) {
  box.value = box.dataset.key;
  save(box);
  moveOn(box);
}

form.addEventListener("keydown", (event) => {
  const box = event.target;
  if (!boxes.includes(box) || event.ctrlKey || event.metaKey) return;
  // In the middle of a formula, "=" is just a sign.
  const isUntouched = box.selectionEnd - box.selectionStart === box.value.length;
  if (event.key === "=" && isUntouched) copyKey(box);
  else if (event.key === "Enter" || event.key === "ArrowDown") moveOn(box);
  else if (event.key === "ArrowUp") focus(boxes[boxes.indexOf(box) - 1]);
  else return;
  event.preventDefault();
});

form.addEventListener("click", ({ target }) => {
  if (target.closest("[data-same]")) copyKey(target.closest("tr").querySelector("input"));
});

document.addEventListener("keydown", (event) => {
  const link = { PageDown: "#next", PageUp: "#previous" }[event.key];
  if (event.key === "Escape") focus(search);
  else if (link) document.querySelector(link)?.click();
  else if (event.key === "ArrowUp" && event.target.id === "next") focus(boxes.at(-1));
  else return;
  event.preventDefault();
});

form.addEventListener("saved", ({ detail }) => show(detail, document.activeElement));

// Another tab, or a command, may have changed this copy.
window.addEventListener("focus", () => {
  get(`${form.dataset.save}?state`).then(
    (state) => (showTexts(state.texts), show(state)),
    () => {}, // `get` has shown it
  );
});

show(JSON.parse(form.dataset.state));
focus(search.value ? search : (boxes.find((box) => !box.value) ?? boxes[0]));
