// Homework inside an LMS, which names the student, keeps their work and takes their score.
//
// Moodle sends only what has changed in this tab since it last tried, and may answer "true" for a
// save that never arrives. So the work is also kept in the browser, to be sent at the next visit,
// and each save is repeated in full once the student pauses.

import { DATA } from "../data.js";
import { CountedPaper } from "./counted.js";
import { byId, say } from "./elements.js";
import { Homework } from "./homework.js";
import { entriesOf, merged, readSaved, updated, written } from "./lms_work.js";
import { copyOf } from "./owners.js";
import { Paper } from "./paper.js";
import { watchStaleness } from "./staleness.js";
import { forget, load, save, watcher } from "./storage.js";

const SEND_DELAY_MS = 300; // after the last keystroke
const RETRY_DELAY_MS = 3000;
const REPEAT_DELAY_MS = 15_000;
const LATEST_REPEAT_MS = 60_000;
const HELP_FLAGS = { law: 1, substitution: 2, solution: 4 };

export class ScormHomework extends Homework {
  constructor(lms) {
    super();
    this.lms = lms;
    this.saved = readSaved(lms.get("suspend_data"));
    this.student = lms.get("core.student_id");
    this.code = this.has(this.saved.code)
      ? this.saved.code
      : copyOf(this.student, lms.get("core.student_name"));
    this.isPreview = lms.get("core.lesson_mode") === "browse";
    byId("stays-here").textContent = this.isPreview ? "" : say("sent_to_lms");
    byId("download").hidden = true;
    addEventListener("pagehide", (event) => {
      this.send();
      if (!event.persisted && !this.isStopped) lms.call("LMSFinish", "");
    });
    if (!this.isPreview) this.begin();
  }

  begin() {
    this.attempt = this.lms.beginVisit();
    this.tabs = new BroadcastChannel(`pignon:${DATA.id}:${this.student}`);
    this.tabs.onmessage = () => this.stop("opened_elsewhere");
    this.tabs.postMessage("opened");
    watchStaleness(() => {
      this.send();
      this.stop("left_for_long");
    });
    watcher.onKept = (isKept) => {
      this.lacksCopy = !isKept;
      this.warn();
    };
    // The frame alone would be given the same old work again.
    byId("reload").onclick = () => top.location.reload();
    addEventListener("change", () => this.send());
    addEventListener("offline", () => this.warn());
    addEventListener("online", () => {
      this.repeat();
      this.warn();
    });
    addEventListener("visibilitychange", () => this.repeat());
  }

  /** An attempt that the teacher has deleted does not come back from the browser. */
  copyKey(attempt) {
    return `${DATA.id}:lms:${this.student}:${attempt}`;
  }

  showPaper(code, exercises) {
    byId("caption").textContent = say("code_shown", { code });
    if (this.isPreview) {
      showPreview(exercises);
      return;
    }
    const labels = exercises.flatMap(({ marker }) => marker.labels);
    this.loaded = entriesOf(this.saved, code, labels);
    this.work = this.sent = this.repeated = written(code, this.loaded);
    const copies = [this.attempt, ""].map((attempt) => {
      return entriesOf(readSaved(load(this.copyKey(attempt)).work), code, labels);
    });
    const recovered = (label) =>
      copies.map((copy) => copy[label]).reduce(merged, this.loaded[label]);
    this.entries = Object.fromEntries(labels.map((label) => [label, recovered(label)]));
    this.arrived = this.loaded;
    this.answered = new Set(labels.filter((label) => this.loaded[label].given));
    const store = {
      load: () => this.entries,
      save: (states) => this.note(states),
      send: () => this.send(),
      hasArrived: (label) => this.arrived[label].isChecked,
      hasStakes: true,
    };
    this.paper = new (DATA.counted ? CountedPaper : Paper)(exercises, store);
    byId("counted-rules").hidden = !DATA.counted;
    if (this.attempt && load(this.copyKey("")).work) forget(this.copyKey(""));
  }

  /** Only a change is sent, so that a mere visit leaves no score. */
  note(states) {
    const entries = Object.entries(this.entries);
    this.entries = Object.fromEntries(
      entries.map(([label, entry]) => [label, updated(entry, states[label])]),
    );
    const work = written(this.code, this.entries);
    if (work === this.work || this.isStopped) return;
    this.work = work;
    save(this.copyKey(this.attempt), { work });
    clearTimeout(this.timer);
    this.timer = setTimeout(() => this.send(), SEND_DELAY_MS);
  }

  stop(reason) {
    if (this.isStopped) return;
    this.isStopped = true;
    byId("work").inert = true;
    byId("failure").textContent = say(reason);
    byId("failure").hidden = byId("reload").hidden = false;
  }

  warn() {
    const warning = byId("no-storage");
    const text = say(this.lacksCopy ? "not_sent_nor_kept" : "not_sent_to_lms");
    if (warning.textContent !== text) warning.textContent = text;
    warning.hidden = navigator.onLine && !this.hasFailed;
  }

  /** Not once it is late, as when a computer wakes: another device may have saved since. */
  repeat() {
    this.send(this.work !== this.repeated && Date.now() - this.sentAt < LATEST_REPEAT_MS);
  }

  send(isRepeat = false) {
    const isWhole = isRepeat || this.hasFailed;
    if (this.isStopped || (this.work === this.sent && !isWhole)) return;
    const report = this.report();
    if (isWhole) this.lms.save(report, "_");
    this.hasFailed = !(this.lms.save(report, "") && navigator.onLine);
    this.warn();
    clearTimeout(this.timer);
    if (this.hasFailed) {
      this.timer = setTimeout(() => this.send(), RETRY_DELAY_MS);
      return;
    }
    [this.sent, this.sentAt, this.arrived] = [this.work, Date.now(), this.entries];
    if (isWhole) this.repeated = this.work;
    else this.timer = setTimeout(() => this.repeat(), REPEAT_DELAY_MS);
    if (DATA.counted) this.paper.check([]);
  }

  report() {
    const { code, work, entries, paper } = this;
    const given = Object.entries(entries).map(([label, entry]) => [label, entry.given]);
    const results = paper.mark(Object.fromEntries(given));
    const marked = paper.marked.map((card) => results[card.question.label]);
    const sum = (field) => marked.reduce((total, result) => total + result[field], 0);
    const percentage = Math.min(100, (100 * sum("points")) / (sum("max_points") || 1));
    const answers = given.map(([label, text]) => {
      if (text) this.answered.add(label);
      // A box that was never filled here must not blank what another device has sent.
      const response = this.answered.has(label) ? text : null;
      return { label, response, isRight: ["correct", "carried"].includes(results[label].verdict) };
    });
    return { work, code, answers, log: this.log(), percentage };
  }

  /** What this visit has added to the tries, the help and the confirmed answers; choices first. */
  log() {
    const cards = [...this.paper.marked].sort((one, other) => other.isGuessable - one.isGuessable);
    return cards.flatMap((card) => {
      const { label } = card.question;
      const [{ tries, hints, given }, before] = [this.entries[label], this.loaded[label]];
      const opened = card.hints.slice(0, hints);
      const help = opened.reduce((flags, hint) => flags + HELP_FLAGS[hint.dataset.kind], 0);
      if (DATA.counted && given !== before.given) return [[label, tries, help, given]];
      const isNew = hints > before.hints || tries > Math.max(before.tries, 1);
      return isNew ? [[label, tries, help]] : [];
    });
  }
}

/** Moodle stores what is done in a preview as the attempt itself, so nothing can be done there. */
function showPreview(exercises) {
  new Paper(exercises, { load: () => ({}), save: () => {} });
  for (const control of document.querySelectorAll(".question :is(input, .check)")) {
    control.disabled = true;
  }
  for (const part of document.querySelectorAll(".help, .ending")) part.hidden = true;
  byId("preview").hidden = false;
}
