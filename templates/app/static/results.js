// Copies the column of marks, and says what the marked copies take to print.

import { get, post } from "./common.js";

const column = document.querySelector("#column");
const button = document.querySelector("[data-copied]");
const provisional = document.querySelector("#provisional");

button.addEventListener("click", async () => {
  if (provisional) provisional.hidden = false;
  try {
    await navigator.clipboard.writeText(column.value);
    document.querySelector("#copied").textContent = button.dataset.copied;
  } catch {
    column.hidden = false; // the browser refuses: the teacher copies it
    column.select();
  }
});

// A download writes nothing, so the app is told apart that the marks have gone out.
const marks = document.querySelector("[data-given]");
marks.addEventListener("click", (event) => {
  if (event.target.closest("a.document, [data-copied]")) {
    post(marks.dataset.given).catch(() => {}); // `post` has shown it
  }
});

// Marks that have changed in another tab must not be the ones that go to the gradebook.
window.addEventListener("focus", async () => {
  const url = new URL(location.href);
  url.searchParams.set("column", "");
  const now = await get(url).catch(() => null);
  const shown = JSON.parse(provisional?.dataset.names ?? "[]");
  if (now && (now.column !== column.value || `${now.provisional}` !== `${shown}`))
    location.reload();
});

const sides = document.querySelector("#sides[data-source]");
if (sides) {
  get(sides.dataset.source).then(
    (counted) => (sides.textContent = counted.text),
    () => {}, // the copies can be printed all the same
  );
}
