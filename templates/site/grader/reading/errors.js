/** The text is not certain to mean one value. */
export class UnreadableAnswer extends Error {}

/** The text was read, but only the teacher can judge it. The message names the feedback. */
export class DoubtfulAnswer extends UnreadableAnswer {}
