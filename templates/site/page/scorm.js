// Homework inside an LMS, which names the student, keeps their work and takes their score.

import { DATA, parseJson } from "../data.js";
import { byId, say } from "./elements.js";
import { Homework } from "./homework.js";
import { copyOf } from "./owners.js";
import { Paper } from "./paper.js";

const SEND_DELAY_MS = 300; // after the last keystroke
const RETRY_DELAY_MS = 3000;
const LONGEST_RESPONSE = 255; // in a strict LMS
const [CHECKED, GIVEN_AWAY, HINT] = [1, 2, 4]; // the flags of a question, added up

/** The SCORM 1.2 API of the nearest window around this one, or of the one that opened it. */
export function findLms() {
  for (let frame of [window, top.opener]) {
    for (; frame; frame = frame === frame.parent ? null : frame.parent) {
      try {
        if (frame.API) return String(frame.API.LMSInitialize("")) === "true" ? frame.API : null;
      } catch {
        // A window of another site may not be looked into.
      }
    }
  }
  return null;
}

export class ScormHomework extends Homework {
  constructor(lms) {
    super();
    this.lms = lms;
    const get = (name) => String(lms.LMSGetValue(`cmi.${name}`) ?? "");
    this.kept = readKept(get("suspend_data"));
    this.code = this.has(this.kept.code)
      ? this.kept.code
      : copyOf(get("core.student_id"), get("core.student_name"));
    // After "completed", Moodle would announce the next visit as a review that earns nothing.
    this.set("core.lesson_status", "incomplete");
    this.set("core.exit", "suspend");
    byId("stays-here").textContent = say("sent_to_lms");
    byId("no-storage").textContent = say("not_sent_to_lms");
    byId("download").hidden = true;
    // Each tab has its own copy of the work, so an older one would undo what a newer one saves.
    this.tabs = new BroadcastChannel(`pignon:${DATA.id}:${get("core.student_id")}`);
    this.tabs.onmessage = () => this.stop();
    this.tabs.postMessage("opened");
    addEventListener("change", () => this.send());
    addEventListener("online", () => {
      // An LMS may have taken a lost save for a good one.
      this.hasFailed ||= this.sent !== this.opening;
      this.send();
    });
    addEventListener("visibilitychange", () => this.send());
    addEventListener("pagehide", (event) => {
      this.send();
      if (!event.persisted && !this.isStopped) lms.LMSFinish("");
    });
  }

  showPaper(code, exercises) {
    byId("caption").textContent = say("code_shown", { code });
    const isSame = code === this.kept.code;
    // What was typed before a solution was shown, by label: only that is handed in.
    this.handedIn = isSame ? { ...this.kept.handedIn } : {};
    const states = isSame ? this.kept.states : {};
    this.paper = new Paper(exercises, { load: () => states, save: (now) => this.note(now) });
  }

  /** Only a change is sent, so that a mere visit leaves no score. */
  note(states) {
    for (const [label, state] of Object.entries(states)) {
      if (!state.isGivenAway) this.handedIn[label] = state.text;
    }
    this.work = written(this.code, states, this.handedIn);
    this.opening ??= this.work;
    this.sent ??= this.work;
    clearTimeout(this.timer);
    this.timer = setTimeout(() => this.send(), SEND_DELAY_MS);
  }

  stop() {
    this.isStopped = true;
    byId("work").inert = true;
    byId("failure").textContent = say("opened_elsewhere");
    byId("failure").hidden = false;
    scrollTo(0, 0);
  }

  send() {
    if (this.isStopped || (this.work === this.sent && !this.hasFailed)) return;
    const work = this.work;
    let isSent = false;
    try {
      // Moodle sends only what has changed since it last tried, even if that try failed.
      if (this.hasFailed) this.commit(work, "_");
      isSent = this.commit(work, "");
    } catch {
      // An LMS may throw where it should answer "false".
    }
    this.hasFailed = !isSent;
    byId("no-storage").hidden = isSent;
    clearTimeout(this.timer);
    if (isSent) this.sent = work;
    else this.timer = setTimeout(() => this.send(), RETRY_DELAY_MS);
  }

  /** With a `mark`, every value differs from the true one, though not in what it is worth. */
  commit(work, mark) {
    const results = this.paper.mark(this.handedIn);
    const questions = this.paper.cards.map((card) => card.question);
    const marked = this.paper.marked.map((card) => results[card.question.label]);
    const sum = (field) => marked.reduce((total, result) => total + result[field], 0);
    const percentage = Math.min(100, (100 * sum("points")) / (sum("max_points") || 1));
    const score = Math.abs(Number(percentage.toFixed(2)) - (mark ? 0.001 : 0));
    const space = mark && " ";
    const outcomes = [
      this.set("suspend_data", work + space),
      ...questions.map(({ label }, number) => {
        const isRight = ["correct", "carried"].includes(results[label].verdict);
        const response = (this.handedIn[label] ?? "") + space;
        return this.interaction(number, label + mark, response, isRight);
      }),
      this.interaction(questions.length, `code${mark}`, this.code + space, true),
      // Moodle ignores score.max, and takes the score to be out of 100.
      this.set("core.score.min", "0"),
      this.set("core.score.max", "100"),
      this.set("core.score.raw", String(Number(score.toFixed(3)))),
      String(this.lms.LMSCommit("")) === "true",
    ];
    return outcomes.every(Boolean);
  }

  interaction(number, id, response, isRight) {
    const set = (field, value) => this.set(`interactions.${number}.${field}`, value);
    // The dots make an answer that was cut short unreadable, so it goes to the teacher.
    const shortened = `${response.slice(0, LONGEST_RESPONSE - 6)}[...]${response.endsWith(" ") ? " " : ""}`;
    return [
      set("id", id),
      set("type", "fill-in"),
      set("student_response", response) || set("student_response", shortened),
      set("result", isRight ? "correct" : "wrong"),
    ].every(Boolean);
  }

  set(name, value) {
    return String(this.lms.LMSSetValue(`cmi.${name}`, value)) === "true";
  }
}

/** Short, as a strict LMS keeps 4,096 characters: {"Q1": [typed, flags, handed in if it differs]}. */
function written(code, states, handedIn) {
  const work = {};
  for (const [label, { text, hints, isChecked, isGivenAway }] of Object.entries(states)) {
    const flags = hints * HINT + isGivenAway * GIVEN_AWAY + isChecked * CHECKED;
    const given = handedIn[label] ?? "";
    if (text || flags || given) work[label] = [text, flags, ...(given === text ? [] : [given])];
  }
  return JSON.stringify({ format: 1, exam: DATA.id, code, work });
}

function readKept(text) {
  const kept = { states: {}, handedIn: {} };
  try {
    const { exam, code, work } = parseJson(text);
    if (exam !== DATA.id) return kept;
    for (const [label, [typed, flags, given = typed]] of Object.entries(work)) {
      const [isChecked, isGivenAway] = [CHECKED, GIVEN_AWAY].map((flag) => Boolean(flags & flag));
      kept.states[label] = { text: typed, hints: Math.floor(flags / HINT), isChecked, isGivenAway };
      kept.handedIn[label] = String(given);
    }
    kept.code = code;
  } catch {
    // On a first visit there is nothing to read.
  }
  return kept;
}
