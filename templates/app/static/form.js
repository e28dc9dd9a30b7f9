// The exercise's form. The app holds its state and draws it; this sends clicks, and shows the result.

import { get, post, whenIdle } from "./common.js";
import { morph } from "./morph.js";
import { sendPhoto } from "./photos.js";
import { refreshPreview } from "./preview.js";
import { saveAll } from "./saving.js";

const PASTED_LENGTH = 30; // more than this at once was not typed
const NUDGES = { ArrowLeft: [-2, 0], ArrowRight: [2, 0], ArrowUp: [0, -2], ArrowDown: [0, 2] };

const form = document.querySelector("#form");
const fields = form.querySelector("#fields");
const left = document.querySelector("#left");
const typedAt = new WeakMap();
let clock = 0;
let queue = Promise.resolve();
let pressed = Promise.resolve(); // nothing may move between the press of a button and its click

form.elements.tab.value = Math.random().toString(36).slice(2);

/** One request at a time, so that an older answer never comes after a newer one. */
const inTurn = (work) => (queue = queue.then(work).catch(() => {}));

function showState() {
  left.textContent = fields.dataset.left;
  left.hidden = !fields.dataset.left;
  document.querySelector("#state").textContent = fields.dataset.state;
}

async function redraw() {
  const asked = clock;
  const fresh = document.createElement("template");
  fresh.innerHTML = await get(form.dataset.fields);
  await pressed;
  const focused = document.activeElement;
  const top = focused.getBoundingClientRect().top;
  morph(fields, fresh.content.firstElementChild, (field) => typedAt.get(field) > asked);
  // A remark that comes or goes above must not take the field from under the teacher's eyes.
  if (fields.contains(focused)) scrollBy(0, focused.getBoundingClientRect().top - top);
  if (focused.matches("input") && typedAt.has(focused)) {
    document.getElementById(`${focused.id}.said`)?.scrollIntoView({ block: "nearest" });
  }
  form.elements.seen.value = fields.dataset.revision;
  showState();
}

const refresh = whenIdle(() => inTurn(redraw), 0);

function act(name, row, value = "") {
  const typing = clock;
  return inTurn(async () => {
    await saveAll();
    const { focus } = await post(form.dataset.act, { act: name, row, value });
    await redraw();
    refreshPreview();
    const field = document.getElementById(focus);
    if (!field || clock !== typing) return;
    field.focus();
    if (field.type === "text") field.setSelectionRange(field.value.length, field.value.length);
  });
}

/** Keeps the tinted copy under a text in step with it, until the app sends a new one. */
function follow(box) {
  const copy = box.previousElementSibling;
  const [old, text] = [copy.textContent, box.value];
  let [start, end] = [0, 0];
  while (start < old.length && old[start] === text[start]) start++;
  const most = Math.min(old.length, text.length) - start;
  while (end < most && old.at(-1 - end) === text.at(-1 - end)) end++;
  let added = text.slice(start, text.length - end);
  let position = 0;
  for (const piece of copy.childNodes) {
    const own = piece.textContent;
    const [from, to] = [start - position, old.length - end - position];
    position += own.length;
    if (from > own.length || to < 0) continue;
    piece.textContent = own.slice(0, Math.max(from, 0)) + added + own.slice(to);
    added = "";
  }
  copy.append(added);
}

form.addEventListener("input", ({ target, inputType }) => {
  clock += 1;
  const isRadio = target.type === "radio";
  for (const field of isRadio ? document.getElementsByName(target.name) : [target]) {
    typedAt.set(field, clock);
  }
  if (!target.matches("textarea")) return;
  const grown = target.value.length - target.previousElementSibling.textContent.length;
  follow(target);
  // The saving of the field is told of this key only after this listener.
  const isPasted = inputType === "insertFromPaste" || grown > PASTED_LENGTH;
  if (target.name === "form.text" && isPasted) setTimeout(act, 0, "split", "form");
});

form.addEventListener("saved", refresh);
window.addEventListener("focus", () => [refresh(), refreshPreview()]); // another tab may have worked
form.addEventListener("photo", () => [refresh(), refreshPreview()]);

document.addEventListener("paste", ({ clipboardData }) => {
  // Word puts a picture of the copied text beside it.
  const [file] = clipboardData.getData("text/plain") ? [] : clipboardData.files;
  if (file) sendPhoto(form.querySelector("[data-photo]"), file);
});

document.addEventListener("pointerdown", () => {
  pressed = new Promise((resolve) => {
    const release = () => setTimeout(resolve);
    for (const type of ["pointerup", "pointercancel"])
      addEventListener(type, release, { once: true });
    setTimeout(resolve, 3000); // a list that drops down keeps the release to itself
  });
});

form.addEventListener("click", (event) => {
  const button = event.target.closest("button[data-act]");
  if (event.detail > 1) return; // a double click acts once
  if (button) act(button.dataset.act, button.dataset.row, button.value);
  else if (event.target.matches(".picture img")) {
    act("add_label", event.target.parentElement.dataset.row, spotOf(event).join(" "));
  }
});

left.addEventListener("click", () => {
  const remark = fields.querySelector("[data-blocks]");
  const field = document.getElementById(remark?.parentElement.id.replace(/\.said$/, ""));
  remark?.scrollIntoView({ block: "center" });
  (remark?.querySelector("button") ?? field)?.focus({ preventScroll: true });
});

// The signs that a keyboard lacks, for the field that is typed in

const signs = document.querySelector("#signs");
const takesSigns = () => document.activeElement.matches("[data-signs]");

for (const type of ["focusin", "focusout"]) {
  form.addEventListener(type, () => (signs.hidden = !takesSigns()));
}

signs.addEventListener("mousedown", (event) => event.preventDefault()); // the field keeps the focus
signs.addEventListener("click", ({ target }) => {
  const field = document.activeElement;
  if (!target.matches("button") || !takesSigns()) return;
  field.setRangeText(target.textContent, field.selectionStart, field.selectionEnd, "end");
  field.dispatchEvent(new Event("input", { bubbles: true }));
});

// Labels on a photo, whose places are in % of it

function spotOf({ target, clientX, clientY }) {
  const box = target.closest(".picture").getBoundingClientRect();
  return [(100 * (clientX - box.left)) / box.width, (100 * (clientY - box.top)) / box.height];
}

function place(label, spot) {
  const [x, y] = spot.map((share) => Math.min(Math.max(share, 0), 100).toFixed(1));
  Object.assign(label.style, { left: `${x}%`, top: `${y}%` });
  return `${x} ${y}`;
}

form.addEventListener("pointerdown", ({ target: label, pointerId }) => {
  if (!label.matches(".spot")) return;
  let spot;
  label.setPointerCapture(pointerId);
  label.onpointermove = (event) => (spot = place(label, spotOf(event)));
  label.onlostpointercapture = () => {
    label.onpointermove = null;
    if (spot) act("place", label.dataset.row, spot);
  };
});

form.addEventListener("keydown", (event) => {
  const { target: label, key } = event;
  if (!label.matches(".spot") || !NUDGES[key]) return;
  event.preventDefault();
  const spot = [label.style.left, label.style.top].map((at, n) => parseFloat(at) + NUDGES[key][n]);
  act("place", label.dataset.row, place(label, spot));
});

showState();
