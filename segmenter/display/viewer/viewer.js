import { element } from "./dom.js";
import { paint } from "./painting.js";
import { pictureOf } from "./sound.js";

/**
 * @typedef {import("./tiers.js").Tier} Tier
 * @typedef {import("./tiers.js").Span} Span
 * @typedef {{top: number, height: number}} Band
 * @typedef {Band & {tier: Tier}} Row
 * @typedef {Span & {tier: Tier | null, boundary: number | null}} Selection
 * @typedef {{pitch: number[][], formants: number[][], pitch_range: number[]}} Tracks
 */

const PIXELS = { margin: 118, ruler: 20, doubts: 20, lowestTier: 22, highestTier: 38, leastSound: 140 };
const SHORTEST_VIEW = 0.02; // seconds

/** A stretch of sound with its tiers. It draws, and leaves what a click or a key does to its owner. */
export class Viewer {
  /** @type {Tier[]} */ tiers = [];
  /** @type {import("./tiers.js").Doubt[] | null} */ doubts = null;
  /** @type {Selection | null} */ selection = null;
  /** @type {number | null} */ cursor = null;
  /** @type {{speaker: string, from: number, to: number} | null} */ dragged = null;
  /** @type {Tracks | null} */ tracks = null;
  /** @type {import("./sound.js").SoundPicture | null} */ picture = null;
  /** @type {() => void} */ onMove = () => {};
  /** @type {(error: unknown) => void} */ onError = () => {};
  #canvas = element("canvas");
  #playhead = element("div", { className: "playhead", hidden: true });
  #isDrawDue = false;
  #isLoading = false;
  #pictureKey = "";

  /** @param {import("./sound.js").Source} source @param {Span} whole */
  constructor(source, { start, end }) {
    this.source = source;
    this.whole = { start, end };
    this.view = { start, end };
    this.element = element("div", { className: "viewer" }, this.#canvas, this.#playhead);
    this.layout = this.#measure();
    new ResizeObserver(() => this.draw()).observe(this.element);
  }

  /** @param {number} start @param {number} end */
  show(start, end) {
    const length = Math.min(this.whole.end - this.whole.start, Math.max(SHORTEST_VIEW, end - start));
    const first = Math.max(this.whole.start, Math.min((start + end - length) / 2, this.whole.end - length));
    this.view = { start: first, end: first + length };
    this.draw();
    this.onMove();
  }

  /** @param {number} time */
  xOf(time) {
    const { left, width } = this.layout;
    return left + ((time - this.view.start) / (this.view.end - this.view.start)) * (width - left);
  }

  /** @param {MouseEvent} event */
  placeOf(event) {
    const box = this.element.getBoundingClientRect();
    const [x, y] = [event.clientX - box.left, event.clientY - box.top];
    const { left, width, rows, doubts } = this.layout;
    return {
      x,
      time: this.view.start + ((x - left) / (width - left)) * (this.view.end - this.view.start),
      row: rows.find(({ top, height }) => top <= y && y < top + height),
      isInMargin: x < left,
      isOnDoubts: doubts.top <= y && y < doubts.top + doubts.height,
    };
  }

  /** @param {number | null} time */
  showPlayhead(time) {
    this.#playhead.hidden = time === null || time < this.view.start || time > this.view.end;
    if (time !== null) this.#playhead.style.left = `${this.xOf(time)}px`;
  }

  /** At the next frame. With `afresh`, the sound's picture is made again too. */
  draw(afresh = false) {
    if (afresh) this.#pictureKey = "";
    if (this.#isDrawDue) return;
    this.#isDrawDue = true;
    requestAnimationFrame(() => {
      this.#isDrawDue = false;
      if (this.element.clientWidth) this.#drawNow();
    });
  }

  #drawNow() {
    this.layout = this.#measure();
    const { width, height, left } = this.layout;
    const density = Math.min(3, window.devicePixelRatio);
    Object.assign(this.#canvas, { width: Math.round(width * density), height: Math.round(height * density) });
    const pen = /** @type {CanvasRenderingContext2D} */ (this.#canvas.getContext("2d"));
    pen.scale(density, density);
    const style = getComputedStyle(this.element);
    /** @type {Record<string, string>} */
    const colours = {};
    paint(pen, this, (name) => {
      colours[name] ??= style.getPropertyValue(`--${name}`);
      return colours[name];
    });
    const columns = Math.max(1, Math.round((width - left) * density));
    const key = JSON.stringify([this.view, columns, style.colorScheme]);
    this.element.ariaBusy = String(key !== this.#pictureKey);
    if (key !== this.#pictureKey) this.#load(key, columns, style.colorScheme === "dark");
  }

  /** One at a time: the views that a quick scroll passes are never fetched. @param {string} key @param {number} columns @param {boolean} isDark */
  async #load(key, columns, isDark) {
    if (this.#isLoading) return;
    this.#isLoading = true;
    try {
      this.picture = await pictureOf(this.source, this.view, columns, isDark);
      if (Number.isNaN(this.picture.highs.at(-1))) setTimeout(() => this.draw(true), 500); // still being decoded
    } catch (error) {
      this.picture = null;
      this.onError(error);
    }
    this.#pictureKey = key;
    this.#isLoading = false;
    this.draw();
  }

  #measure() {
    const tiers = this.tiers.filter((tier) => tier.kind !== "doubts");
    const fixed = PIXELS.ruler + (this.doubts ? PIXELS.doubts : 0);
    this.element.style.minHeight = `${fixed + PIXELS.leastSound + tiers.length * PIXELS.lowestTier}px`;
    const [width, height] = [this.element.clientWidth, this.element.clientHeight];
    const tall = Math.floor(
      Math.max(PIXELS.lowestTier, Math.min(PIXELS.highestTier, (0.42 * (height - fixed)) / tiers.length)),
    );
    const sound = height - fixed - tall * tiers.length;
    const wave = { top: PIXELS.ruler, height: Math.round(0.28 * sound) };
    const spectrum = { top: wave.top + wave.height, height: sound - wave.height };
    const doubts = { top: wave.top + sound, height: fixed - PIXELS.ruler };
    const rows = tiers.map((tier, at) => ({ tier, top: doubts.top + doubts.height + at * tall, height: tall }));
    return { width, height, left: PIXELS.margin, wave, spectrum, doubts, rows };
  }
}
