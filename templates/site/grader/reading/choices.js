// Reads which options a student chose, from their letters or their texts.

import { strip, unique } from "../builtins.js";
import { UnreadableAnswer } from "./errors.js";
import { match, normalise, pattern, rewrite, spellGreek } from "./notation.js";

/** The position of the chosen option. `text` is clean; `options` are in the printed order. */
export function readChoice(text, options) {
  let meant = named(text, options);
  const lettered = match("option_letter", text);
  if (lettered) {
    const position = lettered[1].toUpperCase().charCodeAt(0) - "A".charCodeAt(0);
    const rest = lettered[2];
    if (position < options.length && (!rest || named(rest, options).includes(position))) {
      const isTextToo = options.map(normalise).includes(text) || /^[a-z]$/.test(text);
      meant = [position, ...(isTextToo ? meant : [])];
    }
  }
  if (new Set(meant).size !== 1) throw new UnreadableAnswer(text);
  return meant[0];
}

/** The positions of the chosen options: their letters, or their texts. */
export function readChoices(text, options) {
  const letters = rewrite(text, "letters").replaceAll(" ", "").toUpperCase();
  const positions = unique([...letters].map((one) => one.charCodeAt(0) - "A".charCodeAt(0)));
  const isLettered = match("option_letters", letters) && positions.length === letters.length;
  const isText = named(text, options).length > 0;
  if (isLettered && Math.max(...positions) < options.length && !(isText && letters.length > 1)) {
    return positions;
  }
  const parts = isText ? [text] : text.split(text.includes(";") ? ";" : pattern("between_options"));
  return unique(parts.map((part) => readChoice(strip(part, " "), options)));
}

/** The options that read as `text`: to the letter, or else loosely, or else by their start. */
function named(text, options) {
  const [written, typed] = [options.map(forms), forms(text)];
  for (const [level, wanted] of [typed[0], typed[1], typed[1]].entries()) {
    const found = [...written.keys()].filter((position) => written[position][level] === wanted);
    if (wanted && found.length) return found;
  }
  return [];
}

function forms(option) {
  const text = normalise(option.replaceAll("$", ""));
  const head = match("option_head", text);
  return [text, loose(text), head ? loose(head[1]) : ""];
}

function loose(text) {
  return rewrite(spellGreek(text).toLowerCase(), "option");
}
