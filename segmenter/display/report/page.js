import { drawBars } from "../viewer/charts.js";
import { byId, element, table } from "../viewer/dom.js";
import { showSpeaker } from "../viewer/findings.js";
import { showExcerpt } from "./excerpt.js";
import { showFiles } from "./files.js";

/** @typedef {import("./excerpt.js").Excerpt} Excerpt */
/**
 * @typedef {{file: string, start: number, end: number, text: string, sentence: string[], excerpt?: Excerpt}} ListedDoubt
 * @typedef {object} Report
 * @property {string} title
 * @property {string} headline
 * @property {string[][]} [summary]
 * @property {import("../viewer/charts.js").Bars} [histogram]
 * @property {string[]} problems
 * @property {ListedDoubt[]} [doubts]
 * @property {string} [doubts_note]
 * @property {string[]} columns
 * @property {import("./files.js").FileRow[]} files
 * @property {(Excerpt & {title: string})[]} [worst]
 * @property {{file: string, speakers: import("../viewer/findings.js").Speaker[]}[]} [sections]
 * @property {string[]} [method]
 */

const DOUBTS_AT_A_TIME = 200;

/** @type {Report} */
const data = JSON.parse(byId("data").textContent ?? "");

/** @param {string} id @param {string} title @param {...(Node | string)} content */
function section(id, title, ...content) {
  return element("section", { id }, element("h2", {}, title), ...content);
}

/** @param {ListedDoubt} doubt */
function doubtItem({ file, start, end, text, sentence, excerpt }) {
  const [before, within, after] = sentence;
  const item = element(
    "li",
    {},
    element(
      "p",
      {},
      element("strong", {}, text),
      " ",
      element("span", { className: "quiet" }, `${file}, ${start.toFixed(2)} to ${end.toFixed(2)} s`),
    ),
  );
  const words = element("p", {}, `${before} `, within && element("mark", {}, within), ` ${after} `);
  item.append(words);
  if (excerpt?.sound) {
    const open = element("button", {}, "See and hear");
    open.onclick = () => {
      const shown = showExcerpt(excerpt, "");
      open.remove();
      item.append(shown);
      shown.querySelector("button")?.focus();
      shown.querySelector("button")?.click();
    };
    words.append(open);
  }
  return item;
}

/** @param {ListedDoubt[]} doubts */
function showDoubts(doubts) {
  const list = element("ol");
  const more = element("button", {}, "Show more doubts");
  const extend = () => {
    list.append(...doubts.slice(list.children.length, list.children.length + DOUBTS_AT_A_TIME).map(doubtItem));
    more.hidden = list.children.length >= doubts.length;
  };
  more.onclick = extend;
  extend();
  return section(
    "doubts",
    "What is in doubt",
    element("p", { className: "quiet" }, data.doubts_note ?? ""),
    list,
    more,
  );
}

document.title = data.title;
const report = byId("report");
report.append(element("h1", {}, data.title), element("p", { id: "headline" }, data.headline));
if (data.summary && data.histogram) {
  report.append(
    element(
      "div",
      { id: "top" },
      section("summary", "Summary", table(data.summary[0], data.summary.slice(1))),
      section("histogram", data.histogram.title, drawBars(data.histogram)),
    ),
  );
}
if (data.problems.length) {
  report.append(
    section("problems", "Problems", element("ul", {}, ...data.problems.map((text) => element("li", {}, text)))),
  );
}
report.append(section("recordings", "Recordings", ...showFiles(data.columns, data.files)));
for (const { file, speakers } of data.sections ?? []) {
  for (const speaker of speakers) {
    const title = speaker.title ? `${file}: ${speaker.title}` : file;
    report.append(
      showSpeaker(speaker, title, {
        showExcerpt: (excerpt) => showExcerpt(excerpt, "Measured from sound such as this"),
      }),
    );
  }
}
if (data.doubts?.length) report.append(showDoubts(data.doubts));
if (data.worst?.length) {
  report.append(
    section(
      "worst",
      "The worst files",
      element("p", { className: "quiet" }, "Click a syllable to hear it."),
      ...data.worst.map((excerpt) => showExcerpt(excerpt, excerpt.title)),
    ),
  );
}
if (data.method) report.append(section("method", "Method", element("p", {}, data.method.join(" "))));
