// The preview of a sheet and its key, which follows a form (data-live) or an address (data-source).

import { get, post, whenIdle } from "./common.js";

const pages = document.querySelector("#preview");
const form = document.querySelector("form[data-live]");
let draw = 0;

async function load() {
  const target = document.querySelector(form?.dataset.target ?? "#preview");
  const url = new URL(form?.dataset.live ?? pages.dataset.source, location.href);
  url.searchParams.set("draw", draw);
  target.setAttribute("aria-busy", "true");
  try {
    const fresh = document.createElement("div");
    fresh.innerHTML = form ? await post(url, new FormData(form)) : await get(url);
    // The old page stays until the new one can be shown, so that nothing flickers.
    const first = fresh.querySelector(`.page.${pages?.dataset.showing} img`);
    if (first) {
      first.loading = "eager";
      await first.decode().catch(() => {});
    }
    const scrolled = target.scrollTop;
    target.replaceChildren(...fresh.childNodes);
    target.scrollTop = scrolled;
    target.dispatchEvent(new Event("previewed", { bubbles: true }));
  } finally {
    target.removeAttribute("aria-busy");
  }
}

export const refreshPreview = form || pages?.dataset.source ? whenIdle(load, 0) : () => {};

const afterTyping = whenIdle(refreshPreview, 350);
form?.addEventListener("input", afterTyping);
form?.addEventListener("change", afterTyping);
if (!form) document.addEventListener("saved", refreshPreview);
refreshPreview();

document.querySelector("[data-redraw]")?.addEventListener("click", () => {
  draw += 1;
  refreshPreview();
});

const tabs = document.querySelectorAll("[data-document]");
for (const tab of tabs) {
  tab.addEventListener("click", () => {
    for (const other of tabs) other.setAttribute("aria-pressed", other === tab);
    pages.dataset.showing = tab.dataset.document;
    pages.scrollTop = 0;
  });
}
