import { byId, element } from "../../display/viewer/dom.js";

const SECONDS_SHOWN = 7;
const MOST_SHOWN = 4;

/** @param {unknown} error */
export function messageOf(error) {
  const text = error instanceof Error ? error.message : String(error);
  return /^[a-z]+ /.test(text) && !text.startsWith("segmenter") ? text[0].toUpperCase() + text.slice(1) : text;
}

/** @param {string} text @param {"status" | "alert"} role @param {...Node} controls */
export function notice(text, role, ...controls) {
  const all = byId("notices");
  for (const old of [...all.children]) {
    if (old.firstChild?.textContent === text || all.children.length >= MOST_SHOWN) old.remove();
  }
  return all.appendChild(element("div", { className: "notice", role }, element("span", {}, text), ...controls));
}

/** It goes by itself. @param {string} text */
export function tell(text) {
  const shown = notice(text, "status");
  setTimeout(() => shown.remove(), 1000 * SECONDS_SHOWN);
}

/** It stays until it is closed, or the next edit is saved. @param {unknown} error */
export function warn(error) {
  const shown = notice(messageOf(error), "alert", element("button", { onclick: () => shown.remove() }, "Close"));
}

export function clearWarnings() {
  for (const shown of byId("notices").querySelectorAll("[role=alert]")) shown.remove();
}
