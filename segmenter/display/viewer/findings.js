import { drawPoints } from "./charts.js";
import { element } from "./dom.js";

/**
 * @typedef {{name: string, unit: string, meaning: string, value: string}} Figure
 * @typedef {{title: string, figures: Figure[], chart: import("./charts.js").Chart, example: number[] | null, excerpt?: import("../report/excerpt.js").Excerpt}} Group
 * @typedef {[start: number, end: number, syllables: number, rate: number | null, label: string, doubt: string]} Run
 * @typedef {{speaker: string, title: string, groups: Group[], doubt: string, runs: Run[]}} Speaker
 * @typedef {{goTo?: (start: number, end: number) => void, showExcerpt?: (excerpt: import("../report/excerpt.js").Excerpt) => Node}} WaysToTheSound
 */

/** @param {Group} group @param {WaysToTheSound} ways */
function showGroup({ title, figures, chart, example, excerpt }, { goTo, showExcerpt }) {
  const list = figures.flatMap(({ name, unit, meaning, value }) => [
    element("dt", {}, name, element("span", { className: "quiet" }, meaning)),
    /\d/.test(value)
      ? element("dd", {}, element("strong", {}, value), " ", element("span", { className: "quiet" }, unit))
      : element("dd", { className: "quiet" }, value),
  ]);
  const words = element("div", {}, element("h3", {}, title), element("dl", { className: "figures" }, ...list));
  if (chart.note)
    words.append(element("p", { className: "quiet" }, `${chart.note}. Each ellipse is one standard deviation.`));
  if (goTo && example)
    words.append(
      element("p", {}, element("button", { onclick: () => goTo(example[0], example[1]) }, "Go to an example")),
    );
  const picture = chart.points.length
    ? drawPoints(chart, goTo)
    : element("p", { className: "quiet" }, "There is nothing to draw.");
  return element("div", { className: "group" }, words, picture, excerpt && showExcerpt ? showExcerpt(excerpt) : "");
}

/** One speaker's figures and charts. @param {Speaker} speaker @param {string} title @param {WaysToTheSound} ways */
export function showSpeaker(speaker, title, ways) {
  return element(
    "section",
    { className: "speaker" },
    element("h2", {}, title),
    element("p", { className: "quiet" }, speaker.doubt),
    ...speaker.groups.map((group) => showGroup(group, ways)),
  );
}
