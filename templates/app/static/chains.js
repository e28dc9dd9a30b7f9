// Builds a chain. The app redraws the form; the page's address keeps it until it is saved.

import { post, whenIdle } from "./common.js";
import "./photos.js";
import { refreshPreview } from "./preview.js";

const EMPTIABLE = ["title", "text", "photo"]; // left out of the address, these would come back from the file
const form = document.querySelector("#chain");
const exam = new URLSearchParams(location.search).get("exam");
let queue = Promise.resolve();

/** One request at a time, each from the form as the last one left it. */
const inTurn = (work) => (queue = queue.then(work).catch(() => {}));

function remember() {
  const kept = [...new FormData(form)].filter(([name, value]) => value || EMPTIABLE.includes(name));
  history.replaceState(
    null,
    "",
    `?${new URLSearchParams(exam ? [...kept, ["exam", exam]] : kept)}`,
  );
}

const typed = () => new URLSearchParams(new FormData(form)).toString();

/** Asks again if the teacher typed meanwhile: the first answer would undo that. */
async function freshFields(action = "") {
  const sent = typed();
  const fields = new FormData(form);
  fields.set("action", action);
  const fresh = document.createElement("div");
  fresh.innerHTML = await post(form.dataset.fields, fields);
  return typed() === sent ? fresh : freshFields(action);
}

async function reshape(action, focused) {
  form.replaceChildren(...(await freshFields(action)).childNodes);
  (form.querySelector(`${focused}:enabled`) ?? form.querySelector("button:enabled"))?.focus({
    preventScroll: true,
  });
  remember();
  refreshPreview();
}

/** What can be asked depends on what is given. */
async function followValues() {
  const questions = (await freshFields()).querySelector("#questions");
  const shown = form.querySelector("#questions");
  if (!shown.contains(document.activeElement)) shown.replaceWith(questions);
}

function setPhoto(name) {
  form.elements.photo.value = name;
  return reshape("", "#chain-photo :is(button, input)");
}

const afterTyping = whenIdle(() => inTurn(followValues), 350);

form.addEventListener("click", ({ target }) => {
  const action = target.closest("button[value]")?.value;
  if (action) inTurn(() => reshape(action, `[value="${action}"]`));
  else if (target.closest("#chain-photo button")) inTurn(() => setPhoto(""));
});

form.addEventListener("photo", ({ detail }) => inTurn(() => setPhoto(detail.name)));

form.addEventListener("input", ({ target }) => {
  if (["ask", "literal"].includes(target.name)) form.elements.chosen.value = "yes";
  if (target.matches("[data-reshapes]")) inTurn(() => reshape("", `[name="${target.name}"]`));
  else if (!target.closest("#questions")) afterTyping();
  remember();
});

form.addEventListener("submit", (event) => event.preventDefault());

document.querySelector("#save").addEventListener("click", ({ currentTarget: button }) => {
  button.disabled = true;
  inTurn(async () => {
    try {
      location.assign((await post(form.dataset.store, new FormData(form))).address);
    } catch {
      button.disabled = false; // the refusal is on the page
    }
  });
});
