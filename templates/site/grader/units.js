// The units that the page may meet, as Python worked them out.

import { DATA } from "../data.js";

export function unitNamed(name) {
  return DATA.grader.units[name];
}
