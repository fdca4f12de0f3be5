// Praat's usual settings: a Gaussian window of 5 ms, 6 dB an octave of emphasis, and the loudest point in view as black.
export const TOP_FREQUENCY = 5500; // Hz; a woman's first five formants
const WINDOW_SECONDS = 0.01; // a Gaussian window is twice as long as it is effective
const RANGE_DB = 55;
const FFT_SIZE = 512;

const COSINES = Float32Array.from({ length: FFT_SIZE / 2 }, (_, n) => Math.cos((2 * Math.PI * n) / FFT_SIZE));
const SINES = Float32Array.from({ length: FFT_SIZE / 2 }, (_, n) => -Math.sin((2 * Math.PI * n) / FFT_SIZE));
const REVERSED = Uint16Array.from({ length: FFT_SIZE }, (_, n) =>
  Number.parseInt([...n.toString(2).padStart(Math.log2(FFT_SIZE), "0")].reverse().join(""), 2),
);

/** In place, on input that is in bit-reversed order. @param {Float32Array} real @param {Float32Array} imaginary */
function transform(real, imaginary) {
  for (let half = 1; half < FFT_SIZE; half *= 2) {
    const stride = FFT_SIZE / (2 * half);
    for (let n = 0; n < half; n++) {
      const cosine = COSINES[n * stride];
      const sine = SINES[n * stride];
      for (let even = n; even < FFT_SIZE; even += 2 * half) {
        const odd = even + half;
        const x = real[odd] * cosine - imaginary[odd] * sine;
        const y = real[odd] * sine + imaginary[odd] * cosine;
        real[odd] = real[even] - x;
        imaginary[odd] = imaginary[even] - y;
        real[even] += x;
        imaginary[even] += y;
      }
    }
  }
}

/**
 * Decibels, row by row from the highest frequency. `margin` samples at either end lie outside the picture.
 * @param {Float32Array} samples @param {number} rate @param {number} margin @param {number} columns
 */
export function levelsOf(samples, rate, margin, columns) {
  const length = Math.round(WINDOW_SECONDS * rate);
  const shape = Float32Array.from({ length }, (_, n) => Math.exp(-12 * ((2 * n + 1) / length - 1) ** 2));
  const rows = Math.round((TOP_FREQUENCY / rate) * FFT_SIZE);
  const levels = new Float32Array(rows * columns);
  const [real, imaginary] = [new Float32Array(FFT_SIZE), new Float32Array(FFT_SIZE)];
  for (let column = 0; column < columns; column++) {
    const first = Math.round(margin + ((column + 0.5) / columns) * (samples.length - 2 * margin) - length / 2);
    real.fill(0);
    imaginary.fill(0);
    for (let n = 0; n < length; n++)
      real[REVERSED[n]] = (samples[first + n] - 0.98 * samples[first + n - 1]) * shape[n] || 0;
    transform(real, imaginary);
    for (let bin = 0; bin < rows; bin++) {
      levels[(rows - 1 - bin) * columns + column] = 10 * Math.log10(real[bin] ** 2 + imaginary[bin] ** 2 + 1e-20);
    }
  }
  return { levels, rows };
}

/** @param {Float32Array} samples @param {number} rate @param {number} margin @param {number} columns @param {boolean} isDark */
export function spectrogram(samples, rate, margin, columns, isDark) {
  const { levels, rows } = levelsOf(samples, rate, margin, columns);
  const loudest = levels.reduce((a, b) => Math.max(a, b), -100);
  const image = new ImageData(columns, rows);
  if (isDark) image.data.fill(255);
  for (let n = 0; n < levels.length; n++) image.data[4 * n + 3] = 255 * (1 + (levels[n] - loudest) / RANGE_DB);
  const picture = new OffscreenCanvas(columns, rows);
  picture.getContext("2d")?.putImageData(image, 0, 0);
  return picture;
}
