// Saves each field of a form[data-save] as it is changed, one field a request and in order.
// The form's hidden fields go with it. Its answer may renew them, and comes as a "saved" event.
//
// A save that fails is sent again, with whatever the field then holds, and the page is held until
// all is stored. That goes for a refusal too: a full disk is refused just as a bad value is.

import { RETRY_DELAY, announce, noteFailure, noteStored, post, showTexts } from "./common.js";

const known = new WeakMap(); // the value that the app has of each field
const edited = new Map(); // fields that wait to be sent, with their timers
const unsaved = new Set(); // fields on their way, or whose last save failed
let queue = Promise.resolve();

const valueOf = (field) => (field.type === "checkbox" ? (field.checked ? "on" : "") : field.value);
const isSaved = (field) => field.name && field.form?.dataset.save;

export const isPending = (field) => edited.has(field) || unsaved.has(field);

/** Shows a value that the app already has; for a box, whether it is ticked. */
export function setKnown(field, value) {
  if (typeof value === "boolean") field.checked = value;
  else if (field.value !== value) field.value = value;
  known.set(field, valueOf(field));
}

function saveLater(field, delay) {
  clearTimeout(edited.get(field));
  edited.set(field, setTimeout(save, delay, field));
}

async function send(field) {
  const value = valueOf(field);
  // A radio button always has the same value.
  if (known.get(field) === value && field.type !== "radio") return unsaved.delete(field);
  const hidden = [...field.form.elements].filter((each) => each.type === "hidden");
  const fields = Object.fromEntries(hidden.map((each) => [each.name, each.value]));
  try {
    const answer = await post(field.form.dataset.save, { ...fields, field: field.name, value });
    known.set(field, value);
    for (const each of hidden) each.value = answer.hidden?.[each.name] ?? each.value;
    if (valueOf(field) === value) unsaved.delete(field);
    field.ariaInvalid = null;
    noteStored(field);
    for (const [name, text] of Object.entries(answer.values ?? {})) {
      const other = field.form.elements[name];
      if (other !== field && !isPending(other)) setKnown(other, text);
    }
    showTexts(answer.texts);
    announce(document.body.dataset.saved);
    field.dispatchEvent(new CustomEvent("saved", { bubbles: true, detail: answer }));
  } catch (error) {
    known.delete(field); // it may have arrived, or not
    field.ariaInvalid = "true";
    noteFailure(field, error);
    if (!edited.has(field)) saveLater(field, RETRY_DELAY);
  }
}

export function save(field) {
  clearTimeout(edited.get(field));
  edited.delete(field);
  unsaved.add(field);
  queue = queue.then(() => send(field));
}

/** Resolves to whether all that was typed is stored. */
export async function saveAll() {
  for (const field of [...edited.keys()]) save(field);
  await queue;
  return unsaved.size === 0;
}

document.addEventListener("input", ({ target }) => {
  if (!isSaved(target)) return;
  saveLater(target, Number(target.dataset.delay ?? target.form.dataset.delay ?? 500));
});

document.addEventListener("change", ({ target }) => isSaved(target) && save(target));

// Leaving the page waits for what is on its way, so that the next page shows it.
function holdBack(event, goOn) {
  if (event.defaultPrevented || edited.size + unsaved.size === 0) return;
  event.preventDefault();
  event.stopImmediatePropagation();
  saveAll().then((isDone) => isDone && goOn());
}

document.addEventListener("click", (event) => {
  const link = event.target.closest("a[href]");
  if (link && !link.target) holdBack(event, () => link.click());
});

document.addEventListener("submit", (event) => {
  const { target: form, submitter } = event;
  if (form.dataset.save && !submitter?.hasAttribute("formaction")) {
    event.preventDefault(); // Enter in a field
    saveAll();
  } else {
    holdBack(event, () => form.requestSubmit(submitter));
  }
});

document.addEventListener("visibilitychange", saveAll);
// A page that is going cannot wait its turn behind a request that is still on its way.
window.addEventListener("pagehide", () => new Set([...unsaved, ...edited.keys()]).forEach(send));
window.addEventListener("beforeunload", (event) => {
  saveAll();
  if (unsaved.size) event.preventDefault();
});

function isTouched(field) {
  if (field.type === "checkbox") return field.checked !== field.defaultChecked;
  if (field.type === "radio") return field.checked && !field.defaultChecked;
  if (field.options) return field.querySelector("[selected]")?.selected === false;
  const oneLine = (text = "") => text.replace(/[\r\n]/g, "");
  return oneLine(field.value) !== oneLine(field.defaultValue);
}

// On a slow machine, a field can be changed before this script has loaded.
for (const field of document.querySelectorAll("form[data-save] :is(input, select, textarea)")) {
  if (isSaved(field) && isTouched(field)) save(field);
}
