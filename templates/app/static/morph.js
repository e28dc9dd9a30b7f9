// Makes an element like a fresh copy of it, in place, so that the focus and the caret stay.

import { isPending, setKnown } from "./saving.js";

const FIELDS = "input, textarea, select";

/** `isNewer` tells the fields that were typed in since the copy was asked for. */
export function morph(old, fresh, isNewer) {
  if (old.nodeType !== Node.ELEMENT_NODE) {
    if (old.data !== fresh.data) old.data = fresh.data;
    return;
  }
  const isBusy = (field) => isPending(field) || isNewer(field);
  if (old.matches(".marked") && isBusy(old.lastElementChild)) return;
  if (old.matches(FIELDS) && isBusy(old)) return;
  const { value, checked } = fresh; // before its options are taken from it
  for (const { name } of [...old.attributes]) {
    if (!fresh.hasAttribute(name) && name !== "open") old.removeAttribute(name);
  }
  for (const each of fresh.attributes) {
    if (old.getAttribute(each.name) !== each.value) old.setAttribute(each.name, each.value);
  }
  if (!old.matches("textarea")) morphChildren(old, fresh, isNewer);
  if (old.matches(FIELDS) && old.name)
    setKnown(old, old.matches("[type=checkbox], [type=radio]") ? checked : value);
}

function morphChildren(old, fresh, isNewer) {
  for (const parent of [old, fresh]) {
    if (!parent.querySelector(":scope > [id]")) continue;
    // The spaces between rows would each be matched with another, and make the rows move.
    for (const child of [...parent.childNodes]) if (child.data?.trim() === "") child.remove();
  }
  const spare = [...old.childNodes];
  const wanted = [...fresh.childNodes].map((child) => {
    const at = spare.findIndex((each) => each.nodeName === child.nodeName && each.id === child.id);
    if (at < 0) return child;
    const [same] = spare.splice(at, 1);
    morph(same, child, isNewer);
    return same;
  });
  for (const child of spare) {
    const fields = [...(child.querySelectorAll?.(FIELDS) ?? [])];
    if (![child, ...fields].some(isPending)) child.remove();
  }
  // What holds the focus stays, and the others go around it: to move it would blur it.
  const fixed = wanted.findIndex((child) => child.contains(document.activeElement));
  const firstAfter = Math.max(fixed, 0);
  for (let rank = fixed - 1; rank >= 0; rank--) {
    if (wanted[rank].nextSibling !== wanted[rank + 1]) wanted[rank + 1].before(wanted[rank]);
  }
  if (fixed < 0 && wanted.length && old.firstChild !== wanted[0]) old.prepend(wanted[0]);
  for (let rank = firstAfter + 1; rank < wanted.length; rank++) {
    if (wanted[rank].previousSibling !== wanted[rank - 1]) wanted[rank - 1].after(wanted[rank]);
  }
}
