// Marks each question of an exercise: those of its steps in their order, then the others.

import { message, table } from "../../data.js";
import { DoubtfulAnswer, UnreadableAnswer } from "../reading/errors.js";
import { clean, match } from "../reading/notation.js";
import { FormulaJudge } from "./formula_questions.js";
import { LiteralJudge } from "./literal_questions.js";
import { Matcher } from "./matching.js";
import { findFillers, judgeNumber, readingsOf, shareOf } from "./number_questions.js";
import { OptionJudge } from "./option_questions.js";
import { PartJudge } from "./part_questions.js";
import { Scheme } from "./scheme.js";
import { Work } from "./work.js";

export class Marker {
  /** Python has put the questions in their marking `order`, and prepared each one's judge. */
  constructor(exercise, rules, lang) {
    Object.assign(this, { exercise, rules, lang });
    const scheme = (this.scheme = new Scheme(exercise));
    this.labels = exercise.questions.map(({ label }) => label);
    this.order = exercise.order.map((label) => exercise.questions[this.labels.indexOf(label)]);
    this.options = new OptionJudge(exercise, scheme, lang);
    this.judges = table();
    for (const question of this.order) {
      const { label, using, variable, column } = question;
      if (using.length) this.judges[label] = new LiteralJudge(question, scheme, lang);
      if (variable) this.judges[label] = new FormulaJudge(question, scheme, lang);
      if (column) this.judges[label] = new PartJudge(question, scheme);
    }
  }

  /** A result for every question, by label. A label missing from `typed` is blank. */
  mark(variant, typed) {
    const work = new Work(this.scheme, this.scheme.inBaseUnits(variant.values));
    const readings = new Map(
      this.order
        .filter(({ kind }) => kind === "number")
        .map((one) => [one.symbol, readingsOf(one, typed[one.label] ?? "", this.lang)]),
    );
    const [fillers, attempts, results] = [findFillers(readings, variant), [], table()];
    for (const question of this.order) {
      const [text, quantities] = [typed[question.label] ?? "", readings.get(question.symbol)];
      if (quantities?.length) {
        const matcher = new Matcher(question, question.symbol, variant, work);
        const isFiller = fillers.has(quantities[0].number);
        const found = judgeNumber(matcher, text, quantities, isFiller, this.rules);
        results[question.label] = this.result(question, text, found);
      } else {
        results[question.label] = this.markOther(question, text, variant, work, attempts);
      }
    }
    return Object.fromEntries(this.labels.map((label) => [label, results[label]]));
  }

  /** Anything but a number that could be read. */
  markOther(question, text, variant, work, attempts) {
    const { kind, label, using, variable, column } = question;
    if (kind === "open") return this.withoutPoints(question, text, "review", "open");
    let found;
    try {
      const cleaned = clean(text);
      if (match("no_answer", cleaned)) return this.withoutPoints(question, text, "blank", "blank");
      if (kind === "number") throw new UnreadableAnswer(text);
      if (using.length) found = this.judges[label].judgeInCopy(text, work, attempts);
      else if (variable) found = this.judges[label].judge(text, variant, work);
      else if (column) found = this.judges[label].judge(cleaned, work);
      else found = this.options.judge(question, cleaned, variant, work);
    } catch (error) {
      if (!(error instanceof UnreadableAnswer)) throw error;
      const form = using.length ? "literal" : column ? "part" : kind;
      const reason = error instanceof DoubtfulAnswer ? error.message : `unreadable-${form}`;
      return this.withoutPoints(question, text, "review", reason);
    }
    if (found?.mistake && kind === "formula" && question.marking > 1) {
      found = work.chargeOnce(found, found.habit, label);
    }
    return this.result(question, text, found);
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
      const key = labels.length === 1 ? "carried" : "carried-several";
      [verdict, feedback] = ["carried", message("feedback", key, { labels: labels.join(", ") })];
    }
    const points = shareOf(found, this.rules) * question.points;
    const mistake = found.mistake?.id ?? null;
    return { verdict, points, max_points: question.points, mistake, feedback, typed };
  }
}
