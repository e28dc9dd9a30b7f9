// Narrows the catalogue as the teacher types or picks a topic or a level.

const filters = document.querySelector("#filters");
const folded = (text) => text.normalize("NFD").replace(/\p{M}/gu, "").toLowerCase();
const cards = [...document.querySelectorAll(".exercise")].map((card) => ({
  card,
  words: folded(card.dataset.words),
}));

function narrow() {
  const { search, topic, level } = Object.fromEntries(new FormData(filters));
  // A plural finds the singular too.
  const wanted = folded(search)
    .split(/[^\p{L}\d]+/u)
    .map((word) => word.replace(/(?<=...)[sx]$/, ""));
  for (const { card, words } of cards) {
    card.hidden = !(
      wanted.every((word) => words.includes(word)) &&
      ["", card.dataset.topic].includes(topic) &&
      ["", card.dataset.level].includes(level)
    );
  }
  for (const section of document.querySelectorAll(".topic")) {
    section.hidden = !section.querySelector(".exercise:not([hidden])");
  }
  document.querySelector("#nothing").hidden = cards.some(({ card }) => !card.hidden);
}

filters.addEventListener("input", narrow);
filters.addEventListener("submit", (event) => event.preventDefault());
narrow();
