// Tells what a student's number stands for: the key, a value of their own, or a mistake.

import { CONSTANTS, message } from "../../data.js";
import { least, pow } from "../builtins.js";
import { pattern } from "../reading/notation.js";
import {
  allowedRoundings,
  isAmong,
  isRounding,
  isShort,
  isUnsafe,
  isWhole,
  margin,
  safeRoundings,
  within,
} from "../tolerance.js";
import { commonMistake } from "./judges.js";
import { Candidate } from "./work.js";

const {
  CROWDED,
  LONG_KEY_MARGIN,
  MAX_POWER_OF_TEN,
  SHORT_KEY_MARGIN,
  THREE_FIGURES,
  WHOLE_SIZES_BELOW,
  WORKING_FIGURES,
} = CONSTANTS;

/** Matches numbers, in the question's unit, with one step of one student's work. */
export class Matcher {
  constructor(question, symbol, variant, work) {
    Object.assign(this, { question, symbol, variant, work });
    this.factor = work.scheme.factors[symbol];
    this.key = new Candidate(work.keys[symbol]);
  }

  /** Correct if the candidate has no sources, and otherwise carried. */
  accept(number) {
    return this.asKey(number) ?? least(this.fittingResults(number), (one) => [one.hasSources]);
  }

  asKey(number) {
    const { question, variant } = this;
    const [key, ranges] = [this.key.value / this.factor, variant.ranges[question.symbol]];
    if (ranges) return isAmong(number, ranges) ? this.key : null;
    if (question.bound !== "none") return this.fitsSize(number, key, false) ? this.key : null;
    const width = Math.max(margin(question.tolerance, key), variant.margins[question.symbol] ?? 0);
    return within(number, key, width) ? this.key : null;
  }

  fittingResults(number) {
    const results = this.work.results(this.symbol);
    return results.filter((result) => !result.isKey(this.key) && this.fits(number, result));
  }

  fits(number, candidate) {
    const [{ tolerance, bound }, value] = [this.question, candidate.value / this.factor];
    if (!number) return !value;
    const isOffKey = candidate.hasSources || Boolean(candidate.mistake);
    if (isOffKey && tolerance.kind === "exact") return this.fitsExact(number, value);
    if (bound !== "none" && !candidate.mistake) return this.fitsSize(number, value, isOffKey);
    if (tolerance.kind === "rounding" && isRounding(number, value)) return true;
    return within(number, value, this.margin(value, isOffKey));
  }

  /** A wrong value may give 20.4 teeth, which the student leaves or rounds either way. */
  fitsExact(number, value) {
    if (isWhole(value) || this.work.scheme.methods[this.symbol].isFromTable) {
      return within(number, value, 0);
    }
    const isCount = isWhole(this.key.value / this.factor) && isWhole(number);
    return Math.abs(number - value) < (isCount ? 1 : THREE_FIGURES * Math.abs(value));
  }

  /** A least size may be rounded up, but down only as far as three figures take it. */
  fitsSize(number, value, isOffKey) {
    const { bound, marking, has_default_tolerance: isDefault } = this.question;
    let width = this.margin(value, isOffKey);
    const isSafe = allowedRoundings(value, bound, marking).includes(number);
    if (isRounding(number, value) || (isSafe && this.keepsSizes(number, value))) return true;
    if (isUnsafe(number, value, bound)) {
      if (isWhole(number) && number < WHOLE_SIZES_BELOW) return false;
      if (isDefault && !isOffKey) width = Math.min(width, this.unsafeMargin(number, value));
    }
    return within(number, value, width);
  }

  keepsSizes(number, value) {
    const { work, symbol, factor } = this;
    return work.scheme.keepsSizes(symbol, work.keys, number * factor, value * factor);
  }

  /** How far three figures may take a size to its unsafe side. */
  unsafeMargin(number, value) {
    const isRounded = this.question.marking > 2 && isShort(number, WORKING_FIGURES);
    const foreseen = (this.variant.ranges[this.symbol] ?? [[value, value]]).slice(0, 1);
    if (!isRounded || isAmong(value, foreseen)) return LONG_KEY_MARGIN * Math.abs(value);
    // The student went on from a safe rounding: allow for a rounded ω, then for this rounding.
    const lastFigure = margin({ kind: "figures", amount: WORKING_FIGURES }, value);
    return THREE_FIGURES * Math.abs(value) + lastFigure;
  }

  /** A tolerance that was widened for the key is widened in proportion for other values. */
  margin(value, isOffKey) {
    let width = margin(this.question.tolerance, value);
    const widened = this.variant.margins[this.question.symbol];
    if (widened && this.key.value) {
      width = Math.max(width, widened * Math.abs((value * this.factor) / this.key.value));
    }
    return isOffKey ? Math.max(width, this.slack() * Math.abs(value)) : width;
  }

  /** The least margin, as a share, around a carried or a mistaken value. */
  slack() {
    const { marking, symbol, tolerance } = this.question;
    if (marking > 1 && ["decimals", "figures"].includes(tolerance.kind)) return 0;
    if (tolerance.kind !== "rounding" || !this.key.value) return THREE_FIGURES;
    const [low, high] = this.variant.ranges[symbol]?.[0] ?? [0, 0];
    return Math.max(LONG_KEY_MARGIN, (((high - low) / 2) * this.factor) / Math.abs(this.key.value));
  }
}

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
      this.checkTooSafe(number) ??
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

  /** A rounding to the safe side that keeps one figure, or changes the next size. */
  checkTooSafe(number) {
    const { bound, marking } = this.question;
    if (bound === "none" || marking < 3) return null;
    const isSafe = (value, rules) => allowedRoundings(value, bound, rules).includes(number);
    const found = this.findRight((value) => isSafe(value, 2) || isSafe(value, 3));
    const text = message("feedback", "too-safe");
    return found?.spoiltBy(commonMistake("over-rounded", { earns: false, text }));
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
