// Deciding by keyboard or by mouse, under one rule: giving points never changes the card. Only
// Enter, an arrow or a click on another card does, so nothing that is typed can reach another.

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

// A French keyboard's digit keys also type à, é, è and ç, with which a comment may start.
const START_OF_A_WORD = /^(à |[éèç]\p{Ll})$/u;
// As in "01" or "0,51": two students' points, it may be, with no Enter between them.
const RUN_TOGETHER = /^0\d|[,.](?!33|66|67|\d[05]$)\d\d/;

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
let explained = null; // the row whose key stands beside the list
let followsPointer = false; // for a teacher who marks by mouse, and so never presses Enter
let edited = null; // the field that is being typed in, and the value that it had
let lastDigit = ""; // what the last key would have typed, if it was taken for a digit
let heldKey = "";

const showExpected = whenIdle(async () => {
  const query = new URLSearchParams({ who: explained.dataset.who });
  document.querySelector("#expected").innerHTML = await get(
    `${list.dataset.url}/expected?${query}`,
  );
}, 0);

const fieldOf = (row, name) => row.querySelector(`[name=${name}]`);

function explain(row) {
  if (row === explained) return;
  explained = row;
  showExpected();
}

function select(row) {
  current.classList.remove("current");
  current = row;
  row.classList.add("current");
  document.querySelector(".commented").textContent = row.querySelector("a").textContent;
  explain(row);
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
    if (field !== edited?.field) field.value = answer[field.name];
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

// It can be undone at once, before the server has answered.
function decide(row, fields) {
  const { who } = row.dataset;
  const step = { who };
  undoable.push(step);
  inTurn(async () => {
    const { before, answer } = await send({ who, seen: row.dataset.seen, ...fields });
    Object.assign(step, { seen: answer.typed, points: before.points, comment: before.comment });
    if ("read" in fields) step.read = before.read;
    keepUndoable();
  });
}

function undo() {
  sendEdited();
  const step = undoable.pop();
  keepUndoable();
  if (!step) return;
  const row = rows.find((each) => each.dataset.who === step.who);
  row?.focus();
  inTurn(async () => {
    if (!("points" in step)) {
      noteStored(step.who); // it had been refused
      return row?.classList.remove("unsaved");
    }
    await send(step);
    if (!row) setTimeout(() => location.reload()); // it waits again, and belongs in the list
  });
}

function startEditing(field) {
  edited ??= { field, was: field.value };
}

function sendEdited() {
  if (!edited) return;
  const { field } = edited;
  edited = null;
  decide(field.closest(".answer"), { [field.name]: field.value });
}

function give(row, points) {
  row.focus({ preventScroll: true }); // which sends what was being typed
  fieldOf(row, "points").value = Number(points).toLocaleString(document.documentElement.lang);
  decide(row, { points });
}

function write(name, text) {
  const field = fieldOf(current, name);
  field.focus();
  startEditing(field);
  field.value = text;
}

function comment(text) {
  const { value } = fieldOf(current, "comment");
  write("comment", value ? `${value} ${text}` : text);
}

function move(step) {
  const row = rows[rows.indexOf(current) + step];
  (row ?? (step > 0 ? nextLink : current)).focus();
}

function isInSight(row) {
  const { top, bottom } = row.getBoundingClientRect();
  return bottom > 0 && top < document.querySelector(".bar").getBoundingClientRect().top;
}

function ask(text) {
  const field = fieldOf(current, "points");
  field.focus();
  field.setCustomValidity(text);
  field.reportValidity();
}

// It asks once about points that are missing or look mistyped. A second Enter goes on.
function goOn(from) {
  const field = fieldOf(current, "points");
  const { value } = field;
  const isOdd = RUN_TOGETHER.test(value) || Number(value.replace(",", ".")) > most;
  if (from.name === "comment" && !value && current.querySelector(".verdict.review")) {
    ask(list.dataset.noPoints);
  } else if (isOdd && edited?.field === field && edited.asked !== value) {
    edited.asked = value;
    ask(list.dataset.doubt);
  } else move(1);
}

// Each of these tells whether the key was of use.

function onPointsKey(field, { key, shiftKey }, digit, before) {
  if (edited && START_OF_A_WORD.test(before + key)) {
    field.value = field.value.slice(0, -1);
    if (!field.value) [field.value, edited] = [edited.was, null];
    comment(before + key);
  } else if (digit && digit !== key) {
    startEditing(field);
    field.setRangeText(digit, field.selectionStart, field.selectionEnd, "end");
  } else if (/^[\p{L} ]$/u.test(key)) {
    comment(key === " " || (/c/i.test(key) && !shiftKey) ? "" : key);
  } else return false;
  return true;
}

function onCardKey({ key, shiftKey }, digit) {
  const clears = key === "Delete" || key === "Backspace";
  if (!clears && !/^\S$/u.test(key)) return false;
  if (!isInSight(current)) current.scrollIntoView({ block: "center" });
  else if (clears) decide(current, { points: "", comment: "" });
  else if (key === "=" || key === "+") give(current, most);
  else if (key === "/") give(current, most / 2);
  else if (digit) write("points", digit);
  else if (key === "," || key === ".") write("points", `0${key}`);
  else comment(/c/i.test(key) && !shiftKey ? "" : key);
  return true;
}

function onKey(event) {
  const { target, key, code } = event;
  const field = list.contains(target) && target.matches("input") ? target : null;
  if (event.ctrlKey || event.metaKey || event.altKey) {
    const isText = target.matches("input, textarea") && field?.name !== "points";
    if (key.toLowerCase() !== "z" || event.altKey || isText) return false;
    undo();
    return true;
  }
  if (target === nextLink && key === "ArrowUp") {
    current.focus();
    return true;
  }
  if ((!field && target !== current) || key === "Shift") return false;
  // By the key's place too, since a French keyboard needs Shift for digits.
  const digit = /^\d$/.test(key) ? key : /^Digit(\d)$/.exec(code)?.[1];
  const before = lastDigit;
  lastDigit = digit ? key : "";
  followsPointer = false;
  explain(current);
  field?.setCustomValidity("");
  if (key === "Enter") goOn(target);
  else if (key === "Escape") current.focus();
  else if (field && field.name !== "points") return false;
  else if (key === "ArrowDown") goOn(target);
  else if (key === "ArrowUp") move(-1);
  else if (!field || (!field.value && "=+/".includes(key))) return onCardKey(event, digit);
  else return onPointsKey(field, event, digit, before);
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

list.addEventListener("pointermove", ({ target }) => {
  if (followsPointer) explain(target.closest(".answer") ?? explained);
});

list.addEventListener("focusin", ({ target }) => {
  const row = target.closest(".answer");
  if (row && row !== current) select(row);
});

list.addEventListener("beforeinput", ({ target }) => startEditing(target));
list.addEventListener("input", ({ target }) => startEditing(target)); // a suggestion was picked

list.addEventListener("focusout", ({ target }) => {
  target.setCustomValidity?.("");
  sendEdited();
});

list.addEventListener("click", ({ target, detail }) => {
  const button = target.closest("[data-points], [data-read]");
  if (!button) return;
  const row = button.closest(".answer");
  row.focus({ preventScroll: true }); // or a second click would fall on another student
  followsPointer = true;
  if (detail > 1) return;
  if ("points" in button.dataset) give(row, button.dataset.points);
  else decide(row, { read: button.dataset.read });
});

comments.addEventListener("click", ({ target, detail }) => {
  if (!target.matches("button")) return;
  if (detail < 2) decide(current, { comment: target.textContent });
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

window.addEventListener("beforeunload", (event) => {
  sendEdited();
  if (pending) event.preventDefault();
});

document.addEventListener("visibilitychange", sendEdited);

showComments(JSON.parse(comments.dataset.texts));
keepUndoable();
select(current);
current.focus({ preventScroll: isInSight(current) });
