import { spectrogram } from "./spectrogram.js";

/**
 * @typedef {object} Source
 * @property {number} rate
 * @property {(start: number, end: number) => Promise<Float32Array<ArrayBuffer>>} samples silent outside the recording
 * @property {(start: number, end: number, columns: number) => Promise<Float32Array>} [peaks] NaN where not known yet
 *
 * @typedef {import("./tiers.js").Span & {lows: Float32Array, highs: Float32Array, image?: OffscreenCanvas}} SoundPicture
 */

export const LONGEST_SPECTROGRAM = 20; // seconds in view
const MARGIN_SECONDS = 0.01; // for the windows at the picture's edges
const MOST_COLUMNS = 1400; // of a spectrogram; more cost time, and show nothing more

/**
 * @param {Source} source @param {import("./tiers.js").Span} span @param {number} columns @param {boolean} isDark
 * @returns {Promise<SoundPicture>}
 */
export async function pictureOf(source, { start, end }, columns, isDark) {
  if (end - start > LONGEST_SPECTROGRAM && source.peaks) {
    const highs = await source.peaks(start, end, columns);
    return { start, end, highs, lows: highs.map((peak) => -peak) };
  }
  const margin = Math.round(MARGIN_SECONDS * source.rate);
  const samples = await source.samples(start - MARGIN_SECONDS, end + MARGIN_SECONDS);
  const count = Math.max(1, Math.min(columns, samples.length - 2 * margin));
  const [lows, highs] = [new Float32Array(count).fill(Infinity), new Float32Array(count).fill(-Infinity)];
  const perColumn = (samples.length - 2 * margin) / count;
  for (let column = 0; column < count; column++) {
    const last = margin + Math.floor((column + 1) * perColumn);
    for (let n = margin + Math.floor(column * perColumn); n <= last; n++) {
      lows[column] = Math.min(lows[column], samples[n]);
      highs[column] = Math.max(highs[column], samples[n]);
    }
  }
  return {
    start,
    end,
    lows,
    highs,
    image: spectrogram(samples, source.rate, margin, Math.min(columns, MOST_COLUMNS), isDark),
  };
}
