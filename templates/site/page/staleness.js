// An LMS hands a page the work once, as it opens. One that was left for long may since have been
// outdone on another device, and its next save would undo that.

const LONGEST_HIDDEN_MS = 5 * 60_000;
const LONGEST_UNTOUCHED_MS = 20 * 60_000;

/** Calls `onStale` when the student comes back to such a page, unless it could not be reloaded. */
export function watchStaleness(onStale) {
  let [touchedAt, hiddenAt, isStale] = [Date.now(), null, false];
  const look = (event) => {
    const now = Date.now();
    isStale ||=
      now - touchedAt > LONGEST_UNTOUCHED_MS || now - (hiddenAt ?? now) > LONGEST_HIDDEN_MS;
    [touchedAt, hiddenAt] = [now, document.hidden ? now : null];
    if (isStale && navigator.onLine) {
      if (event.type === "input") event.stopPropagation();
      onStale();
    }
  };
  for (const type of ["visibilitychange", "pointerdown", "keydown", "input"]) {
    addEventListener(type, look, { capture: true });
  }
}
