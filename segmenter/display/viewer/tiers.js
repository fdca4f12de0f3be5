/**
 * @typedef {[start: number, end: number, label: string, mark?: string]} Item
 * @typedef {{name: string, kind: string, speaker: string, items: Item[]}} Tier
 * @typedef {{start: number, end: number}} Span
 * @typedef {Span & {rank: number, speaker: string, text: string}} Doubt
 */

export const SAME_TIME = 1e-6; // seconds

/** The index of the first item that ends after `time`. @param {Item[]} items @param {number} time */
export function firstAfter(items, time) {
  let [low, high] = [0, items.length];
  while (low < high) {
    const middle = (low + high) >> 1;
    if (items[middle][1] > time) high = middle;
    else low = middle + 1;
  }
  return low;
}

/** @param {Tier} tier @param {number} time @returns {Item | undefined} */
export function itemAt({ items }, time) {
  const item = items[firstAfter(items, time)];
  return item && item[0] <= time ? item : undefined;
}

/** @param {Tier} tier @param {Span} span */
export function itemsIn({ items }, { start, end }) {
  const last = firstAfter(items, end - SAME_TIME);
  return items.slice(firstAfter(items, start + SAME_TIME), items[last]?.[0] < end - SAME_TIME ? last + 1 : last);
}
