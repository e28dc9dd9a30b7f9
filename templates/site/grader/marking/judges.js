// What the judges of all the kinds of question share, with the mistakes that any invites.

import { message } from "../../data.js";
import { DoubtfulAnswer } from "../reading/errors.js";
import { clean, match } from "../reading/notation.js";

/** Each kind adds `judge(text, copy)`, which gives a candidate or throws UnreadableAnswer. */
export class Judge {
  constructor(question, { exercise, scheme, rules, lang }) {
    Object.assign(this, { question, exercise, scheme, rules, lang });
  }

  isBlank(text) {
    return Boolean(match("no_answer", clean(text)));
  }
}

export class OpenJudge extends Judge {
  isBlank() {
    return false;
  }

  judge() {
    throw new DoubtfulAnswer("open");
  }
}

/** If it `earns`, the exam's share for unit mistakes applies, and otherwise `share`. */
export function commonMistake(id, { earns = true, text = "", share = 0 } = {}) {
  const feedback = text || message("feedback", id);
  return { id, formula: "", feedback, share, of_units: earns };
}
