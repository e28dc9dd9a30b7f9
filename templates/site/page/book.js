// The practice book: its contents, its draws, and the progress made in each topic.

import { DATA } from "../data.js";
import { byId, icon, say } from "./elements.js";
import { Paper, unpackVariant } from "./paper.js";
import { forget, inBrowser, load, save } from "./storage.js";

// Progress belongs to the exercise, so it outlives a page that is written again with new draws.
const progressKey = (anchor) => `progress:${anchor}`;
const drawKey = (anchor) => `${DATA.id}:draw:${anchor}`;
const workKey = (anchor) => `${DATA.id}:work:${anchor}`;

export class Book {
  constructor(showAgain) {
    byId("another").addEventListener("click", () => {
      this.draw(this.anchor, this.index + 1);
      showAgain();
    });
    byId("forget")
      .querySelector("button")
      .addEventListener("click", () => {
        for (const key of [progressKey, drawKey, workKey]) DATA.anchors.map(key).forEach(forget);
        byId("forget").querySelector("p").textContent = say("forgotten");
        this.showProgress();
      });
  }

  has(anchor) {
    return DATA.anchors.includes(anchor);
  }

  countOf(anchor) {
    return DATA.exercises[DATA.anchors.indexOf(anchor)].count;
  }

  draw(anchor, index) {
    save(drawKey(anchor), { index: index % this.countOf(anchor) });
    forget(workKey(anchor));
  }

  /** Neighbours start at different draws; each then meets every draw before any comes back. */
  unpack(anchor) {
    const { index } = load(drawKey(anchor));
    if (!Number.isInteger(index) || index < 0 || index >= this.countOf(anchor)) {
      this.draw(anchor, Math.floor(Math.random() * this.countOf(anchor)));
    }
    [this.anchor, this.index] = [anchor, load(drawKey(anchor)).index];
    return [unpackVariant(DATA.anchors.indexOf(anchor), this.index)];
  }

  showPaper(anchor, exercises) {
    const count = this.countOf(anchor);
    byId("caption").textContent = say("variant", { number: this.index + 1, count });
    new Paper(exercises, inBrowser(workKey(anchor)), (share, isSolved) => {
      const earlier = load(progressKey(anchor));
      const best = Math.max(share, Number(earlier.best) || 0);
      save(progressKey(anchor), { best, isSolved: isSolved || earlier.isSolved === true });
    });
  }

  showHome() {
    this.showProgress();
    byId("forget").querySelector("p").textContent = "";
    const links = [...byId("home").querySelectorAll("a")];
    links.find((link) => link.dataset.anchor === this.anchor)?.focus();
  }

  showProgress() {
    for (const topic of document.querySelectorAll(".topic")) {
      const links = [...topic.querySelectorAll("a")];
      const solved = links.filter(showStanding).length;
      const tally = say("topic_progress", { solved, count: links.length });
      topic.querySelector(".tally").textContent = tally;
      topic.querySelector("progress").value = solved;
    }
  }
}

/** Returns whether the link's exercise is solved. */
function showStanding(link) {
  const { best, isSolved } = load(progressKey(link.dataset.anchor));
  const standing = link.querySelector(".standing");
  standing.classList.toggle("solved", isSolved === true);
  if (isSolved === true) standing.replaceChildren(icon("✓"), say("solved"));
  else
    standing.textContent = best > 0 ? say("best_score", { percent: Math.round(100 * best) }) : "";
  return isSolved === true;
}
