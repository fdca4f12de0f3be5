"""Telling a channel's own voice from a neighbour's that leaks into it."""

from collections.abc import Callable

import numpy as np

from phone_models.frontend import FRAME_RATE, SAMPLE_RATE, MelBank, power_spectra
from segmenter.io.audio.recording import Recording
from segmenter.records import Interval

_BANK = MelBank(12, 100.0, 7000.0)
_WEAKER, _FAINT = 10 ** (-8 / 10), 10 ** (-25 / 10)  # in power
_CLEARLY_LOUDER = 2.0  # in power, for a channel to be a speaker's own
_LOUD_FRAMES = 97  # the percentile from which a channel's frames are surely its own speaker's
_ALIKE = 0.7  # the correlation of two channels' spectrograms


def band_powers(recordings: list[Recording]) -> np.ndarray:
    """(frames, channels, bands), as if all microphones had the same gain."""
    nothing = np.zeros((0, _BANK.bands), np.float32)
    powers = np.stack(
        [
            np.concatenate([nothing, *map(_BANK.power, power_spectra(r.blocks(SAMPLE_RATE)))])
            for r in recordings
        ],
        axis=1,
    )
    return np.asarray(powers / _gains(powers.sum(axis=2))[:, None])


def _gains(levels: np.ndarray) -> np.ndarray:
    """Each channel's against the loudest one, in power, judged at each one's own loudest frames.

    Two speakers leak about equally into each other's microphones, so the gain lies midway between the two
    ratios. Where both ratios are alike, only one person speaks, and nothing can be known. With no leak at
    all the ratios are only noise, so no gain is taken to be lower than the channels' own levels show.
    """
    gains = np.ones(levels.shape[1], np.float32)
    if not len(levels):
        return gains
    peaks = np.percentile(levels, _LOUD_FRAMES, axis=0)
    for channel in range(len(gains)):
        ratios = levels[:, channel] / levels[:, peaks.argmax()]
        ours, theirs = (np.median(ratios[levels[:, at] >= peaks[at]]) for at in (channel, peaks.argmax()))
        if ours * _WEAKER > theirs:
            gains[channel] = np.clip(np.sqrt(ours * theirs), peaks[channel] / peaks.max(), 1.0)
    return gains


def crosstalk_test(powers: np.ndarray, channel: int) -> Callable[[Interval], bool]:
    """For a stretch of this channel, counted from 1: is it a neighbour's voice?

    It is if another channel is much louder, and either has much the same sound or leaves this one far
    below the level of its own speech.
    """
    own_peaks = np.percentile(powers[:, channel - 1].sum(axis=1), 95) if len(powers) else 0.0

    def is_crosstalk(span: Interval) -> bool:
        stretch = powers[int(span.start * FRAME_RATE) : int(span.end * FRAME_RATE) + 1]
        levels, spectrogram = stretch.sum(axis=(0, 2)), np.sqrt(stretch[:, channel - 1]).ravel()
        if levels[channel - 1] < _FAINT * min(levels.max(), own_peaks * len(stretch)):
            return True
        for other in np.flatnonzero(levels * _WEAKER > levels[channel - 1]):
            theirs = np.sqrt(stretch[:, other]).ravel()
            ours, theirs = spectrogram - spectrogram.mean(), theirs - theirs.mean()
            if ours @ theirs > _ALIKE * np.linalg.norm(ours) * np.linalg.norm(theirs):
                return True
        return False

    return is_crosstalk


def own_channel(powers: np.ndarray, speaking: np.ndarray, others: np.ndarray) -> int | None:
    """From 1; None if no channel is clearly the loudest while the speaker talks, alone if possible."""
    alone = speaking & ~others
    levels = powers[alone if alone.sum() >= FRAME_RATE / 4 else speaking].sum(axis=0)
    return int(levels.argmax()) + 1 if levels.max() > _CLEARLY_LOUDER * levels.min() else None


def loudest_channels(recording: Recording, by_speaker: list[list[Interval]]) -> list[int | None]:
    powers = band_powers(recording.each_channel()).sum(axis=2)
    active = np.zeros((len(by_speaker), len(powers)), bool)
    for flags, spans in zip(active, by_speaker, strict=True):
        for span in spans:
            first, end = (
                np.clip(FRAME_RATE * np.array([span.start, span.end]), 0, len(flags)).round().astype(int)
            )
            flags[first:end] = True
    return [own_channel(powers, flags, active.sum(axis=0) > flags) for flags in active]
