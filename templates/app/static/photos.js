// Sends a photo that is dropped on photos.html's zone. The answer comes as a "photo" event.

import { post } from "./common.js";

export async function sendPhoto(input, file) {
  const fields = new FormData();
  fields.set("file", file);
  input.parentElement.ariaBusy = "true";
  try {
    const detail = await post(input.dataset.photo, fields);
    input.dispatchEvent(new CustomEvent("photo", { bubbles: true, detail }));
  } catch {
    // The refusal is on the page.
  } finally {
    input.parentElement.ariaBusy = null;
    input.value = "";
  }
}

document.addEventListener("change", ({ target }) => {
  if (target.dataset.photo && target.files.length) sendPhoto(target, target.files[0]);
});
