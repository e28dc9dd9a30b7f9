// The exercises on the screen, marked together and remembered together.

import { DATA, unpack } from "../data.js";
import { Marker } from "../grader/marking/marker.js";
import { byId, say } from "./elements.js";
import { watchOverflow } from "./overflow.js";
import { QuestionCard } from "./question.js";

/** One variant of one exercise: its HTML, its values and its marker. */
export async function unpackVariant(position, index) {
  const size = DATA.variants_per_pack;
  const pack = await unpack(DATA.exercises[position].packs[Math.floor(index / size)]);
  return {
    html: pack.pages[index % size].map((line) => pack.lines[line]).join("\n"),
    variant: pack.variants[index % size],
    marker: new Marker(pack.exercise, DATA.rules, DATA.lang),
  };
}

export class Paper {
  /**
   * `store` loads and saves the work; with `hasStakes`, a solution is only shown once confirmed.
   * `onScore` is told the share earned, and if all is correct.
   */
  constructor(exercises, store, onScore = () => {}) {
    Object.assign(this, { exercises, store, onScore });
    const root = byId("exercises");
    root.innerHTML = exercises.map(({ html }) => html).join("");
    const saved = store.load();
    this.cards = exercises.flatMap(({ marker, variant }) =>
      marker.exercise.questions.map((question) => {
        const section = root.querySelector(`[data-label="${question.label}"]`);
        const context = { marker, variant, saved: saved[question.label], paper: this };
        return new QuestionCard(section, question, context);
      }),
    );
    this.marked = this.cards.filter((card) => card.isMarked);
    byId("check-all").onclick = () => this.check(this.marked);
    byId("downloaded").textContent = "";
    watchOverflow(root);
    this.check([]);
  }

  /** What is typed, by label, for every question. */
  get answers() {
    return Object.fromEntries(this.cards.map((card) => [card.question.label, card.state.text]));
  }

  mark(answers) {
    const results = this.exercises.map(({ marker, variant }) => marker.mark(variant, answers));
    return Object.assign({}, ...results);
  }

  enter(card) {
    this.check([card]);
  }

  /** Earlier verdicts are given again too: a mended answer changes what carries from it. */
  check(cards) {
    for (const card of cards) card.noteCheck();
    const results = this.mark(this.answers);
    for (const card of this.marked) {
      card.showResult(card.state.isChecked ? results[card.question.label] : null);
    }
    this.update();
  }

  update() {
    this.store.save(
      Object.fromEntries(this.cards.map((card) => [card.question.label, card.state])),
    );
    const sum = (of) => this.marked.reduce((total, card) => total + of(card), 0);
    const [points, most] = [sum((card) => card.points), sum((card) => card.question.points)];
    const isRight = (card) => card.result?.verdict === "correct" && !card.state.isGivenAway;
    const isSolved =
      most > 0 && this.marked.every((card) => isRight(card) || !card.question.points);
    const text = this.scoreText(points, most, isSolved);
    if (byId("score").textContent !== text) byId("score").textContent = text;
    this.onScore(most && points / most, isSolved);
  }

  scoreText(points, most, isSolved) {
    return say("score", { points, most }) + (isSolved ? `. ${say("all_right")}` : "");
  }
}
