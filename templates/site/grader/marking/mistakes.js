// The mistakes that any question invites, which no exercise needs to list.

import { message } from "../../data.js";

/** If it `earns`, the exam's share for unit mistakes applies, and otherwise `share`. */
export function commonMistake(id, { earns = true, text = "", share = 0 } = {}) {
  const feedback = text || message("feedback", id);
  return { id, formula: "", feedback, share, of_units: earns };
}
