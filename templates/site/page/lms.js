// The SCORM 1.2 API: finding it, and writing the interactions that pignon_grader's report reads.

const LONGEST_RESPONSE = 255; // in a strict LMS
const VISIT_FORMAT = "v2";

/** The LMS of the nearest window around this one, or of the one that opened it. */
export function findLms() {
  for (let frame of [window, top.opener]) {
    for (; frame; frame = frame === frame.parent ? null : frame.parent) {
      try {
        if (frame.API) return isTrue(frame.API.LMSInitialize("")) ? new Lms(frame.API) : null;
      } catch {
        // A window of another site may not be looked into.
      }
    }
  }
  return null;
}

function isTrue(answer) {
  return String(answer) === "true";
}

/** With nothing that a report escapes, or that a spreadsheet could split on. */
function escaped(field) {
  const hex = (sign) => (sign === "'" ? "%27" : encodeURIComponent(sign));
  return String(field).replace(/[\s%:,;|"'<>&]/g, hex);
}

class Lms {
  constructor(api) {
    this.api = api;
  }

  get(name) {
    return String(this.api.LMSGetValue(`cmi.${name}`) ?? "");
  }

  set(name, value) {
    return this.call("LMSSetValue", `cmi.${name}`, value);
  }

  call(method, ...values) {
    try {
      return isTrue(this.api[method](...values));
    } catch {
      return false; // an LMS may throw where it should answer "false"
    }
  }

  /**
   * Gives this visit a number, and returns a name for the attempt, or "" if the LMS keeps none.
   * Both are written now and never again, so that an older page cannot put them back.
   */
  beginVisit() {
    const [, known, last = -1] = this.get("core.lesson_location").match(/^(\w+):(\d{1,3})$/) ?? [];
    const attempt = known ?? Date.now().toString(36);
    this.visit = Number(last) + 1;
    // After "completed", Moodle would announce the next visit as a review that earns nothing.
    this.set("core.lesson_status", "incomplete");
    this.set("core.exit", "suspend");
    const isSet = this.set("core.lesson_location", `${attempt}:${this.visit}`);
    return (isSet && this.call("LMSCommit", "")) || known ? attempt : "";
  }

  /**
   * Returns whether the LMS says that it has it all. With a `mark`, every value differs from the
   * true one, though not in what it is worth.
   */
  save({ work, code, answers, log, percentage }, mark) {
    const space = mark && " ";
    const respond = (number, text) => this.set(`interactions.${number}.student_response`, text);
    const open = (number, id) =>
      this.set(`interactions.${number}.id`, id + mark) &&
      this.set(`interactions.${number}.type`, "fill-in");
    const answer = ({ label, response, isRight }, number) => {
      if (response === null) return open(number, label);
      // The dots make an answer that was cut short unreadable, so it goes to the teacher.
      const shortened = `${response.slice(0, LONGEST_RESPONSE - 6)}[...]`;
      return (
        open(number, label) &&
        (respond(number, response + space) || respond(number, shortened + space)) &&
        this.set(`interactions.${number}.result`, isRight ? "correct" : "wrong")
      );
    };
    const outcomes = [
      this.set("suspend_data", work + space),
      ...[...answers, { label: "code", response: code, isRight: true }].map(answer),
    ];
    if (log.length) {
      const first = answers.length + 1;
      for (let visit = 0; visit <= this.visit; visit++) open(first + visit, `visit-${visit + 1}`);
      // A strict LMS takes only the start of a long log.
      for (let kept = log.length; kept > 0; kept--) {
        const entries = log.slice(0, kept).map((fields) => fields.map(escaped).join(":"));
        if (respond(first + this.visit, [VISIT_FORMAT, ...entries].join(" ") + space)) break;
      }
    }
    const score = Math.abs(Number(percentage.toFixed(2)) - (mark ? 0.001 : 0));
    outcomes.push(
      // Moodle ignores score.max, and takes the score to be out of 100.
      this.set("core.score.min", "0"),
      this.set("core.score.max", "100"),
      this.set("core.score.raw", String(Number(score.toFixed(3)))),
      this.call("LMSCommit", ""),
    );
    return outcomes.every(Boolean);
  }
}
