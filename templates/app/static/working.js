// One key confirms a reading, gives the method's points and brings the next student. So that it
// never reaches that next one:
// - the keys are arrows, which are part of no number and of no comment;
// - a card takes none until its picture has been in sight, with no key or click, for a moment;
// - a key that is held down, and the second click of two, do nothing;
// - words that are typed on the card belong to nobody until the teacher says to whom.

import { post } from "./common.js";

const SETTLING = 500; // ms: the longest that Windows takes two clicks for a double one

const card = document.querySelector("#working");
const methods = document.querySelector("#methods");
const choices = [...methods.querySelectorAll("button")];
const picture = card.querySelector("img");
const { text, shown, comment } = card.elements;
const whose = document.querySelector("#whose");
const words = whose.querySelector("input");
let timer;
let isSent = false;

const isReady = () => "ready" in methods.dataset && !isSent;
const isCorrected = () => text.value.trim() !== shown.value.trim();

function settle() {
  clearTimeout(timer);
  delete methods.dataset.ready;
  if (picture.complete && !document.hidden) {
    timer = setTimeout(() => (methods.dataset.ready = ""), SETTLING);
  }
}

function showCorrection() {
  for (const choice of choices) choice.disabled = isCorrected();
  document.querySelector("#check").hidden = choices.length > 0 && !isCorrected();
}

function isInSight() {
  const { top, bottom } = picture.getBoundingClientRect();
  return top >= 0 && bottom <= methods.parentElement.getBoundingClientRect().top;
}

// It tells whether the key was of use.
function onCardKey({ key, target, repeat }) {
  const choice = choices.find((each) => each.ariaKeyShortcuts === key);
  if (choice && (repeat || !isReady())) settle();
  else if (choice && !isInSight()) picture.scrollIntoView({ block: "center" });
  else if (choice) choice.click();
  else if (key === "Enter" && !target.matches("a, button")) text.focus();
  else if (/^\S$/u.test(key) && !isSent) {
    words.value = key;
    whose.showModal();
  } else return false;
  return true;
}

function onFieldKey({ key, target, repeat }) {
  if (key === "Escape" && target === text) {
    text.value = shown.value;
    showCorrection();
  } else if (key !== "Escape" && key !== "Enter") return false;
  // Enter sends a corrected reading, to see what it earns.
  if (key === "Enter" && target === text && (isCorrected() || !choices.length)) return repeat;
  if (!repeat) card.focus({ preventScroll: true });
  return true;
}

document.addEventListener("keydown", (event) => {
  const { target, key, ctrlKey, metaKey, altKey } = event;
  let isUsed = false;
  if (whose.open) isUsed = target === words && key === "Enter";
  else if (target.matches("input")) isUsed = onFieldKey(event);
  else if (!(ctrlKey || metaKey || altKey)) isUsed = onCardKey(event);
  else if (key.toLowerCase() === "z" && !altKey && !event.repeat) {
    document.querySelector("#back")?.click();
  }
  if (isUsed) event.preventDefault();
});

methods.addEventListener("click", (event) => {
  if (event.detail < 2 && isReady()) return;
  event.preventDefault();
  settle();
});

card.addEventListener("submit", () => (isSent = true));
text.addEventListener("focus", () => text.select());
text.addEventListener("input", showCorrection);

whose.addEventListener("click", async ({ target }) => {
  if (!target.matches("button")) return;
  if (target.id === "for-this") comment.value = words.value;
  if (target.id === "for-last") {
    const { url, who, seen } = target.dataset;
    const saved = await post(url, { who, seen, comment: words.value }).catch(() => null);
    if (!saved) return; // `post` has shown why
    document.querySelector("#last-comment").textContent = saved.answer.comment;
  }
  whose.close();
});

whose.addEventListener("close", () => card.focus({ preventScroll: true }));
for (const type of ["load", "error"]) picture.addEventListener(type, settle);
document.addEventListener("visibilitychange", settle);
// The browser's Back button would bring a card that was already sent.
window.addEventListener("pageshow", ({ persisted }) => persisted && location.reload());

showCorrection();
settle();
card.focus({ preventScroll: true });
