"""Segmentation with no transcript."""

from collections.abc import Callable
from functools import cache, partial

from segmenter.decoding.assembly import Channel, assemble, by_channel, grid_beside
from segmenter.decoding.best_path import find_best_path
from segmenter.decoding.boundary_times import boundary_times
from segmenter.decoding.crosstalk import band_powers, crosstalk_test
from segmenter.decoding.frame_scores import ScoreStore, frame_scores
from segmenter.decoding.model import Model, choose_model
from segmenter.decoding.own_tiers import with_own_tiers
from segmenter.decoding.path_reading import PathTiers, read_tiers
from segmenter.io.audio.recording import Audio, Recording
from segmenter.io.files import PathLike
from segmenter.records import GARBAGE, Interval, Segmentation, group_within
from segmenter.text.languages.catalogue import ENGLISH, Language
from segmenter.text.phones.runs import labels_of, stretches, syllables_at
from segmenter.text.syllabifiers.choosing import starts_by_tagger_or_rule
from segmenter.text.syllabifiers.convention import by_convention, recut
from segmenter.text.syllabifiers.syllabifier import Syllabifier, as_syllabifier
from segmenter.text.syllabifiers.timed import syllables_from

FREE_BEAM = 9.0

Regrouper = Callable[[list[list[Interval]]], list[Interval]]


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
) -> Segmentation:
    """Cut a recording into the tiers `syllables`, `canonical` and `phones`.

    `audio` is a path, or samples shaped (samples,) or (samples, channels) with `sample_rate`.
    `language` is a code such as "de", or "any"; by default English. It picks the `model`.
    `syllabifier` makes the canonical tier: "auto" is the language's own, None leaves the tier out.
    `channel` counts from 1; None mixes the channels, and "each" gives each its own tiers.
    `keep_tiers` adds the tiers of the TextGrid beside the recording.
    """
    loaded, spoken = choose_model(model, language)
    regroup = canonical_regrouper(loaded, spoken, syllabifier)
    own = grid_beside(audio) if keep_tiers else None
    powers = cache(lambda: band_powers(Recording(audio, sample_rate).each_channel()))

    def run(recording: Recording) -> Segmentation:
        found = free_tiers(loaded, spoken, recording)
        if channel == "each" and recording.channel:
            found = _without(found, crosstalk_test(powers(), recording.channel))
        speech = {"syllables": found.syllables}
        if regroup:
            speech["canonical"] = regroup(stretches([p for p in found.phones if p.label != GARBAGE]))
        speech["phones"] = found.phones
        tiers = assemble(speech, recording.duration, ipa=ipa, confidence_tier=confidence_tier)
        return Segmentation(tuple(tiers), 0.0, recording.duration)

    result = by_channel(audio, sample_rate, channel, run)
    return with_own_tiers(result, own) if own else result


def free_tiers(model: Model, language: Language | None, sound: Recording | ScoreStore) -> PathTiers:
    graph = model.graph_for(language)
    blocks = (
        frame_scores(model.hmms, sound) if isinstance(sound, Recording) else sound.between(0, sound.frames)
    )
    path = find_best_path(model.hmms, graph, blocks, FREE_BEAM)
    tiers = read_tiers(path, graph, boundary_times(path, model.hmms, model.offsets, sound.duration).tolist())
    if model.cuts:
        tiers.syllables = recut(tiers.syllables, tiers.phones, (), by_convention(model.cuts))
    return tiers


def _without(found: PathTiers, is_unwanted: Callable[[Interval], bool]) -> PathTiers:
    syllables = [syllable for syllable in found.syllables if not is_unwanted(syllable)]
    phones = [phone for own in group_within(found.phones, syllables) for phone in own]
    phones += [phone for phone in found.phones if phone.label == GARBAGE and not is_unwanted(phone)]
    return PathTiers(sorted(phones, key=lambda phone: phone.start), syllables)


def canonical_regrouper(
    model: Model, language: Language | None, choice: Syllabifier | PathLike | None
) -> Regrouper | None:
    if choice != "auto":
        return None if choice is None else partial(syllables_from, syllabifier=as_syllabifier(choice))
    if not model.hmms.phoneset.is_universal:
        return canonical_regrouper(model, language, model.syllabifier)
    name = "en-running" if language == ENGLISH else language.syllabifier if language else None
    return lambda runs: syllables_at(runs, starts_by_tagger_or_rule(labels_of(runs), name))
