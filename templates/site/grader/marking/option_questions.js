// Judges a pick: of one option or several, of one named by a word, or of a part in a table.

import { CONSTANTS, table } from "../../data.js";
import { formatNumber } from "../numbers.js";
import { valueOf } from "../reading/arithmetic.js";
import { DoubtfulAnswer, UnreadableAnswer } from "../reading/errors.js";
import { clean, pattern } from "../reading/notation.js";
import { essence, isNear, readChoice, readChoices, readReference } from "../reading/choices.js";
import { unitNamed } from "../units.js";
import { commonMistake, Judge } from "./judges.js";
import { Answer, Candidate } from "./work.js";

const { ALL_FIGURES, RESULT_FIGURES } = CONSTANTS;

const isSame = (ours, theirs) =>
  ours.length === theirs.length && ours.every((n) => theirs.includes(n));

/** Only the likeliest of the student's values carries into options. */
class OptionJudge extends Judge {
  /** The options in the copy's order, with its values in them. */
  printed(choice, variant) {
    const printed = (whole, symbol) => {
      if (!(symbol in this.scheme.factors)) return variant.texts[symbol] ?? whole;
      const figures = symbol in this.scheme.methods ? RESULT_FIGURES : ALL_FIGURES;
      const unit = unitNamed(this.scheme.units[symbol])[this.lang];
      return `${formatNumber(variant.values[symbol], this.lang, figures)} ${unit}`;
    };
    const { options } = this.exercise.items[choice.item];
    return choice.order.map((index) => options[index].replace(/\{(\w+)\}/g, printed));
  }

  own(tree, work) {
    return work.outcomes(this.scheme.formula(tree))[0];
  }

  judgeOption(option, choice, work) {
    if (option === choice.order[choice.right]) return new Candidate(option);
    const own = this.own(this.exercise.items[choice.item].right, work);
    return own?.value === option ? own : null;
  }
}

export class ChoiceJudge extends OptionJudge {
  judge(text, { variant, work }) {
    const choice = variant.choices[this.question.symbol];
    const position = readChoice(clean(text), this.printed(choice, variant));
    return this.judgeOption(choice.order[position], choice, work);
  }
}

/** Gives the share of the right options that were chosen, less that of the wrong ones. */
export class MultipleJudge extends OptionJudge {
  judge(text, { variant, work }) {
    const choice = variant.choices[this.question.symbol];
    const chosen = readChoices(clean(text), this.printed(choice, variant));
    const [{ order, rights }, { conditions }] = [choice, this.exercise.items[choice.item]];
    if (isSame(chosen, rights)) return new Candidate(0);
    const own = order.map((option) => this.own(conditions[option], work));
    const ownRights = [...own.keys()].filter((position) => own[position]?.value);
    const sources = own.flatMap((holds) => holds?.sources ?? []);
    if (isSame(chosen, ownRights)) return new Candidate(0, sources);
    const hits = chosen.filter((position) => rights.includes(position)).length;
    const share =
      hits / rights.length - (chosen.length - hits) / (order.length - rights.length || 1);
    if (share <= 0 || !this.question.partial) return null;
    return new Candidate(0, [], commonMistake("partly-right", { earns: false, share }));
  }
}

export class WordJudge extends OptionJudge {
  judge(written, { variant, work }) {
    const [{ question, exercise }, text] = [this, clean(written)];
    const choice = variant.choices[question.symbol];
    const [typed, options] = [essence(text), exercise.items[choice.item].words];
    const isTyped = (name) => name.replaceAll(" ", "") === typed.replaceAll(" ", "");
    const option = options.findIndex((names) => names.some(isTyped));
    if (option >= 0) return this.judgeOption(option, choice, work);
    const isNearKey = options[choice.order[choice.right]].some((name) => isNear(typed, name));
    const isDoubtful = isNearKey || pattern("doubtful_word").test(text) || !question.is_closed;
    const isForeseen = exercise.items.some(({ words }) => words.flat().includes(typed));
    if (isDoubtful && !isForeseen) throw new DoubtfulAnswer("unknown-word");
    return null;
  }
}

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

  /** The row, from 1, of the part that is named: by its reference, or by its size. */
  row(text) {
    const { references, nicknames } = this;
    try {
      return readReference(text, references) + 1;
    } catch (error) {
      if (!(error instanceof UnreadableAnswer)) throw error;
      const names = [...references, ...nicknames.map(([name]) => name)];
      const at = readReference(text, names) - references.length;
      if (at < 0) throw error;
      return nicknames[at][1];
    }
  }

  /** Later steps then go on with the student's part. Throws UnreadableAnswer. */
  judge(text, { work }) {
    const row = this.row(clean(text));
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
