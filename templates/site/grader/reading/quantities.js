// Reads a number and its unit. A misread is worse than no reading, so doubt refuses.

import { CONSTANTS } from "../../data.js";
import { strip, suppress } from "../builtins.js";
import { evaluator } from "../formulas/evaluation.js";
import { parseTokens, scan, valueOf, vocabulary } from "./arithmetic.js";
import { UnreadableAnswer } from "./errors.js";
import { clean, doubts, match, pattern, rewrite } from "./notation.js";
import { conversionFactor, conversionOffset } from "./typed_units.js";

const { CHAIN_AGREEMENT, FLOAT_NOISE } = CONSTANTS;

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
function readChain(text, unit, lang) {
  const links = rewrite(rewrite(text, "notation"), "chain").split("=");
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
