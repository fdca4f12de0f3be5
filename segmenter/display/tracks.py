"""Pitch and formants through a short stretch, for drawing."""

import numpy as np

from segmenter.analysis.measuring.formants import CEILINGS, BlockFormants, candidates_in, choose_ceilings
from segmenter.analysis.measuring.interference import band_edge
from segmenter.analysis.measuring.pitch import settings_for, voice_pitch, wide_pitch
from segmenter.analysis.measuring.praat_tracks import STEP, Block, Settings, Track, praat
from segmenter.editing.tiers import labelled
from segmenter.records import Interval, Segmentation, tiers_of_kind
from segmenter.text.phones.alphabets import manners_of, unstressed
from segmenter.text.phones.runs import clean_label


def vowels_in(grid: Segmentation, start: float, end: float) -> list[Interval]:
    phones = [
        phone for tier in tiers_of_kind(grid, "phones").values() for phone in labelled(tier, start, end)
    ]
    manners = manners_of({clean_label(phone.label) for phone in phones})
    return [phone for phone in phones if manners.get(clean_label(phone.label)) == "vowel"]


def pitch_track(samples: np.ndarray, rate: int) -> tuple[Track, Settings]:
    sound, nowhere = praat().Sound(samples.astype(float), rate), np.zeros((0, 2))
    settings = settings_for(wide_pitch(sound))
    return voice_pitch(sound, settings, nowhere, nowhere, (False, True)), settings


def formant_tracks(samples: np.ndarray, rate: int, vowels: list[Interval]) -> Track:
    """Its values have a column for each of three formants."""
    length = len(samples) / rate
    formants = BlockFormants(Block(samples, rate, 0.0, (0.0, length), length), band_edge(samples, rate))
    spans = np.array([(vowel.start, vowel.end) for vowel in vowels]).reshape(-1, 2).clip(0, length)
    names = [unstressed(vowel.label) for vowel in vowels]
    _, chosen = choose_ceilings(
        candidates_in(formants, spans, CEILINGS), names, np.diff(spans)[:, 0], CEILINGS.index(5500)
    )
    times, values = [np.zeros(0)], [np.zeros((0, 3))]
    for ceiling in np.unique(chosen):
        times.append(
            np.concatenate(
                [np.arange(start + STEP / 2, end, STEP) for start, end in spans[chosen == ceiling]]
            )
        )
        values.append(formants.at(times[-1], CEILINGS[ceiling], between=False))
    return Track(np.concatenate(times), np.concatenate(values))
