const GRAIN_SECONDS = 0.03; // two periods of a low voice
const SEARCH_SECONDS = 0.007; // half a period, either way

/**
 * Slower, at the same pitch: overlapping grains, each taken where it best continues the last (WSOLA).
 * @param {Float32Array} samples @param {number} rate @param {number} speed
 */
export function slowed(samples, rate, speed) {
  const hop = Math.round((GRAIN_SECONDS * rate) / 2);
  const reach = Math.round(SEARCH_SECONDS * rate);
  const result = new Float32Array(Math.round(samples.length / speed));
  const lastStart = Math.max(0, samples.length - 2 * hop);
  let following = 0; // where the last grain would go on
  for (let at = 0; at < result.length; at += hop) {
    const wanted = Math.min(lastStart, Math.round(at * speed));
    let [best, bestFit] = [wanted, -Infinity];
    for (let from = Math.max(0, wanted - reach); at && from <= Math.min(lastStart, wanted + reach); from++) {
      let fit = 0;
      for (let n = 0; n < hop; n += 3) fit += samples[from + n] * samples[following + n];
      if (fit > bestFit) [best, bestFit] = [from, fit];
    }
    for (let n = 0; n < hop && at + n < result.length; n++) {
      const share = at ? Math.sin((Math.PI * n) / (2 * hop)) ** 2 : 1;
      result[at + n] = share * (samples[best + n] ?? 0) + (1 - share) * (samples[following + n] ?? 0);
    }
    following = best + hop;
  }
  return result;
}
