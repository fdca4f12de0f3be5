"""Noticing that speech which was taken for English is plainly something else."""

from collections.abc import Iterable
from contextlib import suppress
from itertools import islice

import numpy as np

from phone_models.phoneset import UNKNOWN
from segmenter.decoding.best_path import find_best_path
from segmenter.decoding.frame_scores import frame_scores
from segmenter.decoding.free_decoding import FREE_BEAM
from segmenter.decoding.model import Model
from segmenter.errors import SegmenterError
from segmenter.io.audio.recording import Audio, Recording
from segmenter.text.languages.catalogue import ENGLISH

FEWEST_PHONES, _ENOUGH_PHONES = 250, 500
_BLOCKS_A_FILE = 1
_SMOOTHING = 0.1  # the share of all languages' mean in each one's frequencies
PLAIN_LEAD = 0.35


def sounds_foreign(recordings: Iterable[Audio]) -> bool:
    """Only the openings of the first few are heard. Too little speech is never foreign."""
    units = heard_units(recordings)
    return len(units) >= FEWEST_PHONES and foreign_lead(units) > PLAIN_LEAD


def heard_units(recordings: Iterable[Audio]) -> np.ndarray:
    model, units = Model.load("multilingual"), np.zeros(0, int)
    for audio in recordings:
        with suppress(SegmenterError):
            scores = islice(frame_scores(model.hmms, Recording(audio, None)), _BLOCKS_A_FILE)
            found = find_best_path(model.hmms, model.graph, scores, FREE_BEAM).units
            units = np.append(units, found[found > UNKNOWN])
        if len(units) >= _ENOUGH_PHONES:
            break
    return units


def foreign_lead(units: np.ndarray) -> float:
    """The log probability for each phone by which the likeliest other language is ahead of English."""
    languages = Model.load("multilingual").languages
    counts = np.array([of_language.steps[:-1].sum(axis=1) for of_language in languages.values()], float)
    shares = counts / counts.sum(axis=1, keepdims=True)
    smoothed = (1 - _SMOOTHING) * shares + _SMOOTHING * shares.mean(axis=0) + 1e-6
    fits = dict(zip(languages, np.log(smoothed[:, units - UNKNOWN - 1]).mean(axis=1), strict=True))
    english = fits.pop(ENGLISH.code)
    return float(max(fits.values()) - english)
