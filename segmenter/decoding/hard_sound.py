"""Noticing that a recording is too hard for the model, and guessing why."""

import math
from itertools import chain, groupby, pairwise
from statistics import fmean

import numpy as np

from phone_models.frontend import SAMPLE_RATE, MelBank, power_spectra
from segmenter.decoding.model import Model
from segmenter.decoding.path_reading import PathTiers
from segmenter.doubts import HARD_SOUND, Doubt
from segmenter.io.audio.recording import Recording
from segmenter.records import GARBAGE, Interval

CLIPPING, ECHO, NOISE = "clipping", "echo", "other voices or noise"

_JUDGED_TOGETHER, _FEWEST_SYLLABLES = 60, 10  # syllables
_LEAST_UNHEARD, _MOSTLY_UNHEARD = 3.0, 3.0  # seconds of garbage, and its ratio to the speech
_HARD_CONFIDENCE = 0.56  # the mean below which a quarter or more of the boundaries are wrong
_LUCK = 0.3  # over the root of the syllables: a few may be unsure by chance
_SHARE_WARNED_OF = 0.1  # of the syllables; a shorter bad patch only gets its doubt
_SECONDS_EXAMINED = 30.0
_CLIPPED_SHARE, _NEAR_THE_PEAK = 0.005, 0.97  # of the samples, and of their largest value
_BANK = MelBank(16, 200.0, 3800.0)
_STEP = 5  # frames over which a rise or a fall is measured
_ECHO_RATIO = 1.45  # of the steepest rises to the steepest falls: an echo lets no sound stop quickly
_ADVICE = {
    CLIPPING: "record at a lower level",
    ECHO: "record nearer to the speaker",
    NOISE: "choose the speaker's own --channel, or the right --language",
}


def hard_stretches(found: PathTiers, recording: Recording, model: Model) -> tuple[list[Doubt], list[str]]:
    """From a free segmentation: a doubt for each hard stretch, and at most one warning."""
    if model.hmms.scorer.kind == "gmm":  # mixtures are never sure
        return [], []
    garbage = [phone for phone in found.phones if phone.label == GARBAGE]
    unheard, heard = (sum(part.duration for part in parts) for parts in (garbage, found.syllables))
    if unheard > max(_LEAST_UNHEARD, _MOSTLY_UNHEARD * heard):
        spans = [(garbage[0].start, garbage[-1].end)]
        trouble = f"{unheard:.0f} s of sound could not be made out as speech. If it is speech, that is"
    else:
        spans, share = _unsure_spans(found.syllables)
        trouble = (
            f"{100 * share:.0f} % of the speech is hard to make out, so many syllables will be wrong. That is"
        )
        trouble = trouble if share >= _SHARE_WARNED_OF else ""
    if not spans:
        return [], []
    start, end = spans[0]
    again = recording.on_channel(recording.channel)  # reading a part would shorten its duration
    cause = likely_cause(again.read(SAMPLE_RATE, start, min(end, start + _SECONDS_EXAMINED)))
    first_try = "" if model.hmms.scorer.kind == "head" else "try --model precise, or "
    warnings = [f"{trouble} probably because of {cause}; {first_try}{_ADVICE[cause]}"] if trouble else []
    return [Doubt(start, end, HARD_SOUND, detail=cause) for start, end in spans], warnings


def _unsure_spans(syllables: list[Interval]) -> tuple[list[tuple[float, float]], float]:
    """And their share of the syllables."""
    if len(syllables) < _FEWEST_SYLLABLES:
        return [], 0.0
    edges = np.linspace(0, len(syllables), max(1, round(len(syllables) / _JUDGED_TOGETHER)) + 1).astype(int)
    groups = [syllables[first:end] for first, end in pairwise(edges)]
    runs = [list(chain.from_iterable(run)) for is_hard, run in groupby(groups, _is_hard) if is_hard]
    return [(run[0].start, run[-1].end) for run in runs], sum(map(len, runs)) / len(syllables)


def _is_hard(syllables: list[Interval]) -> bool:
    confidence = fmean(syllable.confidence or 0.0 for syllable in syllables)
    return confidence < _HARD_CONFIDENCE - _LUCK / math.sqrt(len(syllables))


def likely_cause(samples: np.ndarray) -> str:
    sizes = np.abs(samples)
    if (sizes > _NEAR_THE_PEAK * sizes.max()).mean() > _CLIPPED_SHARE:
        return CLIPPING
    return ECHO if rise_to_fall(samples) > _ECHO_RATIO else NOISE


def rise_to_fall(samples: np.ndarray) -> float:
    power = np.concatenate(list(map(_BANK.power, power_spectra([samples]))))
    steps = power[: len(power) // _STEP * _STEP].reshape(-1, _STEP, _BANK.bands).mean(axis=1)
    fall, rise = np.percentile(np.diff(np.log(steps), axis=0), [2, 98])
    return float(rise / max(-fall, 1e-6))
