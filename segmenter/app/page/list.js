import { clock, counted, element, table, tableRow } from "../../display/viewer/dom.js";
import { addFiles, fileButton } from "./adding.js";
import { choice } from "./dialogs.js";
import { folder, isUnderWay, linkTo, pause, scanFolder, workOn } from "./folder.js";
import { warn } from "./notices.js";
import { prepare } from "./preparing.js";
import { showProgress } from "./progress.js";
import { post } from "./server.js";

/** @typedef {{seconds?: number | null, speakers?: string[], doubts?: number, has_labels?: boolean, is_checked?: boolean, problem?: string}} Facts */

const ROWS_ON_A_PAGE = 50;
const ROWS_AT_FIRST = 8; // asked for at once, since a long recording's labels take a while to read
const MOST_ROWS_ASKED = 250;
const POLL_SECONDS = 0.4;
/** @type {Record<string, (facts?: Facts) => unknown>} */
const FILTERS = {
  "All recordings": () => true,
  "Not processed": (facts) => facts && !facts.has_labels,
  "Not checked": (facts) => facts?.has_labels && !facts.is_checked,
  "With doubts": (facts) => facts?.doubts,
  Checked: (facts) => facts?.is_checked,
};

// These outlast a visit to a recording, so that the list is found as it was left.
const search = element("input", { type: "search", placeholder: "Find by name", ariaLabel: "Find by name" });
const filter = Object.assign(
  choice(
    Object.keys(FILTERS).map((name) => [name, name]),
    "",
  ),
  { ariaLabel: "Show" },
);
let page = 0;

/** The folder's recordings. Only one page of them is ever drawn, and their facts come in as they are read. */
export class List {
  /** @type {Map<string, Facts>} */ #facts = new Map();
  /** @type {Map<string, import("./folder.js").Piece>} */ #work = new Map();
  /** @type {Map<string, {key: string, row: HTMLTableRowElement}>} */ #rows = new Map();
  #isOpen = true;
  #awaited = ""; // the recording that opens when its work is done
  #table = Object.assign(table(["Recording", "Length", "Speakers", "Doubts left", "State", ""], []), {
    className: "list",
  });
  #processAll = element("button", { onclick: () => this.#prepare(this.#unprocessed()) });
  #cancelAll = element("button", { onclick: () => post("cancel").catch(warn) }, "Cancel all work");
  #position = element("span", { className: "quiet", role: "status" });
  #earlier = element("button", { onclick: () => this.#turnTo(page - 1) }, "Previous");
  #later = element("button", { onclick: () => this.#turnTo(page + 1) }, "Next");

  /** @param {HTMLElement} screen */
  constructor(screen) {
    this.screen = screen;
    search.oninput = filter.onchange = () => this.#turnTo(0);
    this.#build();
    this.#keepUp().catch(warn);
  }

  close() {
    this.#isOpen = false;
  }

  /** @param {File[]} files */
  async add(files) {
    const before = new Set(folder.recordings);
    await addFiles(files);
    await this.#showAdded(before);
  }

  /** @param {Set<string>} before */
  async #showAdded(before) {
    await scanFolder();
    this.#facts.clear();
    this.#build();
    const added = folder.recordings.filter((name) => !before.has(name));
    if (added.length) await this.#learn(added.slice(0, MOST_ROWS_ASKED));
    const wanted = added.filter((name) => !this.#facts.get(name)?.has_labels);
    if (wanted.length) await this.#prepare(wanted);
  }

  /** @param {string[]} names */
  async #prepare(names) {
    if (!(await prepare(names).catch(warn))) return;
    this.#awaited = folder.recordings.length === 1 ? names[0] : "";
    for (const name of names)
      this.#work.set(name, { recording: name, purpose: "labels", state: "waiting", message: "", share: null });
    this.#draw();
  }

  #build() {
    /** @param {string} className */
    const adder = (className) =>
      fileButton("Add recordings and transcripts…", true, (files) => this.add(files).catch(warn), className);
    const notes = [
      folder.labels_without_sound &&
        `${counted(folder.labels_without_sound, "file")} of labels cannot be matched with a recording here. Start the app on a folder that holds both, or add the recordings.`,
      folder.is_cut_short && "This folder holds too many files to list them all. Start the app on a smaller one.",
    ].map((text) => (text ? element("p", { className: "quiet" }, text) : ""));
    const example = () =>
      post("example")
        .then(() => this.#showAdded(new Set()))
        .catch(warn);
    const content = folder.recordings.length
      ? [
          element(
            "div",
            { className: "row" },
            search,
            filter,
            element("span", { className: "spacer" }),
            this.#cancelAll,
            this.#processAll,
            adder("primary"),
          ),
          ...notes,
          this.#table,
          element("div", { className: "row" }, this.#earlier, this.#later, this.#position),
        ]
      : [
          element(
            "div",
            { className: "welcome" },
            element("h2", {}, "Find the syllables in your recordings"),
            element(
              "p",
              {},
              "Drop recordings here, with their transcripts if you have them. A transcript has the name of its recording.",
            ),
            element(
              "div",
              { className: "row" },
              adder("primary"),
              element("button", { onclick: example }, "Try the example"),
            ),
            element(
              "p",
              { className: "quiet" },
              `Nothing leaves this computer. Each file, of up to ${folder.most_bytes / 2 ** 30} GB, is copied into the folder.`,
            ),
            ...notes,
          ),
        ];
    document.title = "segmenter";
    this.screen.replaceChildren(
      element(
        "header",
        {},
        element("img", { src: "/app/page/icon.svg", alt: "", width: 26 }),
        element("h1", {}, "segmenter"),
        element("span", { className: "quiet" }, folder.folder),
      ),
      element("main", { className: "page" }, ...content),
    );
    this.#draw();
  }

  /** @param {number} number */
  #turnTo(number) {
    page = number;
    this.#draw();
  }

  #matching() {
    const wanted = search.value.toLowerCase();
    return folder.recordings.filter(
      (name) => name.toLowerCase().includes(wanted) && FILTERS[filter.value](this.#facts.get(name)),
    );
  }

  #unprocessed() {
    return this.#matching().filter(
      (name) => this.#facts.get(name)?.has_labels === false && !isUnderWay(this.#work.get(name)),
    );
  }

  /** A row is made anew only if it has changed, so that the focus stays where it is. */
  #draw() {
    const names = this.#matching();
    page = Math.max(0, Math.min(page, Math.ceil(names.length / ROWS_ON_A_PAGE) - 1));
    const first = page * ROWS_ON_A_PAGE;
    const shown = names.slice(first, first + ROWS_ON_A_PAGE);
    const earlier = this.#rows;
    this.#rows = new Map(
      shown.map((name) => {
        const piece = this.#work.get(name);
        const [key, old] = [JSON.stringify([this.#facts.get(name), piece?.state]), earlier.get(name)];
        const row = old?.key === key ? old.row : this.#row(name);
        if (piece && isUnderWay(piece)) row.cells[4].replaceChildren(...showProgress(piece));
        return [name, { key, row }];
      }),
    );
    const body = this.#table.tBodies[0];
    const rows = [...this.#rows.values()].map(({ row }) => row);
    for (const old of [...body.rows]) if (!rows.includes(old)) old.remove();
    rows.forEach((row, at) => {
      if (body.rows[at] !== row) body.insertBefore(row, body.rows[at] ?? null);
    });
    const isKnown = this.#facts.size >= folder.recordings.length;
    const waiting = this.#unprocessed().length;
    this.#processAll.hidden = waiting < 2 || !isKnown;
    this.#processAll.textContent = `Process ${counted(waiting, "recording")}…`;
    this.#cancelAll.hidden = [...this.#work.values()].filter(isUnderWay).length < 2;
    this.#earlier.hidden = this.#later.hidden = names.length <= ROWS_ON_A_PAGE;
    [this.#earlier.disabled, this.#later.disabled] = [page === 0, first + shown.length >= names.length];
    const range = this.#later.hidden ? "" : `${first + 1} to ${first + shown.length} of `;
    this.#position.textContent = `${range}${counted(names.length, "recording")}${isKnown ? "" : "; still reading them"}`;
    return shown;
  }

  /** @param {string} name */
  #row(name) {
    const [facts, piece] = [this.#facts.get(name) ?? {}, this.#work.get(name)];
    const open = facts.has_labels
      ? element("a", { href: linkTo(name), className: "link" }, name)
      : element(
          "button",
          {
            className: "link",
            onclick: () =>
              facts.has_labels === undefined && !facts.problem ? location.assign(linkTo(name)) : this.#prepare([name]),
          },
          name,
        );
    const action = isUnderWay(piece)
      ? element("button", { onclick: () => post("cancel", { recording: name }).catch(warn) }, "Cancel")
      : element(
          "button",
          { onclick: () => this.#prepare([name]), hidden: !("has_labels" in facts) },
          facts.has_labels ? "Process again…" : "Process…",
        );
    action.ariaLabel = `${action.textContent} ${name}`;
    const speakers = facts.speakers?.map((speaker) => speaker || "one").join(", ") ?? "";
    return tableRow([
      open,
      facts.seconds ? clock(facts.seconds) : "",
      speakers,
      facts.doubts ?? "",
      stateOf(facts, piece),
      action,
    ]);
  }

  /** @param {string[]} recordings */
  async #learn(recordings) {
    for (const [name, facts] of Object.entries(await post("rows", { recordings }))) this.#facts.set(name, facts);
  }

  async #keepUp() {
    let asked = ROWS_AT_FIRST;
    while (this.#isOpen) {
      const work = await workOn("labels");
      for (const [name, piece] of work) {
        if (!isUnderWay(piece) && isUnderWay(this.#work.get(name))) this.#facts.delete(name);
      }
      this.#work = work;
      if (this.#isOpen && work.get(this.#awaited)?.state === "done" && !work.get(this.#awaited)?.message)
        location.assign(linkTo(this.#awaited));
      const unknown = [...new Set([...this.#draw(), ...folder.recordings])].filter((name) => !this.#facts.has(name));
      const began = performance.now();
      await (unknown.length ? this.#learn(unknown.slice(0, asked)) : pause(POLL_SECONDS));
      if (unknown.length)
        asked =
          performance.now() - began < 1000 * POLL_SECONDS ? Math.min(MOST_ROWS_ASKED, 2 * asked) : Math.ceil(asked / 2);
    }
  }
}

/** @param {Facts} facts @param {import("./folder.js").Piece} [piece] */
function stateOf(facts, piece) {
  const problem = facts.problem ?? (piece?.state === "failed" ? piece.message : "");
  if (problem) return element("span", { className: "problem" }, `Failed: ${problem}`);
  if (!("has_labels" in facts)) return "";
  const state = facts.is_checked ? "✓ Checked" : facts.has_labels ? "Not checked yet" : "Not processed";
  const more = piece?.state === "cancelled" ? "The work was cancelled." : (piece?.message ?? "");
  return element(
    "span",
    { className: facts.is_checked ? "good" : "" },
    state,
    element("div", { className: "quiet" }, more),
  );
}
