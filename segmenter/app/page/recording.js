import { element } from "../../display/viewer/dom.js";
import { Bench } from "./bench.js";
import { handleKey, showKeys } from "./commands.js";
import { choice, dialog } from "./dialogs.js";
import { tell, warn } from "./notices.js";
import { Results } from "./results.js";
import { address, post } from "./server.js";
import { SpotCheck } from "./spot-check.js";
import { Transcript } from "./transcript.js";

const WATCH_SECONDS = 2; // between looks at whether Praat has saved the file
const SAVING = { saved: "✓ Saved", saving: "Saving…", failed: "✕ Not saved" };
const TABS = /** @type {const} */ (["Correct", "Spot check", "Results"]);

/** The screen of one recording. */
export class Recording {
  /** @type {typeof TABS[number]} */
  tab = "Correct";
  #leaving = new AbortController();
  #side = element("aside");
  #tabs = TABS.map((name) => element("button", { onclick: () => this.showTab(name) }, name));

  /** @param {HTMLElement} screen @param {import("./labels.js").Labels} labels */
  constructor(screen, labels) {
    this.labels = labels;
    this.bench = new Bench(labels);
    this.transcript = new Transcript(this.bench);
    this.spotCheck = new SpotCheck(this.bench);
    this.results = new Results(labels, (start, end, speaker) => {
      this.showTab("Correct");
      this.bench.goTo({ start, end }, labels.tierOf(speaker, "syllables", "phones") ?? null);
      this.bench.play();
    });
    this.workbench = element("main", { className: "workbench" }, this.bench.element, this.#side);
    document.title = `${labels.names.recording} – segmenter`;
    screen.replaceChildren(this.#header(), this.workbench, this.results.element);
    this.showTab("Correct");
    const { signal } = this.#leaving;
    document.addEventListener("keydown", (event) => handleKey(event, this), { signal });
    window.addEventListener("beforeunload", (event) => labels.saving === "saving" && event.preventDefault(), {
      signal,
    });
    window.addEventListener("focus", () => this.#watch(), { signal });
    matchMedia("(prefers-color-scheme: dark)").addEventListener("change", () => this.bench.redraw(), { signal });
    this.watching = setInterval(() => this.#watch(), 1000 * WATCH_SECONDS);
  }

  close() {
    this.#leaving.abort();
    clearInterval(this.watching);
    this.bench.player.stop();
    this.results.hide();
  }

  /** @param {typeof TABS[number]} tab */
  showTab(tab) {
    this.tab = tab;
    this.bench.player.stop();
    for (const button of this.#tabs) button.ariaPressed = String(button.textContent === tab);
    this.workbench.hidden = tab === "Results";
    this.bench.editBar.hidden = tab !== "Correct";
    this.#side.replaceChildren(
      ...(tab === "Correct" ? [this.bench.doubts.element, this.transcript.element] : [this.spotCheck.element]),
    );
    if (tab === "Results") return this.results.show();
    this.results.hide();
    this.bench.focus();
    if (tab === "Spot check") this.spotCheck.ask({});
  }

  async #watch() {
    if (document.hidden || this.labels.isBusy || document.querySelector("dialog") || this.bench.viewer.dragged) return;
    if (!(await this.labels.refresh().catch(warn))) return;
    tell(`${this.labels.names.labels} was changed by another program or in another tab. You now see that version.`);
    if (this.tab === "Results") this.results.show();
  }

  #header() {
    const { labels } = this;
    const saved = element("span", { id: "saved", role: "status" });
    let toldCopy = labels.state.kept_copy;
    const update = () => {
      [saved.textContent, saved.className] = [SAVING[labels.saving], labels.saving === "failed" ? "problem" : "quiet"];
      saved.title = `Every change is written to ${labels.names.labels} at once.`;
      if (labels.state.kept_copy !== toldCopy)
        tell(`The file as it was before this change is kept as ${labels.state.kept_copy}.`);
      toldCopy = labels.state.kept_copy;
    };
    labels.addEventListener("saving", update);
    update();
    const checked = element("input", { type: "checkbox", checked: labels.about.is_checked });
    checked.onchange = () =>
      post("mark", { ...labels.names, is_checked: checked.checked }).catch((error) => {
        checked.checked = !checked.checked;
        warn(error);
      });
    const files = Object.assign(
      choice(
        labels.about.label_files.map((name) => [name, name]),
        labels.names.labels,
      ),
      { ariaLabel: "File of labels" },
    );
    files.onchange = () => post("mark", { ...labels.names, choose: files.value }).then(() => location.reload(), warn);
    return element(
      "header",
      {},
      element("a", { href: "#", className: "button" }, "‹ Recordings"),
      element("h1", {}, labels.names.recording),
      files.length > 1 ? files : "",
      element("nav", { ariaLabel: "Views" }, ...this.#tabs),
      element("span", { className: "spacer" }),
      saved,
      element("label", {}, checked, " Checked"),
      element("button", { onclick: () => this.#download() }, "Download…"),
      element("button", { onclick: showKeys, ariaLabel: "Keys", title: "Keys (?)" }, "?"),
    );
  }

  #download() {
    const links = [
      ["TextGrid", "TextGrid, for Praat"],
      ["eaf", "ELAN file"],
    ].map(([what, name]) =>
      element(
        "a",
        { className: "button", href: address("download", { ...this.labels.names, what }), download: "" },
        name,
      ),
    );
    dialog(
      { title: "Download the labels" },
      element("p", { className: "row" }, ...links),
      element(
        "p",
        { className: "quiet" },
        `They are always saved in the folder too, as ${this.labels.names.labels}. Tables are under Results.`,
      ),
    );
  }
}
