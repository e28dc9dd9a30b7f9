// Tells whether a student's number stands for a value: the key, or one of their own.

import { CONSTANTS } from "../../data.js";
import { least } from "../builtins.js";
import { isRounding, isUnsafe, isWhole, safeRoundings } from "../rounding.js";
import { isAmong, margin, within } from "../tolerance.js";
import { Candidate } from "./work.js";

const { LONG_KEY_MARGIN, THREE_FIGURES, WHOLE_SIZES_BELOW } = CONSTANTS;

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
    const { bound, has_default_tolerance: isDefault } = this.question;
    let width = this.margin(value, isOffKey);
    if (isRounding(number, value) || safeRoundings(value, bound).includes(number)) return true;
    if (isUnsafe(number, value, bound)) {
      if (isWhole(number) && number < WHOLE_SIZES_BELOW) return false;
      if (isDefault && !isOffKey) width = Math.min(width, LONG_KEY_MARGIN * Math.abs(value));
    }
    return within(number, value, width);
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
