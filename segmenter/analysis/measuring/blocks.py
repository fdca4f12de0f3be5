"""What is measured in one block of a recording. These functions may run in other processes."""

from typing import NamedTuple

import numpy as np

from segmenter.analysis.measuring.formants import BlockFormants, candidates_in
from segmenter.analysis.measuring.interference import without_hum
from segmenter.analysis.measuring.pitch import voice_pitch
from segmenter.analysis.measuring.praat_tracks import (
    STEP,
    WINDOW_PERIODS,
    Block,
    Faults,
    Settings,
    Track,
    praat,
)


class Wanted(NamedTuple):
    """`speech` and `vowels` have rows of a start and an end, in seconds of the recording."""

    settings: Settings
    extend_pitch: tuple[bool, bool]  # below, and above, the settings' range
    ceilings: tuple[float, ...]
    speech: np.ndarray
    vowels: np.ndarray


class Analysed(NamedTuple):
    pitch: Track
    intensity: Track
    vowels: np.ndarray  # the numbers of those that lie in the block
    candidates: np.ndarray


def analyse(block: Block, wanted: Wanted, faults: Faults) -> Analysed | None:
    block = block._replace(samples=without_hum(block.samples, block.rate, faults.hum))
    sound = praat().Sound(block.samples.astype(float), block.rate)
    if sound.duration <= WINDOW_PERIODS / wanted.settings.pitch_floor or not np.ptp(block.samples):
        return None
    here = np.flatnonzero(_is_kept(wanted.vowels.mean(axis=1), block))
    speech = wanted.speech[_is_kept(wanted.speech.mean(axis=1), block)] - block.start
    pitch = voice_pitch(
        sound, wanted.settings, speech, wanted.vowels[here] - block.start, wanted.extend_pitch
    )
    intensity = sound.to_intensity(wanted.settings.pitch_floor, STEP)
    candidates = candidates_in(BlockFormants(block, faults.band_edge), wanted.vowels[here], wanted.ceilings)
    return Analysed(
        _kept(pitch, block), _kept(Track(intensity.xs(), intensity.values[0]), block), here, candidates
    )


def formants_at(block: Block, times: np.ndarray, ceilings: np.ndarray, faults: Faults) -> np.ndarray:
    """(times, 3), each with its own ceiling."""
    block = block._replace(samples=without_hum(block.samples, block.rate, faults.hum))
    formants, values = BlockFormants(block, faults.band_edge), np.empty((len(times), 3))
    for ceiling in np.unique(ceilings):
        values[ceilings == ceiling] = formants.at(times[ceilings == ceiling], ceiling)
    return values


def _is_kept(times: np.ndarray, block: Block) -> np.ndarray:
    return np.asarray((times >= block.kept[0] - 1e-6) & (times < block.kept[1] - 1e-6))


def _kept(track: Track, block: Block) -> Track:
    inside = _is_kept(track.times + block.start, block)
    return Track(track.times[inside] + block.start, track.values[inside])
