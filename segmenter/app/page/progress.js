import { element } from "../../display/viewer/dom.js";

/** @param {import("./folder.js").Piece} piece */
export function showProgress({ state, message, share }) {
  if (state === "waiting") return [element("span", { className: "quiet" }, "Waiting")];
  const bar = element("progress", { ariaLabel: "Progress" });
  if (share !== null && share < 1) bar.value = share;
  return [bar, ` ${share === 1 ? "Finishing" : message}…`];
}
