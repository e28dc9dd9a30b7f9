// A student's work as an LMS keeps it, and how two copies of it are put together.
//
// The work is an entry for each label: its card's state, with `given`, the answer that is handed
// in, and `edited`, the second at which that was last settled.

import { DATA, parseJson } from "../data.js";

const FORMAT = 2;
const [CHECKED, GIVEN_AWAY, HINT] = [1, 2, 4]; // the flags of a question, added up
const UNTOUCHED = {
  text: "",
  hints: 0,
  tries: 0,
  isChecked: false,
  isGivenAway: false,
  given: "",
  edited: 0,
};

/** Whether what it hands in can no longer change. */
function isFinal(entry) {
  return entry.isGivenAway || (DATA.counted && entry.isChecked);
}

/** The entry once its card is in this state. */
export function updated(entry, state) {
  if (isFinal(entry)) return { ...entry, ...state };
  const isEdited = state.text !== entry.text || isFinal(state);
  // It only grows, even if this device's clock is behind another's.
  const edited = isEdited
    ? Math.max(Math.floor(Date.now() / 1000), entry.edited + 1)
    : entry.edited;
  return { ...entry, ...state, given: DATA.counted && !state.isChecked ? "" : state.text, edited };
}

/** Of two entries for one question, the newer counts, unless the older was already final. */
export function merged(first, second) {
  const [older, newer] = first.edited < second.edited ? [first, second] : [second, first];
  const entry = { ...(isFinal(older) ? older : newer) };
  if (entry.isGivenAway) entry.given ||= older.given;
  if (older.text === newer.text) entry.isChecked = older.isChecked || newer.isChecked;
  for (const count of ["hints", "tries"]) entry[count] = Math.max(older[count], newer[count]);
  return entry;
}

/**
 * Short, as a strict LMS keeps 4,096 characters. `work` is {"Q1": [typed, flags, given if it
 * differs]}, as in format 1; `edited` and `tries` have a number for each question, in order.
 */
export function written(code, entries) {
  const work = {};
  for (const [label, { text, hints, isChecked, isGivenAway, given }] of Object.entries(entries)) {
    const flags = hints * HINT + (isGivenAway ? GIVEN_AWAY : 0) + (isChecked ? CHECKED : 0);
    if (text || flags || given) work[label] = [text, flags, ...(given === text ? [] : [given])];
  }
  const [edited, tries] = ["edited", "tries"].map((field) =>
    Object.values(entries).map((entry) => entry[field]),
  );
  const { id: exam, counted } = DATA;
  return JSON.stringify({ format: FORMAT, exam, code, counted, work, edited, tries });
}

/** What was written for this exam, in either format; an empty object for anything else. */
export function readSaved(text) {
  try {
    const saved = parseJson(text);
    return saved.exam === DATA.id ? saved : {};
  } catch {
    return {}; // on a first visit there is nothing to read
  }
}

/** An entry for each label. */
export function entriesOf(saved, code, labels) {
  const entryOf = (label, position) => {
    if (saved.code !== code) return UNTOUCHED;
    const [text = "", flags = 0, given = text] = Array.from(saved.work?.[label] ?? []);
    const entry = {
      text: String(text),
      hints: Math.floor(flags / HINT) || 0,
      tries: Number(saved.tries?.[position]) || 0,
      isChecked: Boolean(flags & CHECKED),
      isGivenAway: Boolean(flags & GIVEN_AWAY),
      given: String(given),
      edited: Number(saved.edited?.[position]) || 0,
    };
    if (!DATA.counted || saved.counted) return entry;
    // The package was made counted since: only a solution that was seen has settled an answer.
    const isChecked = entry.isGivenAway;
    const answer = { text: entry.given, given: isChecked ? entry.given : "" };
    return { ...entry, ...answer, isChecked, isGivenAway: false };
  };
  return Object.fromEntries(labels.map((label, position) => [label, entryOf(label, position)]));
}
