// The roundings that a teacher allows: to three figures, and of a size to its safe side.

import { CONSTANTS } from "../data.js";
import { isShort, margin, within } from "./tolerance.js";

const { FLOAT_NOISE, SIZE_STEPS, WORKING_FIGURES } = CONSTANTS;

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

export function isUnsafe(number, value, bound) {
  return !within(number, value, 0) && number < value === (bound === "min");
}
