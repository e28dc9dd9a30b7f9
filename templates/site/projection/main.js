// Steps through the projected correction, by keyboard, click or a presenter's remote.

const screens = [...document.querySelectorAll("section")];
const SMALLEST = 0.65; // of a box's usual type; beyond that it scrolls
const SMALLEST_WORK = 0.8;
let [place, shown] = [0, 0];

const beatsOf = (at) => [...screens[at].querySelectorAll(".beat")];
const overflows = (box) =>
  box.scrollHeight > box.clientHeight + 1 || box.scrollWidth > box.clientWidth + 1;

function fit(box) {
  let share = 1;
  const shrink = () => box.style.setProperty("--share", (share -= 0.05));
  box.style.setProperty("--share", share);
  while (overflows(box) && share > (box.matches(".work") ? SMALLEST_WORK : SMALLEST) + 0.01)
    shrink();
  while (box.scrollWidth > box.clientWidth + 1 && share > 0.5) shrink();
}

function show(at, count) {
  [place, shown] = [at, count];
  const [screen, beats] = [screens[at], beatsOf(at)];
  screens.forEach((each) => each.classList.toggle("current", each === screen));
  screen.classList.remove("zoomed", "wide");
  screen.classList.toggle("started", count > 0);
  beats.forEach((beat, rank) => beat.classList.toggle("shown", rank < count));
  screen.classList.toggle("answered", screen.querySelector(".verdict.shown") !== null);
  screen.classList.toggle("drawing", beats[count - 1]?.matches(".drawn") ?? false);
  for (const holder of screen.querySelectorAll(".picture:empty")) {
    holder.append(
      document.getElementById(`picture-${holder.dataset.picture}`).content.cloneNode(true),
    );
  }
  screen.querySelectorAll(".fits").forEach(fit);
  const work = screen.querySelector(".work");
  if (count && work.style.getPropertyValue("--share") < SMALLEST_WORK - 0.06) {
    screen.classList.add("wide");
    screen.querySelectorAll(".fits").forEach(fit);
  }
  work?.scrollTo(0, count ? work.scrollHeight : 0);
  document.querySelector("#beats").textContent = "●".repeat(count).padEnd(beats.length, "○");
}

// The address keeps the screen, so that reloading loses nothing.
function go(at, count = 0) {
  if (!screens[at]) return;
  show(at, count);
  location.replace(`#${screens[at].id}`);
}

function follow() {
  const at = screens.findIndex((screen) => `#${screen.id}` === location.hash);
  if (at !== place) show(Math.max(at, 0), 0);
}

const actions = {
  on: () => (shown < beatsOf(place).length ? show(place, shown + 1) : go(place + 1)),
  back: () => (shown ? show(place, shown - 1) : place && go(place - 1, beatsOf(place - 1).length)),
  next: () => go(place + 1),
  previous: () => go(place - 1),
  contents: () => go(0),
  whole: () => show(place, beatsOf(place).length),
  blank: () => document.body.classList.toggle("blank"),
  fill: () =>
    document.fullscreenElement
      ? document.exitFullscreen()
      : document.documentElement.requestFullscreen().catch(() => {}),
};

// Remotes send Page Up and Page Down or arrows, F5 to start, and a full stop or B to blank.
const KEYS = {
  on: ["ArrowRight", "ArrowDown", "PageDown", " ", "Enter"],
  back: ["ArrowLeft", "ArrowUp", "PageUp", "Backspace"],
  contents: ["Home"],
  whole: ["End"],
  blank: [".", "b", "B"],
  fill: ["F5", "f", "F"],
};

document.addEventListener("keydown", (event) => {
  const isPress = [" ", "Enter"].includes(event.key) && event.target.closest("button, a");
  const action = Object.keys(KEYS).find((name) => KEYS[name].includes(event.key));
  if (!action || isPress || event.ctrlKey || event.altKey || event.metaKey) return;
  event.preventDefault();
  if (document.body.matches(".blank")) actions.blank();
  else actions[(event.shiftKey && { on: "next", back: "previous" }[action]) || action]();
});

document.addEventListener("click", (event) => {
  const button = event.target.closest("button");
  if (document.body.matches(".blank")) actions.blank();
  else if (button) actions[button.dataset.does]();
  else if (event.target.closest(".started .documents")) {
    screens[place].classList.toggle("zoomed");
    screens[place].querySelectorAll(".fits").forEach(fit);
  } else if (!event.target.closest("a") && getSelection().isCollapsed) actions.on();
  if (event.detail) document.activeElement.blur(); // or the space bar would press it again
});

screens.forEach((screen, at) => (screen.id ||= `s${at}`));
window.addEventListener("hashchange", follow);
window.addEventListener("resize", () => show(place, shown));
show(0, 0);
follow();
