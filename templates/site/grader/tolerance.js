// How far from the key an answer may be, and the roundings that a teacher allows.

import { CONSTANTS } from "../data.js";
import { pow } from "./builtins.js";

const {
  FLOAT_NOISE,
  LONG_KEY_MARGIN,
  MARGIN_AT_ZERO,
  SAFE_FIGURES,
  SHORT_KEY_FIGURES,
  SHORT_KEY_MARGIN,
  SIZE_STEPS,
  WORKING_FIGURES,
} = CONSTANTS;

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

export function isWhole(value) {
  return within(value, Math.floor(value + 0.5), 0);
}

/** Whether `number` is `value` to three figures. A half may go either way. */
export function isRounding(number, value) {
  const width = margin({ kind: "figures", amount: WORKING_FIGURES }, value);
  return within(number, value, width) && isShort(number, WORKING_FIGURES);
}

/** A least size rounded up, or a greatest one down, by no step larger than itself. */
export function safeRoundings(value, bound) {
  const side = bound === "min" ? 1 : -1;
  return SIZE_STEPS.filter((step) => step <= value).map((step) => {
    const steps = Math.ceil((side * value) / step - (FLOAT_NOISE * value) / step);
    return Number((side * steps * step).toFixed(2));
  });
}

/** The safe roundings that an edition of the rules accepts. */
export function allowedRoundings(value, bound, marking) {
  if (marking < 3 || value <= 0) return safeRoundings(value, bound);
  const place = Math.floor(Math.log10(value) + FLOAT_NOISE) + 1 - SAFE_FIGURES;
  return safeRoundings(value / pow(10, place), bound).map((one) => Number(`${one}e${place}`));
}

export function isUnsafe(number, value, bound) {
  return !within(number, value, 0) && number < value === (bound === "min");
}
