// An expression that a student typed, and the values that it gives. A symbol may stand for its
// number in its printed unit or in the base unit; symbols that share a unit go together.

import { CONSTANTS, table } from "../../data.js";
import { isClose, pow, product, unique } from "../builtins.js";
import { evaluator } from "../formulas/evaluation.js";
import { call, number, symbolsIn, walk } from "../formulas/tree.js";
import { valueOf } from "../reading/arithmetic.js";
import { isShort } from "../tolerance.js";
import { unitNamed } from "../units.js";

const {
  MAX_MAGNITUDE,
  MAX_UNIT_CHOICES,
  MOST_FROM_ROUNDING,
  PLAIN_COEFFICIENTS,
  SAME_EXPRESSION,
  SECTION_DIVISORS,
} = CONSTANTS;

export class Expression {
  /** `units` are those of all symbols, and `unit` is that of the result. */
  constructor(tree, units, unit) {
    Object.assign(this, { tree, units, unit, symbols: symbolsIn(tree), compute: evaluator(tree) });
    this.numbers = unique([...walk(tree)].flatMap((part) => part.value ?? []));
    // A number such as 3,14 or 9550 is taken to be rounded, and 2,5 or 60 to be exact.
    const rounded = this.numbers.filter((value) => value < MAX_MAGNITUDE && !isShort(value, 2));
    this.nudged = rounded.map((value) => evaluator(nudged(tree, value)));
  }

  /** For each unit, what turns the student's number into base units. Base units come first. */
  unitChoices() {
    const names = unique([this.unit, ...this.symbols.map((symbol) => this.units[symbol])]);
    const choices = [];
    for (const chosen of product(names.map((name) => unique([1, unitNamed(name).factor])))) {
      if (choices.length === MAX_UNIT_CHOICES) break;
      choices.push(new Map(names.map((name, position) => [name, chosen[position]])));
    }
    return choices;
  }

  /** From base units to base units; NaN if there is none. */
  value(values, choice, compute = this.compute) {
    const numbers = table();
    for (const symbol of this.symbols) {
      const unit = this.units[symbol];
      const value = symbol.startsWith("[") ? unitNamed(unit).factor : values[symbol];
      numbers[symbol] = value / choice.get(unit);
    }
    return valueOf(compute, numbers) * choice.get(this.unit);
  }

  /** How far its rounded numbers may have moved its value. */
  margin(values, choice, value) {
    const moves = this.nudged.map((one) => Math.abs(this.value(values, choice, one) - value));
    const moved = moves.reduce((sum, move) => sum + move, 0);
    return (
      Math.min(moved, MOST_FROM_ROUNDING * Math.abs(value)) + SAME_EXPRESSION * Math.abs(value)
    );
  }

  /** Whether it is sound in dimension and holds no conversion: then base units are meant. */
  needsNoUnits(values) {
    if (this.symbols.some((symbol) => unitNamed(this.units[symbol]).powers[4])) return false;
    const [low, high] = PLAIN_COEFFICIENTS;
    const isPlain = (value) => (low < value && value < high) || SECTION_DIVISORS.includes(value);
    if (this.nudged.length || !this.numbers.every(isPlain)) return false;
    const [base] = this.unitChoices();
    const rescaled = new Map([...base.keys()].map((name) => [name, scale(name)]));
    return isClose(this.value(values, base), this.value(values, rescaled), 1e-6);
  }
}

/** The unit's size in a made-up system, in which only sound laws still hold. */
function scale(unit) {
  const [newton, metre, second] = unitNamed(unit).powers;
  return 2 ** newton * 3 ** metre * 5 ** second;
}

/** The tree with one unit added to the last figure of this number. */
function nudged(node, value) {
  if (node.operator) return call(node.operator, ...node.operands.map((one) => nudged(one, value)));
  if (node.value !== value) return node;
  const figures = [3, 4, 5, 6, 7, 8].find((count) => isShort(value, count)) ?? 9;
  return number(value + pow(10, Math.floor(Math.log10(value)) + 1 - figures));
}
