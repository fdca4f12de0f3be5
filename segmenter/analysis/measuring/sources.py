"""Choosing what to measure: syllables, else phones, else a transcript, else the audio alone."""

import os
from dataclasses import dataclass, field, replace
from pathlib import Path
from statistics import fmean
from typing import Any

from segmenter.analysis.measuring.speakers import Speaker, speakers_in
from segmenter.errors import SegmenterError
from segmenter.io.audio.recording import AUDIO_SUFFIXES, Audio
from segmenter.io.corpus import audio_for
from segmenter.io.files import beside
from segmenter.io.labels import LABEL_SUFFIXES, Labels, as_labels, is_label_object, read_labels
from segmenter.io.timed_labels import has_times
from segmenter.io.transcripts.cues import Transcript
from segmenter.io.transcripts.finding import find_transcript, read_cues
from segmenter.io.transcripts.tiers import from_tiers
from segmenter.records import Segmentation, speech_in
from segmenter.text.languages.catalogue import find_language

_WORDS_IN_A_TURN = 3


@dataclass(frozen=True)
class Choices:
    """`measure`'s options that bear on the labels."""

    sample_rate: float | None
    language: str | None
    model: Any
    channel: Any
    syllable_tier: str
    phone_tier: str
    dictionary: Any
    within: str | None


@dataclass
class Material:
    """`own` is the user's label file, and `grid` is what the speakers were read from."""

    audio: Audio | None
    own: Segmentation | None
    grid: Segmentation = Segmentation((), 0.0, 0.0)
    speakers: list[Speaker] = field(default_factory=list)
    warnings: list[str] = field(default_factory=list)


def best_material(source: Labels | Audio, audio: Audio | None, choices: Choices) -> Material:
    material = _given(source, audio)
    language = find_language(choices.language) if choices.language else None

    def take(grid: Segmentation, made_from: str | None = None) -> Material:
        names = (choices.syllable_tier, choices.phone_tier)
        is_ours = made_from and names != ("canonical", "phones")
        material.grid, material.speakers = (
            grid,
            speakers_in(grid, *(("syllables", "phones") if is_ours else names), language),
        )
        for speaker in material.speakers:
            speaker.source = made_from or speaker.source
        return material

    if own := material.own:
        speakers = take(own).speakers
        if (
            speakers
            and choices.phone_tier != "phones"
            and all(speaker.phones is None for speaker in speakers)
        ):
            own.tier(choices.phone_tier)  # a name that the user gave is not passed over in silence
        if speakers and choices.syllable_tier != "syllables" and all(s.source == "phones" for s in speakers):
            own.tier(choices.syllable_tier)
        if speakers and (material.audio is None or any(speaker.syllables for speaker in speakers)):
            return material
        if material.audio is None:
            own.tier(choices.syllable_tier)
    assert material.audio is not None
    if aligned := _aligned(material, choices):
        return take(aligned, "transcript")
    from segmenter.decoding.segmenting import segment

    tagger = "auto" if choices.syllable_tier == "canonical" else None
    return take(segment(material.audio, syllabifier=tagger, **_for_decoding(choices)), "audio")


def _for_decoding(choices: Choices) -> dict[str, Any]:
    return {name: getattr(choices, name) for name in ("sample_rate", "language", "model", "channel")}


def _given(source: Any, audio: Audio | None) -> Material:
    if is_label_object(source):
        grid = as_labels(source)
        made_from = Path(grid.source)
        is_audio = made_from.suffix.lower() in AUDIO_SUFFIXES and made_from.is_file()
        return Material(made_from if audio is None and is_audio else audio, grid)
    if not isinstance(source, str | os.PathLike):
        return Material(source, None)
    path = Path(source)
    if path.suffix.lower() in LABEL_SUFFIXES:
        return Material(audio_for(path, Path(path.name), None) if audio is None else audio, read_labels(path))
    labels = beside(path, ".TextGrid", ".phn", ".lab")
    is_timed = labels and (labels.suffix.lower() != ".lab" or has_times(labels))
    return Material(source, read_labels(labels) if labels and is_timed else None)


def _transcript(material: Material, within: str | None) -> Transcript | None:
    """The tier that `within` names is no transcript if its labels are as short as the names of tasks."""
    audio, grid = material.audio, material.own
    path = find_transcript(Path(audio)) if isinstance(audio, str | os.PathLike) else None
    if path and path.suffix.lower() != ".textgrid":
        return read_cues(path)
    if grid is None:
        return None
    if (
        within
        and fmean([len(i.label.split()) for i in speech_in(grid.tier(within))] or [0]) < _WORDS_IN_A_TURN
    ):
        grid = replace(grid, tiers=tuple(tier for tier in grid.tiers if tier is not grid.tier(within)))
    found = from_tiers(grid, ())
    return found if found.cues else None


def _aligned(material: Material, choices: Choices) -> Segmentation | None:
    from segmenter.alignment.align import align_transcript

    if choices.syllable_tier == "canonical" or material.audio is None:
        return None
    try:
        if not (transcript := _transcript(material, choices.within)):
            return None
        result = align_transcript(
            material.audio, transcript, dictionary=choices.dictionary, fill=True, **_for_decoding(choices)
        )
    except SegmenterError as error:
        material.warnings.append(
            f"measured from the audio alone, since the transcript cannot be used: {error}"
        )
        return None
    material.warnings += result.warnings
    return result
