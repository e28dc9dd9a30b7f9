// What each step could have come to in one student's hands. All values are in base units.
// The Python module of the same name has a worked example.

import { CONSTANTS, table } from "../../data.js";
import { product } from "../builtins.js";
import { valueOf } from "../reading/arithmetic.js";

const { APPROXIMATION, MAX_COMBINATIONS, MAX_VALUES, MAX_SLIPS, SAME_VALUE } = CONSTANTS;

export class Candidate {
  constructor(value, sources = [], mistake = null, trail = []) {
    this.value = value;
    this.sources = sources; // labels of the wrong or carried answers that it rests on
    this.mistake = mistake;
    this.trail = trail; // earlier steps that the mistake changed, as [symbol, value]
    this.isRepeat = false; // the mistake was already paid for, at the first of the sources
  }

  /** The id of its mistake, if that is one to be charged once. */
  get habit() {
    return this.mistake?.once || this.mistake?.id === "sign" ? this.mistake.id : "";
  }

  get hasSources() {
    return this.sources.length > 0;
  }

  isKey(key) {
    return this.value === key.value && !this.hasSources && !this.mistake && !this.trail.length;
  }

  spoiltBy(mistake) {
    return new Candidate(this.value, this.sources, mistake);
  }
}

/** What a box hands on to later steps. */
export class Answer {
  constructor(values, sources, isAccepted, slips) {
    Object.assign(this, { values, sources, isAccepted, slips });
  }
}

/** Answers must be noted in the order of the steps, each before a later step is looked at. */
export class Work {
  constructor(scheme, keys) {
    this.scheme = scheme;
    this.keys = keys;
    this.answers = table();
    this.offers = table();
    this.habits = table(); // the label at which each was paid for
    this.scratch = table(keys);
    this.forget();
  }

  forget() {
    this.known = { values: table(), results: table(), slips: table() };
  }

  /** A mistake in a step with no answer is paid for once, at `label`, and then carries. */
  adopt(slip, label) {
    for (const [symbol, value] of slip.trail) {
      if (value) this.answers[symbol] ??= new Answer([value], [label], false, null);
    }
    if (slip.trail.length) this.forget();
  }

  /** Note what the student's own wrong expression, at `label`, gives for a step. */
  offer(symbol, label, found) {
    const offered = (one) => new Candidate(one.value, [label, ...one.sources]);
    (this.offers[symbol] ??= []).push(...found.filter((one) => one.value).map(offered));
  }

  /** A slip of habit, such as a reversed sign convention, is carried once it is paid for. */
  chargeOnce(slip, habit, label) {
    if (!habit || (this.habits[habit] ??= label) === label) return slip;
    const repeat = new Candidate(slip.value, [this.habits[habit], ...slip.sources], slip.mistake);
    return Object.assign(repeat, { isRepeat: true });
  }

  /** What the student may hold for a step: the likeliest first, and the key among them. */
  values(symbol) {
    if (!this.known.values[symbol]) {
      const answer = this.answers[symbol];
      const held = answer?.values.map((value) => new Candidate(value, answer.sources)) ?? [];
      if (!answer?.isAccepted) held.push(...this.results(symbol));
      const kept = [];
      for (const candidate of held) {
        if (kept.length < MAX_VALUES) keep(kept, candidate);
      }
      keep(kept, new Candidate(this.keys[symbol]));
      this.known.values[symbol] = kept;
    }
    return this.known.values[symbol];
  }

  /** What the right methods give; first, what each gives from the student's own answers. */
  results(symbol) {
    if (!this.known.results[symbol]) {
      const key = new Candidate(this.keys[symbol]);
      const ways = this.scheme.methods[symbol].right.map((formula) =>
        formula.inputs.length ? this.outcomes(formula) : this.ofGivens(symbol, formula),
      );
      ways.unshift(this.offers[symbol] ?? []);
      const found = ways.flatMap((way) => way.slice(0, 1));
      found.push(...ways.flatMap((way) => way.slice(1)));
      const answer = this.answers[symbol];
      if (answer?.values.length) found.push(new Candidate(answer.values[0], answer.sources));
      this.known.results[symbol] = found.length ? found : [key];
    }
    return this.known.results[symbol];
  }

  /** The key itself, unless the formula is an approximation. */
  ofGivens(symbol, formula) {
    const [key, value] = [this.keys[symbol], valueOf(formula.compute, this.keys)];
    const isRoute = formula !== this.scheme.methods[symbol].right[0] && !this.scheme.isFirstEdition;
    const isOther = isRoute && Math.abs(value - key) > APPROXIMATION * Math.abs(key);
    return [new Candidate(isOther ? value : key)];
  }

  /** What a formula gives from the student's own inputs, then from the keys. */
  likeliest(formula) {
    const found = [];
    for (const inputs of this.starts(formula).reverse()) this.add(found, formula, inputs, null);
    return found;
  }

  outcomes(formula) {
    const found = [];
    let count = 0;
    for (const inputs of product(formula.inputs.map((symbol) => this.values(symbol)))) {
      if (count++ === MAX_COMBINATIONS) break;
      this.add(found, formula, inputs, null);
    }
    return found;
  }

  /** What one kind of mistake gives, made in this step or in unanswered ones behind it. */
  slips(symbol) {
    if (!this.known.slips[symbol]) {
      const method = this.scheme.methods[symbol];
      const found = [];
      for (const [mistake, formula] of method.wrong) {
        for (const inputs of this.starts(formula)) this.add(found, formula, inputs, mistake);
      }
      if (method.right.some((one) => one.inputs.some((name) => this.slipsFrom(name).length))) {
        for (const formula of method.right) this.inherit(found, formula, null);
        for (const [mistake, formula] of method.wrong) this.inherit(found, formula, mistake.id);
      }
      this.known.slips[symbol] = found.slice(0, MAX_SLIPS);
    }
    return this.known.slips[symbol];
  }

  slipsFrom(symbol) {
    return this.answers[symbol]?.slips ?? this.slips(symbol);
  }

  /** A formula's inputs as the student has them, and as the key has them. */
  starts(formula) {
    const keys = formula.inputs.map((symbol) => new Candidate(this.keys[symbol]));
    const own = formula.inputs.map((symbol) => this.values(symbol)[0]);
    return own.every((one, position) => one.isKey(keys[position])) ? [keys] : [keys, own];
  }

  /** Add each input's slips, one at a time, then all those of one id together. */
  inherit(found, formula, only) {
    const behind = formula.inputs.flatMap((symbol, position) =>
      this.slipsFrom(symbol)
        .filter((slip) => slip.mistake && [null, slip.mistake.id].includes(only))
        .map((slip) => [position, slip, slip.mistake]),
    );
    for (const start of behind.length ? this.starts(formula) : []) {
      const together = new Map();
      for (const [position, slip, mistake] of behind) {
        this.add(found, formula, changed(start, new Map([[position, slip]])), mistake);
        if (!together.has(mistake.id)) together.set(mistake.id, [mistake, new Map()]);
        together.get(mistake.id)[1].set(position, slip);
      }
      for (const [mistake, changes] of together.values()) {
        if (changes.size > 1) this.add(found, formula, changed(start, changes), mistake);
      }
    }
  }

  add(found, formula, inputs, mistake) {
    const [sources, trail] = [new Set(), []];
    for (const [position, candidate] of inputs.entries()) {
      const symbol = formula.inputs[position];
      this.scratch[symbol] = candidate.value;
      for (const label of candidate.sources) sources.add(label);
      if (candidate.mistake) trail.push(...candidate.trail, [symbol, candidate.value]);
    }
    const value = valueOf(formula.compute, this.scratch);
    // A zero may be a step's honest result, but it makes no further zero right.
    if (!Number.isNaN(value) && (value || inputs.every((one) => one.value || !one.hasSources))) {
      found.push(new Candidate(value, [...sources], mistake, trail));
    }
  }
}

function changed(inputs, changes) {
  return inputs.map((candidate, position) => changes.get(position) ?? candidate);
}

/** Keep one candidate for each value: the first, unless a later one has no sources. */
function keep(kept, candidate) {
  const position = kept.findIndex(
    (other) => Math.abs(candidate.value - other.value) <= SAME_VALUE * Math.abs(other.value),
  );
  if (position < 0) kept.push(candidate);
  else if (!candidate.hasSources) kept[position] = candidate;
}
