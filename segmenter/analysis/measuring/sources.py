"""Choosing what to measure: syllables, else phones, else a transcript, else the audio alone."""

import os
from dataclasses import dataclass, field, replace
from itertools import pairwise
from pathlib import Path
from statistics import fmean
from typing import Any

from segmenter.analysis.measuring.choices import Choices
from segmenter.analysis.measuring.clinical import vowel_speaker
from segmenter.analysis.measuring.spans import in_both, seconds_in, united, without
from segmenter.analysis.measuring.speakers import Speaker, speakers_in
from segmenter.analysis.measuring.sustained import sustained_vowels
from segmenter.decoding.own_tiers import lead_of
from segmenter.errors import SegmenterError
from segmenter.io.audio.recording import AUDIO_SUFFIXES, Audio, Recording
from segmenter.io.corpus import audio_for
from segmenter.io.files import PathLike, beside
from segmenter.io.labels import (
    GRID_SUFFIXES,
    LABEL_SUFFIXES,
    Labels,
    as_labels,
    find_grids,
    grid_path_beside,
    is_label_object,
    read_labels,
)
from segmenter.io.timed_labels import has_times
from segmenter.io.transcripts.cues import Transcript
from segmenter.io.transcripts.finding import find_transcript, read_cues
from segmenter.io.transcripts.subtitles import is_machine_made
from segmenter.io.transcripts.tiers import from_tiers
from segmenter.records import Interval, Segmentation, filled_tier, speech_in, with_doubts, without_tier
from segmenter.text.languages.catalogue import find_language
from segmenter.tier_names import Voice
from segmenter.voices.speakers import Wanted, with_speakers
from segmenter.voices.turns import marked_turns

_WORDS_IN_A_TURN = 3
_LONGEST_TASK, _PLAINLY_SUSTAINED = 300.0, 1.0  # seconds of a recording, and of its vowels
_SYLLABLES_IN_A_VOWEL = 2.0  # a second, the most that a model hears in one
_ROOM_FOR_A_TURN = 0.6  # seconds; a word, and the gaps on either side of it


@dataclass
class Material:
    """`given` is the user's label file, and `grid` is what the speakers were read from."""

    audio: Audio | None
    given: Segmentation | None
    grid: Segmentation = Segmentation((), 0.0, 0.0)
    speakers: list[Speaker] = field(default_factory=list)
    warnings: list[str] = field(default_factory=list)

    def recording(self, choices: Choices, channel: int | None = None) -> Recording:
        """On the channel that the user chose, or else on this one."""
        if self.audio is None:
            raise SegmenterError(
                f"{self.grid.source or 'the labels'}: found no recording; --audio says where it is"
            )
        return Recording(
            self.audio, choices.sample_rate, choices.channel if isinstance(choices.channel, int) else channel
        )

    def lead(self, choices: Choices) -> float:
        """How far the labels' clock is ahead of the recording's."""
        return lead_of(self.grid, self.recording(choices).measured_duration()) if self.grid.start else 0.0


def find_sources(given: list[Path], folder: PathLike | None) -> list[tuple[Path, Path | None]]:
    """What to measure, each with its recording if that lies in `folder`.

    Labels and their recording are one.
    """
    found = find_grids(given, also=AUDIO_SUFFIXES)
    if not found:
        raise SegmenterError(f"{', '.join(map(str, given))}: found no recordings or TextGrids")
    labelled = {path.with_suffix("") for path, _ in found if path.suffix.lower() in GRID_SUFFIXES}
    sources: list[tuple[Path, Path | None]] = []
    for path, relative in sorted(found):
        if path.suffix.lower() not in AUDIO_SUFFIXES:
            sources.append((path, audio_for(path, relative, folder) if folder else None))
        elif path.with_suffix("") not in labelled:
            sources.append((path, None))
    return sources


def best_material(source: Labels | Audio, audio: Audio | None, choices: Choices) -> Material:
    """One voice's labels are shared out where the choices, or an `.rttm`, ask for that."""
    material = _best_labels(source, audio, choices)
    grid, speakers = material.grid, material.speakers
    if len(speakers) != 1 or speakers[0].name:
        return material
    sound = material.audio
    lead = material.lead(choices) if grid.start and sound is not None else 0.0
    turns = marked_turns(sound, choices.turns, material.given, grid.end - lead)
    if wanted := Wanted(choices.speakers, turns):
        names = {"syllables": speakers[0].syllables, "phones": speakers[0].phones, "words": speakers[0].words}
        names |= {"tones": speakers[0].tones or None, "confidence": speakers[0].confidences or None}
        tiers = [
            filled_tier(name, intervals, grid.start, grid.end)
            for name, intervals in names.items()
            if intervals is not None
        ]
        plain = with_doubts(replace(grid, tiers=tuple(tiers), warnings=()), grid.doubts)
        material.grid = with_speakers(plain, wanted, lambda: material.recording(choices), lead)
        material.speakers = speakers_in(material.grid, "syllables", "phones", None)
        material.warnings += material.grid.warnings
        for speaker in material.speakers:
            speaker.source = speakers[0].source
    return material


def unlabelled_speech(material: Material, choices: Choices) -> list[Interval]:
    """Syllables that are heard where no speaker has any, such as an interviewer's who was not transcribed."""
    labelled = united(s for speaker in material.speakers for s in (*speaker.syllables, *speaker.uncounted))
    has_room = any(b.start - a.end > _ROOM_FOR_A_TURN for a, b in pairwise(labelled))
    if (
        material.audio is None
        or not has_room
        or choices.task
        or any(s.source == "audio" for s in material.speakers)
    ):
        return []
    from segmenter.decoding.free_decoding import free_tiers
    from segmenter.decoding.model import choose_model

    try:
        lead = material.lead(choices)
        heard = free_tiers(
            *choose_model(choices.model, choices.language), material.recording(choices)
        ).syllables
    except SegmenterError as error:
        material.warnings.append(
            f"other voices may be counted as pauses, since the sound cannot be used: {error}"
        )
        return []
    moved = [Interval(s.start + lead, s.end + lead, s.label) for s in heard]
    return [s for s in moved if not in_both([s], labelled)]


def _best_labels(source: Labels | Audio, audio: Audio | None, choices: Choices) -> Material:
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

    if choices.task == "vowel":
        return _found_by_voicing(material, choices)
    if given := material.given:
        speakers = take(given).speakers
        if (
            speakers
            and choices.phone_tier != "phones"
            and all(speaker.phones is None for speaker in speakers)
        ):
            given.tier(choices.phone_tier)  # a name that the user gave is not passed over in silence
        if speakers and choices.syllable_tier != "syllables" and all(s.source == "phones" for s in speakers):
            given.tier(choices.syllable_tier)
        if speakers and (material.audio is None or any(speaker.syllables for speaker in speakers)):
            return material
        if material.audio is None:
            given.tier(choices.syllable_tier)
    assert material.audio is not None
    if not choices.task and (aligned := _aligned(material, choices)):
        return take(aligned, "transcript")
    from segmenter.segmenting import segment_one_voice

    tagger = "auto" if choices.syllable_tier == "canonical" else None
    found = segment_one_voice(material.audio, replace(choices, syllabifier=tagger, ipa=False))
    material.warnings += found.warnings
    return take(found, "audio")


def _found_by_voicing(material: Material, choices: Choices) -> Material:
    whole = material.recording(choices)
    for recording in whole.each_channel() if choices.channel == "each" else [whole]:
        voice = Voice(channel=recording.channel if choices.channel == "each" else None)
        material.speakers.append(vowel_speaker(recording, voice.channel, voice.name))
    name = os.fspath(material.audio) if isinstance(material.audio, str | os.PathLike) else ""
    material.grid = Segmentation((), 0.0, recording.duration, name)
    if not any(speaker.syllables for speaker in material.speakers):
        material.warnings.append("found no sustained vowel: nothing is voiced and steady for half a second")
    return material


def is_a_sustained_vowel(material: Material, choices: Choices) -> bool:
    """For a recording that was segmented, and in which hardly any syllables were heard."""
    if [speaker.source for speaker in material.speakers] != ["audio"] or material.grid.end > _LONGEST_TASK:
        return False
    sounds = (
        [interval for interval in material.grid.tier("syllables").intervals if interval.label]
        if material.grid.has_tier("syllables")
        else []
    )
    if len(material.speakers[0].syllables) > _SYLLABLES_IN_A_VOWEL * max(seconds_in(sounds), 1):
        return False
    vowels = sustained_vowels(material.recording(choices))
    return seconds_in(vowels) >= max(
        _PLAINLY_SUSTAINED, 2 * seconds_in(without(material.speakers[0].syllables, vowels))
    )


def is_recognised(material: Material) -> bool:
    """Whether its words are a recogniser's, which leaves out fillers."""
    paths = [
        Path(p)
        for p in (material.grid.source, material.audio)
        if p is not None and isinstance(p, str | os.PathLike) and p
    ]
    subtitles = filter(None, (beside(path, ".vtt") for path in paths))
    return material.grid._is_recognised or (
        material.given is material.grid and any(map(is_machine_made, subtitles))
    )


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
    labels = grid_path_beside(path) or beside(path, ".phn", ".lab")
    is_timed = labels and (labels.suffix.lower() != ".lab" or has_times(labels))
    return Material(source, read_labels(labels) if labels and is_timed else None)


def _transcript(material: Material, within: str | None, turns: str | None) -> Transcript | None:
    """The tier that `within` names is no transcript if its labels are as short as the names of tasks."""
    audio, grid = material.audio, material.given
    path = find_transcript(Path(audio), (), turns) if isinstance(audio, str | os.PathLike) else None
    if path and (grid is None or path != Path(grid.source)):
        return read_cues(path, (), Path(str(audio)), turns)
    if grid is None:
        return None
    if (
        within
        and fmean([len(i.label.split()) for i in speech_in(grid.tier(within))] or [0]) < _WORDS_IN_A_TURN
    ):
        grid = replace(grid, tiers=tuple(tier for tier in grid.tiers if tier is not grid.tier(within)))
    found = from_tiers(without_tier(grid, turns), ())
    return found if found.cues else None


def _aligned(material: Material, choices: Choices) -> Segmentation | None:
    from segmenter.alignment.transcripts import align_transcript

    if choices.syllable_tier == "canonical" or material.audio is None:
        return None
    try:
        if not (transcript := _transcript(material, choices.within, choices.turns)):
            return None
        result = align_transcript(material.audio, transcript, replace(choices, ipa=False))
    except SegmenterError as error:
        material.warnings.append(
            f"measured from the audio alone, since the transcript cannot be used: {error}"
        )
        return None
    material.warnings += result.warnings
    return result
