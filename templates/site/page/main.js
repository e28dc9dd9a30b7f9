// Shows the home screen, or the paper that the address names after its "#".

import { DATA } from "../data.js";
import { suppress } from "../grader/builtins.js";
import { Book } from "./book.js";
import { byId } from "./elements.js";
import { Homework } from "./homework.js";
import { findLms } from "./lms.js";
import { ScormHomework } from "./scorm.js";
import { refresh } from "./storage.js";

const lms = DATA.owners && findLms();
const site = lms ? new ScormHomework(lms) : DATA.copies ? new Homework() : new Book(show);
let latest = 0;

function switchTo(isWork) {
  byId("home").hidden = isWork;
  byId("work").hidden = !isWork;
  byId("back").hidden = !isWork || Boolean(lms);
}

async function show() {
  const turn = ++latest;
  const named = suppress(URIError, () => decodeURIComponent(location.hash.slice(1))) ?? "";
  const anchor = lms ? site.code : named;
  await refresh();
  if (turn !== latest) return;
  if (!lms) byId("failure").hidden = true;
  if (!site.has(anchor)) {
    switchTo(false);
    site.showHome();
    return;
  }
  try {
    const exercises = await Promise.all(site.unpack(anchor));
    if (turn !== latest) return; // the student has moved on meanwhile
    site.showPaper(anchor, exercises);
    switchTo(true);
    byId("exercises").querySelector("h2").focus({ preventScroll: true });
  } catch (error) {
    byId("failure").hidden = false;
    throw error;
  } finally {
    if (turn === latest) scrollTo(0, 0);
  }
}

if (lms) byId("home").hidden = true;
else addEventListener("hashchange", show);
show();
