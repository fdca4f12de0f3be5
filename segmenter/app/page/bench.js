import { clock, element } from "../../display/viewer/dom.js";
import { Player } from "../../display/viewer/player.js";
import { LONGEST_SPECTROGRAM } from "../../display/viewer/sound.js";
import { itemAt, itemsIn, SAME_TIME } from "../../display/viewer/tiers.js";
import { Viewer } from "../../display/viewer/viewer.js";
import { commandButtons } from "./commands.js";
import { choice } from "./dialogs.js";
import { Doubts } from "./doubts.js";
import { folder } from "./folder.js";
import { tell, warn } from "./notices.js";
import { Overview } from "./overview.js";
import { followPointer } from "./pointer.js";
import { get } from "./server.js";
import { SoundSource } from "./sound-source.js";

/**
 * @typedef {import("../../display/viewer/tiers.js").Tier} Tier
 * @typedef {import("../../display/viewer/tiers.js").Span} Span
 */

const USUAL_VIEW = 4; // seconds; phones can be read
const TRACKS_DELAY = 150; // milliseconds after the view has come to rest

/** The sound, its tiers and what is selected in them. It tells of "place" when the selection or the playhead moves. */
export class Bench extends EventTarget {
  player = new Player();
  showsTracks = !folder.missing.acoustics;
  /** @type {number | null} */ heard = null;
  /** @type {Span[]} */ earlierViews = [];
  #status = element("span", { id: "selection", role: "status", className: "quiet" });
  #tracksDue = 0;

  /** @param {import("./labels.js").Labels} labels */
  constructor(labels) {
    super();
    this.labels = labels;
    this.source = new SoundSource(labels);
    this.viewer = new Viewer(this.source, labels.about);
    Object.assign(this.viewer.element, {
      tabIndex: 0,
      role: "application",
      ariaLabel: "Sound and tiers. Press ? for the keys, and Shift+Tab to leave.",
    });
    this.viewer.onError = warn;
    this.overview = new Overview(this.viewer, labels);
    this.doubts = new Doubts(this);
    const gap = () => element("span", { className: "gap" });
    const buttons = commandButtons.bind(null, this);
    this.editBar = element(
      "div",
      { className: "toolbar row", role: "toolbar", ariaLabel: "Corrections" },
      ...buttons("retype", "relabel", "split", "merge", "delete"),
      gap(),
      ...buttons("give", "rename"),
      element("span", { className: "spacer" }),
      ...buttons("undo", "redo"),
    );
    const playBar = element(
      "div",
      { className: "toolbar row", role: "toolbar", ariaLabel: "Sound and view" },
      ...buttons("play", "slow", "loop"),
      this.#channelChoice(),
      gap(),
      this.#status,
      ...buttons("tracks"),
      gap(),
      ...buttons("zoomIn", "zoomOut", "zoomSelection", "zoomAll"),
    );
    this.element = element(
      "div",
      { className: "bench" },
      this.overview.element,
      playBar,
      element("div", { className: "stage" }, this.viewer.element),
      this.editBar,
    );
    followPointer(this);
    this.viewer.onMove = () => {
      this.overview.draw();
      this.loadTracks();
    };
    labels.addEventListener("change", () => this.#takeLabels());
    this.#takeLabels();
    const speech = Math.min(
      ...labels.tiers.map(({ items }) => items.find(([, , label]) => label)?.[0] ?? Infinity),
      labels.about.end,
    );
    this.viewer.show(speech - 0.3, speech - 0.3 + USUAL_VIEW);
  }

  focus() {
    this.viewer.element.focus({ preventScroll: true });
  }

  redraw() {
    this.viewer.draw();
    this.overview.draw(true);
  }

  #takeLabels() {
    const { viewer, labels } = this;
    [viewer.tiers, viewer.doubts] = [labels.tiers, labels.state.doubts];
    if (viewer.selection?.tier && !labels.tiers.includes(viewer.selection.tier)) viewer.selection.tier = null;
    this.redraw();
    this.loadTracks();
    this.announce();
  }

  #channelChoice() {
    const numbers = Array.from({ length: this.labels.about.channels }, (_, at) => [
      String(at + 1),
      `Channel ${at + 1}`,
    ]);
    const select = Object.assign(choice([["", "All channels"], ...numbers], ""), {
      ariaLabel: "Channel",
      hidden: numbers.length < 2,
    });
    select.onchange = () => {
      this.viewer.source = this.source = new SoundSource(this.labels, select.value);
      this.viewer.draw(true);
      this.loadTracks();
      this.focus();
    };
    return select;
  }

  /** @param {Span} span @param {Tier | null} tier @param {number | null} boundary */
  select({ start, end }, tier, boundary = null) {
    this.viewer.selection = { start, end, tier, boundary };
    this.viewer.cursor = end > start || boundary !== null ? null : start;
    this.announce();
  }

  /** The interval of a tier at a time. @param {Tier} tier @param {number} time */
  selectAt(tier, time) {
    const [start, end] = itemAt(tier, time) ?? [time, time];
    this.select({ start, end }, tier);
  }

  /** Selects it, at a scale at which it can be read. @param {Span} span @param {Tier | null} tier */
  goTo(span, tier) {
    this.select(span, tier);
    const { view } = this.viewer;
    const length = Math.max(
      1.3 * (span.end - span.start),
      view.end - view.start > 2 * USUAL_VIEW ? USUAL_VIEW : view.end - view.start,
    );
    const middle = (span.start + span.end) / 2;
    if (length !== view.end - view.start || span.start < view.start || span.end > view.end)
      this.viewer.show(middle - length / 2, middle + length / 2);
  }

  /** Scrolls no further than it has to. @param {Span} span */
  reveal({ start, end }) {
    const { view } = this.viewer;
    const margin = 0.15 * (view.end - view.start);
    const shift =
      start < view.start
        ? start - margin - view.start
        : end > view.end
          ? Math.min(end + margin - view.end, start - view.start)
          : 0;
    if (shift) this.viewer.show(view.start + shift, view.end + shift);
  }

  /** @param {number} factor @param {number} [around] */
  zoom(factor, around) {
    const { view, selection } = this.viewer;
    const inView = selection && selection.start < view.end && selection.end > view.start ? selection : view;
    const fixed = around ?? (Math.max(view.start, inView.start) + Math.min(view.end, inView.end)) / 2;
    this.viewer.show(fixed + factor * (view.start - fixed), fixed + factor * (view.end - fixed));
  }

  /** The selection; or else on from the cursor, or from the start of the view. @param {Span} [span] */
  play(span) {
    const { selection, view, whole } = this.viewer;
    const { start, end } =
      span ??
      (selection && selection.end > selection.start
        ? selection
        : { start: selection?.start ?? view.start, end: whole.end });
    this.player
      .play(this.source, start, end, (time) => {
        const shown = this.viewer.view;
        const wasInView = this.heard === null || (shown.start <= this.heard && this.heard <= shown.end);
        if (time !== null && wasInView && time > shown.end + SAME_TIME)
          this.viewer.show(time, time + shown.end - shown.start);
        this.heard = time;
        this.viewer.showPlayhead(time);
        this.dispatchEvent(new Event("place"));
      })
      .catch(warn);
  }

  toggleTracks() {
    if (folder.missing.acoustics)
      return tell(
        `Pitch and formants need the extra “acoustics”. In a terminal, ${folder.missing.acoustics}, and start the app again.`,
      );
    this.showsTracks = !this.showsTracks;
    this.loadTracks();
  }

  loadTracks() {
    const { viewer } = this;
    clearTimeout(this.#tracksDue);
    if (!this.showsTracks) viewer.tracks = null;
    if (!this.showsTracks || viewer.view.end - viewer.view.start > LONGEST_SPECTROGRAM) return viewer.draw();
    const due = window.setTimeout(async () => {
      const tracks = await get("tracks", { ...this.source.names, ...viewer.view }).catch(() => null); // the sound's own error is shown
      if (due === this.#tracksDue && this.showsTracks) viewer.tracks = tracks;
      viewer.draw();
    }, TRACKS_DELAY);
    this.#tracksDue = due;
  }

  /** Says what is selected, for the eye and for screen readers. */
  announce() {
    const { selection } = this.viewer;
    let text = "Click an interval, or press N for the worst doubt.";
    if (selection) {
      const { start, end, tier, boundary } = selection;
      const label =
        tier && end > start
          ? itemsIn(tier, selection)
              .map((item) => item[2])
              .filter(Boolean)
              .slice(0, 6)
              .join(" · ")
          : "";
      const where =
        end > start
          ? `${clock(start, 3)}, ${end - start < 10 ? `${Math.round(1000 * (end - start))} ms` : clock(end - start)}`
          : clock(start, 3);
      text = [boundary === null ? where : `Boundary at ${clock(boundary, 3)}`, tier?.name, label]
        .filter(Boolean)
        .join(" – ");
    }
    this.#status.textContent = text;
    this.viewer.draw();
    this.dispatchEvent(new Event("place"));
  }
}
