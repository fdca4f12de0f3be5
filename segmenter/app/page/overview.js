import { element } from "../../display/viewer/dom.js";

const DOUBT_HEIGHT = 9; // pixels
const TURN_GAP = 1; // seconds; closer speech is drawn as one turn

/** The whole recording: a lane of turns for each speaker, marks for doubts above them, and a frame around the view. */
export class Overview {
  element = element("canvas", {
    className: "overview",
    role: "img",
    ariaLabel: "The whole recording, with its turns and doubts",
  });
  #lanes = new OffscreenCanvas(1, 1);
  #isStale = true;
  #isDrawDue = false;

  /** @param {import("../../display/viewer/viewer.js").Viewer} viewer @param {import("./labels.js").Labels} labels */
  constructor(viewer, labels) {
    this.viewer = viewer;
    this.labels = labels;
    new ResizeObserver(() => this.draw(true)).observe(this.element);
    this.element.onpointerdown = this.element.onpointermove = (event) => {
      if (event.buttons !== 1) return;
      this.element.setPointerCapture(event.pointerId);
      const { whole, view, layout } = viewer;
      const time =
        whole.start +
        ((event.offsetX - layout.left) / (this.element.clientWidth - layout.left)) * (whole.end - whole.start);
      viewer.show(time - (view.end - view.start) / 2, time + (view.end - view.start) / 2);
    };
    this.element.onpointerup = () => viewer.element.focus();
  }

  /** @param {number} time */
  #xOf(time) {
    const { whole, layout } = this.viewer;
    return layout.left + ((time - whole.start) / (whole.end - whole.start)) * (this.element.clientWidth - layout.left);
  }

  draw(afresh = false) {
    this.#isStale ||= afresh;
    if (this.#isDrawDue) return;
    this.#isDrawDue = true;
    requestAnimationFrame(() => {
      this.#isDrawDue = false;
      const { clientWidth: width, clientHeight: height } = this.element;
      if (!width) return;
      const size = { width: Math.round(width * devicePixelRatio), height: Math.round(height * devicePixelRatio) };
      const style = getComputedStyle(this.element);
      if (this.#isStale) this.#drawLanes(Object.assign(this.#lanes, size), style, height);
      const pen = /** @type {CanvasRenderingContext2D} */ (Object.assign(this.element, size).getContext("2d"));
      pen.drawImage(this.#lanes, 0, 0);
      pen.scale(devicePixelRatio, devicePixelRatio);
      const [from, to] = [this.#xOf(this.viewer.view.start), this.#xOf(this.viewer.view.end)];
      [pen.strokeStyle, pen.lineWidth] = [style.getPropertyValue("--text"), 1.5];
      pen.strokeRect(from - 1, 1, Math.max(3, to - from), height - 2);
    });
  }

  /** @param {OffscreenCanvas} canvas @param {CSSStyleDeclaration} style @param {number} height */
  #drawLanes(canvas, style, height) {
    this.#isStale = false;
    const pen = /** @type {OffscreenCanvasRenderingContext2D} */ (canvas.getContext("2d"));
    pen.scale(devicePixelRatio, devicePixelRatio);
    const { speakers } = this.labels;
    const lane = (height - DOUBT_HEIGHT - 4) / speakers.length;
    Object.assign(pen, {
      font: `600 ${Math.min(11, lane)}px system-ui, sans-serif`,
      textAlign: "right",
      textBaseline: "middle",
    });
    speakers.forEach((speaker, at) => {
      const top = DOUBT_HEIGHT + 2 + at * lane;
      pen.fillStyle = style.getPropertyValue(`--voice-${at % 4}`);
      pen.globalAlpha = 1;
      pen.fillText(speaker || "speech", this.viewer.layout.left - 6, top + lane / 2, this.viewer.layout.left - 12);
      pen.globalAlpha = 0.6;
      let [start, end] = [-Infinity, -Infinity];
      for (const [from, to, label] of [
        ...(this.labels.tierOf(speaker, "syllables", "phones", "words")?.items ?? []),
        [Infinity, Infinity, "end"],
      ]) {
        if (!label) continue;
        if (Number(from) - end > TURN_GAP) {
          pen.fillRect(this.#xOf(start), top + 1, Math.max(0.3, this.#xOf(end) - this.#xOf(start)), lane - 2);
          start = Number(from);
        }
        end = Number(to);
      }
    });
    pen.globalAlpha = 1;
    pen.fillStyle = style.getPropertyValue("--doubt");
    for (const { start, end } of this.labels.state.doubts) {
      pen.fillRect(this.#xOf(start), 3, Math.max(1, this.#xOf(end) - this.#xOf(start)), DOUBT_HEIGHT - 3);
    }
  }
}
