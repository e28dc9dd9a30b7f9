// The keys of the page where readings are confirmed.

import { warn } from "./common.js";

const form = document.querySelector("#readings");
const whole = document.querySelector("#whole");
const fields = [...document.querySelectorAll("#readings [name=text]")];
// The blanks all stand on one page and count as they are, so sending it accepts nothing unseen.
const isSweep = form?.dataset.sweepFrom !== undefined;
const isUnread = (field) => field.value.includes("?");
let isBeingCorrected = false;

function showWhole(item) {
  const picture = whole.querySelector("img");
  picture.src = item.querySelector("a").href;
  whole.showModal();
  whole.scrollTop = Number(item.dataset.down) * picture.height - whole.clientHeight / 2;
}

function onKey(event) {
  const field = event.target;
  const at = fields.indexOf(field);
  const step = { ArrowDown: 1, ArrowUp: -1 }[event.key];
  if (step) {
    fields[at + step]?.focus();
  } else if (event.key === " " && !isBeingCorrected) {
    showWhole(field.closest("li"));
  } else if (event.key === "Enter" && isBeingCorrected && !isSweep) {
    // Enter ends a correction. It must not also accept readings that were not looked at yet.
    isBeingCorrected = false;
    fields[at + 1]?.focus();
  } else if (!(event.key === "Enter" && event.repeat)) {
    return;
  }
  event.preventDefault();
}

function onSubmit(event) {
  const unread = fields.find(isUnread);
  const isShown = isSweep || [...form.querySelectorAll("img")].every((crop) => crop.complete);
  if (unread || !isShown) event.preventDefault();
  if (unread) {
    warn(form.dataset.unread);
    unread.focus();
  }
}

for (const field of fields) {
  const flag = () => field.setAttribute("aria-invalid", isUnread(field));
  flag();
  field.addEventListener("keydown", onKey);
  field.addEventListener("focus", () => {
    isBeingCorrected = false;
    field.select();
  });
  field.addEventListener("input", () => {
    isBeingCorrected = true;
    flag();
    warn("");
  });
  const item = field.closest("li");
  item.querySelector("a").addEventListener("click", (event) => {
    event.preventDefault();
    field.focus();
    showWhole(item);
  });
}
form?.addEventListener("submit", onSubmit);
(fields[form?.dataset.sweepFrom ?? 0] ?? fields.at(-1))?.focus();
