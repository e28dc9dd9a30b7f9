// Judges an expression in symbols, by comparing it with the key on values that no copy has.

import { CONSTANTS, table } from "../../data.js";
import { isClose, least, suppress } from "../builtins.js";
import { evaluator } from "../formulas/evaluation.js";
import { symbolsIn } from "../formulas/tree.js";
import { valueOf } from "../reading/arithmetic.js";
import { DoubtfulAnswer, UnreadableAnswer } from "../reading/errors.js";
import { LiteralReader } from "../reading/typed_literals.js";
import { Expression } from "./expressions.js";
import { Judge } from "./judges.js";
import { commonMistake } from "./mistakes.js";
import { Candidate } from "./work.js";

const { CONVERSION_FACTORS, MAX_APPLICATIONS, MAX_READINGS, SAME_SLIP } = CONSTANTS;

export class LiteralJudge extends Judge {
  /** Python has drawn the `samples`, and listed the `words` and the question's `own_steps`. */
  constructor(question, marker) {
    super(question, marker);
    const { scheme } = Object.assign(this, question.literal);
    this.samples = this.samples.map((sample) => scheme.workedOut(table(sample, scheme.columns)));
    this.reader = new LiteralReader(question, scheme.units, this.words);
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
    if (found?.trail.length) found = this.paidOnce(found, work);
    if (!found || found.mistake || found.hasSources) {
      wrongExpressions.push({ question: this.question, ways: this.applications(text) });
      this.offer(text, work);
    }
    return this.chargedOnce(found, work);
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
