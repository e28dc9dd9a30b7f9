// Judges the questions that are answered by an expression: a literal, or a law in one variable.
// A symbol may stand for its number in its printed unit or in the base unit.

import { CONSTANTS, table } from "../../data.js";
import { isClose, least, pow, product, suppress, unique } from "../builtins.js";
import { evaluator } from "../formulas/evaluation.js";
import { call, number, substitute, symbolsIn, walk } from "../formulas/tree.js";
import { valueOf } from "../reading/arithmetic.js";
import { DoubtfulAnswer, UnreadableAnswer } from "../reading/errors.js";
import { clean, rewrite } from "../reading/notation.js";
import { quantity } from "../reading/quantities.js";
import { FormulaReader, LiteralReader } from "../reading/typed_formulas.js";
import { isShort, margin } from "../tolerance.js";
import { unitNamed } from "../units.js";
import { Diagnosis, Matcher } from "./matching.js";
import { commonMistake, Judge } from "./judges.js";
import { Answer, Candidate, Work } from "./work.js";

const {
  CONVERSION_FACTORS,
  MAX_APPLICATIONS,
  MAX_MAGNITUDE,
  MAX_READINGS,
  MAX_UNIT_CHOICES,
  MOST_FROM_ROUNDING,
  PLAIN_COEFFICIENTS,
  SAME_EXPRESSION,
  SAME_SLIP,
  SAMPLES,
  SECTION_DIVISORS,
  SYMBOL_SPREAD,
  THREE_FIGURES,
  VALUE_ROUNDING,
} = CONSTANTS;

export class Expression {
  /** `units` are those of all symbols, and `unit` is that of the result. */
  constructor(tree, units, unit) {
    Object.assign(this, { tree, units, unit, symbols: symbolsIn(tree), compute: evaluator(tree) });
    this.numbers = unique([...walk(tree)].flatMap((part) => part.value ?? []));
    // A number such as 3,14 or 9550 is taken to be rounded, and 2,5 or 60 to be exact.
    const rounded = this.numbers.filter((value) => value < MAX_MAGNITUDE && !isShort(value, 2));
    this.nudged = rounded.map((value) => evaluator(nudged(tree, value)));
  }

  /** For each unit, what turns the student's number into base units. Base units come first. */
  unitChoices() {
    const names = unique([this.unit, ...this.symbols.map((symbol) => this.units[symbol])]);
    const choices = [];
    for (const chosen of product(names.map((name) => unique([1, unitNamed(name).factor])))) {
      if (choices.length === MAX_UNIT_CHOICES) break;
      choices.push(new Map(names.map((name, position) => [name, chosen[position]])));
    }
    return choices;
  }

  /** From base units to base units; NaN if there is none. */
  value(values, choice, compute = this.compute) {
    const numbers = table();
    for (const symbol of this.symbols) {
      const unit = this.units[symbol];
      const value = symbol.startsWith("[") ? unitNamed(unit).factor : values[symbol];
      numbers[symbol] = value / choice.get(unit);
    }
    return valueOf(compute, numbers) * choice.get(this.unit);
  }

  /** How far its rounded numbers may have moved its value. */
  margin(values, choice, value) {
    const moves = this.nudged.map((one) => Math.abs(this.value(values, choice, one) - value));
    const moved = moves.reduce((sum, move) => sum + move, 0);
    return (
      Math.min(moved, MOST_FROM_ROUNDING * Math.abs(value)) + SAME_EXPRESSION * Math.abs(value)
    );
  }

  /** Whether it is sound in dimension and holds no conversion: then base units are meant. */
  needsNoUnits(values) {
    if (this.symbols.some((symbol) => unitNamed(this.units[symbol]).powers[4])) return false;
    const [low, high] = PLAIN_COEFFICIENTS;
    const isPlain = (value) => (low < value && value < high) || SECTION_DIVISORS.includes(value);
    if (this.nudged.length || !this.numbers.every(isPlain)) return false;
    const [base] = this.unitChoices();
    const rescaled = new Map([...base.keys()].map((name) => [name, scale(name)]));
    return isClose(this.value(values, base), this.value(values, rescaled), 1e-6);
  }
}

/** The unit's size in a made-up system, in which only sound laws still hold. */
function scale(unit) {
  const [newton, metre, second] = unitNamed(unit).powers;
  return 2 ** newton * 3 ** metre * 5 ** second;
}

/** The tree with one unit added to the last figure of this number. */
function nudged(node, value) {
  if (node.operator) return call(node.operator, ...node.operands.map((one) => nudged(one, value)));
  if (node.value !== value) return node;
  const figures = [3, 4, 5, 6, 7, 8].find((count) => isShort(value, count)) ?? 9;
  return number(value + pow(10, Math.floor(Math.log10(value)) + 1 - figures));
}

/** The value as the student has rounded it, if it is among their numbers. */
function asTyped(value, typed) {
  return typed.numbers.find((one) => Math.abs(one - value) <= VALUE_ROUNDING * value) ?? value;
}

export class LiteralJudge extends Judge {
  /** Python has drawn the `samples`, and listed the `words` and the question's `own_steps`. */
  constructor(question, marker) {
    super(question, marker);
    const { scheme } = Object.assign(this, question.literal);
    this.samples = this.samples.map((sample) => scheme.workedOut(table(sample, scheme.columns)));
    this.reader = new LiteralReader(question, scheme.units, question.literal);
  }

  /** Empty if it is unreadable, or names the very symbol that it should give. */
  read(text) {
    const trees = suppress(UnreadableAnswer, () => this.reader.read(text, this.lang)) ?? [];
    return trees
      .filter((tree) => !symbolsIn(tree).includes(this.question.target))
      .slice(0, MAX_READINGS)
      .map((tree) => new Expression(tree, this.units, this.question.unit));
  }

  /** If it is not correct, later expressions and its own number may carry from it. */
  judge(text, { work, wrongExpressions }) {
    let found = this.compare(text, wrongExpressions);
    if (!found || found.mistake?.is_slight) this.doubtNearMiss(text, work.keys);
    if (found?.trail.length) found = this.paidOnce(found, work);
    if (!found || found.mistake || found.hasSources) {
      wrongExpressions.push({ question: this.question, ways: this.applications(text) });
      this.offer(text, work);
    }
    return this.chargedOnce(found, work);
  }

  /** Leave to the teacher what is right but for brackets, a letter or a value put in. */
  doubtNearMiss(text, values) {
    const isRight = (typed) => this.agreements(typed, this.outcomes([]).slice(0, 2)).length > 0;
    if (this.read(rewrite(text, "brackets_put_in")).some(isRight)) {
      throw new DoubtfulAnswer("brackets");
    }
    for (const typed of this.read(text)) {
      const lacking = symbolsIn(this.key).filter((symbol) => !typed.symbols.includes(symbol));
      const letters = new Map(
        this.look_alikes
          .filter(([one, meant]) => typed.symbols.includes(one) && lacking.includes(meant))
          .map(([one, meant]) => [one, { name: meant }]),
      );
      const tree = substitute(typed.tree, letters);
      if (letters.size && isRight(new Expression(tree, this.units, typed.unit))) {
        throw new DoubtfulAnswer("look-alike");
      }
      if (this.hasValuesFor(typed, lacking, values)) {
        throw new DoubtfulAnswer("value-put-in");
      }
    }
  }

  /** Whether it is the key once the givens that it lacks have their values: 19,62h for 2gh. */
  hasValuesFor(typed, lacking, values) {
    const givens = lacking.filter((symbol) => !(symbol in this.scheme.methods));
    const hasOthers = typed.numbers.some((one) => !this.own_numbers.includes(one));
    if (!givens.length || !typed.symbols.length || !hasOthers) return false;
    const compute = evaluator(this.key);
    return [() => 1, (symbol) => this.scheme.factors[symbol]].some((factor) => {
      const putIn = Object.fromEntries(
        givens.map((one) => [one, asTyped(values[one] / factor(one), typed)]),
      );
      const keys = this.samples
        .map((sample) => [sample, valueOf(compute, table(sample, putIn))])
        .filter(([, key]) => !Number.isNaN(key));
      const agrees = (choice) =>
        keys.every(([sample, key]) => {
          const value = typed.value(sample, choice);
          return Math.abs(value - key) <= typed.margin(sample, choice, value);
        });
      return keys.length > 0 && typed.unitChoices().some(agrees);
    });
  }

  /** The finding, as carried if it repeats a slip of habit. */
  chargedOnce(found, work) {
    const { marking, label } = this.question;
    return found?.mistake && marking > 1 ? work.chargeOnce(found, found.habit, label) : found;
  }

  /** Let the numerical application of this expression count as carried. */
  offer(text, work) {
    const values = this.applications(text).flatMap((way) => work.likeliest(way));
    work.offer(this.question.target, this.question.label, values);
  }

  /** A mistake in a step behind the target may already have been paid for, in a number. */
  paidOnce(found, work) {
    const [[symbol]] = found.trail;
    const [, formula] = this.scheme.methods[symbol].wrong.find(([one]) => one === found.mistake);
    const [answer, [slip]] = [work.answers[symbol], work.likeliest(formula)];
    if (!slip) return found;
    if (!answer) work.adopt({ trail: [[symbol, slip.value]] }, this.question.label);
    const isPaid =
      answer?.sources.length &&
      answer.values.some((value) => isClose(value, slip.value, SAME_SLIP));
    return isPaid ? new Candidate(0, answer.sources) : found;
  }

  /** The best that any reading of `text` deserves. Throws UnreadableAnswer. */
  compare(text, earlier) {
    const [readings, steps] = [this.read(text), this.own_steps.slice(0, -1)];
    if (!readings.length) throw new UnreadableAnswer(text);
    const outcomes = this.outcomes(earlier.filter((one) => steps.includes(one.question.target)));
    const ranks = readings.flatMap((typed) => {
      const hasOthers = !typed.symbols.every((symbol) => this.allowed.includes(symbol));
      const rankOf = (index) => [Boolean(outcomes[index].finding.mistake), hasOthers, index];
      return this.agreements(typed, outcomes).map(rankOf);
    });
    if (!ranks.length) return null;
    const [isMistaken, hasOthers, index] = least(ranks, (rank) => rank);
    if (hasOthers && !isMistaken) throw new DoubtfulAnswer("other-symbols");
    return outcomes[index].finding;
  }

  /** The outcomes that it agrees with on every sample, in some choice of units. */
  agreements(typed, outcomes) {
    return typed.unitChoices().flatMap((choice) => {
      let ranks = [...outcomes.keys()];
      for (const [index, sample] of this.samples.entries()) {
        const value = typed.value(sample, choice);
        const width = typed.margin(sample, choice, value);
        ranks = ranks.filter((rank) => Math.abs(outcomes[rank].values[index] - value) <= width);
        if (!ranks.length) break;
      }
      return ranks;
    });
  }

  /** The key and its approximations, then what is carried, then each typical mistake. */
  outcomes(earlier) {
    const key = this.samples.map((sample) => valueOf(evaluator(this.key), sample));
    const methods = this.own_steps.map((symbol) => [symbol, this.scheme.methods[symbol]]);
    const written = this.samples.map((sample) => valueOf(evaluator(this.as_written), sample));
    const found = [key, written].map((values) => ({ values, finding: new Candidate(0) }));
    const add = (changed, finding = new Candidate(0)) => {
      const worked = this.samples.map((sample) => this.scheme.workedOut(sample, changed));
      const values = worked.map((sample) => sample[this.question.target]);
      found.push({ values, finding });
    };
    for (const [symbol, { right }] of methods) {
      for (const route of right.slice(1)) add(table({ [symbol]: route }));
    }
    const [carried, labels] = [table(), earlier.map(({ question }) => question.label)];
    for (const { question, ways } of earlier) {
      for (const way of ways)
        add(table(carried, { [question.target]: way }), new Candidate(0, labels));
      if (ways.length) [carried[question.target]] = ways;
    }
    for (const [symbol, { wrong }] of methods) {
      const trail = symbol === this.question.target ? [] : [[symbol, 0]];
      for (const [mistake, formula] of wrong)
        add(table({ [symbol]: formula }), new Candidate(0, [], mistake, trail));
    }
    for (const factor of [-1, ...CONVERSION_FACTORS.flatMap((one) => [one, 1 / one])]) {
      const finding = new Candidate(
        0,
        [],
        commonMistake(factor < 0 ? "sign" : "conversion-factor"),
      );
      found.push({ values: key.map((value) => factor * value), finding });
    }
    return found;
  }

  /** How a student may put numbers into their own expression, if it is a true attempt. */
  applications(text) {
    const { variable } = this.question;
    const wanted = variable ? [variable] : symbolsIn(this.key);
    const isAttempt = ({ symbols }) =>
      2 * wanted.filter((symbol) => symbols.includes(symbol)).length >= wanted.length;
    const attempts = this.read(text).filter(isAttempt);
    const sound = attempts.filter((typed) => !variable && typed.needsNoUnits(this.samples[0]));
    const steps = Object.keys(this.scheme.methods);
    const earlier = steps.slice(0, steps.indexOf(this.question.target));
    const ways = (sound.length ? sound : attempts).flatMap((typed) => {
      const inputs = typed.symbols.filter((symbol) => earlier.includes(symbol));
      const choices = typed.unitChoices().slice(0, sound.length ? 1 : Infinity);
      return choices.map((choice) => ({
        compute: (values) => typed.value(values, choice),
        inputs,
      }));
    });
    return ways.slice(0, MAX_APPLICATIONS);
  }
}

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
      const points = [[...matchers.values()], [...matchers.keys()].map(valueAt)];
      let found = agreed(...points);
      if ((!found || found.mistake) && this.mayCancel(typed.tree)) {
        found = this.onTheWhole(...points) ?? found;
      }
      const isCorrect = found && !found.hasSources && !found.mistake;
      return !found || (isCorrect && this.isCoincidence(typed, variant)) ? [] : [found];
    });
    return least(findings, (one) => [Boolean(one.mistake), one.hasSources]);
  }

  mayCancel({ operator, operands = [] }) {
    if (this.question.marking < 3 || this.question.tolerance.kind !== "relative") return false;
    return ["+", "-"].includes(operator) || operands.some((part) => this.mayCancel(part));
  }

  /** Holds a sum to the tolerance of its largest value: near its root, no rounding would pass. */
  onTheWhole(matchers, numbers) {
    const own = matchers.map(({ work, symbol }) => work.results(symbol)[0]);
    for (const rights of [matchers.map(({ key }) => key), own]) {
      const largest = Math.max(0, ...rights.map(({ value }) => Math.abs(value)));
      const gaps = rights.map(({ value }, at) => numbers[at] * matchers[at].factor - value);
      const width = margin(this.question.tolerance, largest);
      if (largest && gaps.every((gap) => Math.abs(gap) <= width)) {
        return least(rights, (right) => [!right.hasSources]);
      }
    }
    return null;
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
