const GRAIN_SECONDS = 0.03; // two periods of a low voice
const SEARCH_SECONDS = 0.007; // half a period, either way
const LEAST_VOICING = 0.6; // how like itself a voice is, one period later
const PERIODS = [0.002, 0.014]; // seconds, of the highest and the lowest voice

/** From -1 to 1. @param {Float32Array} a @param {Float32Array} b */
function likeness(a, b) {
  let [both, ofA, ofB] = [0, 1e-12, 1e-12];
  for (let n = 0; n < Math.min(a.length, b.length); n += 3) {
    both += a[n] * b[n];
    ofA += a[n] * a[n];
    ofB += b[n] * b[n];
  }
  return both / Math.sqrt(ofA * ofB);
}

/** @param {Float32Array} grain @param {number} rate */
function isVoiced(grain, rate) {
  for (let lag = Math.round(PERIODS[0] * rate); lag < PERIODS[1] * rate; lag++) {
    if (likeness(grain, grain.subarray(lag)) > LEAST_VOICING) return true;
  }
  return false;
}

/**
 * Slower, at the same pitch: overlapping grains, each taken where it best continues the last (WSOLA).
 * Noise that is repeated would buzz, so every other grain of it is played backwards.
 * @param {Float32Array} samples @param {number} rate @param {number} speed
 */
export function slowed(samples, rate, speed) {
  const hop = Math.round((GRAIN_SECONDS * rate) / 2);
  const reach = Math.round(SEARCH_SECONDS * rate);
  const result = new Float32Array(Math.round(samples.length / speed));
  const lastStart = Math.max(0, samples.length - 2 * hop);
  /** @param {number} from */
  const grainAt = (from) => samples.subarray(from, from + 2 * hop);
  let fading = samples.subarray(0, hop); // the second half of the last grain
  for (let at = 0; at < result.length; at += hop) {
    const wanted = Math.min(lastStart, Math.max(0, Math.round((at + hop) * speed) - hop));
    const [first, last] = [Math.max(0, wanted - reach), Math.min(lastStart, wanted + reach)];
    let grain = grainAt(wanted);
    if (isVoiced(grain, rate)) {
      let bestFit = -1;
      for (let from = first; from <= last; from++) {
        const fit = likeness(grainAt(from), fading);
        if (fit > bestFit) [grain, bestFit] = [grainAt(from), fit];
      }
    } else if (at % (2 * hop)) {
      grain = grain.toReversed();
    }
    for (let n = 0; n < hop && at + n < result.length; n++) {
      const share = Math.sin((Math.PI * n) / (2 * hop)) ** 2;
      result[at + n] = share * (grain[n] ?? 0) + (1 - share) * (fading[n] ?? 0);
    }
    fading = grain.subarray(hop);
  }
  return result;
}
