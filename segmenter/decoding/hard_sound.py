"""Noticing that a recording is too hard for the model, and guessing why."""

import math
from statistics import fmean

import numpy as np

from phone_models.frontend import SAMPLE_RATE, MelBank, power_spectra
from segmenter.decoding.model import Model
from segmenter.doubts import HARD_SOUND, Doubt
from segmenter.io.audio.recording import Recording
from segmenter.records import Interval

CLIPPING, ECHO, NOISE = "clipping", "echo", "other voices or noise"

_SYLLABLES_JUDGED_TOGETHER, _FEWEST_SYLLABLES = 60, 10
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


def hard_stretches(
    syllables: list[Interval], recording: Recording, model: Model
) -> tuple[list[Doubt], list[str]]:
    """From freely found syllables: a doubt for each hard stretch, and at most one warning."""
    if len(syllables) < _FEWEST_SYLLABLES or model.hmms.scorer.kind == "gmm":  # mixtures are never sure
        return [], []
    edges = np.linspace(
        0, len(syllables), max(1, round(len(syllables) / _SYLLABLES_JUDGED_TOGETHER)) + 1
    ).astype(int)
    groups = [syllables[first:end] for first, end in zip(edges, edges[1:], strict=False)]
    hard = [group for group in groups if _is_hard(group)]
    if not hard:
        return [], []
    start = hard[0][0].start
    again = recording.on_channel(recording.channel)  # reading a part would shorten its duration
    cause = likely_cause(again.read(SAMPLE_RATE, start, min(hard[-1][-1].end, start + _SECONDS_EXAMINED)))
    following = {
        id(group): later[0].start for group, later in zip(groups, groups[1:], strict=False) if _is_hard(later)
    }
    doubts = [
        Doubt(group[0].start, following.get(id(group), group[-1].end), HARD_SOUND, detail=cause)
        for group in hard
    ]
    share = sum(map(len, hard)) / len(syllables)
    if share < _SHARE_WARNED_OF:
        return doubts, []
    first_try = "" if model.hmms.scorer.kind == "head" else "try --model precise, or "
    return doubts, [
        f"{100 * share:.0f} % of the speech is too hard to make out, probably because of {cause}, so many "
        f"syllables will be wrong; {first_try}{_ADVICE[cause]}"
    ]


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
