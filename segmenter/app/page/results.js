import { clock, counted, element, table } from "../../display/viewer/dom.js";
import { showSpeaker } from "../../display/viewer/findings.js";
import { choice } from "./dialogs.js";
import { folder, isUnderWay, pause, workOn } from "./folder.js";
import { messageOf } from "./notices.js";
import { showProgress } from "./progress.js";
import { address, post } from "./server.js";

/** @typedef {import("../../display/viewer/findings.js").Speaker} Speaker */

const TASKS = [
  ["", "Running speech"],
  ["vowel", "Sustained vowels"],
  ["ddk", "Trains such as pa-ta-ka"],
];
const TABLES = [
  ["summaries", "Speakers"],
  ["runs", "Runs"],
  ["words", "Words"],
  ["syllables", "Syllables"],
  ["phones", "Phones"],
];
const LONGEST_WITH_ACOUSTICS = 900; // seconds; for a longer recording they take a while, so they wait to be asked for
const POLL_SECONDS = 0.25;

/** The figures of the labels as they are now. */
export class Results {
  #task = choice(TASKS, "");
  #acoustics = element("input", { type: "checkbox" });
  #body = element("div");
  #asking = 0;
  #shownSpeaker = 0;

  /** @param {import("./labels.js").Labels} labels @param {(start: number, end: number, speaker: string) => void} goTo */
  constructor(labels, goTo) {
    this.labels = labels;
    this.goTo = goTo;
    this.#acoustics.checked =
      !folder.missing.acoustics && labels.about.end - labels.about.start <= LONGEST_WITH_ACOUSTICS;
    this.#task.onchange = this.#acoustics.onchange = () => this.show();
    this.#task.ariaLabel = "What was recorded";
    const choices = element(
      "div",
      { className: "row" },
      element("label", {}, "What was recorded ", this.#task),
      element("label", {}, this.#acoustics, " Also measure pitch and vowels"),
    );
    this.element = element("main", { className: "page", hidden: true }, choices, this.#body);
  }

  hide() {
    this.element.hidden = true;
    this.#asking++;
  }

  async show() {
    this.element.hidden = false;
    const asking = ++this.#asking;
    const { names } = this.labels;
    const values = { ...names, task: this.#task.value, acoustics: this.#acoustics.checked };
    const progress = element("span", { role: "status" }, "Measuring…");
    this.#body.replaceChildren(
      element(
        "p",
        { className: "row" },
        progress,
        element("button", { onclick: () => post("cancel", names) }, "Cancel"),
      ),
    );
    try {
      let { findings } = await this.labels.inTurn(() => post("results", { ...values, start: true }));
      while (!findings && asking === this.#asking) {
        await pause(POLL_SECONDS);
        const piece = (await workOn("results")).get(names.recording);
        if (piece && isUnderWay(piece)) progress.replaceChildren(...showProgress(piece));
        else if (piece?.state === "done") ({ findings } = await post("results", { ...values, start: true }));
        else throw new Error(piece?.message || "Cancelled.");
      }
      if (asking === this.#asking) this.#draw(findings, values);
    } catch (error) {
      if (asking !== this.#asking) return;
      this.#body.replaceChildren(
        element("p", { className: "problem", role: "alert" }, messageOf(error)),
        element("button", { onclick: () => this.show() }, "Measure again"),
      );
    }
  }

  /** @param {{speakers: Speaker[], warnings: string[], method: string[]}} findings @param {import("./server.js").Values} values */
  #draw(findings, values) {
    const { speakers, warnings, method } = findings;
    const speaker = speakers[this.#shownSpeaker] ?? speakers[0];
    const tabs = speakers.map((other, at) =>
      element(
        "button",
        {
          ariaPressed: String(other === speaker),
          onclick: () => {
            this.#shownSpeaker = at;
            this.#draw(findings, values);
            this.#body.querySelectorAll("button")[at].focus();
          },
        },
        other.title,
      ),
    );
    const downloads = TABLES.map(([what, name]) =>
      element("a", { className: "button", href: address("download", { ...values, what }), download: "" }, name),
    );
    this.#body.replaceChildren(
      element(
        "p",
        { className: "row" },
        ...(tabs.length > 1 ? tabs : []),
        element("span", { className: "spacer" }),
        element("span", { className: "quiet" }, "Download a table (CSV):"),
        ...downloads,
      ),
      ...warnings.map((text) => element("p", {}, element("mark", {}, `Note: ${text}`))),
      ...(speaker ? this.#speaker(speaker) : [element("p", {}, "Nobody speaks in these labels.")]),
      element("h2", {}, "Method"),
      element("p", {}, method.join(" ")),
    );
  }

  /** @param {Speaker} speaker */
  #speaker(speaker) {
    /** @param {number} start @param {number} end */
    const goTo = (start, end) => this.goTo(start, end, speaker.speaker);
    const runs = element("details", {}, element("summary", {}, `Each of the ${counted(speaker.runs.length, "run")}`));
    runs.addEventListener(
      "toggle",
      () => {
        const rows = speaker.runs.map(([start, end, syllables, rate, label, doubt]) => [
          element("button", { className: "link", onclick: () => goTo(start, end) }, clock(start, 1)),
          (end - start).toFixed(2),
          syllables,
          rate?.toFixed(2) ?? "",
          label,
          doubt,
        ]);
        runs.append(
          element(
            "div",
            { className: "runs" },
            table(["Start", "Length (s)", "Syllables", "Syllables/s", "Text", "Doubt"], rows),
          ),
        );
      },
      { once: true },
    );
    return [
      showSpeaker(speaker, speaker.title || "The speaker", { goTo }),
      element("p", { className: "quiet" }, "Click a point to hear its place in the sound."),
      runs,
    ];
  }
}
