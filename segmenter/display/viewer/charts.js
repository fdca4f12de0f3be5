import { clock, ticks } from "./dom.js";

/**
 * @typedef {[x: number, y: number, start: number, end: number, text: string]} Point
 * @typedef {{name: string, mean: number[], label: number[], outline: number[][]}} PointGroup
 * @typedef {{across: string, up: string, points: Point[], groups: PointGroup[], is_reversed: boolean, note: string, bounds?: number[][]}} Chart
 * @typedef {{title: string, axis: string, counted: string, labels: string[], counts: number[]}} Bars
 */

const FRAME = { width: 560, left: 52, right: 12, top: 26, bottom: 40 };

/** @param {Element | null} parent @param {string} tag @param {Record<string, string | number>} attributes */
function shape(parent, tag, attributes, text = "") {
  const made = document.createElementNS("http://www.w3.org/2000/svg", tag);
  for (const [name, value] of Object.entries(attributes)) made.setAttribute(name, String(value));
  made.textContent = text;
  parent?.append(made);
  return made;
}

/** With its grid and titles. @param {number} height @param {string} across @param {string} up @param {number[]} xs @param {number[]} ys */
function chartFrame(height, across, up, xs, ys) {
  const svg = shape(null, "svg", {
    viewBox: `0 0 ${FRAME.width} ${height}`,
    class: "chart",
    role: "img",
    "aria-label": `${up}, by ${across}`,
  });
  const [right, bottom] = [FRAME.width - FRAME.right, height - FRAME.bottom];
  /** @param {number} value */
  const x = (value) => FRAME.left + ((value - xs[0]) / (xs[1] - xs[0])) * (right - FRAME.left);
  /** @param {number} value */
  const y = (value) => bottom - ((value - ys[0]) / (ys[1] - ys[0])) * (bottom - FRAME.top);
  for (const value of ticks(Math.min(...ys), Math.max(...ys), 6)) {
    shape(svg, "line", { class: "grid", x1: FRAME.left, x2: right, y1: y(value), y2: y(value) });
    shape(svg, "text", { x: FRAME.left - 6, y: y(value) + 4, "text-anchor": "end" }, String(value));
  }
  shape(svg, "text", { x: FRAME.left, y: 13 }, up);
  shape(svg, "text", { x: (FRAME.left + right) / 2, y: height - 4, "text-anchor": "middle" }, across);
  /** @param {number} value @param {string} text */
  const mark = (value, text) => shape(svg, "text", { x: x(value), y: bottom + 17, "text-anchor": "middle" }, text);
  return { svg, x, y, mark };
}

/** @param {Chart} chart @param {(start: number, end: number) => void} [goTo] */
export function drawPoints({ across, up, points, groups, is_reversed, bounds }, goTo) {
  const highest = [0, 1].map(
    (axis) => 1.08 * points.reduce((most, point) => Math.max(most, Number(point[axis])), 0) || 1,
  );
  const [xs, ys] = (bounds ?? highest.map((high) => [0, high])).map((range) =>
    is_reversed ? range.toReversed() : range,
  );
  const { svg, x, y, mark } = chartFrame(groups.length ? 400 : 230, across, up, xs, ys);
  for (const value of ticks(Math.min(...xs), Math.max(...xs), 8)) mark(value, String(value));
  svg.classList.toggle("grouped", groups.length > 0);
  svg.classList.toggle("leads", Boolean(goTo));
  for (const [a, b, start, end, text] of points) {
    const point = shape(svg, "circle", { class: "point", cx: x(a), cy: y(b), r: points.length > 150 ? 2.5 : 4 });
    shape(point, "title", {}, `${text}, at ${clock(start, 2)}`);
    if (goTo) point.addEventListener("click", () => goTo(start, end));
  }
  groups.forEach(({ name, mean, label, outline }, at) => {
    const group = shape(svg, "g", { class: `voice-${at % 4}` });
    for (const line of [outline, [mean, label]]) {
      shape(group, "polyline", { class: "outline", points: line.map(([a, b]) => `${x(a)},${y(b)}`).join(" ") });
    }
    shape(group, "text", { class: "name", x: x(label[0]), y: y(label[1]) + 5, "text-anchor": "middle" }, name);
  });
  return svg;
}

/** @param {Bars} bars */
export function drawBars({ axis, counted: up, labels, counts }) {
  const { svg, x, y, mark } = chartFrame(260, axis, up, [0, counts.length], [0, Math.max(5, ...counts)]);
  counts.forEach((count, at) => {
    const bar = shape(svg, "rect", {
      class: "bar",
      x: x(at + 0.05),
      y: y(count),
      width: x(0.9) - x(0),
      height: y(0) - y(count),
    });
    shape(bar, "title", {}, `${labels[at]}: ${count}`);
    if (at % 2 === 0) mark(at + 0.5, labels[at]);
  });
  return svg;
}
