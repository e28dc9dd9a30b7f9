// Judges the choice of a part from a table. Its step's value is the part's row, from 1.

import { table } from "../../data.js";
import { valueOf } from "../reading/arithmetic.js";
import { clean } from "../reading/notation.js";
import { readReference } from "../reading/words.js";
import { Judge } from "./judges.js";
import { commonMistake } from "./mistakes.js";
import { Answer, Candidate } from "./work.js";

export class PartJudge extends Judge {
  constructor(question, marker) {
    super(question, marker);
    Object.assign(this, question.part);
    [this.bestRow] = this.scheme.methods[question.symbol].right;
  }

  /** The place, from 1, of the best of these rows; NaN if none suits. */
  bestAmong(rows, values) {
    const kept = table(values);
    for (const name of this.columns) kept[name] = rows.map((row) => values[name][row - 1]);
    return valueOf(this.bestRow.compute, kept);
  }

  /** The best part, or one that `least` ranks as its equal. */
  isRight(row, values) {
    const rows = this.references.map((_, index) => index + 1);
    if (this.is_ranked) return this.bestAmong([row, ...rows], values) === 1;
    return this.bestAmong(rows, values) === row;
  }

  /** Later steps then go on with the student's part. Throws UnreadableAnswer. */
  judge(text, { work }) {
    const row = readReference(clean(text), this.references) + 1;
    const [held, sources] = [table(work.keys), []];
    for (const name of this.bestRow.inputs) {
      const [own] = work.values(name);
      held[name] = own.value;
      sources.push(...own.sources);
    }
    let found = new Candidate(row, this.isRight(row, work.keys) ? [] : sources);
    if (!this.isRight(row, work.keys) && !this.isRight(row, held)) {
      const name = this.bestAmong([row], held) === 1 ? "oversized-part" : "unsuitable-part";
      found = new Candidate(row, [], commonMistake(name, { earns: false }));
    }
    const labels = found.mistake || found.hasSources ? [this.question.label] : [];
    work.answers[this.question.symbol] = new Answer([row], labels, !found.mistake, []);
    return found;
  }
}
