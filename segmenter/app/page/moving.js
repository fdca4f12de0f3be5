import { firstAfter, itemAt, SAME_TIME } from "../../display/viewer/tiers.js";

// Moving the selection and the view with the keys.
/** @typedef {import("./bench.js").Bench} Bench */

/** @param {Bench} bench */
function shownTiers(bench) {
  return bench.viewer.layout.rows.map(({ tier }) => tier);
}

/** To the next interval that has a label; with `extend`, the selection grows by one. @param {Bench} bench @param {1 | -1} step */
export function stepAlong(bench, step, extend = false) {
  const { selection, view } = bench.viewer;
  const tier = selection?.tier ?? shownTiers(bench).find(({ kind }) => kind === "syllables") ?? shownTiers(bench)[0];
  const from = selection ?? { start: view.start, end: view.start };
  let at = step > 0 ? firstAfter(tier.items, from.end + SAME_TIME) : firstAfter(tier.items, from.start - SAME_TIME);
  while (!extend && tier.items[at] && !tier.items[at][2]) at += step;
  if (!tier.items[at]) return;
  const [start, end] = tier.items[at];
  bench.select(extend ? { start: Math.min(start, from.start), end: Math.max(end, from.end) } : { start, end }, tier);
  bench.reveal({ start, end });
}

/** @param {Bench} bench @param {1 | -1} step */
export function stepAcross(bench, step) {
  const { selection, view, cursor } = bench.viewer;
  const tiers = shownTiers(bench);
  const tier = selection?.tier ? tiers[tiers.indexOf(selection.tier) + step] : tiers[0];
  if (tier) bench.selectAt(tier, cursor ?? (selection ?? view).start + 2 * SAME_TIME);
}

/** @param {Bench} bench @param {"start" | "end"} edge */
export function takeBoundary(bench, edge) {
  const { selection } = bench.viewer;
  if (!selection?.tier) throw new Error("Select an interval first.");
  const inward = edge === "start" ? 2 * SAME_TIME : -2 * SAME_TIME;
  const [start, end] = itemAt(selection.tier, selection[edge] + inward) ?? [selection.start, selection.end];
  bench.select({ start, end }, selection.tier, { start, end }[edge]);
}

/** @param {Bench} bench @param {number} share of the view */
export function scrollBy(bench, share) {
  const { start, end } = bench.viewer.view;
  bench.viewer.show(start + share * (end - start), end + share * (end - start));
}

/** @param {Bench} bench @param {import("./bench.js").Span | null | undefined} span */
export function zoomTo(bench, span, canGoBack = true) {
  if (!span || span.end <= span.start) return;
  if (canGoBack) bench.earlierViews.push(bench.viewer.view);
  const margin = canGoBack ? 0.05 * (span.end - span.start) : 0;
  bench.viewer.show(span.start - margin, span.end + margin);
}

/** @param {Bench} bench @param {number} seconds */
export function moveCursor(bench, seconds) {
  const { selection, view } = bench.viewer;
  const time = ((selection ?? view).start + (selection ?? view).end) / 2 + seconds;
  bench.select({ start: time, end: time }, selection?.tier ?? null);
  bench.reveal({ start: time, end: time });
}
