// Talks to the app, and tells the teacher how it went.

export const RETRY_DELAY = 2000; // for an entry that could not reach the app

const alertBox = document.querySelector("#alert");
const status = document.querySelector("#status");
let fading;

/** The app has refused, with a message; any other failure means that it could not be reached. */
export class Refusal extends Error {}

export function announce(text) {
  status.textContent = text;
  clearTimeout(fading);
  fading = setTimeout(() => (status.textContent = ""), 2500);
}

/** Shows an error until the next request that works; an empty text hides it. */
export function warn(text) {
  alertBox.textContent = text;
  alertBox.hidden = !text;
  if (text) status.textContent = "";
}

/** `texts` gives the new text of elements, by their id. */
export function showTexts(texts = {}) {
  for (const [id, text] of Object.entries(texts)) {
    const element = document.getElementById(id);
    if (element) element.textContent = text;
  }
}

async function ask(url, options) {
  let response;
  try {
    response = await fetch(url, { ...options, headers: { "X-Requested-With": "fetch" } });
  } catch (error) {
    warn(document.body.dataset.unreachable);
    throw error;
  }
  const isJson = response.headers.get("Content-Type")?.includes("json");
  const answer = isJson ? await response.json() : await response.text();
  if (response.ok) return answer;
  warn(answer.error ?? document.body.dataset.unreachable);
  throw response.status === 403 ? new Error(answer.error) : new Refusal(answer.error);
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
