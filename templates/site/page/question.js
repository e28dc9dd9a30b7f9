// One question on the screen: its box, its verdict and its help.

import { DATA } from "../data.js";
import { suppress } from "../grader/builtins.js";
import { readChoice } from "../grader/reading/choices.js";
import { UnreadableAnswer } from "../grader/reading/errors.js";
import { echo } from "./echo.js";
import { element, icon, onEnter, say } from "./elements.js";

const ICONS = { correct: "✓", carried: "→", partial: "≈", wrong: "✗", unreadable: "?", blank: "…" };

export class QuestionCard {
  /** `saved` is an earlier `state`. */
  constructor(root, question, { marker, variant, saved, paper }) {
    Object.assign(this, { root, question, marker, variant, paper });
    this.state = {
      text: typeof saved?.text === "string" ? saved.text : "",
      hints: Number(saved?.hints) || 0,
      isChecked: saved?.isChecked === true,
      isGivenAway: saved?.isGivenAway === true, // the solution was seen before the answer was found
    };
    // Left out while there are none, so that untouched work is saved again as it was read.
    if (saved?.tries > 0) this.state.tries = Number(saved.tries);
    this.result = null;
    this.hints = [...root.querySelectorAll(".hint")];
    this.find(".help").addEventListener("click", (event) => this.help(event));
    this.find(".forfeit button").addEventListener("click", () => this.ask(false));
    this.find(".check")?.addEventListener("click", () => paper.check([this]));
    for (const [position, input] of root.querySelectorAll("input").entries()) {
      if (input.type === "radio") {
        input.value = this.letterFor(input.value, position);
        input.checked = input.value === this.state.text;
      } else if (input.type === "checkbox") {
        input.checked = this.state.text.includes(input.value);
      } else {
        input.value = this.state.text;
      }
      const read = () => (input.type === "checkbox" ? this.ticked() : input.value);
      input.addEventListener("input", () => this.edit(read()));
      onEnter(input, () => paper.enter(this));
    }
    this.showEcho();
    this.showHints();
  }

  find(selector) {
    return this.root.querySelector(selector);
  }

  get isMarked() {
    return this.question.answered_by !== "work";
  }

  /** Whether its few answers could be tried one by one. */
  get isGuessable() {
    return !["number", "expression"].includes(this.question.answered_by);
  }

  get points() {
    return this.state.isGivenAway ? 0 : (this.result?.points ?? 0);
  }

  /** Where an option's own text is a letter, only "B)" is certain to be the second option. */
  letterFor(letter, position) {
    const { label, symbol } = this.question;
    const options = this.marker.judges[label].printed(this.variant.choices[symbol], this.variant);
    const read = suppress(UnreadableAnswer, () => readChoice(letter, options));
    return read === position ? letter : `${letter})`;
  }

  ticked() {
    return Array.from(this.root.querySelectorAll("input:checked"), ({ value }) => value).join(", ");
  }

  edit(text) {
    Object.assign(this.state, { text, isChecked: false });
    this.showEcho();
    this.showResult(null);
    this.paper.update();
  }

  noteCheck() {
    const { isChecked, text, tries = 0 } = this.state;
    if (!isChecked && text.trim()) this.state.tries = tries + 1;
    this.state.isChecked = true;
  }

  lock() {
    if (this.root.contains(document.activeElement)) this.find(".verdict").focus();
    for (const control of this.root.querySelectorAll("input")) control.disabled = true;
    this.find(".check").hidden = true;
  }

  help(event) {
    const hint = this.hints[this.state.hints];
    const isRight = ["correct", "carried"].includes(this.result?.verdict);
    const forfeits = hint.dataset.kind === "solution" && !isRight;
    const isCostly = forfeits && this.paper.store.hasStakes && this.isMarked;
    // The second half of a double click confirms nothing.
    if (isCostly && (this.find(".forfeit").hidden || event.detail > 1)) {
      this.ask(true);
      return;
    }
    this.state.hints++;
    this.state.isGivenAway ||= forfeits;
    this.ask(false);
    hint.focus();
    this.paper.update();
  }

  ask(isAsking) {
    this.find(".forfeit").hidden = !isAsking;
    this.showHints();
    if (!isAsking) this.find(".help").focus();
  }

  showEcho() {
    const line = this.find(".echo");
    if (line) line.textContent = echo(this.state.text, this.question, this.marker);
  }

  showHints() {
    const [button, next] = [this.find(".help"), this.hints[this.state.hints]];
    for (const [position, hint] of this.hints.entries()) {
      // The solution says again all that came before it.
      hint.hidden = next ? position >= this.state.hints : hint !== this.hints.at(-1);
    }
    button.hidden = !next;
    if (next) {
      const isAsking = !this.find(".forfeit").hidden;
      button.textContent = say(isAsking ? "forfeit_confirm" : `show_${next.dataset.kind}`);
      button.setAttribute("aria-label", `${button.textContent} (${this.question.label})`);
    }
  }

  /** A verdict that stands is left alone, or a screen reader would say it again. */
  showResult(result) {
    if (JSON.stringify(result) === JSON.stringify(this.result)) return;
    this.result = result;
    const box = this.find(".verdict");
    const isWrong = ["wrong", "review"].includes(result?.verdict);
    this.find("input[type=text]")?.setAttribute("aria-invalid", isWrong);
    box.replaceChildren(...(result ? this.verdictLines(result) : []));
    if (result) box.dataset.verdict = result.verdict;
    else delete box.dataset.verdict;
  }

  verdictLines({ verdict, points, max_points: most, feedback }) {
    if (verdict === "held") return [element("p", {}, feedback)];
    let kind = verdict === "review" ? "unreadable" : verdict;
    if (verdict === "wrong" && points) kind = "partial";
    const title = element("strong", {}, icon(ICONS[kind]), DATA.verdicts[kind]);
    const isScored = most && !["unreadable", "blank"].includes(kind);
    const lines = [[title, isScored ? ` · ${say("points_out_of", { points, most })}` : ""]];
    if (!["correct", "blank"].includes(kind)) lines.push([feedback]);
    if (points && this.state.isGivenAway) lines.push([say("not_scored")]);
    return lines.map((line) => element("p", {}, ...line));
  }
}
