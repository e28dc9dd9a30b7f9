// Reads an expression as it is written by hand, in every way that it may be meant.

import { CONSTANTS, table } from "../../data.js";
import { product, rstrip, strip, suppress, unique } from "../builtins.js";
import { FUNCTIONS } from "../formulas/functions.js";
import { call, name, number, substitute, symbolsIn } from "../formulas/tree.js";
import { DOT, Parser, parseTokens, readNumeral, scan, vocabulary } from "./arithmetic.js";
import { UnreadableAnswer } from "./errors.js";
import { clean, match, pattern, rewrite, spellGreek } from "./notation.js";
import { conversionFactor } from "./quantities.js";

const { MAX_NESTING, MAX_SPLITTINGS, MAX_TOKENS, MAX_WORD_LENGTH } = CONSTANTS;

export const DEGREE = number(Math.PI / 180);

/** Reads `target` as a function of `variable`. Python has listed the symbols' `spellings`. */
export class FormulaReader {
  constructor({ target, variable, spellings }, units) {
    Object.assign(this, { target, variable, units, spellings });
    const names = table();
    for (const [form, symbol] of Object.entries(spellings)) names[form] = name(symbol);
    const words = table(vocabulary("functions"), names, vocabulary("arithmetic"));
    // An x is a times sign, a symbol of the exercise, or the variable of a maths lesson.
    const lesson = { x: name(variable), X: name(variable) };
    this.vocabularies = [words, table(words, names), table(words, lesson)];
  }

  /** `text` is clean. Throws UnreadableAnswer. */
  read(text, lang) {
    const forms = unique([text, rewrite(text, "power_as_factor")]);
    const trees = forms.flatMap((form) => [...this.readForm(rewrite(form, "notation"), lang)]);
    if (!trees.length) throw new UnreadableAnswer(text);
    return unique(trees);
  }

  *readForm(form, lang) {
    const [text, scales] = this.withoutUnits(this.asEquation(form));
    if (pattern("doubtful_chain").test(text)) throw new UnreadableAnswer(text);
    const side = this.side(text, lang);
    const scaled = new Map();
    for (const [symbol, scale] of scales) {
      if (symbol !== this.target) scaled.set(symbol, call("/", name(symbol), number(scale)));
    }
    for (const [body, factor] of this.endings(side, scales.get(this.target) ?? 1)) {
      for (const tree of this.trees(body, lang)) {
        yield call("*", substitute(tree, scaled), number(factor));
      }
    }
  }

  asEquation(text) {
    return text;
  }

  /** The side of an equation that gives the target. */
  side(text) {
    const sides = text.split("=").map((side) => strip(side, " "));
    if (sides.length > 1 && this.spellings[sides.at(-1)] === this.target) sides.reverse();
    if (sides.length > 1 && this.spellings[sides[0]] === this.variable) {
      throw new UnreadableAnswer(text);
    }
    return sides.at(-1);
  }

  /** Take out "avec N en tr/min" and "N (tr/min)", and tell each such unit's factor. */
  withoutUnits(text) {
    const scales = new Map();
    const start = pattern("remarks").exec(text);
    if (start) {
      const remarks = rstrip(text.slice(start.index + start[0].length), ")");
      text = rstrip(text.slice(0, start.index), " ,;(");
      for (const remark of remarks.split(pattern("remark_separator"))) {
        const found = match("remark", remark);
        const symbol = found && this.spellings[found[1]];
        const factor = symbol && this.factor(found[2], symbol);
        if (!factor) throw new UnreadableAnswer(text);
        scales.set(symbol, factor);
      }
    }
    const note = (whole, inside) => {
      for (const symbol of inside in this.spellings ? [] : [this.variable, this.target]) {
        const factor = symbol && this.factor(inside, symbol);
        if (factor) {
          scales.set(symbol, factor);
          return "";
        }
      }
      return whole;
    };
    return [text.replace(pattern("bracketed", "g"), note), scales];
  }

  factor(unitText, symbol) {
    return suppress(UnreadableAnswer, () => conversionFactor(unitText, this.units[symbol]));
  }

  /** The whole text, and the text less any last words that can be the result's unit. */
  *endings(text, factor) {
    yield [text, factor];
    for (const { index } of text.matchAll(/ (?=[A-Za-zμ°%])/g)) {
      const ending = this.factor(text.slice(index + 1), this.target);
      if (ending) yield [rstrip(text.slice(0, index), " ,"), ending];
    }
  }

  *trees(text, lang) {
    for (const words of /x/i.test(text) ? this.vocabularies : this.vocabularies.slice(0, 1)) {
      for (const numerals of unique([lang, "fr"])) {
        const trees = suppress(UnreadableAnswer, () => {
          const [tokens, rest] = scan(text, words, numerals);
          return rest ? [] : parseTokens(tokens, { sums: true });
        });
        for (const tree of trees ?? []) yield* [inDegrees(tree), tree];
      }
    }
  }
}

/** The formula as a calculator in degree mode takes it. */
export function inDegrees(node) {
  if (!node.operator) return node;
  const operands = node.operands.map(inDegrees);
  if (["sin", "cos", "tan"].includes(node.operator)) {
    return call(node.operator, call("*", operands[0], DEGREE));
  }
  const inner = call(node.operator, ...operands);
  return ["asin", "acos", "atan"].includes(node.operator) ? call("/", inner, DEGREE) : inner;
}

/** So that ω₁, ω_1 and omega1 are one spelling. */
const compact = (text) => spellGreek(text).replaceAll("_", "");
const isFunction = (token) => typeof token === "string" && (token in FUNCTIONS || token === "cot");

export class LiteralReader extends FormulaReader {
  /** Python has listed the `words`: for each spelling, the tokens that it may stand for. */
  constructor(question, units, { words, sign, target_names }) {
    super(question, units);
    Object.assign(this, { words, sign, targetNames: target_names });
  }

  /** `text` is as it was typed. Throws UnreadableAnswer. */
  read(text, lang) {
    const prepared = clean(rewrite(text.normalize("NFD"), "derivatives"));
    const plain = strip(rewrite(prepared, "literal"), " ");
    const trees = unique([plain, rewrite(plain, "other_way")]).flatMap(
      (form) => suppress(UnreadableAnswer, () => super.read(form, lang)) ?? [],
    );
    if (!trees.length) throw new UnreadableAnswer(text);
    return unique(trees);
  }

  /** "L = 2C/S" for "C/(L·S) ≤ 1/2 = L ≥ 2C/S", or for "2C/S ≤ L", if L is a least size. */
  asEquation(steps) {
    const text = this.lastStep(steps);
    const parts = text.split(pattern("relation"));
    const sides = parts.filter((_, index) => index % 2 === 0);
    const signs = parts.filter((_, index) => index % 2).map((sign) => sign[0]);
    const isDoubtful = sides.some((side) => pattern("doubtful_chain").test(side));
    if (isDoubtful || signs.every((sign) => sign === "=")) return text;
    const isMirrored = ["<>", "><"].includes(signs.at(-1) + this.sign);
    if (isMirrored && this.namesTarget(sides.at(-1))) return sides.at(-2);
    const position = signs.findIndex(
      (sign, index) => ["=", this.sign].includes(sign) && this.namesTarget(sides[index]),
    );
    return position < 0 ? text : `${sides[position]}=${parts.slice(2 * position + 2).join("")}`;
  }

  /** "d = 2R" for "R = d/2 ; d = 2R". Two steps that give the target are left whole. */
  lastStep(text) {
    const steps = text.split(pattern("between_steps"));
    const sidesOf = (step) => step.split(pattern("relation")).filter((_, at) => at % 2 === 0);
    const leadsOn = (sides) => sides.length > 1 && !sides.some((side) => this.namesTarget(side));
    const last = steps.pop();
    return steps.map(sidesOf).every(leadsOn) && this.namesTarget(sidesOf(last)[0]) ? last : text;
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
    return this.targetNames.includes(compact(match("function_of", side)?.[1] ?? side));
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

/** With no brackets, a function takes one factor (`reach` 0), a product (1), or a quotient (2). */
class HandParser extends Parser {
  constructor(tokens, grip, reach) {
    super(tokens, grip);
    this.reach = reach;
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
    const word = this.pending.pop();
    const power = this.take("^") && this.signed(depth + 1, { isExponent: true });
    const argument = this.argument(depth + 1);
    const node =
      word === "cot" ? call("/", number(1), call("tan", argument)) : call(word, argument);
    return power ? call("^", node, power) : node;
  }

  argument(depth) {
    if (this.pending.at(-1) === "(") return this.operand(depth);
    if (!this.reach) return this.signed(depth, { isExponent: true });
    let node = this.signed(depth);
    for (;;) {
      if (this.pending.at(-1).name || this.isDotBeforeAName())
        node = call("*", node, this.signed(depth));
      else if (this.reach === 2 && this.take("/")) {
        let divisor = this.signed(depth);
        while (this.grip && this.pending.at(-1).name)
          divisor = call("*", divisor, this.signed(depth));
        node = call("/", node, divisor);
      } else return node;
    }
  }
}
