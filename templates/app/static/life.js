// Tells the app that this tab is open, and tells the teacher if the app has ended meanwhile.

import { RETRY_DELAY, warn } from "./common.js";

const USUAL_DELAY = 60_000;

const dialog = document.querySelector("#other-folder");
let tab = crypto.randomUUID();
let misses = 0;
let timer;

async function greet() {
  if (!tab) return;
  try {
    // eslint-disable-next-line no-restricted-globals -- `post` would hide another request's error
    const response = await fetch(`/life/open/${tab}`, { method: "POST" });
    const { folder } = await response.json();
    if (folder === dialog.dataset.folder) dialog.close();
    else if (!dialog.open) dialog.showModal();
    if (misses > 1) warn("");
    misses = 0;
  } catch {
    // A single miss may only be this page leaving, or the computer waking.
    if (++misses > 1) warn(document.body.dataset.unreachable);
  }
  clearTimeout(timer);
  timer = setTimeout(greet, misses || dialog.open ? RETRY_DELAY : USUAL_DELAY);
}

dialog.addEventListener("cancel", (event) => event.preventDefault());
document.addEventListener("visibilitychange", () => document.hidden || greet());
window.addEventListener("focus", greet);
window.addEventListener("pagehide", () => {
  navigator.sendBeacon(`/life/closed/${tab}`);
  tab = "";
});
window.addEventListener("pageshow", () => {
  if (tab) return;
  tab = crypto.randomUUID(); // the Back button has brought this page back
  greet();
});
greet();
