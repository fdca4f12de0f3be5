"""Segmentation with no transcript."""

from segmenter.decoding.assembly import Channel, assemble, by_channel
from segmenter.decoding.best_path import find_best_path
from segmenter.decoding.boundary_times import boundary_times
from segmenter.decoding.frame_scores import frame_scores
from segmenter.decoding.model import DEFAULT_MODEL, Model, as_model
from segmenter.decoding.path_reading import read_tiers
from segmenter.io.audio import Audio, Recording
from segmenter.io.files import PathLike
from segmenter.records import GARBAGE, Segmentation
from segmenter.text.phones.runs import stretches
from segmenter.text.syllabifiers.syllabifier import Syllabifier, as_syllabifier
from segmenter.text.syllabifiers.timed import syllables_from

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
