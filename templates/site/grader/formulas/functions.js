// The allow-list of operators and functions. Angles are in radians.

import { CONSTANTS, table } from "../../data.js";
import { least, pow } from "../builtins.js";

const { FACTORIALS, HALVINGS, MARKS, NOISE } = CONSTANTS;

/** Where Python raises; an infinity or a NaN could vanish in the rest of the formula. */
export class Undefined extends Error {}

function checked(compute) {
  return (...operands) => {
    const result = compute(...operands);
    if (Number.isNaN(result) && !operands.some(Number.isNaN)) throw new Undefined();
    if (!Number.isFinite(result) && operands.every(Number.isFinite)) throw new Undefined();
    return result;
  };
}

function divide(left, right) {
  if (right === 0) throw new Undefined();
  return left / right;
}

function difference(left, right) {
  const noise = NOISE * Math.abs(left);
  return Math.abs(left - right) <= noise && noise < Infinity ? 0 : left - right;
}

function floor(value) {
  if (!Number.isFinite(value)) throw new Undefined();
  return Math.floor(value + NOISE * Math.abs(value));
}

function roundHalfEven(value) {
  if (!Number.isFinite(value)) throw new Undefined();
  return Math.abs(value % 1) === 0.5 ? 2 * Math.round(value / 2) : Math.round(value);
}

function gcd(left, right) {
  return right ? gcd(right, left % right) : Math.abs(left);
}

function lookup(results, bounds, value) {
  const row = bounds.findIndex((bound) => difference(bound, value) >= 0);
  if (row < 0) throw new Undefined();
  return results[row];
}

function next(sizes, value) {
  const ordered = [...sizes].sort((a, b) => a - b);
  return lookup(ordered, ordered, value);
}

function interpolate(results, points, value) {
  const row = points.findIndex((point) => value <= point);
  if (row <= 0) return results.at(row);
  const share = (value - points[row - 1]) / (points[row] - points[row - 1]);
  return results[row - 1] + share * (results[row] - results[row - 1]);
}

function determinant(...cells) {
  const size = Math.sqrt(cells.length);
  if (size === 1) return cells[0];
  let total = 0;
  for (const [column, cell] of cells.slice(0, size).entries()) {
    const minor = cells.slice(size).filter((_, at) => at % size !== column);
    if (cell) total = difference(total, -((-1) ** column) * cell * determinant(...minor));
  }
  return total;
}

/** Makes cos(90°) a true zero, which gets an absolute tolerance. */
function withTrueZeros(compute) {
  return (angle) => {
    const value = compute(angle);
    return Math.abs(value) < 1e-14 * Math.min(Math.abs(angle), 100) ? 0 : value;
  };
}

/** The first u from 0 to 1 where a sum of terms c·(u − a)^n/n! is furthest from 0. */
function peakAt(...numbers) {
  const terms = [];
  for (let first = 0; first < numbers.length; first += 3) {
    terms.push([numbers[first], numbers[first + 1], roundHalfEven(numbers[first + 2])]);
  }
  if (!terms.every(([, , n]) => n >= 0 && n < FACTORIALS.length)) throw new Undefined();
  const at = (u, order) =>
    terms
      .filter(([, a, n]) => u >= a && n >= order)
      .reduce((sum, [c, a, n]) => sum + (c * (u - a) ** (n - order)) / FACTORIALS[n - order], 0);
  const starts = terms.map(([, a]) => a).filter((a) => a > 0 && a < 1);
  const bounds = [...new Set([0, 1, ...starts])].sort((a, b) => a - b);
  const between = (a, b) => Array.from({ length: MARKS }, (_, n) => a + ((b - a) * n) / MARKS);
  const marks = bounds.slice(1).flatMap((end, index) => between(bounds[index], end));
  const places = [0];
  for (const [index, mark] of marks.entries()) {
    let [low, high] = [mark, marks[index + 1] ?? 1];
    const rises = (u) => at(u, 1) > 0;
    if (rises(low) === rises(high)) continue;
    for (let count = 0; count < HALVINGS; count++) {
      const middle = (low + high) / 2;
      [low, high] = rises(middle) === rises(mark) ? [middle, high] : [low, middle];
    }
    places.push(high);
  }
  places.push(1);
  const sizes = places.map((u) => Math.abs(at(u, 0)));
  return places[sizes.findIndex((size) => size >= Math.max(...sizes) * (1 - 1e-9))] ?? NaN;
}

export const OPERATORS = table({
  "+": (left, right) => difference(left, -right),
  "-": difference,
  "*": (left, right) => left * right,
  "/": divide,
  "^": checked(pow),
  neg: (value) => -value,
  "=": (left, right) => Number(difference(left, right) === 0),
  "!=": (left, right) => Number(difference(left, right) !== 0),
  "<": (left, right) => Number(difference(left, right) < 0),
  "<=": (left, right) => Number(difference(left, right) <= 0),
  ">": (left, right) => Number(difference(left, right) > 0),
  ">=": (left, right) => Number(difference(left, right) >= 0),
  and: (left, right) => Number(left !== 0 && right !== 0),
  or: (left, right) => Number(left !== 0 || right !== 0),
});

export const FUNCTIONS = table({
  sqrt: checked(Math.sqrt),
  cbrt: Math.cbrt,
  abs: Math.abs,
  exp: checked(Math.exp),
  ln: checked(Math.log),
  log10: checked(Math.log10),
  log: checked(Math.log10),
  sin: checked(withTrueZeros(Math.sin)),
  cos: checked(withTrueZeros(Math.cos)),
  tan: checked(Math.tan),
  asin: checked(Math.asin),
  acos: checked(Math.acos),
  atan: Math.atan,
  floor,
  ceil: (value) => -floor(-value),
  round: (value) => floor(value + 0.5),
  min: (left, right) => (right < left ? right : left),
  max: (left, right) => (right > left ? right : left),
  gcd: (left, right) => gcd(roundHalfEven(left), roundHalfEven(right)),
  if: (condition, then, otherwise) => (condition !== 0 ? then : otherwise),
  next,
  nearest: (sizes, value) => least(sizes, (size) => [Math.abs(size - value)]),
  lookup,
  interpolate,
  det: determinant,
  peak_at: checked(peakAt),
  cell: checked((cells, row) => cells[roundHalfEven(row) - 1] ?? NaN),
});
