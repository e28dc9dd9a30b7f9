// Deciding by keyboard: one key gives the current answer its points, and moves to the next.
// What still belongs to the answer just marked goes back to it: decimals, a comment, a correction.

import {
  RETRY_DELAY,
  Refusal,
  announce,
  get,
  noteFailure,
  noteStored,
  post,
  showTexts,
  whenIdle,
} from "./common.js";

// Points have one decimal, but for quarters and thirds: any other digit is the next student's.
const TWO_DECIMALS = /,(25|75|33|66|67)$/;

const list = document.querySelector("#answers");
const rows = [...list.querySelectorAll(".answer")];
const comments = document.querySelector("#comments");
const undoButton = document.querySelector("#undo");
const nextLink = document.querySelector("#next");
const most = Number(list.dataset.most);
const undoable = JSON.parse(sessionStorage.getItem(list.dataset.url) ?? "[]");
let current = rows[0];
let queue = Promise.resolve();
let pending = 0;
let justMarked = null; // the row that has just got its points, until the teacher turns to another
let number = ""; // its points as typed so far, while a key may still continue them
let mayEnd = false; // an Enter now only ends those points, and must not skip a student
let detour = null; // a field that a key has opened, and the row that was just marked then
let heldKey = "";

const showExpected = whenIdle(async () => {
  const query = new URLSearchParams({ who: current.dataset.who });
  document.querySelector("#expected").innerHTML = await get(
    `${list.dataset.url}/expected?${query}`,
  );
}, 0);

const fieldOf = (row, name) => row.querySelector(`[name=${name}]`);

function setJustMarked(row) {
  [justMarked, number, mayEnd] = [row, "", false];
  for (const name of document.querySelectorAll(".commented")) {
    name.textContent = (row ?? current).querySelector("a").textContent;
  }
}

function select(row) {
  current.classList.remove("current");
  current = row;
  row.classList.add("current");
  setJustMarked(null);
  showExpected();
}

function showAnswer(row, { answer, mark, provisional }) {
  row.style.minHeight = `${row.offsetHeight}px`; // so that no button moves under the pointer
  row.dataset.seen = answer.typed;
  row.querySelector(".badge.verdict").className = `badge verdict ${answer.verdict}`;
  row.querySelector(".badge.verdict").textContent = answer.badge;
  row.querySelector(".feedback").textContent = answer.feedback;
  row.querySelector(".mark").textContent = mark;
  row.querySelector(".provisional").hidden = !provisional;
  for (const field of row.querySelectorAll("input")) {
    if (field !== document.activeElement) field.value = answer[field.name];
  }
  for (const button of row.querySelectorAll("[data-read]")) {
    button.ariaPressed = String(button.dataset.read === answer.read);
  }
}

function showComments(texts) {
  const buttons = texts.map((text) =>
    Object.assign(document.createElement("button"), {
      type: "button",
      className: "small",
      textContent: text,
    }),
  );
  comments.replaceChildren(...buttons);
  comments.parentElement.hidden = !texts.length;
  document
    .querySelector("#known-comments")
    .replaceChildren(...texts.map((text) => new Option(text)));
}

function keepUndoable() {
  sessionStorage.setItem(list.dataset.url, JSON.stringify(undoable.slice(-200)));
  undoButton.disabled = !undoable.length;
}

// A refusal stays in sight until that student's answer is decided again.
async function deliver(fields) {
  try {
    const result = await post(list.dataset.url, fields);
    noteStored(fields.who);
    return result;
  } catch (error) {
    noteFailure(fields.who, error);
    if (error instanceof Refusal) throw error;
    await new Promise((resolve) => setTimeout(resolve, RETRY_DELAY));
    return deliver(fields);
  }
}

async function send(fields) {
  const row = rows.find((each) => each.dataset.who === fields.who);
  row?.classList.add("unsaved");
  const result = await deliver(fields);
  row?.classList.remove("unsaved");
  if (row) showAnswer(row, result);
  showTexts(result.texts);
  document.querySelector("#mean + .provisional").hidden = !result.any_provisional;
  if ("follows" in nextLink.dataset) {
    [nextLink.href, nextLink.firstChild.textContent] = [result.next.url, result.next.text];
  }
  showComments(result.comments);
  announce(document.body.dataset.saved);
  return result;
}

function inTurn(work) {
  pending += 1;
  queue = queue
    .then(work)
    .catch(() => {}) // `post` has shown it, and the row stays marked as unsaved
    .finally(() => (pending -= 1));
}

// What can be undone and the focus change at once, so that keys typed ahead reach the right answer.
function decide(row, fields, { continues = false } = {}) {
  const { who } = row.dataset;
  const step = { who };
  if (!continues) undoable.push(step);
  inTurn(async () => {
    const { before, answer } = await send({ who, seen: row.dataset.seen, ...fields });
    Object.assign(step, { seen: answer.typed, points: before.points, comment: before.comment });
    if ("read" in fields) step.read = before.read;
    keepUndoable();
  });
}

function undo() {
  const step = undoable.pop();
  keepUndoable();
  if (!step) return;
  const row = rows.find((each) => each.dataset.who === step.who);
  row?.focus();
  setJustMarked(null);
  inTurn(async () => {
    if (!("points" in step)) {
      noteStored(step.who); // it had been refused
      return row?.classList.remove("unsaved");
    }
    await send(step);
    if (!row) setTimeout(() => location.reload()); // it waits again, and belongs in the list
  });
}

function move(from, step, options) {
  const row = rows[rows.indexOf(from) + step];
  (row ?? (step > 0 ? nextLink : from)).focus(options);
  setJustMarked(null);
}

function moveOn(row, options) {
  move(row, 1, options);
  setJustMarked(row);
  mayEnd = true;
}

function give(row, points, options) {
  decide(row, { points }, options);
  moveOn(row);
}

function giveDigits(row, digits) {
  give(row, digits, { continues: digits.length > 1 });
  number = digits;
}

function open(row, name, typed = "") {
  const field = fieldOf(row, name);
  const opened = { field, justMarked, isByDigit: /\d/.test(typed) };
  field.focus();
  if (name === "points" || !typed) field.select();
  else if (field.value) document.execCommand("insertText", false, " ");
  if (typed) document.execCommand("insertText", false, typed); // so that leaving it sends it
  detour = opened;
}

// A digit has already moved on, but the comma of 0,5 comes back to the same student.
function startDecimals(row, whole) {
  if (!whole) decide(row, { points: 0 });
  row.focus();
  setJustMarked(row);
  number = `${whole || 0},`;
  fieldOf(row, "points").value = number;
}

function continuesNumber(digit) {
  if (!number.includes(",")) return false;
  return number.endsWith(",") || Number(digit) > most || TWO_DECIMALS.test(number + digit);
}

function isInSight(row) {
  const { top, bottom } = row.getBoundingClientRect();
  return bottom > 0 && top < document.querySelector(".bar").getBoundingClientRect().top;
}

// Each of these tells whether the key was of use.

function onJustMarkedKey(key, digit) {
  const row = justMarked;
  if (digit && continuesNumber(digit)) giveDigits(row, number + digit);
  else if ([",", "."].includes(key) && /^\d+$/.test(number)) startDecimals(row, number);
  else if (key === "Backspace" || key === "Delete") undo();
  else if (key === "Escape") setJustMarked(null);
  else if (key === "Enter" && number.endsWith(",")) moveOn(row);
  else if (key === "Enter" && mayEnd && document.activeElement !== nextLink) {
    [number, mayEnd] = ["", false];
  } else return false;
  return true;
}

function onCommentKey(key) {
  if (!/^\p{L}$/u.test(key) || "pz".includes(key.toLowerCase())) return false;
  open(justMarked ?? current, "comment", key.toLowerCase() === "c" ? "" : key);
  return true;
}

function onRowKey(key, digit) {
  const marks = digit || ["=", "+", "/", ",", ".", "Delete", "Backspace"].includes(key);
  if (marks && !isInSight(current)) current.scrollIntoView({ block: "center" });
  else if (key === "=" || key === "+") give(current, most);
  else if (key === "/") give(current, most / 2);
  else if (digit && (most >= 10 || Number(digit) > most)) open(current, "points", digit);
  else if (digit) giveDigits(current, digit);
  else if (key === "," || key === ".") startDecimals(current, "");
  else if (key === "ArrowDown" || key === "Enter") move(current, 1);
  else if (key === "ArrowUp") move(current, -1);
  else if (key.toLowerCase() === "p") open(current, "points");
  else if (marks) decide(current, { points: "", comment: "" });
  else return false;
  return true;
}

function onFieldKey(field, key) {
  const row = field.closest(".answer");
  const opened = detour?.field === field ? detour : {};
  const isUntouched = field.selectionEnd - field.selectionStart === field.value.length;
  if (key === "Enter" || key === "Escape") {
    row.focus(); // which sends the field
    if (field.name !== "comment" ? key === "Enter" : opened.justMarked === row) moveOn(row);
    if (field.name === "comment") setJustMarked(null);
  } else if (field.name !== "points") {
    return false;
  } else if (opened.isByDigit && [",", "."].includes(key) && /^\d+$/.test(field.value)) {
    startDecimals(row, field.value);
  } else if (/^\p{L}$/u.test(key) && isUntouched) {
    open(opened.justMarked ?? row, "comment", opened.field ? `P${key}` : key); // as in "Pas"
    detour.justMarked = opened.justMarked;
  } else if (/^\p{L}$/u.test(key)) {
    row.focus();
    setJustMarked(row);
    open(row, "comment", key.toLowerCase() === "c" ? "" : key);
  } else return false;
  return true;
}

function onKey({ target, key, code, ctrlKey, metaKey, altKey }) {
  const isInField = target.matches("input, select, textarea");
  const isModified = ctrlKey || metaKey || altKey;
  if (isInField) return list.contains(target) && !isModified && onFieldKey(target, key);
  // By the key's place too, since a French keyboard needs Shift for digits.
  const digit = /^\d$/.test(key) ? key : /^Digit(\d)$/.exec(code)?.[1];
  if (key.toLowerCase() === "z") undo();
  else if (isModified || (target !== current && target !== nextLink)) return false;
  else if (key === "ArrowUp" && target === nextLink) move(current, 0);
  else {
    const isOfLast = (justMarked && onJustMarkedKey(key, digit)) || (!digit && onCommentKey(key));
    return isOfLast || (target === current && onRowKey(key, digit));
  }
  return true;
}

document.addEventListener("keydown", (event) => {
  // A key that is held down acts once, even if that opens a field or another page.
  const isHeld = event.repeat && (event.code === heldKey || event.key === "Enter");
  if (isHeld && !event.key.startsWith("Arrow")) return event.preventDefault();
  const isUsed = onKey(event);
  heldKey = isUsed ? event.code : "";
  if (isUsed) event.preventDefault();
});

list.addEventListener("pointerdown", () => {
  detour = null;
  setJustMarked(null);
});

list.addEventListener("focusin", ({ target }) => {
  const row = target.closest(".answer");
  if (row && row !== current) select(row);
});

list.addEventListener("change", ({ target }) => {
  decide(target.closest(".answer"), { [target.name]: target.value });
});

list.addEventListener("click", ({ target, detail }) => {
  const button = target.closest("[data-points], [data-read]");
  if (!button) return;
  const row = button.closest(".answer");
  select(row); // Safari does not focus a button
  if (detail < 2) decide(row, { ...button.dataset });
  moveOn(row, { preventScroll: true }); // or a second click would fall on another student
});

comments.addEventListener("click", ({ target, detail }) => {
  if (!target.matches("button")) return;
  if (detail < 2) decide(justMarked ?? current, { comment: target.textContent });
  current.focus({ preventScroll: true });
});

undoButton.addEventListener("click", ({ detail }) => {
  if (detail < 2) undo();
  current.focus({ preventScroll: true });
});

document.addEventListener("click", (event) => {
  const link = event.target.closest("a[href]");
  if (!link || !pending) return;
  event.preventDefault();
  queue.then(() => link.click());
});

window.addEventListener("beforeunload", (event) => pending && event.preventDefault());

// A comment still being typed is sent when the tab is left or closed. The rest of it, typed on
// coming back, must not be taken for points.
document.addEventListener("visibilitychange", () => {
  const field = document.activeElement;
  if (!list.contains(field) || !field.matches("input")) return;
  current.focus({ preventScroll: true });
  field.focus({ preventScroll: true });
});

showComments(JSON.parse(comments.dataset.texts));
keepUndoable();
select(current);
current.focus({ preventScroll: isInSight(current) });
