import { slowed } from "./slowing.js";

const PIECE_SECONDS = 10; // a long stretch is fetched a piece ahead of the ear
const LOOP_GAP_SECONDS = 0.35;
const LEAD_SECONDS = 0.02; // for the sound card to start

/** Plays exactly the samples of a stretch. */
export class Player {
  speed = 1;
  loops = false;
  /** @type {AudioContext | null} */
  #context = null;
  /** @type {{nodes: Set<AudioBufferSourceNode>, tell: (time: number | null) => void} | null} */
  #current = null;

  get isPlaying() {
    return this.#current !== null;
  }

  stop() {
    const current = this.#current;
    this.#current = null;
    for (const node of current?.nodes ?? []) node.stop();
    current?.tell(null);
  }

  /**
   * @param {import("./sound.js").Source} source @param {number} start @param {number} end
   * @param {(time: number | null) => void} tell gets the time that is heard, and at last null
   */
  async play(source, start, end, tell) {
    this.stop();
    if (this.#context?.sampleRate !== source.rate) {
      this.#context?.close();
      this.#context = new AudioContext({ sampleRate: source.rate }); // so that pieces join without a click
    }
    const context = this.#context;
    const current = { nodes: new Set(), tell };
    this.#current = current;
    /** @type {{at: number, from: number, to: number, speed: number}[]} */
    const pieces = [];
    const follow = () => {
      if (this.#current !== current) return;
      const piece = pieces.findLast(({ at }) => at <= context.currentTime);
      tell(piece ? Math.min(piece.to, piece.from + (context.currentTime - piece.at) * piece.speed) : start);
      requestAnimationFrame(follow);
    };
    follow();
    try {
      let [at, from, ended] = [0, start, Promise.resolve()];
      while (from < end) {
        const to = Math.min(end, from + PIECE_SECONDS);
        const { speed } = this;
        const samples = await source.samples(from, to);
        if (this.#current !== current || !samples.length) break;
        const heard = speed === 1 ? samples : slowed(samples, source.rate, speed);
        const buffer = context.createBuffer(1, heard.length, source.rate);
        buffer.copyToChannel(heard, 0);
        const node = new AudioBufferSourceNode(context, { buffer });
        node.connect(context.destination);
        at = Math.max(at, Math.ceil((context.currentTime + LEAD_SECONDS) * source.rate) / source.rate);
        node.start(at);
        current.nodes.add(node);
        pieces.push({ at, from, to, speed });
        pieces.splice(0, pieces.length - 2);
        const earlier = ended;
        ended = new Promise((resolve) => {
          node.onended = () => resolve(void current.nodes.delete(node));
        });
        [at, from] = [at + buffer.duration, to];
        await (from < end ? earlier : ended);
        if (from >= end && this.loops) [at, from] = [at + LOOP_GAP_SECONDS, start];
      }
    } finally {
      if (this.#current === current) this.stop();
    }
  }
}
