import { getNumbers } from "./server.js";

const CHUNK_SECONDS = 10;
const MOST_CHUNKS = 40; // about 40 MB

/** A recording's sound on its labels' clock, fetched in chunks as it is needed. */
export class SoundSource {
  /** @type {Map<number, Promise<Float32Array>>} */
  #chunks = new Map();

  /** @param {import("./labels.js").Labels} labels @param {string} channel empty for all of them mixed */
  constructor(labels, channel = "") {
    this.rate = labels.about.rate;
    this.lead = labels.about.lead;
    this.names = { ...labels.names, channel };
  }

  /** @param {number} number */
  #chunk(number) {
    const span = { start: number * CHUNK_SECONDS, end: (number + 1) * CHUNK_SECONDS };
    const chunk = this.#chunks.get(number) ?? getNumbers("samples", { ...this.names, ...span });
    this.#chunks.delete(number);
    this.#chunks.set(number, chunk);
    chunk.catch(() => this.#chunks.delete(number));
    if (this.#chunks.size > MOST_CHUNKS) this.#chunks.delete([...this.#chunks.keys()][0]);
    return chunk;
  }

  /** @param {number} start @param {number} end */
  async samples(start, end) {
    const [first, last] = [start, end].map((time) => Math.round((time - this.lead) * this.rate));
    const size = CHUNK_SECONDS * this.rate;
    const result = new Float32Array(Math.max(0, last - first));
    const copies = [];
    for (let number = Math.max(0, Math.floor(first / size)); number * size < last; number++) {
      const from = Math.max(first, number * size);
      copies.push(
        this.#chunk(number).then((chunk) =>
          result.set(chunk.subarray(from - number * size, last - number * size), from - first),
        ),
      );
    }
    await Promise.all(copies);
    return result;
  }

  /** @param {number} start @param {number} end @param {number} columns */
  peaks(start, end, columns) {
    return getNumbers("peaks", { ...this.names, start: start - this.lead, end: end - this.lead, columns });
  }
}
