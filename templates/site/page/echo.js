// Says how an answer is read, as the student types it.

import { CONSTANTS, DATA } from "../data.js";
import { suppress, unique } from "../grader/builtins.js";
import { formatNumber } from "../grader/numbers.js";
import { UnreadableAnswer } from "../grader/reading/errors.js";
import { DEGREE } from "../grader/reading/typed_formulas.js";
import { unitNamed } from "../grader/units.js";
import { say } from "./elements.js";

const { ECHO_FIGURES, MAX_ECHOES, MINUS } = CONSTANTS;
const PRECEDENCE = DATA.grader.precedence;
const SIGNS = { "+": " + ", "-": ` ${MINUS} `, "*": " × ", "/": " / ", "^": "^" };

export function echo(text, question, marker) {
  const readingsOf = { number: numberTexts, expression: formulaTexts }[question.answered_by];
  if (!text.trim() || !readingsOf) return "";
  const readings = readingsOf(text, question, marker);
  const [first, second] = unique(readings).slice(0, MAX_ECHOES);
  if (!first) return say("read_nothing");
  return say("read_as", { reading: second ? say("read_either", { first, second }) : first });
}

function numberTexts(text, { label, unit }, marker) {
  return marker.judges[label].read(text).map((one) => quantityText(one, unit));
}

function quantityText(quantity, unitName) {
  const unit = unitNamed(unitName)[DATA.lang];
  const number = formatNumber(quantity.value ?? quantity.number, DATA.lang, ECHO_FIGURES);
  if (quantity.value === null) return say("read_other_kind", { number });
  if (DATA.rules.require_units && unit && !quantity.hasUnit) {
    return say("read_without_unit", { number });
  }
  return ["", "°"].includes(unit) ? number + unit : `${number}\u00a0${unit}`;
}

function formulaTexts(text, question, marker) {
  const { printed } = marker.exercise;
  const readings = suppress(UnreadableAnswer, () => marker.judges[question.label].read(text)) ?? [];
  return readings.map(
    ({ tree }) => `${printed[question.target]} = ${toText(spelt(asTyped(tree), printed))}`,
  );
}

/** Without the factors of one, and of one degree, that the reader adds. */
function asTyped(node) {
  if (!node.operator) return node;
  if (["*", "/"].includes(node.operator) && [1, DEGREE.value].includes(node.operands[1].value)) {
    return asTyped(node.operands[0]);
  }
  return { ...node, operands: node.operands.map(asTyped) };
}

/** With each symbol, and each unit that follows a number, as the sheet prints it. */
function spelt(node, printed) {
  if (node.operator) return { ...node, operands: node.operands.map((one) => spelt(one, printed)) };
  if (!node.name) return node;
  const unit = node.name.startsWith("[") && unitNamed(node.name.slice(1, -1).replaceAll(" ", "."));
  return { name: unit ? unit[DATA.lang] : (printed[node.name] ?? "π") };
}

function toText(node) {
  if (node.name) return node.name;
  if (!node.operator) return formatNumber(node.value, DATA.lang, ECHO_FIGURES);
  const [level, [left, right]] = [PRECEDENCE[node.operator], node.operands];
  if (!level) return `${node.operator === "sqrt" ? "√" : node.operator}(${toText(left)})`;
  if (node.operator === "neg") return MINUS + enclosed(left, level + 1);
  // Brackets show that 60/2*pi was read as (60 / 2) × π.
  const isTight = node.operator === "^" || (node.operator === "*" && left.operator === "/");
  return (
    enclosed(left, level + Number(isTight)) + SIGNS[node.operator] + enclosed(right, level + 1)
  );
}

function enclosed(node, least) {
  return PRECEDENCE[node.operator] < least ? `(${toText(node)})` : toText(node);
}
