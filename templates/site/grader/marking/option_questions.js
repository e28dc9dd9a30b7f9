// Judges the questions that have options: one to choose, several, or a word to be typed.

import { CONSTANTS } from "../../data.js";
import { formatNumber } from "../numbers.js";
import { readChoice, readChoices } from "../reading/choices.js";
import { DoubtfulAnswer } from "../reading/errors.js";
import { pattern } from "../reading/notation.js";
import { essence, isNear } from "../reading/words.js";
import { unitNamed } from "../units.js";
import { commonMistake } from "./mistakes.js";
import { Candidate } from "./work.js";

const { RESULT_FIGURES, ALL_FIGURES } = CONSTANTS;

const isSame = (ours, theirs) =>
  ours.length === theirs.length && ours.every((n) => theirs.includes(n));

/** Texts are clean, and may throw UnreadableAnswer. Only the likeliest own value carries here. */
export class OptionJudge {
  constructor({ items }, scheme, lang) {
    Object.assign(this, { items, scheme, lang });
    this.knownWords = items.flatMap((item) => item.words.flat());
  }

  judge(question, text, variant, work) {
    const choice = variant.choices[question.symbol];
    if (question.kind === "word") return this.word(question, text, choice, work);
    const options = this.printed(choice, variant);
    if (question.kind === "multiple") {
      return this.several(question, readChoices(text, options), choice, work);
    }
    return this.one(choice.order[readChoice(text, options)], choice, work);
  }

  /** The options in the copy's order, with its values in them. */
  printed(choice, variant) {
    const printed = (whole, symbol) => {
      if (!(symbol in this.scheme.factors)) return variant.texts[symbol] ?? whole;
      const figures = symbol in this.scheme.methods ? RESULT_FIGURES : ALL_FIGURES;
      const unit = unitNamed(this.scheme.units[symbol])[this.lang];
      return `${formatNumber(variant.values[symbol], this.lang, figures)} ${unit}`;
    };
    const { options } = this.items[choice.item];
    return choice.order.map((index) => options[index].replace(/\{(\w+)\}/g, printed));
  }

  own(tree, work) {
    return work.outcomes(this.scheme.formula(tree))[0];
  }

  one(option, choice, work) {
    if (option === choice.order[choice.right]) return new Candidate(option);
    const own = this.own(this.items[choice.item].right, work);
    return own?.value === option ? own : null;
  }

  /** The share of the right options that were chosen, less that of the wrong ones. */
  several(question, chosen, { item, order, rights }, work) {
    if (isSame(chosen, rights)) return new Candidate(0);
    const own = order.map((option) => this.own(this.items[item].conditions[option], work));
    const ownRights = [...own.keys()].filter((position) => own[position]?.value);
    const sources = own.flatMap((holds) => holds?.sources ?? []);
    if (isSame(chosen, ownRights)) return new Candidate(0, sources);
    const hits = chosen.filter((position) => rights.includes(position)).length;
    const share =
      hits / rights.length - (chosen.length - hits) / (order.length - rights.length || 1);
    if (share <= 0 || !question.partial) return null;
    return new Candidate(0, [], commonMistake("partly-right", { earns: false, share }));
  }

  word(question, text, choice, work) {
    const [typed, options] = [essence(text), this.items[choice.item].words];
    const isTyped = (name) => name.replaceAll(" ", "") === typed.replaceAll(" ", "");
    const option = options.findIndex((names) => names.some(isTyped));
    if (option >= 0) return this.one(option, choice, work);
    const isNearKey = options[choice.order[choice.right]].some((name) => isNear(typed, name));
    const isDoubtful = isNearKey || pattern("doubtful_word").test(text) || !question.is_closed;
    if (isDoubtful && !this.knownWords.includes(typed)) throw new DoubtfulAnswer("unknown-word");
    return null;
  }
}
