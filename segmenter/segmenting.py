"""`segment`: segmentation with no transcript."""

from functools import cache

from segmenter.decoding.assembly import assemble, by_channel
from segmenter.decoding.crosstalk import band_powers, crosstalk_test
from segmenter.decoding.free_decoding import canonical_regrouper, free_tiers, without
from segmenter.decoding.hard_sound import hard_stretches
from segmenter.decoding.model import Model, choose_model
from segmenter.decoding.own_tiers import with_own_tiers
from segmenter.io.audio.recording import Audio, Recording
from segmenter.io.files import PathLike
from segmenter.io.labels import grid_beside
from segmenter.options import Channel, Options
from segmenter.records import GARBAGE, Segmentation, with_doubts
from segmenter.text.languages.catalogue import ignored_region
from segmenter.text.phones.runs import stretches
from segmenter.text.syllabifiers.syllabifier import Syllabifier
from segmenter.voices.speakers import Wanted, with_speakers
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
    """Cut a recording into the tiers `syllables`, `canonical` and `phones`, with no transcript.

    Parameters
    ----------
    audio : path or array
        A recording, or samples shaped (samples,) or (samples, channels).
    sample_rate : float, optional
        In Hz. It is needed for samples.
    language : str, optional
        A code such as "de", or "any". By default, English.
    model : str, path or Model, optional
        Such as "precise". By default, the language chooses.
    syllabifier : str, path, Syllabifier or None
        What makes the tier `canonical`. "auto" is the language's own, and None leaves the tier out.
    channel : int or "each", optional
        The channel to use, counted from 1. "each" gives every channel its own tiers.
        By default, the channels are mixed.
    ipa : bool
        Write English phones in IPA, and not in ARPAbet.
    confidence_tier : bool
        Add a tier with each syllable's confidence.
    keep_tiers : bool
        Add the tiers of the TextGrid or ELAN file that lies beside the recording.
    speakers : int, optional
        How many voices to tell apart. Each gets its own tiers.
    turns : str, optional
        A tier, in the file beside the recording, whose labels say who speaks. An `.rttm` file beside the
        recording does the same. With `speakers`, these turns are only examples.
    doubts_tier : bool
        Add the tier `doubts` even if it is empty.

    Returns
    -------
    Segmentation

    Examples
    --------
    >>> result = segmenter.segment("examples/example.wav")
    >>> len(result.syllables)
    14
    """
    options = Options.among(locals())
    kept = grid_beside(audio) if keep_tiers else None
    result = segment_one_voice(audio, options)
    if channel != "each" and (wanted := Wanted(speakers, marked_turns(audio, turns, kept, result.end))):
        result = with_speakers(result, wanted, lambda: Recording(audio, sample_rate, channel))
    return with_own_tiers(result, kept) if kept else result


def segment_one_voice(audio: Audio, options: Options) -> Segmentation:
    """Segment without telling speakers apart."""
    sample_rate, channel = options.sample_rate, options.channel
    loaded, spoken = choose_model(options.model, options.language)
    regroup = canonical_regrouper(loaded, spoken, options.syllabifier)
    powers = cache(lambda: band_powers(Recording(audio, sample_rate).each_channel()))

    def run(recording: Recording) -> Segmentation:
        found = free_tiers(loaded, spoken, recording)
        if channel == "each" and recording.channel:
            found = without(found, crosstalk_test(powers(), recording.channel))
        speech = {"syllables": found.syllables}
        if regroup:
            speech["canonical"] = regroup(stretches([p for p in found.phones if p.label != GARBAGE]))
        speech["phones"] = found.phones
        tiers = assemble(speech, recording.duration, options)
        doubts, warnings = hard_stretches(found, recording, loaded)
        result = Segmentation(
            tuple(tiers), 0.0, recording.duration, warnings=(*ignored_region(options.language), *warnings)
        )
        return with_doubts(result, doubts, always=options.doubts_tier)

    return by_channel(audio, sample_rate, channel, run)
