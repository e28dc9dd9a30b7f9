// Turns a tree into a function of its symbols, once.

import { unitNamed } from "../units.js";
import { FUNCTIONS, OPERATORS, Undefined } from "./functions.js";
import { PI, walk } from "./tree.js";

const SOUGHT = "[sought]";
const MARKS_A_DECADE = 10;
const MARKS = 240;
const HALVINGS = 55;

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
  if (node.operator === "zero_of") return zeroOf(node, ...operands);
  if (node.operator === "sought") return (values) => values[SOUGHT] ?? NaN;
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

/** Where `gap` is 0 for the `number`th time of `count`, from 0 to the bound of its `sought`. */
function zeroOf(node, gap, number, count) {
  const sought = [...walk(node)].find((part) => part.operator === "sought");
  return (values) => {
    const bound = sought ? evaluator(sought.operands[0])(values) : 0;
    const [known, found] = [Object.create(values), []];
    const at = (x) => {
      known[SOUGHT] = x;
      try {
        const y = gap(known);
        return { x, y: Math.abs(y) < 1e100 ? y : NaN };
      } catch (error) {
        if (error instanceof Undefined) return { x, y: NaN };
        throw error;
      }
    };
    const marks = Array.from({ length: MARKS + 1 }, (_, n) =>
      at(bound * 10 ** ((n - MARKS) / MARKS_A_DECADE)),
    );
    for (let n = 0; n < MARKS; n++) {
      let [low, high] = [marks[n], marks[n + 1]];
      const size = Math.abs(low.y - high.y);
      if (low.y > 0 === high.y > 0 || Number.isNaN(size)) continue;
      for (let halving = 0; halving < HALVINGS; halving++) {
        const middle = at((low.x + high.x) / 2);
        [low, high] = middle.y > 0 === low.y > 0 ? [middle, high] : [low, middle];
      }
      if (Math.abs(low.y - high.y) < size / 2) found.push(low.x); // or else it is a pole
    }
    const root = found[Math.trunc(number(values)) - 1];
    if (root === undefined || found.length !== count(values)) throw new Undefined();
    return root;
  };
}
