// Reads a number and its unit. A misread is worse than no reading, so doubt refuses.

import { CONSTANTS, DATA, table } from "../../data.js";
import { pow, product, strip, suppress } from "../builtins.js";
import { evaluator } from "../formulas/evaluation.js";
import { unitNamed } from "../units.js";
import { parseTokens, scan, valueOf, vocabulary } from "./arithmetic.js";
import { UnreadableAnswer } from "./errors.js";
import { clean, doubts, match, pattern, rewrite } from "./notation.js";

const { CHAIN_AGREEMENT, FLOAT_NOISE, MAX_UNIT_WORDS, SCALE_ZEROS, SHORTEST_WITH_PLURAL, SYMBOLS } =
  CONSTANTS;

/** `number` is as typed; `value` is in the asked unit, or null for a unit of another kind. */
export function quantity(number, value, hasUnit) {
  return { number, value, hasUnit };
}

/** Null for a blank. Throws UnreadableAnswer. */
export function readQuantity(text, unit, lang) {
  const plain = match("plain", text);
  const isPlain = plain && [undefined, unit.fr, unit.en].includes(plain[2]);
  if (isPlain && (lang === "fr" || !text.includes(","))) {
    const number = Number(plain[1].replace(",", "."));
    return quantity(number, number, Boolean(plain[2]));
  }
  const cleaned = clean(text);
  return cleaned ? readChain(cleaned, unit, lang) : null;
}

/** The last link of "v = 8*100 = 800 mm/min", if the others hold no second answer. */
function readChain(written, unit, lang) {
  const text = rewrite(written, "notation");
  const glossed = match("gloss", text); // 235 bar (23,5 MPa)
  const gloss = glossed && tryLink(glossed[2], unit, lang);
  if (gloss && (gloss.hasUnit || pattern("bare_gloss").test(text))) {
    const main = suppress(UnreadableAnswer, () => readChain(glossed[1], unit, lang));
    if (main && agree(gloss, main)) return main;
    if (gloss.hasUnit) throw new UnreadableAnswer(text);
  }
  const links = rewrite(text, "chain").split("=");
  const earlier = links.map((link) => strip(link, " "));
  const last = earlier.pop();
  let result = readLink(last, unit, lang);
  const named = earlier.length && !result.hasUnit && pattern("unit_in_name").exec(earlier[0]);
  if (named) {
    const completed = tryLink(`${last} ${named[1]}`, unit, lang);
    result = completed && completed.value !== null ? completed : result;
  }
  for (const [position, link] of earlier.entries()) {
    if (pattern("doubtful_chain").test(link)) throw new UnreadableAnswer(text);
    const other = tryLink(link, unit, lang);
    if (other === null || other.value === null) {
      if (position && pattern("second_name").test(link)) throw new UnreadableAnswer(text);
    } else if (pattern("lone_number").test(link) && !agree(other, result)) {
      throw new UnreadableAnswer(text);
    }
  }
  return result;
}

function agree(first, last) {
  const pairs = [
    [first.value, last.value],
    [first.hasUnit ? null : first.number, last.number],
  ];
  return pairs.some(
    ([a, b]) => a !== null && b !== null && Math.abs(a - b) <= CHAIN_AGREEMENT * Math.abs(b),
  );
}

function tryLink(text, unit, lang) {
  return suppress(UnreadableAnswer, () => readLink(text, unit, lang));
}

function readLink(text, unit, lang) {
  if (doubts().test(text) || (unit.kind !== "number" && pattern("clock_time").test(text))) {
    throw new UnreadableAnswer(text);
  }
  const [tokens, unitText] = scan(rewrite(text, "quantity"), vocabulary("arithmetic"), lang);
  const trees = parseTokens(tokens, { sums: false });
  const number = valueOf(evaluator(trees[0]), {});
  if (trees.length > 1 || Number.isNaN(number)) throw new UnreadableAnswer(text);
  let factor = unitText ? conversionFactor(unitText, unit.name) : 1;
  if (factor && Math.abs(factor - 1) < FLOAT_NOISE) factor = 1;
  const offset = factor && unitText ? conversionOffset(unitText, unit.name) : 0;
  return quantity(number, factor && number * factor + offset, Boolean(unitText));
}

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
