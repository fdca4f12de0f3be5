import { element } from "../../display/viewer/dom.js";
import { choice, confirmed, field } from "./dialogs.js";
import { tell, warn } from "./notices.js";
import { post } from "./server.js";

/**
 * @typedef {object} Check
 * @property {[start: number, end: number, label: string, speaker: string][]} syllables
 * @property {string[]} [verdicts]
 * @property {[judged: number, wrong: number, rate: number, low: number, high: number] | null} [estimate]
 * @property {string} [sentence]
 */

const SIZES = [
  ["20", "20: a first impression"],
  ["50", "50: a few minutes' work"],
  ["100", "100: for a paper"],
  ["400", "400: a narrow interval"],
];
const SHOWN_AROUND = 0.8; // seconds

/** Listening to a random sample of syllables, to learn how many are wrong. */
export class SpotCheck {
  /** @type {Check} */
  #check = { syllables: [] };
  element = element("section", { id: "spot-check" });

  /** @param {import("./bench.js").Bench} bench */
  constructor(bench) {
    this.bench = bench;
  }

  get #number() {
    const next = this.#check.verdicts?.indexOf("") ?? 0;
    return next < 0 ? this.#check.syllables.length : next;
  }

  /** @param {import("./server.js").Values | (() => import("./server.js").Values | null)} values */
  ask(values) {
    return this.bench.labels
      .inTurn(async () => {
        const asked = typeof values === "function" ? values() : values;
        if (!asked) return;
        this.#check = await post("check", { ...this.bench.labels.names, ...asked });
        this.#show();
      })
      .catch(warn);
  }

  /** @param {"right" | "wrong"} verdict */
  #judge(verdict) {
    return this.ask(() => (this.#check.syllables[this.#number] ? { number: this.#number, verdict } : null));
  }

  #goBack() {
    return this.ask(() => (this.#number ? { number: this.#number - 1, verdict: "" } : null));
  }

  /** Returns whether it is one of the spot check's. @param {string} key */
  takeKey(key) {
    if (key === "Backspace") return Boolean(this.#goBack());
    return (key === "R" || key === "W") && Boolean(this.#judge(key === "R" ? "right" : "wrong"));
  }

  #show() {
    const { syllables, estimate } = this.#check;
    const syllable = syllables[this.#number];
    this.element.replaceChildren(element("h2", {}, "Spot check"));
    if (!syllables.length) {
      this.element.append(
        element(
          "p",
          {},
          "Listen to syllables drawn at random, and say whether each is right. You get the error rate, and a sentence for your methods.",
        ),
      );
    }
    if (syllable) this.#present(syllable);
    if (estimate) this.element.append(...this.#outcome(estimate, !syllable));
    if (!syllable) this.element.append(...this.#starter());
    else
      this.element.append(
        element("details", {}, element("summary", { className: "quiet" }, "Start again"), ...this.#starter()),
      );
    this.bench.focus();
  }

  /** @param {Check["syllables"][number]} syllable */
  #present([start, end, label, speaker]) {
    const { bench } = this;
    const total = this.#check.syllables.length;
    /** @param {string} text @param {string} key @param {() => unknown} onclick */
    const button = (text, key, onclick) =>
      element("button", { onclick }, `${text} `, element("kbd", { ariaHidden: "true" }, key));
    this.element.append(
      element("p", { role: "status" }, `Syllable ${this.#number + 1} of ${total}`),
      element("progress", { value: this.#number / total, ariaLabel: "Progress" }),
      element("p", { className: "big" }, label),
      element("p", { className: "quiet" }, "Is this one whole syllable, with both of its edges in the right place?"),
      element(
        "p",
        { className: "row verdicts" },
        button("✓ Right", "R", () => this.#judge("right")),
        button("✕ Wrong", "W", () => this.#judge("wrong")),
      ),
      element(
        "p",
        { className: "row" },
        button("Again", "Space", () => bench.play({ start, end })),
        button("In context", "V", () => bench.play(bench.viewer.view)),
        button("Back", "⌫", () => this.#goBack()),
      ),
    );
    bench.viewer.show(start - SHOWN_AROUND, end + SHOWN_AROUND);
    bench.select({ start, end }, bench.labels.tierOf(speaker, "syllables") ?? null);
    bench.play();
  }

  /** @param {NonNullable<Check["estimate"]>} estimate @param {boolean} isDone */
  #outcome([judged, wrong, rate, low, high], isDone) {
    const interval = `95 % confidence interval: ${low.toFixed(1)} to ${high.toFixed(1)} %.`;
    if (!isDone) return [element("p", { className: "quiet" }, `So far, ${wrong} of ${judged} are wrong. ${interval}`)];
    const sentence = element("textarea", { readOnly: true, rows: 8, value: this.#check.sentence });
    const copy = () => navigator.clipboard.writeText(sentence.value).then(() => tell("The sentence was copied."), warn);
    return [
      element("p", { className: "big", role: "status" }, `${rate.toFixed(1)} % wrong`),
      element("p", {}, `${wrong} of ${judged} syllables. ${interval}`),
      element(
        "p",
        { className: "quiet" },
        "Syllables that were missed altogether cannot be drawn, and are not counted.",
      ),
      field("For a methods section", sentence),
      element("p", {}, element("button", { onclick: copy }, "Copy the sentence")),
    ];
  }

  #starter() {
    const size = choice(SIZES, "50");
    const start = async () => {
      if (
        this.#number &&
        !(await confirmed("Draw a new sample?", "Your verdicts on the present one will be dropped.", "Draw a new one"))
      )
        return;
      this.ask({ size: size.value });
    };
    return [
      field("Syllables to check", size),
      element("button", { className: this.#number ? "" : "primary", onclick: start }, "Draw a sample"),
    ];
  }
}
