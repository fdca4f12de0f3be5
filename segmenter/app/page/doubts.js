import { clock, counted, element } from "../../display/viewer/dom.js";
import { itemsIn } from "../../display/viewer/tiers.js";
import { commandButtons } from "./commands.js";

/** @typedef {import("../../display/viewer/tiers.js").Doubt} Doubt */

const HEARD_AROUND = 0.4; // seconds on either side; a word alone is hard to make out

/** Stepping through the doubts, worst first. */
export class Doubts {
  /** @type {Doubt | null} */ #latest = null;
  #rank = 0; // where the stepping stands, even if that doubt has been mended since
  #heading = element("h2");
  #text = element("p", { id: "doubt", role: "status" });

  /** @param {import("./bench.js").Bench} bench */
  constructor(bench) {
    this.bench = bench;
    this.element = element(
      "section",
      { id: "doubts" },
      this.#heading,
      this.#text,
      element("div", { className: "row" }, ...commandButtons(bench, "previousDoubt", "nextDoubt", "accept")),
    );
    bench.labels.addEventListener("change", () => this.#describe());
    this.#describe();
  }

  get #all() {
    return this.bench.labels.state.doubts;
  }

  get current() {
    const latest = this.#latest;
    return latest && this.#all.find(({ start, text }) => start === latest.start && text === latest.text);
  }

  /** @param {1 | -1} step */
  step(step) {
    const from = this.current?.rank ?? (step > 0 ? Math.max(0, this.#rank - 1) : this.#rank || 1);
    const count = this.#all.length;
    this.#show(this.#all.find(({ rank }) => rank === ((Math.min(from, count + 1) - 1 + step + count) % count) + 1));
  }

  /** @param {number} time */
  showAt(time) {
    const doubt = this.#all.find(({ start, end }) => start - 0.02 <= time && time <= end + 0.02);
    if (doubt) this.#show(doubt);
  }

  accept() {
    return this.bench.labels.inTurn(async () => {
      if (!this.current) return;
      this.#rank = this.current.rank;
      await this.bench.labels.save({ action: "accept", rank: this.#rank });
      this.step(1);
    });
  }

  /** @param {Doubt | undefined} doubt */
  #show(doubt) {
    if (!doubt) return this.bench.player.stop();
    [this.#latest, this.#rank] = [doubt, doubt.rank];
    const { labels } = this.bench;
    const tiers = (labels.speakers.includes(doubt.speaker) ? [doubt.speaker] : labels.speakers).map((speaker) =>
      labels.tierOf(speaker, "words", "syllables", "phones"),
    );
    this.bench.goTo(
      doubt,
      tiers.find((tier) => tier && itemsIn(tier, doubt).some(([, , label]) => label)) ?? tiers[0] ?? null,
    );
    this.bench.play({
      start: Math.max(labels.about.start, doubt.start - HEARD_AROUND),
      end: Math.min(labels.about.end, doubt.end + HEARD_AROUND),
    });
    this.#describe();
  }

  #describe() {
    const { current } = this;
    const count = this.#all.length;
    this.#heading.textContent = current
      ? `Doubt ${current.rank} of ${count}`
      : count
        ? `${counted(count, "doubt")} left`
        : "No doubts left";
    const hint = count
      ? "Step through them, worst first. Mend each, or accept it as it is."
      : "Not every error raises a doubt. A spot check tells how many remain.";
    this.#text.replaceChildren(
      current ? element("mark", {}, current.text) : "",
      element("span", { className: "quiet" }, current ? ` at ${clock(current.start)}` : hint),
    );
  }
}
