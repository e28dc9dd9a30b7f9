// Talks to the app, and tells the teacher how it went.

export const RETRY_DELAY = 2000; // for an entry that the app has not stored

const alertBox = document.querySelector("#alert");
const status = document.querySelector("#status");
const failures = new Map(); // why each entry that failed is still not stored
let warning = "";
let fading;

/** The app has refused, with a message; after any other failure, the same request may yet work. */
export class Refusal extends Error {}

export function announce(text) {
  if (failures.size) return; // "Saved" would be taken to mean everything
  status.textContent = text;
  clearTimeout(fading);
  fading = setTimeout(() => (status.textContent = ""), 2500);
}

function showAlert() {
  const [cause, rest] = alertBox.querySelectorAll("p");
  const text = warning || (failures.values().next().value ?? "");
  if (cause.textContent !== text) cause.textContent = text; // or it is read aloud at each try
  rest.hidden = !failures.size;
  alertBox.hidden = !text;
  if (text) status.textContent = "";
}

/** Shows an error until the next request that works; an empty text hides it. */
export function warn(text) {
  warning = text;
  showAlert();
}

/** Keeps the alert up, whatever else works meanwhile, until `noteStored(entry)`. */
export function noteFailure(entry, error) {
  failures.set(entry, error.message);
  warn("");
}

export function noteStored(entry) {
  failures.delete(entry);
  showAlert();
}

// The way out of a page that is held by an entry which will never be taken.
alertBox.querySelector("button").addEventListener("click", () => location.reload());

/** `texts` gives the new text of elements, by their id. */
export function showTexts(texts = {}) {
  for (const [id, text] of Object.entries(texts)) {
    const element = document.getElementById(id);
    if (element) element.textContent = text;
  }
}

async function ask(url, options) {
  const { unreachable } = document.body.dataset;
  let response, answer;
  try {
    const folder = document.querySelector("#other-folder")?.dataset.folder ?? "";
    const headers = { "X-Requested-With": "fetch", "X-Pignon-Folder": folder };
    response = await fetch(url, { ...options, headers });
    const isJson = response.headers.get("Content-Type")?.includes("json");
    answer = isJson ? await response.json() : await response.text();
  } catch (cause) {
    warn(unreachable);
    throw new Error(unreachable, { cause });
  }
  if (response.ok) return answer;
  const text = answer.error ?? unreachable;
  warn(text);
  throw [403, 503].includes(response.status) ? new Error(text) : new Refusal(text);
}

export const get = (url) => ask(url, {});

/** `fields` is a FormData or an object. Gives the answer's JSON, or its text. */
export async function post(url, fields = {}) {
  const isForm = fields instanceof FormData;
  const body = isForm ? fields : new URLSearchParams(fields);
  // A short request is kept alive, so that it still arrives when the tab closes.
  const keepalive = !isForm && body.toString().length < 4000;
  const answer = await ask(url, { method: "POST", body, keepalive });
  warn("");
  return answer;
}

/** Runs `work` once the calls pause, never twice at once, and always after the last call. */
export function whenIdle(work, delay) {
  let timer;
  let queue = Promise.resolve();
  let isWaiting = false;
  const run = () => {
    if (isWaiting) return;
    isWaiting = true;
    queue = queue
      .then(() => {
        isWaiting = false;
        return work();
      })
      .catch(() => {}); // `ask` has shown it
  };
  return () => {
    clearTimeout(timer);
    timer = setTimeout(run, delay);
  };
}
