"""Segmentation with no transcript."""

from segmenter.assembly import Channel, assemble, by_channel
from segmenter.best_path import find_best_path, frame_scores
from segmenter.boundaries import boundary_times
from segmenter.io.audio import Audio, Recording
from segmenter.io.files import PathLike
from segmenter.model import DEFAULT_MODEL, Model, as_model
from segmenter.path_tiers import read_tiers
from segmenter.phone_tiers import stretches
from segmenter.records import GARBAGE, Segmentation
from segmenter.syllable_tier import syllables_from
from segmenter.text.syllabifier import Syllabifier, as_syllabifier

_BEAM = 9.0


def segment(
    audio: Audio,
    *,
    sample_rate: float | None = None,
    model: Model | PathLike = DEFAULT_MODEL,
    syllabifier: Syllabifier | PathLike | None = "auto",
    channel: Channel = None,
    ipa: bool = False,
    confidence_tier: bool = False,
) -> Segmentation:
    """Cut a recording into the tiers `syllables`, `canonical` and `phones`.

    `audio` is a path, or samples shaped (samples,) or (samples, channels) with `sample_rate`.
    `syllabifier` makes the canonical tier: "auto" is the model's own, None leaves the tier out.
    `channel` counts from 1; None mixes the channels, and "each" gives each its own tiers.
    """
    loaded = as_model(model)
    tagger = canonical_tagger(loaded, syllabifier)

    def run(recording: Recording) -> Segmentation:
        path = find_best_path(loaded.hmms, loaded.graph, frame_scores(loaded.hmms, recording), _BEAM)
        times = boundary_times(path, loaded.hmms, loaded.offsets, recording.duration)
        found = read_tiers(path, loaded.graph, times.tolist())
        tiers = {"syllables": found.syllables}
        if tagger:
            runs = stretches([phone for phone in found.phones if phone.label != GARBAGE])
            tiers["canonical"] = syllables_from(runs, tagger)
        return assemble(recording, tiers | {"phones": found.phones}, ipa=ipa, confidence_tier=confidence_tier)

    return by_channel(audio, sample_rate, channel, run)


def canonical_tagger(model: Model, choice: Syllabifier | PathLike | None) -> Syllabifier | None:
    chosen = model.syllabifier if choice == "auto" else choice
    return None if chosen is None else as_syllabifier(chosen)
