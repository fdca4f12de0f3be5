import { element } from "../viewer/dom.js";
import { Player } from "../viewer/player.js";
import { itemAt } from "../viewer/tiers.js";
import { Viewer } from "../viewer/viewer.js";

/** @typedef {{start: number, end: number, tiers: import("../viewer/tiers.js").Tier[], sound?: string, rate?: number, note?: string}} Excerpt */

const SOUND_HEIGHT = 170;
const TIER_HEIGHT = 30;
const player = new Player();

/** @param {Excerpt} excerpt @returns {import("../viewer/sound.js").Source} */
function sourceOf({ sound = "", rate = 16000, start }) {
  const all = Float32Array.from(atob(sound), (code) => {
    const level = (code.charCodeAt(0) - 128) / 127;
    return (0.8 * Math.sign(level) * (256 ** Math.abs(level) - 1)) / 255;
  });
  return {
    rate,
    async samples(from, to) {
      const first = Math.round((from - start) * rate);
      const part = new Float32Array(Math.round((to - start) * rate) - first);
      part.set(
        all.subarray(Math.max(0, first), Math.max(0, first + part.length)),
        Math.min(part.length, Math.max(0, -first)),
      );
      return part;
    },
  };
}

/** @param {Excerpt} excerpt @param {string} title */
export function showExcerpt(excerpt, title) {
  const source = sourceOf(excerpt);
  const viewer = new Viewer(source, excerpt);
  viewer.tiers = excerpt.tiers;
  viewer.element.style.height = `${SOUND_HEIGHT + TIER_HEIGHT * excerpt.tiers.length}px`;
  viewer.element.role = "img";
  viewer.element.ariaLabel = "Waveform, spectrogram and labels";
  /** @param {number} start @param {number} end */
  const play = (start, end) =>
    player.play(source, Math.max(start, excerpt.start), Math.min(end, excerpt.end), (time) =>
      viewer.showPlayhead(time),
    );
  viewer.element.onclick = (event) => {
    const { time, row } = viewer.placeOf(event);
    const item = row && itemAt(row.tier, time);
    if (item && excerpt.sound) play(item[0], item[1]);
  };
  const caption = element("figcaption");
  if (excerpt.sound) caption.append(element("button", { onclick: () => play(excerpt.start, excerpt.end) }, "Play"));
  const span = `${excerpt.start.toFixed(2)} to ${excerpt.end.toFixed(2)} s`;
  caption.append(element("span", { className: "quiet" }, [title, span, excerpt.note].filter(Boolean).join(", ")));
  for (const [start, end, label, mark] of excerpt.tiers.flatMap((tier) => tier.items)) {
    if (mark)
      caption.append(element("button", { className: mark, onclick: () => play(start, end) }, `${mark}: ${label}`));
  }
  return element("figure", { className: "excerpt" }, caption, viewer.element);
}
