import { clock, counted, element } from "../../display/viewer/dom.js";
import { firstAfter } from "../../display/viewer/tiers.js";

/**
 * @typedef {import("../../display/viewer/tiers.js").Item} Item
 * @typedef {{tier: import("./bench.js").Tier, words: Item[]}} Line
 */

const LINE_GAP = 0.7; // seconds of pause that start a new line
const MOST_WORDS = 30; // in a line
const LINES_AROUND = 40; // in the page on either side of the current one; more come as it is scrolled
const MOST_FOUND = 200;

/** Without case, accents or punctuation. @param {string} text */
function plain(text) {
  return text
    .normalize("NFD")
    .replace(/[^\p{L}\p{N}\s]/gu, "")
    .toLowerCase();
}

/** The running text, which follows the sound. Where there are no words, it shows syllables. */
export class Transcript {
  /** @type {Line[]} */ #lines = [];
  /** @type {Map<Line, HTMLElement>} */ #shown = new Map();
  /** @type {{line: Line, first: number, last: number}[] | null} */ #found = null;
  /** @type {Line | null} */ #current = null;
  #range = [0, 0];
  #visited = -1;
  #search = element("input", {
    id: "search",
    type: "search",
    placeholder: "Search the transcript",
    ariaLabel: "Search the transcript",
  });
  #count = element("span", { className: "quiet", role: "status" });
  #list = element("div", { id: "lines", tabIndex: -1 });

  /** @param {import("./bench.js").Bench} bench */
  constructor(bench) {
    this.bench = bench;
    this.element = element(
      "section",
      { id: "transcript", ariaLabel: "Transcript" },
      this.#search,
      this.#count,
      this.#list,
    );
    bench.labels.addEventListener("change", () => this.#rebuild());
    bench.addEventListener("place", () => this.#follow());
    this.#search.oninput = () => this.#find();
    this.#search.onkeydown = (event) => {
      if (event.key === "Escape") bench.focus();
      if (event.key !== "Enter" || !this.#found?.length) return;
      this.#visited = (this.#visited + (event.shiftKey ? this.#found.length - 1 : 1)) % this.#found.length;
      const { line, first, last } = this.#found[this.#visited];
      this.#goTo(line, first, last);
    };
    this.#list.onscroll = () => this.#extend();
    this.#rebuild();
  }

  #rebuild() {
    const { labels } = this.bench;
    this.#lines = [];
    for (const tier of labels.speakers.flatMap((speaker) => labels.tierOf(speaker, "words", "syllables") ?? [])) {
      /** @type {Item[]} */
      let words = [];
      for (const word of tier.items) {
        if (!word[2] || (!words.length && word[2].startsWith("<") && tier.kind !== "words")) continue;
        if (words.length >= MOST_WORDS || word[0] - (words.at(-1)?.[1] ?? -Infinity) > LINE_GAP) {
          words = [];
          this.#lines.push({ tier, words });
        }
        words.push(word);
      }
    }
    this.#lines.sort((a, b) => a.words[0][0] - b.words[0][0]);
    const { scrollTop } = this.#list;
    this.#find(this.#range[1] ? this.#range : undefined);
    this.#list.scrollTop = scrollTop;
    this.#follow();
  }

  /** @param {number[]} range of the lines to show if nothing is searched for */
  #find(range = [0, 2 * LINES_AROUND]) {
    const wanted = plain(this.#search.value).split(/\s+/).filter(Boolean).join(" ");
    [this.#found, this.#visited] = [wanted ? [] : null, -1];
    for (const line of wanted ? this.#lines : []) {
      const texts = line.words.map((word) => plain(word[2]));
      const text = texts.join(" ");
      const at = text.indexOf(wanted);
      /** @param {number} letter */
      const wordAt = (letter) => texts.findIndex((_, n) => texts.slice(0, n + 1).join(" ").length > letter);
      if (at >= 0) this.#found?.push({ line, first: wordAt(at), last: wordAt(at + wanted.length - 1) });
    }
    this.#count.hidden = !wanted;
    this.#count.textContent = `${counted(this.#found?.length ?? 0, "line")} found. Enter goes to the next.`;
    this.#draw(range);
  }

  /** @param {number[]} range */
  #draw([first, last]) {
    this.#range = [Math.max(0, first), Math.min(this.#lines.length, last)];
    const lines = this.#found?.slice(0, MOST_FOUND).map(({ line }) => line) ?? this.#lines.slice(...this.#range);
    this.#shown = new Map(
      lines.map((line, at) => [
        line,
        this.#paragraph(line, this.#found ? undefined : lines[at - 1], this.#found?.[at]),
      ]),
    );
    this.#list.replaceChildren(...this.#shown.values());
    this.#current = null;
  }

  /** @param {Line} line @param {Line | undefined} before @param {{first: number, last: number}} [found] */
  #paragraph(line, before, found) {
    const { tier, words } = line;
    const { labels } = this.bench;
    const doubts = labels.state.doubts.filter(
      ({ start, end, speaker }) =>
        end > words[0][0] && start < words[words.length - 1][1] && (!speaker || speaker === tier.speaker),
    );
    const paragraph = element("p", { onclick: () => this.#goTo(line, 0, words.length - 1, true) });
    if (!tier.speaker || before?.tier !== tier) {
      paragraph.append(
        element(
          "span",
          { className: `who voice-${labels.speakers.indexOf(tier.speaker) % 4}` },
          `${tier.speaker} `,
          element("span", { className: "quiet" }, clock(words[0][0])),
        ),
      );
    }
    words.forEach(([start, end, label], at) => {
      const text = label === "<garbage>" ? "…" : tier.kind === "words" ? label : label.replaceAll(" ", "\u2009");
      const word = element("span", { className: "word" }, text);
      word.classList.toggle(
        "doubted",
        doubts.some((doubt) => doubt.start < (start + end) / 2 && (start + end) / 2 < doubt.end),
      );
      word.classList.toggle("found", Boolean(found && found.first <= at && at <= found.last));
      word.onclick = (event) => {
        event.stopPropagation();
        this.#goTo(line, at, at, true);
      };
      paragraph.append(word, tier.kind === "words" ? " " : " · ");
    });
    return paragraph;
  }

  /** @param {Line} line @param {number} first @param {number} last */
  #goTo({ tier, words }, first, last, takesFocus = false) {
    this.bench.goTo({ start: words[first][0], end: words[last][1] }, tier);
    this.bench.play();
    if (takesFocus) this.bench.focus();
  }

  #extend() {
    const { scrollTop, scrollHeight, clientHeight } = this.#list;
    const [first, last] = this.#range;
    const step =
      scrollTop < clientHeight && first > 0
        ? -1
        : scrollTop > scrollHeight - 2 * clientHeight && last < this.#lines.length
          ? 1
          : 0;
    if (!step || this.#found) return;
    const anchor = this.#lines[step < 0 ? first : last - 1];
    const offset = (this.#shown.get(anchor)?.offsetTop ?? 0) - scrollTop;
    const middle = step < 0 ? first : last;
    this.#draw([middle - 2 * LINES_AROUND, middle + 2 * LINES_AROUND]);
    this.#list.scrollTop = (this.#shown.get(anchor)?.offsetTop ?? 0) - offset;
  }

  #follow() {
    const { selection } = this.bench.viewer;
    const time = this.bench.heard ?? (selection ? selection.start + 0.001 : null);
    if (time === null) return;
    const latest = this.#lines.findLastIndex(({ words }) => words[0][0] <= time);
    const open = this.#lines
      .slice(Math.max(0, latest - 5), latest + 1)
      .filter(({ words }) => time <= words[words.length - 1][1]);
    const line =
      open.find(({ tier }) => tier.speaker === selection?.tier?.speaker) ?? open.at(-1) ?? this.#lines[latest];
    if (line && !this.#found && !this.#shown.has(line)) this.#draw([latest - LINES_AROUND, latest + LINES_AROUND]);
    const paragraph = this.#shown.get(line);
    const at = line ? firstAfter(line.words, time) : 0;
    const word = line?.words[at]?.[0] <= time ? paragraph?.querySelectorAll(".word")[at] : null;
    if (!word?.classList.contains("now")) this.#list.querySelector(".now")?.classList.remove("now");
    word?.classList.add("now");
    if (!paragraph || line === this.#current) return;
    this.#current = line;
    this.#list.querySelector(".current")?.classList.remove("current");
    paragraph.classList.add("current");
    const top = paragraph.offsetTop - this.#list.scrollTop;
    if (top < 0 || top + paragraph.offsetHeight > this.#list.clientHeight)
      this.#list.scrollTop = paragraph.offsetTop - this.#list.clientHeight / 3;
  }
}
