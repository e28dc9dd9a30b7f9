// What any page may use: forms sent on a change, confirmations, drop zones, saving, previews.

import { warn } from "./common.js";
import "./preview.js";
import "./saving.js";

document.addEventListener("change", ({ target }) => {
  if (!target.matches("[data-submit]")) return;
  const size = [...(target.files ?? [])].reduce((total, file) => total + file.size, 0);
  if (size > Number(target.form.dataset.limit)) {
    warn(target.form.dataset.tooLarge);
    target.value = "";
  } else if (target.files?.length !== 0) {
    target.form.requestSubmit();
  }
});

document.addEventListener("submit", (event) => {
  const form = event.target;
  const question = form.dataset.confirm;
  if (event.defaultPrevented) return;
  if (form.ariaBusy || (question && !confirm(question))) return event.preventDefault();
  form.ariaBusy = "true"; // a double click sends it once
  setTimeout(() => (form.ariaBusy = null), form.dataset.limit ? 60_000 : 2000);
});

for (const zone of document.querySelectorAll(".drop")) {
  zone.addEventListener("dragenter", () => zone.classList.add("over"));
  for (const type of ["dragleave", "drop"]) {
    zone.addEventListener(type, () => zone.classList.remove("over"));
  }
}

// A file dropped beside its zone would take the page's place.
for (const type of ["dragover", "drop"]) {
  document.addEventListener(type, (event) => {
    const isFile = event.dataTransfer.types.includes("Files");
    if (isFile && !event.target.matches?.("[type=file]")) event.preventDefault();
  });
}

document.querySelector("[data-print]")?.addEventListener("click", () => print());

// A file that a job has just written. The address forgets it, so that a reload fetches nothing.
const ready = document.querySelector("a[data-ready]");
if (ready) {
  history.replaceState(null, "", location.pathname);
  ready.click();
}
