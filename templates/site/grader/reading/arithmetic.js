// Parses arithmetic as students write it, with products left implicit, into a formula tree.

import { CONSTANTS, table } from "../../data.js";
import { strip, suppress, unique } from "../builtins.js";
import { FUNCTIONS, Undefined } from "../formulas/functions.js";
import { PI, call, number } from "../formulas/tree.js";
import { UnreadableAnswer } from "./errors.js";
import { NOTATION, match } from "./notation.js";

const { MAX_TOKENS, MAX_NESTING, MAX_MAGNITUDE, MAX_WORD_LENGTH } = CONSTANTS;

// A token is a leaf of a tree, or a text: an operator, a bracket or a function.
const isLeaf = (token) => typeof token !== "string";

export function vocabulary(name) {
  const words = table();
  for (const [token, forms] of Object.entries(NOTATION.vocabulary[name])) {
    for (const word of forms) words[word] = token === "pi" ? PI : token;
  }
  return words;
}

/** One comma or one point is the decimal mark, but for the English 1,712. */
export function readNumeral(text, lang) {
  const [ungrouped, grouped] = [match("ungrouped", text), match("grouped", text)];
  const isEnglishThousands = lang === "en" && grouped && grouped[2] === "," && !grouped[5];
  const found = isEnglishThousands ? grouped : (ungrouped ?? grouped);
  if (!found) throw new UnreadableAnswer(text);
  const whole = found[1].replaceAll(found[2], "");
  return Number(`0${whole}.${(found[4] ?? "").replaceAll(" ", "")}0${found[5] ?? ""}`);
}

/** The tokens up to the last operand or closing bracket, and the text that follows them. */
export function scan(text, words, lang) {
  const tokens = [];
  let [position, count, end] = [0, 0, 0];
  while (position < text.length && tokens.length < MAX_TOKENS) {
    if (text[position] === " ") {
      position += 1;
      continue;
    }
    let word = match("numeral", text, position)?.[0];
    if (word) {
      tokens.push(number(readNumeral(word, lang)));
    } else {
      word = text.slice(position, position + MAX_WORD_LENGTH);
      while (word && !(word in words)) word = word.slice(0, -1);
      if (!word) break;
      tokens.push(words[word]);
    }
    position += word.length;
    if (tokens.at(-1) === ")" || isLeaf(tokens.at(-1))) [count, end] = [tokens.length, position];
  }
  return [tokens.slice(0, count), strip(text.slice(end), " ")];
}

/** One tree, or two where a division comes before an implicit product, as in 60/2π. */
export function parseTokens(tokens, { sums }) {
  const trees = [0, 1].map((grip) => {
    const parser = new Parser(tokens, grip);
    const tree = sums ? parser.sum(0) : parser.product(0);
    parser.expect("");
    return tree;
  });
  return unique(trees);
}

/** NaN where there is no value, or none of a sensible size. */
export function valueOf(formula, values) {
  const value = suppress(Undefined, () => formula(values)) ?? NaN;
  return Math.abs(value) < MAX_MAGNITUDE ? value : NaN;
}

export const DOT = "·"; // a token of its own, since a dot binds more than a times sign does

/** A division takes one factor (`grip` 0), a product such as πd (1), or even π.d (2). */
export class Parser {
  constructor(tokens, grip) {
    this.pending = [...tokens, ""].reverse();
    this.grip = grip;
  }

  take(...operators) {
    return operators.includes(this.pending.at(-1)) ? this.pending.pop() : "";
  }

  expect(token) {
    if (this.pending.pop() !== token) throw new UnreadableAnswer(token);
  }

  isFactorAhead() {
    const ahead = this.pending.at(-1);
    return isLeaf(ahead) ? "name" in ahead : ahead === "(" || ahead in FUNCTIONS;
  }

  sum(depth) {
    let node = this.product(depth);
    for (let operator; (operator = this.take("+", "-"));) {
      node = call(operator, node, this.product(depth));
    }
    return node;
  }

  product(depth) {
    let node = this.signed(depth);
    for (let operator; (operator = this.take("*", "/", DOT)) || this.isFactorAhead();) {
      let factor = this.signed(depth);
      while (operator === "/" && this.divisorGoesOn())
        factor = call("*", factor, this.signed(depth));
      node = call(operator === "/" ? "/" : "*", node, factor);
    }
    return node;
  }

  divisorGoesOn() {
    return (this.grip === 2 && this.take(DOT)) || (this.grip > 0 && this.isFactorAhead());
  }

  signed(depth, { isExponent = false } = {}) {
    const sign = this.take("+", "-");
    let node = this.operand(depth);
    if (!isExponent && this.take("^")) {
      node = call("^", node, this.signed(depth, { isExponent: true }));
    }
    return sign === "-" ? call("neg", node) : node;
  }

  operand(depth) {
    const token = this.pending.pop();
    if (isLeaf(token)) return token;
    if (depth >= MAX_NESTING || (token !== "(" && !(token in FUNCTIONS))) {
      throw new UnreadableAnswer(token);
    }
    if (token !== "(") return call(token, this.operand(depth + 1));
    const node = this.sum(depth + 1);
    this.expect(")");
    return node;
  }
}
