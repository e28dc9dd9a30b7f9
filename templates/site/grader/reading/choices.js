// Reads which options a student chose, or which word or part they named, as a teacher would.

import { CONSTANTS } from "../../data.js";
import { strip, unique } from "../builtins.js";
import { UnreadableAnswer } from "./errors.js";
import { match, normalise, pattern, rewrite, spellGreek } from "./notation.js";

const { LETTERS_PER_TYPO, MAX_REFERENCE_WORDS } = CONSTANTS;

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

/** What is left once case, accents, articles, plurals and punctuation are set aside. */
export function essence(text) {
  return rewrite(spellGreek(normalise(text)).toLowerCase(), "word");
}

/** Whether one essence may be the other misspelt, shortened or enlarged upon. */
export function isNear(typed, name) {
  const [ours, theirs] = [typed.split(" "), name.split(" ")];
  const holds = (words, others) => others.every((word) => words.includes(word));
  if (holds(ours, theirs) || holds(theirs, ours)) return true;
  return typos(typed, name) <= 1 + Math.floor(name.length / LETTERS_PER_TYPO);
}

/** How many letters must be added, dropped or changed to turn one text into the other. */
function typos(first, second) {
  let costs = [...Array(second.length + 1).keys()];
  for (const [row, letter] of [...first].entries()) {
    const before = costs;
    costs = [row + 1];
    for (const [column, other] of [...second].entries()) {
      const changed = before[column] + Number(letter !== other);
      costs.push(Math.min(changed, before[column + 1] + 1, costs[column] + 1));
    }
  }
  return costs.at(-1);
}

function referenceEssence(text) {
  return rewrite(spellGreek(normalise(text)).toLowerCase(), "reference");
}

/** The position of the one reference that a clean text names, alone or among words. */
export function readReference(text, references) {
  const names = references.map(referenceEssence);
  if (names.includes(referenceEssence(text))) return names.indexOf(referenceEssence(text));
  if (pattern("doubtful_reference").test(text)) throw new UnreadableAnswer(text);
  const [words, found] = [text.split(pattern("between_words")), []];
  for (const start of words.keys()) {
    for (let end = start + 1; end <= Math.min(words.length, start + MAX_REFERENCE_WORDS); end++) {
      const position = names.indexOf(referenceEssence(words.slice(start, end).join(" ")));
      if (position >= 0) found.push({ start, end, position });
    }
  }
  // "6205 2RS" names that part, and not the "6205" inside it.
  const isInside = (one, other) =>
    one !== other && other.start <= one.start && one.end <= other.end;
  const longest = found.filter((one) => !found.some((other) => isInside(one, other)));
  const positions = unique(longest.map(({ position }) => position));
  if (positions.length !== 1) throw new UnreadableAnswer(text);
  return positions[0];
}
