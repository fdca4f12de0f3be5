import { clock, counted, element } from "../../display/viewer/dom.js";
import { addFile, fileButton } from "./adding.js";
import { messageOf } from "./notices.js";
import { get, put } from "./server.js";

/**
 * @typedef {object} Reading
 * @property {string | null} file
 * @property {[speaker: string, start: number | null, text: string][]} turns the first of them
 * @property {string[]} speakers
 * @property {number} [count]
 * @property {string | null} [typed]
 * @property {string} [problem]
 * @property {string[]} [warnings]
 */

/** How a recording's transcript was read, with ways to type one or choose another. */
export class TranscriptPreview {
  element = element("div");
  #typing = element("textarea", {
    className: "preview",
    ariaLabel: "Transcript",
    placeholder: "Ann: Where were you born?\nBob: In Leeds.",
  });
  #isTyping = false;

  /** @param {string} recording @param {Reading} reading @param {() => void} onChosen */
  constructor(recording, reading, onChosen) {
    this.recording = recording;
    this.stem = recording.replace(/\.[^.]*$/, "");
    this.reading = reading;
    this.onChosen = onChosen;
    this.#typing.style.width = "100%";
    this.#show();
  }

  get file() {
    return this.reading.file;
  }

  async saveTyped() {
    if (!this.#isTyping) return;
    const { typed } = this.reading;
    const isChanged = this.#typing.value.trim() && this.#typing.value !== typed;
    const name = typeof typed === "string" && this.file ? this.file : `${this.stem}.txt`;
    if (isChanged && name === this.file) await put(name, new Blob([this.#typing.value]), true);
    else if (isChanged && !(await addFile(name, new Blob([this.#typing.value]))))
      throw new Error("The typed text was not saved.");
    this.#isTyping = false;
    await (isChanged ? this.#read(name) : this.#show());
  }

  /** @param {string} transcript */
  async #read(transcript) {
    this.reading = await get("transcript", { recording: this.recording, transcript });
    this.onChosen();
    this.#show();
  }

  /** @param {File} file */
  async #choose(file) {
    const name = this.stem + (file.name.match(/\.[^.]*$/)?.[0] ?? "");
    if (await addFile(name, file)) await this.#read(name);
  }

  #show(problem = this.reading.problem ?? "") {
    const { file, turns, speakers, count, typed, warnings } = this.reading;
    /** @param {unknown} error */
    const failed = (error) => this.#show(messageOf(error));
    const who = speakers.length
      ? `${counted(speakers.length, "speaker")}: ${speakers.join(", ")}`
      : "no speaker is named";
    const summary = file
      ? `${file}, as it was read: ${counted(count ?? 0, "turn")}; ${who}.`
      : "There is none. Syllables and phones can be found without one.";
    const lines = turns.map(([speaker, start, text]) =>
      element(
        "p",
        {},
        start ? element("span", { className: "quiet" }, `${clock(start)} `) : "",
        speaker && element("strong", { className: `voice-${speakers.indexOf(speaker) % 4}` }, `${speaker}: `),
        text,
      ),
    );
    const type = () => {
      [this.#isTyping, this.#typing.value] = [true, typed ?? ""];
      this.#show("");
      this.#typing.focus();
    };
    this.element.replaceChildren(
      element("strong", {}, "Transcript"),
      element(
        "p",
        { className: problem ? "problem" : "quiet", role: "status" },
        problem ||
          (this.#isTyping
            ? "Type what is said. A name and a colon start a speaker's turn."
            : [summary, ...(warnings ?? [])].join(" ")),
      ),
      this.#isTyping
        ? this.#typing
        : element(
            "div",
            { className: "preview", tabIndex: 0, role: "region", ariaLabel: "The transcript as read" },
            ...lines,
          ),
      element(
        "div",
        { className: "row" },
        ...(this.#isTyping
          ? [element("button", { type: "button", onclick: () => this.saveTyped().catch(failed) }, "See how it is read")]
          : [
              element(
                "button",
                { type: "button", onclick: type },
                typeof typed === "string" ? "Change the text" : "Type one",
              ),
              fileButton("Choose a file…", false, ([chosen]) => this.#choose(chosen).catch(failed)),
            ]),
      ),
    );
  }
}
