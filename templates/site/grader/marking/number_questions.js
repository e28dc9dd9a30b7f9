// Reads the numbers of a copy, judges each, and notes what it hands on to later steps.

import { CONSTANTS, message } from "../../data.js";
import { suppress, unique } from "../builtins.js";
import { readReference } from "../reading/choices.js";
import { DoubtfulAnswer, UnreadableAnswer } from "../reading/errors.js";
import { clean } from "../reading/notation.js";
import { quantity, readQuantity } from "../reading/quantities.js";
import { unitNamed } from "../units.js";
import { Diagnosis, Matcher } from "./matching.js";
import { commonMistake, Judge } from "./judges.js";
import { Answer, Candidate } from "./work.js";

const { FILLER_KEYS, LEAST_PERCENTAGE, ROW_NAME_WORDS } = CONSTANTS;

export class NumberJudge extends Judge {
  /** Each thing that the text may mean, the likeliest first. Empty if blank or unreadable. */
  read(text) {
    const { question, lang } = this;
    const unit = unitNamed(question.unit);
    const read = (numerals) => suppress(UnreadableAnswer, () => readQuantity(text, unit, numerals));
    const first = read(lang);
    if (!first) return this.readRowName(text);
    const second = lang === "en" && text.includes(",") && read("fr");
    if (
      question.is_share &&
      !first.hasUnit &&
      first.number >= LEAST_PERCENTAGE &&
      first.number <= 100
    ) {
      return [quantity(first.number, first.number / 100, false)]; // as if a % followed
    }
    return unique([first, second].filter(Boolean));
  }

  /** A value that is picked in a table may be given by its row's name. */
  readRowName(text) {
    const rows = this.question.row_names;
    if (!rows.length || text.trim().split(/\s+/).length > ROW_NAME_WORDS) return [];
    const names = rows.map(([name]) => name);
    const row = suppress(UnreadableAnswer, () => rows[readReference(clean(text), names)]);
    return row ? [quantity(row[1], row[1], true)] : [];
  }

  isBlank(text, copy) {
    return !copy.numbers.get(this.question.symbol).length && super.isBlank(text);
  }

  judge(text, { variant, work, numbers, fillers }) {
    const { question, rules } = this;
    const readings = numbers.get(question.symbol);
    if (!readings.length) throw new UnreadableAnswer(text);
    const matcher = new Matcher(question, question.symbol, variant, work);
    const [diagnosis, isFiller] = [new Diagnosis(matcher), fillers.has(readings[0].number)];
    const check = (value) => (isFiller ? matcher.asKey(value) : matcher.accept(value));
    for (const reading of readings) {
      const right = reading.value !== null && check(reading.value);
      if (right) {
        const isSize = question.bound !== "none" && !right.hasSources;
        if (isSize && diagnosis.isCutShort(text, reading.value)) break;
        work.answers[matcher.symbol] = accepted(matcher, reading, right);
        const lacksUnit = rules.require_units && !reading.hasUnit && question.unit !== "1";
        return lacksUnit ? right.spoiltBy(commonMistake("missing-unit")) : right;
      }
    }
    const explained = readings.find((reading) => diagnosis.explain(reading));
    const slip = explained && diagnosis.explain(explained);
    if (isFiller) return slip && !shareOf(slip, rules) ? slip : null;
    work.answers[matcher.symbol] = refused(matcher, readings, slip);
    if (!slip && isATurnOff(matcher, readings[0].value)) throw new DoubtfulAnswer("whole-turn");
    if (!slip) return null;
    work.adopt(slip, question.label);
    if (question.marking === 1) return slip;
    return work.chargeOnce(slip, diagnosis.habit(explained, slip), question.label);
  }
}

/** Whether it is -30° for 330°: right for a direction, but not for an angle travelled. */
function isATurnOff(matcher, value) {
  const { question, key, factor } = matcher;
  const isAngle = unitNamed(question.unit).kind === "angle" && question.marking > 1;
  if (!isAngle || !value || Math.abs(key.value) > 2 * Math.PI) return false;
  return [2, -2].some((halves) => matcher.accept(value + (halves * Math.PI) / factor));
}

/** Numbers typed only to fill the boxes, from which nothing may carry. */
export function findFillers(readings, variant) {
  const keys = new Map();
  for (const [symbol, [first]] of readings) {
    if (first) keys.set(first.number, [...(keys.get(first.number) ?? []), variant.values[symbol]]);
  }
  const fillers = new Set(new Set(keys.get(1)).size >= FILLER_KEYS ? [1] : []);
  if (keys.size === 1) {
    const [[number, found]] = keys;
    const enough = found.length === readings.size ? 2 : FILLER_KEYS;
    if (new Set(found).size >= enough) fillers.add(number);
  }
  return fillers;
}

/** Of the question's points. */
export function shareOf({ hasSources, mistake, isRepeat }, rules) {
  const share = hasSources ? rules.carried_share : 1;
  if (!mistake || isRepeat) return share;
  return share * (mistake.of_units ? rules.unit_mistake_share : mistake.share);
}

/** The student goes on with the value as written, or as the calculator still holds it. */
function accepted(matcher, { number, value }, right) {
  const [sources, slips] = [right.hasSources ? [matcher.question.label] : [], []];
  if (number !== value) {
    const text = message("feedback", "unconverted");
    const mistake = commonMistake("missed-conversion", { text });
    slips.push(new Candidate(number * matcher.factor, [...sources], mistake));
  }
  const values = [value * matcher.factor || right.value, right.value];
  if (sources.length) values.push(...matcher.fittingResults(value).map((result) => result.value));
  // Another size than the key's is only carried.
  else if (!matcher.keepsSizes(value, right.value / matcher.factor)) {
    sources.push(matcher.question.label);
  }
  return new Answer(values, sources, true, slips);
}

/** The student goes on with the value, with the bare number, or works the step again. */
function refused(matcher, readings, slip) {
  const numbers = readings.flatMap((one) => [one.value, one.number]).filter(Boolean);
  const values = numbers.map((number) => number * matcher.factor);
  if (slip?.mistake?.formula) values.push(slip.value);
  return new Answer(values, [matcher.question.label], false, readings[0].value ? [] : null);
}
