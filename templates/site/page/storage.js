// Keeps the student's work in the browser, or for the visit alone where storage is blocked.
//
// It goes to IndexedDB, since Moodle empties its site's localStorage at each login. localStorage
// is still read, for the work that earlier pages left there, and serves when IndexedDB fails.

import { parseJson } from "../data.js";

const [DATABASE, STORE, PREFIX] = ["pignon", "work", "pignon:"];
const PATIENCE_MS = 3000; // some browsers never answer in a private window
const texts = new Map(); // all that is kept, as JSON
const unsaved = new Set();
let database;

function attempt(action) {
  try {
    return action();
  } catch {
    return null;
  }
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
    transaction.commit?.(); // at once, in case the tab is closing
  });
}

/** Reads all that is kept, which another tab may have changed. It never fails. */
export async function refresh() {
  if (database === undefined) database = await opened().catch(() => null);
  const read = (store) => [store.getAllKeys(), store.getAll()];
  const [keys, values] = await transact("readonly", read).catch(() => []);
  const stored = new Map(keys?.result.map((key, at) => [key, values.result[at]]));
  for (const [key, text] of stored) if (!unsaved.has(key)) texts.set(key, text);
  const earlier = attempt(() => Object.keys(localStorage)) ?? [];
  for (const name of earlier.filter((each) => each.startsWith(PREFIX))) {
    const key = name.slice(PREFIX.length);
    const text = attempt(() => localStorage.getItem(name));
    if (text && !stored.has(key) && !unsaved.has(key)) keep(key, text);
  }
}

/** Always an object; its fields may be anything, since other pages share the storage. */
export function load(key) {
  const stored = attempt(() => parseJson(texts.get(key)));
  return stored && typeof stored === "object" ? stored : {};
}

export function save(key, value) {
  keep(key, JSON.stringify(value));
}

async function keep(key, text) {
  texts.set(key, text);
  unsaved.add(key);
  let isKept = true;
  try {
    await transact("readwrite", (store) => store.put(text, key));
  } catch {
    isKept = attempt(() => localStorage.setItem(PREFIX + key, text)) !== null;
  }
  if (isKept && texts.get(key) === text) unsaved.delete(key);
  document.getElementById("no-storage").hidden = isKept;
}

export function forget(key) {
  texts.delete(key);
  unsaved.delete(key);
  attempt(() => localStorage.removeItem(PREFIX + key));
  transact("readwrite", (store) => store.delete(key)).catch(() => {});
}

/** Where a paper keeps its work. */
export function inBrowser(key) {
  return { load: () => load(key), save: (states) => save(key, states) };
}
