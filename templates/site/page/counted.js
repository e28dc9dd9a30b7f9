// Homework that counts. Its page holds no solution and no substitution, since nothing could stop
// them being read on one device and typed on another.

import { say } from "./elements.js";
import { Paper } from "./paper.js";

/**
 * In an LMS, each answer is confirmed once, and only then counts. A number's or a formula's verdict
 * is shown once the LMS has it. A choice's never is: it would tell the right one to another device.
 */
export class CountedPaper extends Paper {
  constructor(exercises, store) {
    super(exercises, store);
    for (const card of this.marked) {
      card.find(".insist").onclick = () => {
        card.noteCheck();
        this.check([card]);
      };
    }
  }

  get confirmed() {
    const cards = this.marked.filter((card) => card.state.isChecked);
    return Object.fromEntries(cards.map((card) => [card.question.label, card.state.text]));
  }

  /** The key that ends a line must not settle an answer for good. */
  enter(card) {
    card.find(".check").focus();
  }

  check(cards) {
    for (const card of cards) if (!card.state.isChecked) this.confirm(card);
    if (cards.length) {
      this.update();
      this.store.send();
    }
    const results = this.mark(this.confirmed);
    for (const card of this.marked.filter((each) => each.state.isChecked)) {
      const { label } = card.question;
      const isForTeacher = card.isGuessable || results[label].verdict === "review";
      const isShown = !isForTeacher && this.store.hasArrived(label);
      const feedback = say(isForTeacher ? "held_for_teacher" : "held_unsent");
      card.showResult(isShown ? results[label] : { verdict: "held", points: 0, feedback });
      card.lock();
    }
    this.update();
  }

  /**
   * A number or a formula that cannot be read costs no try. A word always does, or the student
   * could go through terms until one is known.
   */
  confirm(card) {
    const { label } = card.question;
    const result = this.mark({ ...this.confirmed, [label]: card.state.text })[label];
    const isUnread = result.verdict === "review" && !card.isGuessable;
    if (isUnread || result.verdict === "blank") card.showResult(result);
    else card.noteCheck();
  }

  update() {
    super.update();
    for (const card of this.marked) {
      card.find(".draft").hidden = !isDraft(card);
      card.find(".insist").hidden = !isDraft(card) || card.result?.verdict !== "review";
    }
  }

  scoreText() {
    const shown = this.marked.filter((card) => !card.isGuessable);
    const sum = (of) => shown.reduce((total, card) => total + of(card), 0);
    const [points, most] = [sum((card) => card.points), sum((card) => card.question.points)];
    const key = shown.length < this.marked.length ? "score_without_choices" : "score";
    const waiting = this.marked.filter((card) => !card.state.isChecked && card.question.points);
    const labels = waiting.map((card) => card.question.label).join(", ");
    const standing = labels ? say("to_confirm", { labels }) : say("all_confirmed");
    return most ? `${say(key, { points, most })}. ${standing}` : standing;
  }
}

function isDraft({ state }) {
  return !state.isChecked && Boolean(state.text.trim());
}

/** With no LMS, nothing would remember a try, so the page only collects the answers. */
export class CollectingPaper extends Paper {
  check() {
    for (const button of document.querySelectorAll(".check, #check-all")) button.hidden = true;
    this.update();
  }

  scoreText() {
    return say("only_collected");
  }
}
