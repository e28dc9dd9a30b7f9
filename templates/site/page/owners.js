// Finds the copy of the student whom an LMS names. The twin of `fingerprint` in pignon/site/page.py.

import { DATA } from "../data.js";

const [FNV_OFFSET, FNV_PRIME] = [0x811c9dc5, 0x01000193];

function wordsOf(text) {
  const letters = text.normalize("NFKD").toLowerCase();
  return (letters.replace(/[\u0300-\u036f'’]/g, "").match(/[a-z0-9]+/g) ?? []).sort();
}

function fingerprint(words) {
  let value = FNV_OFFSET;
  for (const character of [DATA.id, ...words].join(" ")) {
    value = Math.imul(value ^ character.charCodeAt(0), FNV_PRIME) >>> 0;
  }
  return value;
}

/** Their own if they are on the class list; otherwise any one, and always the same. */
export function copyOf(userName, fullName) {
  const owned = [fullName, userName].map((text) => DATA.owners[fingerprint(wordsOf(text))]);
  const codes = Object.keys(DATA.copies);
  const anyone = fingerprint([encodeURIComponent(userName + fullName)]);
  return owned.find(Boolean) ?? codes[(anyone >>> 8) % codes.length];
}
