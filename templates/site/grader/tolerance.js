// How far from the key an answer may be.

import { CONSTANTS } from "../data.js";
import { pow } from "./builtins.js";

const { FLOAT_NOISE, LONG_KEY_MARGIN, MARGIN_AT_ZERO, SHORT_KEY_FIGURES, SHORT_KEY_MARGIN } =
  CONSTANTS;

/** The half-width of the accepted range, in the key's unit. */
export function margin({ kind, amount }, key) {
  if (kind === "exact") return 0;
  if (kind === "absolute") return amount;
  if (kind === "decimals") return 0.5 * pow(10, -amount);
  if (key === 0) return MARGIN_AT_ZERO;
  if (kind === "rounding") {
    return (isShort(key, SHORT_KEY_FIGURES) ? SHORT_KEY_MARGIN : LONG_KEY_MARGIN) * Math.abs(key);
  }
  if (kind === "figures") {
    const leading = Math.floor(Math.log10(Math.abs(key)) + FLOAT_NOISE);
    return 0.5 * pow(10, leading + 1 - amount);
  }
  return amount * Math.abs(key);
}

export function within(answer, key, width) {
  return Math.abs(answer - key) <= width + FLOAT_NOISE * Math.max(Math.abs(key), width);
}

export function isAmong(answer, ranges) {
  const noise = FLOAT_NOISE * Math.abs(answer);
  return ranges.some(([low, high]) => low - noise <= answer && answer <= high + noise);
}

/** Whether so many significant figures write all of the value. */
export function isShort(value, figures) {
  return Math.abs(Number(value.toPrecision(figures)) - value) <= FLOAT_NOISE * Math.abs(value);
}
