// Follows a long job. The app holds each answer back a moment, so this loop does not spin.

import { get } from "./common.js";

const bar = document.querySelector("progress");

async function follow() {
  for (;;) {
    const state = await get(bar.dataset.state);
    if (state.ended) return location.replace(location.href);
    document.querySelector("#stage").textContent = state.stage;
    if (state.total) Object.assign(bar, { max: state.total, value: state.done });
  }
}

follow().catch(() => {}); // `get` has shown it
