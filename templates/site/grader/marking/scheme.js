// An exercise's steps, made ready once for marking. Its formulas come as trees.

import { DATA, table } from "../../data.js";
import { evaluator } from "../formulas/evaluation.js";
import { symbolsIn } from "../formulas/tree.js";
import { valueOf } from "../reading/arithmetic.js";
import { within } from "../tolerance.js";
import { unitNamed } from "../units.js";

export class Scheme {
  constructor(exercise) {
    Object.assign(DATA.grader.units, exercise.unit_table); // it may use any product of units
    this.steps = exercise.steps;
    this.units = exercise.units;
    this.hasTurns = exercise.has_turns;
    this.isFirstEdition = exercise.is_first_edition;
    this.columns = exercise.columns;
    this.sequels = table(exercise.sequels);
    this.factors = table();
    for (const symbol in this.units) this.factors[symbol] = unitNamed(this.units[symbol]).factor;
    this.methods = table();
    for (const step of this.steps) this.methods[step.symbol] = this.method(step);
  }

  /** `inputs` are the steps that it names. */
  formula(tree) {
    const isStep = (symbol) => this.steps.some((step) => step.symbol === symbol);
    return { compute: evaluator(tree), inputs: symbolsIn(tree).filter(isStep) };
  }

  /** The right and the wrong ways to work out a step. */
  method(step) {
    return {
      right: [step.formula, ...step.routes].map((tree) => this.formula(tree)),
      wrong: step.mistakes.map((mistake) => [mistake, this.formula(mistake.formula)]),
      isFromTable: step.is_from_table,
      isAlgebra: step.is_algebra,
    };
  }

  /** A variant's givens and keys, with the tables' columns. */
  inBaseUnits(values) {
    const known = table(this.columns);
    for (const symbol in this.factors) known[symbol] = values[symbol] * this.factors[symbol];
    return known;
  }

  /** Whether two values of a step, in base units, lead to the same standard sizes. */
  keepsSizes(symbol, keys, value, other) {
    const sequel = this.sequels[symbol];
    if (!sequel || value === other) return true;
    const [ours, theirs] = [value, other].map((start) => {
      const values = table(keys);
      values[symbol] = start;
      for (const step of sequel.steps) {
        values[step] = valueOf(this.methods[step].right[0].compute, values);
        if (Number.isNaN(values[step])) return [];
      }
      return sequel.sizes.map((size) => values[size]);
    });
    return ours.length === theirs.length && ours.every((size, at) => within(size, theirs[at], 0));
  }

  /** The sample with its steps worked out again, some by another formula. NaN where none is. */
  workedOut(sample, changed = table()) {
    const values = table(sample);
    for (const [symbol, { right, isAlgebra }] of Object.entries(this.methods)) {
      if (isAlgebra) values[symbol] = valueOf((changed[symbol] ?? right[0]).compute, values);
    }
    return values;
  }
}
