// Applies notation.toml: its characters, patterns and rewriting rules.

import { CONSTANTS, DATA } from "../../data.js";
import { strip } from "../builtins.js";
import { UnreadableAnswer } from "./errors.js";

const { MAX_ANSWER_LENGTH } = CONSTANTS;
const ESCAPE_OR_CLASS_OR_LETTER = /\\u\w{4}|\\.|\[(?:\\.|[^\\\]])*\]|[a-z]/gi;
const ESCAPE_OR_LETTERS = /\\u\w{4}|\\.|[a-z](?:-[a-z])?/gi;

export const NOTATION = DATA.grader.notation;

const compiled = new Map();

/** As in Python, only ASCII letters ignore their case: the flag "i" would take Δ for δ. */
function compile(source, flags) {
  const key = `${flags}/${source}`;
  if (!compiled.has(key)) {
    const bothCases = (part) => (part[0] === "\\" ? part : part.toLowerCase() + part.toUpperCase());
    const caseless = source.replace(ESCAPE_OR_CLASS_OR_LETTER, (part) =>
      part.length === 1 ? `[${bothCases(part)}]` : part.replace(ESCAPE_OR_LETTERS, bothCases),
    );
    compiled.set(key, new RegExp(caseless, flags));
  }
  return compiled.get(key);
}

export function pattern(name, flags = "") {
  return compile(NOTATION.patterns[name], flags);
}

/** The pattern's match that starts at `position`, or null. */
export function match(name, text, position = 0) {
  const sticky = pattern(name, "y");
  sticky.lastIndex = position;
  return sticky.exec(text);
}

export function doubts() {
  return compile(Object.values(NOTATION.doubts).join("|"), "");
}

export function rewrite(text, rules) {
  for (const [found, replacement] of Object.values(NOTATION.rewrites[rules])) {
    text = text.replace(compile(found, "g"), replacement.replaceAll("$0", "$$&"));
  }
  return text;
}

const characters = new Map();
for (const zero of NOTATION.zeros) {
  for (let digit = 0; digit < 10; digit += 1) {
    characters.set(String.fromCodePoint(zero.codePointAt(0) + digit), String(digit));
  }
}
for (const [plain, forms] of Object.entries(NOTATION.characters)) {
  for (const form of forms) characters.set(form, plain);
}

/** One spelling for each character, with no accent, invisible mark or spare space. */
export function normalise(text) {
  const plain = Array.from(text, (character) => characters.get(character) ?? character).join("");
  return rewrite(rewrite(plain, "before_normalising").normalize("NFKD"), "after_normalising");
}

export function spellGreek(text) {
  return Array.from(text, (letter) => NOTATION.greek[letter] ?? letter).join("");
}

/** A cell normalised, and freed of the quotes and punctuation around it. */
export function clean(text) {
  text = strip(text, " \t\r\n");
  if ([...text].length > MAX_ANSWER_LENGTH) throw new UnreadableAnswer(text);
  return rewrite(normalise(text), "wrapping");
}
