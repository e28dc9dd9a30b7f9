// Reads a typed unit, such as daN/mm² or tr.mn-1, and converts it to the asked one.

import { CONSTANTS, DATA, table } from "../../data.js";
import { pow, product } from "../builtins.js";
import { unitNamed } from "../units.js";
import { UnreadableAnswer } from "./errors.js";
import { match, rewrite } from "./notation.js";

const { MAX_UNIT_WORDS, SHORTEST_WITH_PLURAL, SYMBOLS, SCALE_ZEROS } = CONSTANTS;
const SPELLINGS = DATA.grader.spellings;

const WORDS = table();
for (const [meaning, words] of Object.entries(SPELLINGS.words)) {
  const plurals = words.filter((word) => word.length >= SHORTEST_WITH_PLURAL).map((w) => `${w}s`);
  for (const word of [...words, ...plurals]) (WORDS[word] ??= []).push(meaning);
}

/** What turns a number of `text` into a number of `asked`; null for another dimension. */
export function conversionFactor(text, asked) {
  const [words, exponents] = split(text);
  const [unit, meanings] = [unitNamed(asked), words.map(meaningsOf)];
  if (!words.length || !meanings.every((some) => some.length)) throw new UnreadableAnswer(text);
  for (const chosen of product(meanings)) {
    const factor = converted(measure(chosen, exponents), unit);
    if (factor) return factor;
  }
  const isVague = words.length === 1 && SPELLINGS.vague.includes(words[0].toLowerCase());
  const isMechanical =
    !unit.powers.slice(5).some(Boolean) && !["power", "energy"].includes(unit.kind);
  if (isVague || (isMechanical && !words.every((word) => listedMeanings(word).length))) {
    throw new UnreadableAnswer(text);
  }
  return null;
}

/** What is then added, for a temperature typed on the other scale. */
export function conversionOffset(text, asked) {
  const words = asked in SCALE_ZEROS ? split(text)[0] : [];
  const scale = words.length === 1 && meaningsOf(words[0]).find((one) => one in SCALE_ZEROS);
  return scale ? SCALE_ZEROS[scale] - SCALE_ZEROS[asked] : 0;
}

function listedMeanings(word) {
  return SPELLINGS.exact[word] ?? WORDS[word.toLowerCase()] ?? [];
}

function meaningsOf(word) {
  if (word in SPELLINGS.exact) return listedMeanings(word);
  const loose = SPELLINGS.loose[word.toLowerCase()] ?? [];
  return [...listedMeanings(word), ...(word in SYMBOLS ? [SYMBOLS[word]] : []), ...loose];
}

/** The words and their exponents. All that follows a slash divides. */
function split(text) {
  const [words, exponents] = [[], []];
  let sign = 1;
  for (const [written, word] of SPELLINGS.signs) text = text.replaceAll(written, word);
  text = rewrite(text, "unit");
  while (text) {
    const found = match("unit_factor", text);
    if (!found || words.length === MAX_UNIT_WORDS || (found[1] === "-" && !words.length)) {
      throw new UnreadableAnswer(text);
    }
    sign = found[1] === "/" ? -1 : sign;
    words.push(found[2]);
    exponents.push(sign * Number(found[3] || found[4] || found[5] || 1));
    text = text.slice(found[0].length);
  }
  return [words, exponents];
}

function measure(meanings, exponents) {
  let [factor, powers, isWork] = [1, unitNamed("1").powers, false];
  for (const [position, meaning] of meanings.entries()) {
    const exponent = exponents[position];
    for (const part of meaning.split(" ")) {
      const unit = unitNamed(part) ?? { ...unitNamed("1"), factor: Number(part) };
      factor *= pow(unit.factor, exponent);
      powers = powers.map((power, base) => power + exponent * unit.powers[base]);
      isWork ||= ["energy", "power"].includes(unit.kind);
    }
  }
  return { factor, powers, isWork };
}

function converted(typed, asked) {
  const isAsked = (...kinds) => kinds.includes(asked.kind);
  let [radians, turns] = typed.powers.slice(3, 5);
  const wanted = asked.powers[3] + asked.powers[4];
  if ([0, 1, 2, 5, 6].some((base) => typed.powers[base] !== asked.powers[base])) return null;
  if (isAsked("torque", "energy") && typed.isWork !== isAsked("energy")) return null;
  if (radians === 0 && turns === 0) {
    if (wanted < 0) [radians, turns] = asked.powers.slice(3, 5);
    else if (isAsked("angular_speed") && typed.factor === 1) radians = 1;
    else if (isAsked("angular_speed", "rotation_speed")) turns = 1;
  } else if (radians + turns !== wanted) {
    radians += asked.unwritten;
    const isImplied = (isAsked("length") && turns === -1) || (isAsked("frequency") && turns === 1);
    if (radians === 0 && isImplied) turns = 0;
  }
  if (radians + turns !== wanted) return null;
  return (typed.factor * pow(2 * Math.PI, turns - asked.powers[4])) / asked.factor;
}
