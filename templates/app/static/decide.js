// Deciding by keyboard: one key gives the current answer its points, and moves to the next.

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

const list = document.querySelector("#answers");
const rows = [...list.querySelectorAll(".answer")];
const comments = document.querySelector("#comments");
const undoButton = document.querySelector("#undo");
const most = Number(list.dataset.most);
const undoable = JSON.parse(sessionStorage.getItem(list.dataset.url) ?? "[]");
let current = rows[0];
let queue = Promise.resolve();
let pending = 0;
let lastDigit = null; // with its row, until the next key or click

const showExpected = whenIdle(async () => {
  const query = new URLSearchParams({ who: current.dataset.who });
  document.querySelector("#expected").innerHTML = await get(
    `${list.dataset.url}/expected?${query}`,
  );
}, 0);

function select(row) {
  current.classList.remove("current");
  current = row;
  row.classList.add("current");
  showExpected();
}

function showAnswer(row, { answer, mark }) {
  row.querySelector(".badge").className = `badge ${answer.verdict}`;
  row.querySelector(".badge").textContent = answer.badge;
  row.querySelector(".feedback").textContent = answer.feedback;
  row.querySelector(".mark").textContent = mark;
  for (const name of ["points", "comment"]) {
    const field = row.querySelector(`[name=${name}]`);
    if (field !== document.activeElement) field.value = answer[name];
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
  const next = document.querySelector("#next[data-follows]");
  if (next) [next.href, next.firstChild.textContent] = [result.next.url, result.next.text];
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
function decide(row, fields) {
  const { who, seen } = row.dataset;
  const step = { who, seen };
  undoable.push(step);
  inTurn(async () => {
    const { before } = await send({ who, seen, ...fields });
    Object.assign(step, { points: before.points, comment: before.comment });
    keepUndoable();
  });
}

function undo() {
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

function move(step) {
  const row = rows[rows.indexOf(current) + step];
  if (row) row.focus();
  else if (step > 0) document.querySelector("#next").focus();
}

function give(points) {
  decide(current, { points });
  move(1);
}

function typePoints(row, start) {
  const field = row.querySelector("[name=points]");
  field.focus();
  field.value = "";
  document.execCommand("insertText", false, start); // as if typed, so that leaving it sends it
}

// A digit has already moved on, but the comma of 0,5 belongs to the same student.
function continueNumber(event) {
  if (event.key === "Shift" || event.target.matches("input")) return;
  const last = lastDigit;
  lastDigit = null;
  if ([",", "."].includes(event.key)) {
    typePoints(last?.row ?? current, `${last?.digit ?? 0}${event.key}`);
  } else if (!(last && event.key === "Enter" && event.target === current)) {
    return; // an Enter that only ends the number must not skip a student
  }
  event.preventDefault();
  event.stopPropagation();
}

function onRowKey(event) {
  // By the key's place too, since a French keyboard needs Shift for digits.
  const digit = /^\d$/.test(event.key) ? event.key : /^Digit(\d)$/.exec(event.code)?.[1];
  const key = event.key.toLowerCase();
  if (key === "=" || key === "+") give(most);
  else if (key === "/") give(most / 2);
  else if (digit && (most >= 10 || Number(digit) > most)) typePoints(current, digit);
  else if (digit) {
    lastDigit = { row: current, digit };
    give(digit);
  } else if (key === "arrowdown" || key === "enter") move(1);
  else if (key === "arrowup") move(-1);
  else if (key === "p" || key === "c") {
    const field = current.querySelector(key === "p" ? "[name=points]" : "[name=comment]");
    field.focus();
    field.select();
  } else if (key === "delete" || key === "backspace") decide(current, { points: "", comment: "" });
  else return;
  event.preventDefault();
}

document.addEventListener("keydown", continueNumber, true);
document.addEventListener("pointerdown", () => (lastDigit = null));

list.addEventListener("focusin", ({ target }) => {
  const row = target.closest(".answer");
  if (row && row !== current) select(row);
});

list.addEventListener("keydown", (event) => {
  if (event.ctrlKey || event.metaKey || event.altKey) return;
  if (event.target === current) return onRowKey(event);
  if (!event.target.matches("input") || !["Enter", "Escape"].includes(event.key)) return;
  current.focus(); // which sends the field
  if (event.key === "Enter" && event.target.name === "points") move(1);
  event.preventDefault();
});

list.addEventListener("change", ({ target }) => {
  decide(target.closest(".answer"), { [target.name]: target.value });
});

list.addEventListener("click", ({ target }) => {
  const button = target.closest("[data-points]");
  if (!button) return;
  select(button.closest(".answer")); // Safari does not focus a button
  give(button.dataset.points);
});

comments.addEventListener("click", ({ target }) => {
  if (!target.matches("button")) return;
  decide(current, { comment: target.textContent });
  current.focus();
});

undoButton.addEventListener("click", undo);
document.addEventListener("keydown", (event) => {
  if (event.target.matches("input")) return;
  if (event.key.toLowerCase() === "z") undo();
  else if (event.key === "ArrowUp" && event.target.id === "next") current.focus();
});

document.addEventListener("click", (event) => {
  const link = event.target.closest("a[href]");
  if (!link || !pending) return;
  event.preventDefault();
  queue.then(() => link.click());
});

window.addEventListener("beforeunload", (event) => pending && event.preventDefault());

// A comment still being typed is sent when the tab is left or closed.
document.addEventListener("visibilitychange", () => {
  if (list.contains(document.activeElement)) current.focus({ preventScroll: true });
});

showComments(JSON.parse(comments.dataset.texts));
keepUndoable();
select(current);
current.focus({ preventScroll: true });
