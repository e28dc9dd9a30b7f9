// What the Python grader takes from its language and its standard library.

/** The first item whose key is least; a key is a list of numbers or booleans. */
export function least(items, key) {
  const isBefore = (a, b) => {
    const position = a.findIndex((part, index) => part !== b[index]);
    return a[position] < b[position];
  };
  return items.reduce((best, item) => (isBefore(key(item), key(best)) ? item : best), items[0]);
}

/** Each way to take one item of every list; the last list turns fastest. */
export function* product([first, ...others]) {
  if (!first) yield [];
  for (const item of first ?? []) {
    for (const rest of product(others)) yield [item, ...rest];
  }
}

export function unique(items) {
  return [...new Map(items.map((item) => [JSON.stringify(item), item])).values()];
}

export function rstrip(text, characters) {
  let end = text.length;
  while (end && characters.includes(text[end - 1])) end -= 1;
  return text.slice(0, end);
}

export function strip(text, characters) {
  let start = 0;
  while (start < text.length && characters.includes(text[start])) start += 1;
  return rstrip(text.slice(start), characters);
}

/** What `action` gives, or null if it throws this kind of error. */
export function suppress(kind, action) {
  try {
    return action();
  } catch (error) {
    if (error instanceof kind) return null;
    throw error;
  }
}

/** Browsers round powers of ten each in their own way. */
export function pow(base, exponent) {
  if (base === 10 && Number.isSafeInteger(exponent)) return Number(`1e${exponent}`);
  return base === 1 ? 1 : base ** exponent;
}

export function isClose(first, second, share) {
  return Math.abs(first - second) <= share * Math.max(Math.abs(first), Math.abs(second));
}
