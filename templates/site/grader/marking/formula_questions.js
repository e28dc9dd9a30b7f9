// Judges a law in one variable, such as v = 0,008 N, as a number at several of its values.
// From the second edition of the rules, the same law in symbols is right too: v = Z·p·N.

import { CONSTANTS, table } from "../../data.js";
import { least } from "../builtins.js";
import { evaluator } from "../formulas/evaluation.js";
import { number, substitute, symbolsIn } from "../formulas/tree.js";
import { valueOf } from "../reading/arithmetic.js";
import { UnreadableAnswer } from "../reading/errors.js";
import { clean } from "../reading/notation.js";
import { quantity } from "../reading/quantities.js";
import { FormulaReader } from "../reading/typed_formulas.js";
import { margin } from "../tolerance.js";
import { Diagnosis } from "./checks.js";
import { Judge } from "./judges.js";
import { LiteralJudge } from "./literal_questions.js";
import { Matcher } from "./matching.js";
import { Answer, Work } from "./work.js";

const { SAMPLES, SYMBOL_SPREAD, THREE_FIGURES } = CONSTANTS;

export class FormulaJudge extends Judge {
  constructor(question, marker) {
    super(question, marker);
    this.moving = question.moving;
    this.reader = new FormulaReader(question, this.scheme.units);
    this.literal = question.literal && new LiteralJudge(question, marker);
  }

  trees(text) {
    if (!this.literal) return this.reader.read(clean(text), this.lang);
    const constants = Object.keys(this.literal.units).filter((name) => name.startsWith("["));
    const ones = new Map(constants.map((name) => [name, number(1)]));
    return this.literal.read(text).map(({ tree }) => substitute(tree, ones));
  }

  /** A formula that names another result of the variable is for the teacher to judge. */
  read(text) {
    const { target, variable } = this.question;
    const barred = [target, ...this.moving];
    const isAllowed = (tree) => !symbolsIn(tree).some((symbol) => barred.includes(symbol));
    const trees = this.trees(text).filter(isAllowed);
    if (!trees.length) throw new UnreadableAnswer(text);
    return trees.map((tree) => {
      const symbols = symbolsIn(tree).filter((symbol) => symbol !== variable);
      return { tree, symbols, compute: evaluator(tree) };
    });
  }

  /** The best that any reading of `text` deserves. Throws UnreadableAnswer. */
  judge(text, { variant, work }) {
    const [formulas, { label, leads }] = [this.read(text), this.question];
    if (!this.literal) return this.inNumbers(formulas, variant, work);
    const isLaw = formulas.every(({ symbols }) => symbols.length);
    const asLaw = isLaw ? this.literal.compare(text, []) : null;
    if (asLaw && !asLaw.mistake) return asLaw;
    const found = this.inNumbers(formulas, variant, work) ?? asLaw;
    if (leads && (!found || found.mistake || found.hasSources)) this.literal.offer(text, work);
    if (found && leads) work.adopt(found, label);
    return this.literal.chargedOnce(found, work);
  }

  inNumbers(formulas, variant, work) {
    const [{ variable }, matchers] = [this.question, new Map()];
    for (const sample of SAMPLES) {
      const point = (variant.values[variable] || 1) * sample;
      const matcher = this.at(point, variant, work);
      if (matcher) matchers.set(point, matcher);
    }
    const findings = formulas.flatMap((typed) => {
      const valueAt = (point) =>
        valueOf(typed.compute, table(variant.values, { [variable]: point }));
      const found = agreed([...matchers.values()], [...matchers.keys()].map(valueAt));
      const isCorrect = found && !found.hasSources && !found.mistake;
      return !found || (isCorrect && this.isCoincidence(typed, variant)) ? [] : [found];
    });
    return least(findings, (one) => [Boolean(one.mistake), one.hasSources]);
  }

  /** Whether it fails once the givens that it names move: F/cos α for F/sin α, at 45°. */
  isCoincidence(typed, variant) {
    const { scheme, question } = this;
    const named = typed.symbols.filter((symbol) => !(symbol in scheme.methods));
    if (!this.literal || !named.length) return false;
    const moved = scheme.inBaseUnits(variant.values);
    for (const [position, symbol] of named.entries()) {
      moved[symbol] *= 1 + SYMBOL_SPREAD * Math.sin(position * position + 1);
    }
    const numbers = scheme.workedOut(moved);
    for (const symbol in scheme.factors) numbers[symbol] /= scheme.factors[symbol];
    const key = numbers[question.target];
    const gap = Math.abs(valueOf(typed.compute, numbers) - key);
    return gap > 2 * margin(question.tolerance, key) + THREE_FIGURES * Math.abs(key);
  }

  /** The student's work moved to another value of the variable, if the key has one there. */
  at(point, variant, work) {
    const { question, scheme } = this;
    const keys = table(work.keys);
    keys[question.variable] = point * scheme.factors[question.variable];
    for (const symbol of this.moving) {
      keys[symbol] = valueOf(scheme.methods[symbol].right[0].compute, keys);
    }
    if (Number.isNaN(keys[question.target])) return null;
    const moved = new Work(scheme, keys);
    for (const [symbol, answer] of Object.entries(work.answers)) {
      if (!this.moving.includes(symbol)) {
        moved.answers[symbol] = answer;
      } else if (answer.sources.length && work.keys[symbol]) {
        const values = answer.values.map((value) => (value * keys[symbol]) / work.keys[symbol]);
        moved.answers[symbol] = new Answer(values, answer.sources, false, null);
      }
    }
    return new Matcher(question, question.target, variant, moved);
  }
}

/** The finding that holds at every point. */
function agreed(matchers, numbers) {
  if (!numbers.length || numbers.some(Number.isNaN)) return null;
  const accepted = numbers.map((n, point) => matchers[point].accept(n));
  if (accepted.every(Boolean)) return least(accepted, (found) => [!found.hasSources]);
  const slips = numbers.map((n, point) =>
    new Diagnosis(matchers[point]).explain(quantity(n, n, false)),
  );
  return new Set(slips.map((slip) => slip?.mistake?.id)).size === 1 ? slips[0] : null;
}
