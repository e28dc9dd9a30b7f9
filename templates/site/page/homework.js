// Homework: the student's own sheet, found by its code, and the file of answers to hand in.

import { DATA } from "../data.js";
import { CODE_LENGTH, isWellFormed, normaliseCode, strayCharacter } from "../grader/codes.js";
import { CollectingPaper } from "./counted.js";
import { byId, element, onEnter, say } from "./elements.js";
import { Paper, unpackVariant } from "./paper.js";
import { inBrowser } from "./storage.js";

export class Homework {
  constructor() {
    const open = () => {
      const code = normaliseCode(byId("code").value.normalize("NFKC"));
      byId("code-problem").textContent = this.has(code) ? "" : problemWith(code);
      byId("code").setAttribute("aria-invalid", !this.has(code));
      if (this.has(code)) location.hash = code;
      else byId("code").focus();
    };
    byId("open").addEventListener("click", open);
    onEnter(byId("code"), open);
  }

  has(code) {
    return code in DATA.copies;
  }

  unpack(code) {
    const places = DATA.places[code] ?? []; // of the exercises of a copy that has fewer questions
    return DATA.copies[code].map((index, at) => unpackVariant(places[at] ?? at, index));
  }

  showPaper(code, exercises) {
    byId("caption").textContent = say("code_shown", { code });
    const store = inBrowser(`${DATA.id}:${code}`);
    const paper = new (DATA.counted ? CollectingPaper : Paper)(exercises, store);
    byId("download").onclick = () => download(code, paper.answers);
  }

  showHome() {
    byId("code").focus();
  }
}

/** It never offers a near code, which would be another student's. */
function problemWith(code) {
  const character = strayCharacter(code);
  if (code.length !== CODE_LENGTH) return say("code_length", { length: CODE_LENGTH });
  if (character) return say("code_character", { character });
  return say(isWellFormed(code) ? "code_unknown" : "code_mistyped");
}

/** No spreadsheet will run a cell; `pignon grade` takes the apostrophe off again. */
function answersCsv(code, answers) {
  const cell = (text) => {
    const safe = text.trim().replace(/^[=+\-@]/, "'$&");
    return `"${safe.replaceAll('"', '""')}"`;
  };
  const header = ["code", ...Object.keys(answers)];
  return `\ufeff${header.join(",")}\r\n${[code, ...Object.values(answers).map(cell)].join(",")}\r\n`;
}

function download(code, answers) {
  if (!Object.values(answers).some((text) => text.trim())) {
    byId("downloaded").textContent = say("nothing_typed");
    return;
  }
  const name = say("download_name", { code });
  const file = new Blob([answersCsv(code, answers)], { type: "text/csv;charset=utf-8" });
  element("a", { href: URL.createObjectURL(file), download: name }).click();
  byId("downloaded").textContent = say("downloaded", { name });
}
