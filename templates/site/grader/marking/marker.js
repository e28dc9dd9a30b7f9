// Marks each question of an exercise: those of its steps in their order, then the others.

import { message, table } from "../../data.js";
import { DoubtfulAnswer, UnreadableAnswer } from "../reading/errors.js";
import { commonMistake, OpenJudge } from "./judges.js";
import { FormulaJudge, LiteralJudge } from "./expressions.js";
import { findFillers, NumberJudge, shareOf } from "./number_questions.js";
import { ChoiceJudge, MultipleJudge, PartJudge, WordJudge } from "./option_questions.js";
import { Scheme } from "./scheme.js";
import { Candidate, Work } from "./work.js";

const JUDGES = {
  number: NumberJudge,
  choice: ChoiceJudge,
  multiple: MultipleJudge,
  word: WordJudge,
  part: PartJudge,
  formula: FormulaJudge,
  literal: LiteralJudge,
  open: OpenJudge,
};

/** Whether a value was given, right or wrong: not a blank, a "?" or a number to fill the box. */
function isAnswered({ symbol }, { verdict, typed }, { numbers, fillers }) {
  if (!numbers.has(symbol) || verdict === "correct") return verdict !== "blank";
  const [first] = numbers.get(symbol);
  return first ? !fillers.has(first.number) : /[0-9]/.test(typed);
}

export class Marker {
  /** Python has put the questions in their marking `order`, and prepared each one's judge. */
  constructor(exercise, rules, lang) {
    Object.assign(this, { exercise, rules, lang, scheme: new Scheme(exercise) });
    this.labels = exercise.questions.map(({ label }) => label);
    this.judges = table();
    for (const one of exercise.questions) this.judges[one.label] = new JUDGES[one.kind](one, this);
    this.order = exercise.order.map((label) => this.judges[label]);
  }

  /**
   * A result for every question, by label. A label missing from `typed` is blank.
   * A conclusion counts even without the answers that are `excused`.
   */
  mark(variant, typed, excused = []) {
    const textOf = ({ question }) => typed[question.label] ?? "";
    const numbers = new Map(
      this.order
        .filter((judge) => judge instanceof NumberJudge)
        .map((judge) => [judge.question.symbol, judge.read(textOf(judge))]),
    );
    const work = new Work(this.scheme, this.scheme.inBaseUnits(variant.values));
    const fillers = findFillers(numbers, variant);
    const [copy, results] = [{ variant, work, numbers, fillers, wrongExpressions: [] }, table()];
    for (const judge of this.order) {
      results[judge.question.label] = this.markOne(judge, textOf(judge), copy);
    }
    for (const { question } of this.order) {
      const { points, typed: text } = results[question.label];
      const counts = (label) => isAnswered(this.judges[label].question, results[label], copy);
      const lacking = question.grounds.filter((one) => !excused.includes(one) && !counts(one));
      if (!points || !lacking.length) continue;
      const told = message("feedback", "unsupported", { labels: lacking.join(", ") });
      const mistake = commonMistake("unsupported", { earns: false, text: told });
      results[question.label] = this.result(question, text, new Candidate(0, [], mistake));
    }
    return Object.fromEntries(this.labels.map((label) => [label, results[label]]));
  }

  markOne(judge, text, copy) {
    const { question } = judge;
    try {
      if (judge.isBlank(text, copy)) return this.withoutPoints(question, text, "blank", "blank");
      return this.result(question, text, judge.judge(text, copy));
    } catch (error) {
      if (!(error instanceof UnreadableAnswer)) throw error;
      const reason =
        error instanceof DoubtfulAnswer ? error.message : `unreadable-${question.kind}`;
      return this.withoutPoints(question, text, "review", reason);
    }
  }

  withoutPoints(question, typed, verdict, key) {
    const feedback = message("feedback", key);
    return { verdict, points: 0, max_points: question.points, mistake: null, feedback, typed };
  }

  result(question, typed, found) {
    if (!found) return this.withoutPoints(question, typed, "wrong", "wrong");
    let [verdict, feedback] = ["correct", message("feedback", "correct")];
    if (found.isRepeat) {
      const repeated = message("feedback", "repeated", { label: found.sources[0] });
      [verdict, feedback] = ["carried", `${found.mistake.feedback} ${repeated}`];
    } else if (found.mistake) {
      [verdict, feedback] = ["wrong", found.mistake.feedback];
    } else if (found.hasSources) {
      const labels = this.labels.filter((label) => found.sources.includes(label));
      const key = labels.length === 1 ? "carried_one" : "carried";
      [verdict, feedback] = ["carried", message("feedback", key, { labels: labels.join(", ") })];
    }
    const points = shareOf(found, this.rules) * question.points;
    const mistake = found.mistake?.id ?? null;
    return { verdict, points, max_points: question.points, mistake, feedback, typed };
  }
}
