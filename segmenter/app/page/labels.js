import { get, post, Refusal } from "./server.js";

/**
 * @typedef {import("../../display/viewer/tiers.js").Tier} Tier
 * @typedef {import("./server.js").Values} Values
 * @typedef {object} State
 * @property {string} revision
 * @property {import("../../display/viewer/tiers.js").Doubt[]} doubts
 * @property {string | null} undo
 * @property {string | null} redo
 * @property {string | null} kept_copy
 * @property {Tier[]} [tiers]
 * @property {[tier: number, first: number, removed: number, items: import("../../display/viewer/tiers.js").Item[]][]} [patches]
 * @property {number[]} [place]
 * @typedef {{labels: string, label_files: string[], start: number, end: number, lead: number, rate: number, channels: number, language: string, is_checked: boolean}} About
 */

/** The page's picture of a file of labels. It changes only by what the server has saved. */
export class Labels extends EventTarget {
  /** @type {Tier[]} */ tiers = [];
  /** @type {"saved" | "saving" | "failed"} */ saving = "saved";
  /** @type {Promise<unknown>} */ #queue = Promise.resolve();
  #waiting = 0;

  /** @param {string} recording */
  static async open(recording) {
    return new Labels(recording, await get("labels", { recording }));
  }

  /** @param {string} recording @param {State & About} answer */
  constructor(recording, answer) {
    super();
    /** @type {About} */
    this.about = answer;
    /** @type {State} */
    this.state = answer;
    this.names = { recording, labels: answer.labels };
    this.#take(answer);
  }

  get speakers() {
    return [...new Set(this.tiers.filter(({ kind }) => kind && kind !== "doubts").map(({ speaker }) => speaker))];
  }

  /** @param {string} speaker @param {...string} kinds the first of which the speaker has a tier */
  tierOf(speaker, ...kinds) {
    return kinds.map((kind) => this.tiers.find((tier) => tier.speaker === speaker && tier.kind === kind)).find(Boolean);
  }

  /** @param {State} state */
  #take(state) {
    this.state = state;
    this.tiers = state.tiers ?? this.tiers;
    for (const [at, first, removed, items] of state.patches ?? []) {
      const old = this.tiers[at].items;
      this.tiers[at].items = old.slice(0, first).concat(items, old.slice(first + removed));
    }
    this.dispatchEvent(new Event("change"));
  }

  /** After all that was asked before it. @template T @param {() => T | Promise<T>} task @returns {Promise<T>} */
  inTurn(task) {
    this.#waiting++;
    const result = this.#queue.then(task).finally(() => this.#waiting--);
    this.#queue = result.catch(() => {});
    return result;
  }

  get isBusy() {
    return this.#waiting > 0;
  }

  /** Call it in its turn. @param {Values} values @returns {Promise<State>} */
  async save(values) {
    this.#tell("saving");
    try {
      this.#take(await post("edit", { ...this.names, ...values, revision: this.state.revision }));
      this.#tell("saved");
      return this.state;
    } catch (error) {
      this.#tell("failed");
      if (!(error instanceof Refusal)) throw error;
      if (!error.isConflict) throw new Refusal(`Not saved: ${error.message}`, error.status);
      this.#take(await get("labels", this.names));
      throw new Refusal(
        `Not saved: ${error.message}. You now see that version, so please make your change again.`,
        error.status,
      );
    }
  }

  /** Resolves to whether another program or tab has changed the file. */
  refresh() {
    return this.inTurn(async () => {
      if ((await get("revision", this.names)).revision === this.state.revision) return false;
      this.#take(await get("labels", this.names));
      return true;
    });
  }

  /** @param {Labels["saving"]} saving */
  #tell(saving) {
    this.saving = saving;
    this.dispatchEvent(new Event("saving"));
  }
}
