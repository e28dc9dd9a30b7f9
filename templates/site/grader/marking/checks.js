// Explains a wrong number by a short sequence of checks. The first that holds names the mistake.

import { CONSTANTS, message } from "../../data.js";
import { least, pow } from "../builtins.js";
import { pattern } from "../reading/notation.js";
import { isRounding, isUnsafe, isWhole, safeRoundings } from "../rounding.js";
import { margin, within } from "../tolerance.js";
import { commonMistake } from "./mistakes.js";
import { Candidate } from "./work.js";

const { CROWDED, MAX_POWER_OF_TEN, SHORT_KEY_MARGIN, THREE_FIGURES, WHOLE_SIZES_BELOW } = CONSTANTS;

/** Each check gives the candidate that explains the number, with its mistake, or nothing. */
export class Diagnosis {
  constructor(matcher) {
    Object.assign(this, { matcher, question: matcher.question });
    const [own] = matcher.work.results(matcher.symbol);
    // What would have been right: the key, and what the student's own answers lead to.
    this.rights = own.isKey(matcher.key) ? [matcher.key] : [matcher.key, own];
  }

  explain(quantity) {
    const [{ work, symbol }, number] = [this.matcher, quantity.value];
    if (number === null) return this.checkDimension(quantity.number);
    if (!number) return work.slips(symbol).find((slip) => !slip.value);
    return (
      this.checkUnit(quantity) ??
      this.checkSafeSide(number) ??
      this.checkDecimals(number) ??
      this.checkTypicalMistakes(number) ??
      this.checkOtherUnits(quantity) ??
      this.checkSign(number) ??
      this.checkTwoPi(number) ??
      this.checkPowerOfTen(number) ??
      this.checkRounding(number)
    );
  }

  /** The slip of habit behind a wrong number, whatever name its mistake goes by. */
  habit({ value }, slip) {
    if (slip.habit || !value) return slip.habit;
    return (this.checkSign(value) ?? this.checkTwoPi(value))?.mistake.id ?? "";
  }

  /** For a least size of 31,04, "31,0" is three figures, but "31" is a shaft that fails. */
  isCutShort(text, number) {
    if (number >= WHOLE_SIZES_BELOW || !isWhole(number) || pattern("decimals").test(text)) {
      return false;
    }
    return !this.findRight((value) => !isUnsafe(number, value, this.question.bound));
  }

  /** It earns a share only if the number itself is right. */
  checkDimension(number) {
    const right = this.matcher.accept(number);
    const mistake = commonMistake("wrong-dimension", { earns: Boolean(right) });
    return (right ?? this.matcher.key).spoiltBy(mistake);
  }

  checkUnit(quantity) {
    if (quantity.number === quantity.value) return null;
    return this.matcher.accept(quantity.number)?.spoiltBy(commonMistake("wrong-unit"));
  }

  checkSafeSide(number) {
    const { bound } = this.question;
    if (bound === "none") return null;
    const other = bound === "min" ? "max" : "min";
    const found = this.findRight((value) => safeRoundings(value, other).includes(number));
    return found?.spoiltBy(commonMistake(`unsafe-${bound}`, { earns: false }));
  }

  /** Before the typical mistakes, one of which may also give 80 for 80,030. */
  checkDecimals(number) {
    const { tolerance, marking } = this.question;
    if (tolerance.kind !== "decimals" || marking === 1) return null;
    const scales = Array.from({ length: tolerance.amount }, (_, count) => pow(10, count));
    const isRounded = (value, scale) =>
      isWhole(number * scale) && within(number, value, Math.min(0.5 / scale, Math.abs(value) / 8));
    const found = this.findRight((value) => scales.some((scale) => isRounded(value, scale)));
    const text = message("feedback", "too-few-decimals");
    return found?.spoiltBy(commonMistake("over-rounded", { earns: false, text }));
  }

  /** Those of the laws come before those of units, then the closest. */
  checkTypicalMistakes(number) {
    const { matcher } = this;
    const rank = (slip) => {
      const distance = Math.abs(slip.value / matcher.factor / number - 1);
      return [Boolean(slip.mistake?.of_units), Math.floor(distance * 1e6)];
    };
    const found = matcher.work.slips(matcher.symbol).filter((slip) => matcher.fits(number, slip));
    if (this.question.marking === 1) return least(found, rank);
    const telling = found.filter((slip) => this.isTelling(slip, number));
    const best = least(telling, rank);
    if (!best) return null;
    // Slips in different steps may give the same number. The student may go on from any.
    const alike = telling.filter((slip) => within(slip.value, best.value, 0));
    const trail = [best, ...alike].flatMap((slip) => slip.trail);
    return new Candidate(best.value, best.sources, best.mistake, trail);
  }

  /** Whether a slip that fits is a better account of the number than chance or a sign is. */
  isTelling(slip, number) {
    const value = slip.value / this.matcher.factor;
    const gap = Math.abs(number - value);
    const isSharp = gap <= SHORT_KEY_MARGIN * Math.abs(value) || isRounding(number, value);
    return !this.findRight(
      (right) =>
        within(value, right, 0) ||
        (!within(value, -right, 0) && Math.abs(number + right) < gap) ||
        (slip.mistake.of_units && !isSharp && Math.abs(value - right) < CROWDED * Math.abs(right)),
    );
  }

  checkOtherUnits(quantity) {
    if (this.question.is_share && quantity.number !== quantity.value) return null;
    for (const [factor, mistake] of this.question.other_units) {
      const right = this.nearRight(quantity.number * factor);
      if (right) return right.spoiltBy(mistake);
    }
    return null;
  }

  checkSign(number) {
    return this.nearRight(-number)?.spoiltBy(commonMistake("sign"));
  }

  checkTwoPi(number) {
    if (this.question.marking === 1 || !this.matcher.work.scheme.hasTurns) return null;
    const right = this.nearRight(number / (2 * Math.PI)) ?? this.nearRight(number * 2 * Math.PI);
    return right?.spoiltBy(commonMistake("two-pi"));
  }

  checkPowerOfTen(number) {
    const found = this.findRight((value) => {
      const ratio = value ? number / value : 0;
      const power = ratio > 0 && ratio < Infinity ? Math.floor(Math.log10(ratio) + 0.5) : 0;
      const isLikely = power !== 0 && Math.abs(power) <= MAX_POWER_OF_TEN;
      return isLikely && this.isNear(number / pow(10, power), value);
    });
    return found?.spoiltBy(commonMistake("power-of-ten"));
  }

  checkRounding(number) {
    const hasFigures = (count) => Number(number.toPrecision(count)) === number;
    if (this.question.tolerance.kind === "exact" || !hasFigures(2)) return null;
    const figures = { kind: "figures", amount: hasFigures(1) ? 1 : 2 };
    const found = this.findRight((value) =>
      within(number, value, Math.min(margin(figures, value), Math.abs(value) / 8)),
    );
    return found?.spoiltBy(commonMistake("over-rounded", { earns: false }));
  }

  findRight(holds) {
    return this.rights.find((right) => holds(right.value / this.matcher.factor));
  }

  nearRight(number) {
    return this.findRight((value) => this.isNear(number, value));
  }

  /** Never wider than a tenth: under an absolute tolerance, all small numbers are alike. */
  isNear(number, value) {
    const width = Math.max(this.matcher.margin(value, true), THREE_FIGURES * Math.abs(value));
    return Math.abs(number - value) <= Math.abs(value) / 10 && within(number, value, width);
  }
}
