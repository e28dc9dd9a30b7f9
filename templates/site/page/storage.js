// Keeps the student's work in the browser, or for the visit alone where storage is blocked.
//
// Its home is IndexedDB, since Moodle empties its site's localStorage at each login. Each save is
// first copied to localStorage, and the copy goes once IndexedDB has it: so a copy that is still
// there is always the newer. What the first pages left in localStorage is always the older.

import { parseJson } from "../data.js";

const [DATABASE, STORE] = ["pignon", "work"];
const [OLDER, NEWER] = ["pignon:", "pignon-newer:"]; // prefixes in localStorage
const PATIENCE_MS = 3000; // some browsers never answer in a private window
const texts = new Map(); // all that is kept, as JSON
const unsaved = new Set(); // the keys that are kept in `texts` alone
const whole = new Set(); // those known to replace what IndexedDB holds, though it was not read
let database;
let isRead = false; // until IndexedDB is read, writing to it could wipe out work

/** Is told, after each save, whether the browser has kept it. */
export const watcher = {
  onKept(isKept) {
    document.getElementById("no-storage").hidden = isKept;
  },
};

function attempt(action) {
  try {
    return action();
  } catch {
    return null;
  }
}

function parsed(text) {
  const value = attempt(() => parseJson(text));
  return value && typeof value === "object" ? value : {};
}

function inLocalStorage(prefix) {
  const entries = attempt(() => Object.entries(localStorage)) ?? [];
  const own = entries.filter(([name]) => name.startsWith(prefix));
  return new Map(own.map(([name, text]) => [name.slice(prefix.length), text]));
}

function opened() {
  return new Promise((resolve, reject) => {
    const request = indexedDB.open(DATABASE, 1);
    request.onupgradeneeded = () => request.result.createObjectStore(STORE);
    request.onsuccess = () => resolve(request.result);
    request.onerror = () => reject(request.error);
    setTimeout(reject, PATIENCE_MS);
  });
}

/** Resolves, with what `action` returned, once the transaction is over. */
function transact(mode, action) {
  return new Promise((resolve, reject) => {
    const transaction = database.transaction(STORE, mode);
    const result = action(transaction.objectStore(STORE));
    transaction.oncomplete = () => resolve(result);
    transaction.onabort = () => reject(transaction.error);
    setTimeout(reject, PATIENCE_MS);
    transaction.commit?.(); // at once, in case the tab is closing
  });
}

/** Reads all that is kept, which another tab may have changed. It never fails. */
export async function refresh() {
  if (database === undefined) database = await opened().catch(() => null);
  const read = (store) => [store.getAllKeys(), store.getAll()];
  const [keys, values] = await transact("readonly", read).catch(() => []);
  const stored = new Map(keys?.result.map((key, at) => [key, values.result[at]]));
  isRead ||= Boolean(keys);
  const [older, newer] = [inLocalStorage(OLDER), inLocalStorage(NEWER)];
  for (const key of new Set([...stored.keys(), ...older.keys(), ...newer.keys()])) {
    if (unsaved.has(key)) continue;
    const { text, isWhole } = parsed(newer.get(key));
    if (isWhole) whole.add(key);
    if (typeof text === "string") {
      const isPart = !isWhole && stored.has(key);
      keep(key, isPart ? merged(stored.get(key), text, older.get(key)) : text);
    } else if (stored.has(key)) texts.set(key, stored.get(key));
    else if (keys && older.has(key)) keep(key, older.get(key));
    else if (!texts.has(key)) texts.set(key, older.get(key));
  }
}

/** Adds to the stored work that of a visit which could not read it, and began with `start`. */
function merged(stored, visit, start) {
  const [work, before] = [parsed(stored), parsed(start)];
  for (const [name, field] of Object.entries(parsed(visit))) {
    const isUntouched = JSON.stringify(field) === JSON.stringify(before[name]);
    if (isUntouched || (field?.text === "" && work[name]?.text)) continue;
    const isProgress = name === "best" || name === "isSolved"; // which never goes down
    if (!(isProgress && work[name] > field)) work[name] = field;
  }
  return JSON.stringify(work);
}

/** Always an object; its fields may be anything, since other pages share the storage. */
export function load(key) {
  return parsed(texts.get(key));
}

export function save(key, value) {
  keep(key, JSON.stringify(value));
}

async function keep(key, text) {
  texts.set(key, text);
  const copy = JSON.stringify({ text, isWhole: isRead || whole.has(key) });
  const isCopied = attempt(() => localStorage.setItem(NEWER + key, copy)) !== null;
  if (isCopied) unsaved.delete(key);
  else unsaved.add(key);
  const put = (store) => store.put(text, key);
  const isStored = isRead && (await transact("readwrite", put).catch(() => null));
  if (isStored && texts.get(key) === text) {
    unsaved.delete(key);
    attempt(() => localStorage.removeItem(NEWER + key));
  }
  watcher.onKept(Boolean(isCopied || isStored));
}

/** Saves an empty value, which unlike a deletion can wait in a copy for IndexedDB to answer. */
export function forget(key) {
  whole.add(key);
  attempt(() => localStorage.removeItem(OLDER + key));
  save(key, {});
}

/** Where a paper keeps its work. */
export function inBrowser(key) {
  return { load: () => load(key), save: (states) => save(key, states) };
}
