// Reads a formula in a student's notation, in every way that it may be meant.

import { table } from "../../data.js";
import { rstrip, strip, suppress, unique } from "../builtins.js";
import { call, name, number, substitute } from "../formulas/tree.js";
import { parseTokens, scan, vocabulary } from "./arithmetic.js";
import { UnreadableAnswer } from "./errors.js";
import { match, pattern, rewrite } from "./notation.js";
import { conversionFactor } from "./typed_units.js";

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
    const [text, scales] = this.withoutUnits(form);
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
