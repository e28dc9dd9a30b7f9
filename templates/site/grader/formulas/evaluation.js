// Turns a tree into a function of its symbols, once.

import { unitNamed } from "../units.js";
import { FUNCTIONS, OPERATORS, Undefined } from "./functions.js";
import { PI, walk } from "./tree.js";

/** The function throws Undefined where the tree has no value. */
export function evaluator(node) {
  if (node.name === PI.name) return () => Math.PI;
  if (node.name) return (values) => values[node.name];
  if (!node.operator) return () => node.value * unitNamed(node.unit).factor;
  const operands = node.operands.map(evaluator);
  if (node.operator === "if") {
    const [condition, then, otherwise] = operands;
    return (values) => (condition(values) !== 0 ? then(values) : otherwise(values));
  }
  if (node.operator === "best_row") return bestRow(node, ...operands);
  const compute = OPERATORS[node.operator] ?? FUNCTIONS[node.operator];
  return (values) => compute(...operands.map((operand) => operand(values)));
}

/** The number, from 1, of the row of least rank among those where the condition holds. */
function bestRow(node, rank, holds) {
  const columns = [...walk(node)].map((part) => part.name).filter((name) => name?.includes("."));
  return (values) => {
    let [best, least] = [0, Infinity];
    for (const index of values[columns[0]].keys()) {
      const row = Object.create(values);
      for (const column of columns) row[column] = values[column][index];
      if (holds(row) !== 0 && rank(row) < least) [best, least] = [index + 1, rank(row)];
    }
    if (!best) throw new Undefined();
    return best;
  };
}
