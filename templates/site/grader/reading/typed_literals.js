// Reads an expression in symbols as it is written by hand, in every way that it may be meant.

import { CONSTANTS } from "../../data.js";
import { product, strip, suppress, unique } from "../builtins.js";
import { FUNCTIONS } from "../formulas/functions.js";
import { call, number, symbolsIn } from "../formulas/tree.js";
import { Parser, readNumeral } from "./arithmetic.js";
import { UnreadableAnswer } from "./errors.js";
import { clean, match, rewrite, spellGreek } from "./notation.js";
import { FormulaReader, inDegrees } from "./typed_formulas.js";

const { MAX_NESTING, MAX_SPLITTINGS, MAX_TOKENS, MAX_WORD_LENGTH } = CONSTANTS;
const DOT = "·"; // a token of its own, since a dot binds more than a times sign does

/** So that ω₁, ω_1 and omega1 are one spelling. */
const compact = (text) => spellGreek(text).replaceAll("_", "");
const isFunction = (token) => typeof token === "string" && (token in FUNCTIONS || token === "cot");

export class LiteralReader extends FormulaReader {
  /** Python has listed the `words`: for each spelling, the tokens that it may stand for. */
  constructor(question, units, words) {
    super(question, units);
    this.words = words;
  }

  /** `text` is as it was typed. Throws UnreadableAnswer. */
  read(text, lang) {
    const prepared = clean(rewrite(text.normalize("NFD"), "derivatives"));
    return super.read(strip(rewrite(prepared, "literal"), " "), lang);
  }

  /** Of "C = F·R = F·D/2 = 12 N.m", the last side in symbols. "2C = F·D" is not solved. */
  side(text, lang) {
    const sides = text.split("=").map((side) => strip(side, " "));
    if (sides.length === 1) return text;
    const hasSymbols = (tree) => symbolsIn(tree).length > 0;
    const treesOf = (side) =>
      [...this.endings(side, 1)].flatMap(([one]) => [...this.trees(one, lang)]);
    const isInSymbols = (side) => treesOf(side).every(hasSymbols);
    const others = sides.filter((side) => !this.namesTarget(side));
    const isFirstAlone = isInSymbols(sides[0]) && !sides.slice(1).some(isInSymbols);
    if (others.length === sides.length && !isFirstAlone) {
      // The first side is some name.
      if ([...this.trees(others.shift(), lang)].some(hasSymbols)) throw new UnreadableAnswer(text);
    }
    if (!others.length) throw new UnreadableAnswer(text);
    return others.findLast(isInSymbols) ?? others.at(-1);
  }

  namesTarget(side) {
    const word = compact(match("function_of", side)?.[1] ?? side);
    return (this.words[word] ?? []).some((token) => token.name === this.target);
  }

  *trees(written, lang) {
    const text = compact(written);
    for (const numerals of text.includes(",") ? unique([lang, "fr"]) : [lang]) {
      let count = 0;
      for (const tokens of this.splittings(text, numerals, [], new Set())) {
        const hasFunction = tokens.some(isFunction);
        const grips = !tokens.includes("/") ? [0] : tokens.includes(DOT) ? [0, 1, 2] : [0, 1];
        for (const [grip, reach] of product([grips, hasFunction ? [0, 1, 2] : [0]])) {
          const tree = suppress(UnreadableAnswer, () =>
            new HandParser(tokens, grip, reach).whole(),
          );
          if (tree) yield* hasFunction ? [tree, inDegrees(tree)] : [tree];
        }
        if (++count === MAX_SPLITTINGS) break;
      }
    }
  }

  /** Each way to cut a text into tokens, the longest words first. */
  *splittings(rest, lang, before, deadEnds) {
    const [text, followsName] = [rest.replace(/^ +/, ""), Boolean(before.at(-1)?.name)];
    const place = `${text.length} ${followsName}`;
    if (!text) {
      yield before;
    } else if (before.length < MAX_TOKENS && !deadEnds.has(place)) {
      let isDeadEnd = true;
      for (const [word, token] of this.openings(text, lang, followsName)) {
        const after = text.slice(word.length);
        for (const tokens of this.splittings(after, lang, [...before, token], deadEnds)) {
          isDeadEnd = false;
          yield tokens;
        }
      }
      if (isDeadEnd) deadEnds.add(place);
    }
  }

  *openings(text, lang, followsName) {
    const numeral = !followsName && match("numeral", text)?.[0];
    const value = numeral ? suppress(UnreadableAnswer, () => readNumeral(numeral, lang)) : null;
    if (value !== null) yield [numeral, number(value)];
    for (let length = Math.min(text.length, MAX_WORD_LENGTH); length; length--) {
      const word = text.slice(0, length);
      for (const token of this.words[word] ?? []) yield [word, token];
    }
  }
}

/**
 * A division takes one factor (`grip` 0), a product such as πd (1), or even π.d (2).
 * With no brackets, a function takes one factor (`reach` 0), a product (1), or a quotient (2).
 */
class HandParser extends Parser {
  constructor(tokens, grip, reach) {
    super(tokens, grip > 0);
    Object.assign(this, { grip, reach });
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
    return (this.grip === 2 && this.take(DOT)) || (this.tight && this.isFactorAhead());
  }

  /** Then the dot is taken, as in cos ω.t. */
  isDotBeforeAName() {
    return this.reach === 2 && this.pending.at(-2)?.name && this.take(DOT);
  }

  whole() {
    const tree = this.sum(0);
    this.expect("");
    return tree;
  }

  isFactorAhead() {
    return super.isFactorAhead() || isFunction(this.pending.at(-1));
  }

  operand(depth) {
    if (!isFunction(this.pending.at(-1)) || depth >= MAX_NESTING) return super.operand(depth);
    const name = this.pending.pop();
    const power = this.take("^") && this.signed(depth + 1, { isExponent: true });
    const argument = this.argument(depth + 1);
    const node =
      name === "cot" ? call("/", number(1), call("tan", argument)) : call(name, argument);
    return power ? call("^", node, power) : node;
  }

  argument(depth) {
    if (this.pending.at(-1) === "(") return this.operand(depth);
    if (!this.reach) return this.signed(depth, { isExponent: true });
    let node = this.signed(depth);
    for (;;) {
      if (this.pending.at(-1).name || this.isDotBeforeAName())
        node = call("*", node, this.signed(depth));
      else if (this.reach === 2 && this.take("/")) node = call("/", node, this.signed(depth));
      else return node;
    }
  }
}
