"""`segment`: segmentation with no transcript."""

from functools import cache

from segmenter.decoding.assembly import Channel, assemble, by_channel, grid_beside
from segmenter.decoding.crosstalk import band_powers, crosstalk_test
from segmenter.decoding.free_decoding import canonical_regrouper, free_tiers, without
from segmenter.decoding.model import Model, choose_model
from segmenter.decoding.own_tiers import with_own_tiers
from segmenter.doubt_labels import with_doubts
from segmenter.io.audio.recording import Audio, Recording
from segmenter.io.files import PathLike
from segmenter.records import GARBAGE, Segmentation
from segmenter.text.phones.runs import stretches
from segmenter.text.syllabifiers.syllabifier import Syllabifier
from segmenter.voices.speakers import Wanted, check_choice, with_speakers
from segmenter.voices.turns import marked_turns


def segment(
    audio: Audio,
    *,
    sample_rate: float | None = None,
    language: str | None = None,
    model: Model | PathLike | None = None,
    syllabifier: Syllabifier | PathLike | None = "auto",
    channel: Channel = None,
    ipa: bool = False,
    confidence_tier: bool = False,
    keep_tiers: bool = False,
    speakers: int | None = None,
    turns: str | None = None,
    doubts_tier: bool = False,
) -> Segmentation:
    """Cut a recording into the tiers `syllables`, `canonical` and `phones`.

    `audio` is a path, or samples shaped (samples,) or (samples, channels) with `sample_rate`.
    `language` is a code such as "de", or "any"; by default English. It picks the `model`.
    `syllabifier` makes the canonical tier: "auto" is the language's own, None leaves the tier out.
    `channel` counts from 1; None mixes the channels, and "each" gives each its own tiers.
    `keep_tiers` adds the tiers of the TextGrid beside the recording.

    `speakers` is how many voices to tell apart, each of which gets its own tiers. `turns` names a tier of
    the TextGrid beside the recording whose labels say who speaks; an `.rttm` beside it does the same. With
    `speakers`, those turns are only examples. `doubts_tier` adds the tier `doubts` even where it is empty.
    """
    check_choice(speakers, turns, channel)
    own = grid_beside(audio) if keep_tiers else None
    result = segment_one_voice(
        audio, sample_rate=sample_rate, language=language, model=model, syllabifier=syllabifier,
        channel=channel, ipa=ipa, confidence_tier=confidence_tier, doubts_tier=doubts_tier,
    )  # fmt: skip
    if channel != "each" and (wanted := Wanted(speakers, marked_turns(audio, turns, own, result.end))):
        result = with_speakers(result, wanted, lambda: Recording(audio, sample_rate, channel))
    return with_own_tiers(result, own) if own else result


def segment_one_voice(
    audio: Audio,
    *,
    sample_rate: float | None,
    language: str | None,
    model: Model | PathLike | None,
    syllabifier: Syllabifier | PathLike | None,
    channel: Channel,
    ipa: bool = False,
    confidence_tier: bool = False,
    doubts_tier: bool = False,
) -> Segmentation:
    """Or one voice for each channel."""
    loaded, spoken = choose_model(model, language)
    regroup = canonical_regrouper(loaded, spoken, syllabifier)
    powers = cache(lambda: band_powers(Recording(audio, sample_rate).each_channel()))

    def run(recording: Recording) -> Segmentation:
        found = free_tiers(loaded, spoken, recording)
        if channel == "each" and recording.channel:
            found = without(found, crosstalk_test(powers(), recording.channel))
        speech = {"syllables": found.syllables}
        if regroup:
            speech["canonical"] = regroup(stretches([p for p in found.phones if p.label != GARBAGE]))
        speech["phones"] = found.phones
        tiers = assemble(speech, recording.duration, ipa=ipa, confidence_tier=confidence_tier)
        result = Segmentation(tuple(tiers), 0.0, recording.duration)
        return with_doubts(result, (), always=doubts_tier)

    return by_channel(audio, sample_rate, channel, run)
