"""Formants by Praat's Burg analysis, at chosen times only, and the choice of their ceiling.

Resampling is most of the cost of Praat's own command. Here one spectrum of a block serves every ceiling, and
Praat is handed only the frames that are needed. They are the frames that it would take from the whole file.
"""

import math
from collections.abc import Sequence

import numpy as np
from scipy import fft

from segmenter.analysis.measuring.praat_tracks import STEP, Block, praat

CEILINGS = (4500.0, 5000.0, 5500.0, 6000.0, 6500.0, 7000.0)  # Hz: from a tall man to a small child
SHARES = np.array([0.2, 0.35, 0.5, 0.65, 0.8])  # of a vowel's length, where its tracks are judged
MIDDLE = 2
_WINDOW = 0.05  # seconds: Praat's Gaussian window for a setting of 25 ms
_PADDING = 0.2  # seconds, so that a block's end does not ring into its start
_SHORTEST_JUDGED = 0.05  # seconds; the frames of a shorter vowel are nearly one frame
_WORST = 0.3  # the most that one formant's error counts, as a logarithm
_FEWEST_ALIKE = 3  # tokens of a vowel, for their median to say what is usual
# Added to a speaker's summed cost, for each step from the ceiling that the pitch suggests.
_PITCH_COUNTS = 0.5
_WORTH_CHANGING = 0.2  # by how much another ceiling must be better for one vowel
_MOST_STEPS = 2  # from the speaker's ceiling to a vowel's


class BlockFormants:
    def __init__(self, block: Block, band_edge: float) -> None:
        self._block, self._band_edge = block, band_edge
        self._seconds = fft.next_fast_len(math.ceil(len(block.samples) / block.rate + _PADDING), real=True)
        self._spectrum = fft.rfft(block.samples.astype(float), self._seconds * block.rate)

    def at(self, times: np.ndarray, ceiling: float, between: np.ndarray | bool = True) -> np.ndarray:
        """(times, 3), with NaN for none.

        Where not `between` frames, the nearest one is taken, which is quicker.
        """
        top = min(ceiling, self._band_edge)
        count = round(10 * top / ceiling) / 2  # a telephone's band holds fewer than five formants
        rate, length = round(2 * top * self._seconds) / self._seconds, self._block.file_seconds
        samples = round(length * rate)
        first_sample = 0.5 * (length - (samples - 1) / rate)
        frames = 1 + math.floor((samples * (1 / rate) - _WINDOW) / STEP)
        if frames < 1 or not len(times):
            return np.full((len(times), 3), np.nan)
        first_frame = first_sample + 0.5 * (samples * (1 / rate) - 1 / rate - (frames - 1) * STEP)
        places = (times - first_frame) / STEP
        near = np.floor(places + 0.5)
        far = np.where(between, near + np.where(places >= near, 1, -1), near)
        wanted, where = np.unique(np.array([near, far]).clip(0, frames - 1), return_inverse=True)
        centres = np.floor((first_frame + wanted * STEP - first_sample) / (1 / rate)).astype(int)
        nearest, other = self._frames(centres, first_sample, rate, count)[where.reshape(2, -1)]
        values = np.where(
            np.isnan(other), nearest, nearest + np.abs(places - near)[:, None] * (other - nearest)
        )
        return np.where(((near >= 0) & (near < frames))[:, None], values, np.nan)

    def _frames(self, centres: np.ndarray, first_sample: float, rate: float, count: float) -> np.ndarray:
        """Each frame lies around the gap after the resampled file's sample of that number."""
        block, size = self._block, round(self._seconds * rate)
        skipped = round(block.start * rate)
        shift = first_sample + skipped / rate - block.start - 0.5 / block.rate
        kept = self._spectrum[: size // 2 + 1]
        resampled = fft.irfft(kept * _phases(shift / self._seconds, len(kept)), size)
        half = math.ceil(_WINDOW * rate / 2)
        windows = resampled.take(centres[:, None] - skipped + np.arange(1 - half, half + 1), mode="wrap")
        sound = praat().Sound(np.pad(windows.ravel(), 2), rate)
        formant = sound.to_formant_burg(2 * half / rate, count, rate / 2)
        hertz = np.array(
            [praat().praat.call(formant, "To Matrix", number).values[0] for number in (1, 2, 3)]
        ).T
        return np.where(hertz > 0, hertz, np.nan)


def _phases(turns: float, count: int) -> np.ndarray:
    """exp(2 pi i turns k) for each k, as a product of two short tables."""
    step = math.isqrt(count) + 1
    coarse, fine = (np.exp(2j * np.pi * turns * scale * np.arange(step)) for scale in (step, 1))
    return np.asarray(np.outer(coarse, fine).ravel()[:count])


def candidates_in(formants: BlockFormants, vowels: np.ndarray, ceilings: Sequence[float]) -> np.ndarray:
    """(vowels, ceilings, SHARES, 3), from rows of a start and an end."""
    times = vowels[:, :1] + SHARES * (vowels[:, 1:] - vowels[:, :1])
    is_middle = np.tile(np.arange(len(SHARES)) == MIDDLE, len(vowels))
    found = [
        formants.at(times.ravel(), ceiling, is_middle).reshape(-1, len(SHARES), 3) for ceiling in ceilings
    ]
    return np.stack(found, axis=1).astype(np.float32)


def choose_ceilings(
    candidates: np.ndarray, names: Sequence[str], lengths: np.ndarray, guess: int
) -> tuple[int, np.ndarray]:
    """The speaker's ceiling and each vowel's, as places in `CEILINGS`.

    A good ceiling gives tracks that are smooth inside a vowel, and alike in the tokens of one vowel.
    """
    if not len(names):
        return guess, np.zeros(0, int)
    logs = np.log(candidates)
    powers = np.vander(SHARES, 3)
    off_a_curve = np.eye(len(SHARES)) - powers @ np.linalg.pinv(powers)
    roughness = _summed(2 * np.abs(np.einsum("st,vctf->vcsf", off_a_curve, logs)).mean(axis=2))
    middles, is_judged = logs[:, :, MIDDLE], lengths >= _SHORTEST_JUDGED
    usual, has_usual = np.zeros_like(middles), np.zeros(len(names), bool)
    for name in set(names):
        alike = np.array(names) == name
        if (alike & is_judged).sum() >= _FEWEST_ALIKE:
            usual[alike] = np.ma.median(np.ma.masked_invalid(middles[alike & is_judged]), axis=0).filled(
                np.nan
            )
            has_usual |= alike
    costs = roughness + _summed(np.abs(middles - usual)) * has_usual[:, None]
    steps = np.arange(candidates.shape[1])
    speakers = int((costs[is_judged].sum(axis=0) + _PITCH_COUNTS * np.abs(steps - guess)).argmin())
    costs = roughness + _summed(np.abs(middles - usual[:, speakers, None])) * has_usual[:, None]
    costs += np.where(np.abs(steps - speakers) > _MOST_STEPS, np.inf, _WORTH_CHANGING * (steps != speakers))
    return speakers, costs.argmin(axis=1)


def _summed(errors: np.ndarray) -> np.ndarray:
    """Over the three formants. A missing one counts as the worst error."""
    return np.asarray(np.fmin(errors, _WORST).sum(axis=-1))
