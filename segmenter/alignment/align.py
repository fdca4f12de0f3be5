"""Alignment of a recording with its transcript."""

import functools
import os
from collections.abc import Sequence
from dataclasses import replace
from pathlib import Path
from typing import cast

import numpy as np

from phone_models.frontend import SAMPLE_RATE
from segmenter.alignment.between import realigned
from segmenter.alignment.conversation import Aligner, Alignment
from segmenter.alignment.filling import fill_in
from segmenter.alignment.thresholds import STRICT, USUAL
from segmenter.decoding.assembly import Channel, assemble, by_channel, grid_beside
from segmenter.decoding.frame_scores import ScoreStore
from segmenter.decoding.free_decoding import free_tiers
from segmenter.decoding.model import Model, choose_model
from segmenter.decoding.own_tiers import with_own_tiers
from segmenter.doubt_labels import DOUBTS, GUESSED, with_doubts
from segmenter.errors import SegmenterError, UnreadableError
from segmenter.io.audio.recording import Audio, Recording
from segmenter.io.files import PathLike, file_stamp
from segmenter.io.labels import Labels, as_labels
from segmenter.io.shipped import DEFAULT_RECOGNISER
from segmenter.io.transcripts.cues import Cue, Transcript
from segmenter.io.transcripts.finding import (
    TRANSCRIPT_SUFFIXES,
    find_transcript,
    read_cues,
    transcript_beside,
)
from segmenter.io.transcripts.tiers import as_tiers, from_tiers
from segmenter.recognition.recognising import recognise_speech
from segmenter.records import Interval, Segmentation, without_tier
from segmenter.text.languages.catalogue import Language
from segmenter.voices.speakers import Wanted, check_choice, with_speakers
from segmenter.voices.turns import marked_turns

_MOST_DOUBTS_SHOWN = 5


def align(
    audio: Audio,
    transcript: Labels | None = None,
    *,
    sample_rate: float | None = None,
    language: str | None = None,
    model: Model | PathLike | None = None,
    dictionary: PathLike | None = None,
    transcript_tier: str | Sequence[str] | None = None,
    partial: bool = False,
    strict: bool = False,
    channel: Channel = None,
    ipa: bool = False,
    confidence_tier: bool = False,
    keep_tiers: bool = False,
    recognise: bool | PathLike = False,
    across_words: bool = False,
    speakers: int | None = None,
    turns: str | None = None,
    doubts_tier: bool = False,
    between: tuple[float, float] | None = None,
) -> Segmentation:
    """Align a recording with its text, into the tiers `words`, `syllables` and `phones`.

    `transcript` is the text itself, the path of a transcript, or a `Segmentation`; by default, the file
    beside the audio. `language` is a code such as "de", or "ipa". `dictionary` overrides the language's
    own pronunciations. `transcript_tier` names one speaker's tier, or several. With `recognise`, which
    may name a Whisper model or its folder, a recording that has no transcript is recognised first.
    With `across_words`, syllables are formed as they are spoken: "an apple" is a.nap.ple.
    `speakers` and `turns` share out a transcript that names no speakers.

    With `between`, two times in seconds, `transcript` is a TextGrid that has a tier `words`. The result is
    that TextGrid, with this stretch aligned again from the words that stand in it.

    What fits badly goes into `warnings` and a tier `doubts`. A transcript of which most does not fit
    raises SegmenterError, unless `partial` is set; with `strict`, a few words are enough for that.
    The other arguments are those of `segment`.
    """
    tiers = [transcript_tier] if isinstance(transcript_tier, str) else list(transcript_tier or ())
    path = Path(audio) if isinstance(audio, str | os.PathLike) else None
    check_choice(speakers, turns, channel)
    run = functools.partial(
        align_transcript, language=language, model=model, dictionary=dictionary, channel=channel,
        partial=partial, strict=strict, across_words=across_words,
    )  # fmt: skip
    if between is not None:
        if channel == "each" or speakers or turns or recognise or tiers:
            raise SegmenterError(
                "a stretch is aligned again from its own tiers `words`, on one channel or on all"
            )

        def align_excerpt(samples: np.ndarray, text: Transcript, is_ipa: bool) -> Segmentation:
            return run(samples, text, sample_rate=SAMPLE_RATE, ipa=ipa or is_ipa, confidence_tier=True)

        result = realigned(
            _grid_to_mend(audio, transcript), Recording(audio, sample_rate), between, align_excerpt
        )
        return with_doubts(result, (), always=True) if doubts_tier and not result.has_tier(DOUBTS) else result
    if recognise and transcript is None and not (path and find_transcript(path, tiers, turns)):
        text = recognised(audio, sample_rate, language, model, channel, recognise)
    else:
        text = _transcript(path, transcript, tiers, turns)
    result = run(
        audio,
        text,
        sample_rate=sample_rate,
        ipa=ipa,
        confidence_tier=confidence_tier,
        doubts_tier=doubts_tier,
    )
    if result.has_tier("words"):  # and so no speakers or channels
        wanted = Wanted(speakers, marked_turns(audio, turns, text.grid, result.end))
        if wanted:
            result = with_speakers(
                result, wanted, lambda: Recording(audio, sample_rate, cast(int | None, channel))
            )
    own = (text.grid or grid_beside(audio) or as_tiers(text, result.end)) if keep_tiers else None
    return with_own_tiers(result, own) if own else result


def _grid_to_mend(audio: Audio, transcript: Labels | None) -> Segmentation:
    if grid := grid_beside(audio) if transcript is None else as_labels(transcript):
        return grid
    name = audio if isinstance(audio, str | os.PathLike) else "the samples"
    raise SegmenterError(f"{name}: no TextGrid beside it, in which to align a stretch again")


def recognised(
    audio: Audio,
    sample_rate: float | None,
    language: str | None,
    model: Model | PathLike | None,
    channel: Channel,
    recogniser: bool | PathLike,
) -> Transcript:
    if channel == "each":
        raise SegmenterError("recognition takes one channel at a time: give its number, or mix them")
    name = DEFAULT_RECOGNISER if isinstance(recogniser, bool) else os.fspath(recogniser)
    return recognise_speech(Recording(audio, sample_rate, channel), *choose_model(model, language), name)


def align_transcript(
    audio: Audio,
    text: Transcript,
    *,
    sample_rate: float | None,
    language: str | None,
    model: Model | PathLike | None,
    dictionary: PathLike | None,
    channel: Channel,
    partial: bool = False,
    strict: bool = False,
    ipa: bool = False,
    confidence_tier: bool = False,
    across_words: bool = False,
    doubts_tier: bool = False,
    fill: bool = False,
) -> Segmentation:
    """`fill` gives syllables to speech without text. A recogniser's text always gets that."""
    is_recognised = text.recognised_in is not None
    language = text.recognised_in if is_recognised and language in ("any", "ipa") else language
    loaded, spoken = choose_model(model, language)
    if not is_recognised:
        aligner_for(loaded, spoken, dictionary).check_language()
    if channel == "each" and len({cue.speaker for cue in text.cues}) > 1:
        channel = None  # each speaker finds their own

    def run(recording: Recording) -> Segmentation:
        store = functools.cache(lambda channel: ScoreStore(loaded.hmms, recording.on_channel(channel)))
        free = functools.cache(lambda: free_tiers(loaded, spoken, store(recording.channel)))
        try:
            found = aligner_for(loaded, spoken, dictionary).align(
                recording, store, text, STRICT if strict else USUAL, across_words
            )
        except UnreadableError as error:
            if not is_recognised:
                raise
            speech = {"words": [], "syllables": free().syllables, "phones": free().phones}
            found = Alignment(store(recording.channel).duration, {"": speech})
            if text.cues:
                found.warnings.append(str(error).removeprefix(f"{recording.name}: "))
        else:
            if not partial and (strict or not is_recognised):
                _refuse_misfit(found, recording.name)
            if fill or is_recognised:
                fill_in(found, free, loaded.hmms.phoneset.vowels, everywhere=is_recognised)
        return _segmentation(found, ipa or loaded.hmms.phoneset.is_universal, confidence_tier, doubts_tier)

    return by_channel(audio, sample_rate, channel, run)


def _transcript(
    audio: Path | None, transcript: Labels | None, tiers: list[str], turns: str | None
) -> Transcript:
    if transcript is None:
        if audio is None:
            raise SegmenterError("an array of samples needs a transcript")
        transcript = transcript_beside(audio, tiers, turns)
    if not isinstance(transcript, str | os.PathLike):
        grid = as_labels(transcript)
        return replace(from_tiers(without_tier(grid, turns), tiers), grid=grid)
    suffixes = tuple(suffix.lower() for suffix in TRANSCRIPT_SUFFIXES)
    if isinstance(transcript, str) and not transcript.lower().endswith(suffixes):
        return Transcript([Cue(transcript)])
    return read_cues(Path(transcript), tiers, audio, turns)


def _refuse_misfit(found: Alignment, name: str) -> None:
    if not found.refusal:
        return
    doubts = [str(doubt) for _, doubt in found.doubts]
    if len(doubts) > _MOST_DOUBTS_SHOWN:
        doubts[_MOST_DOUBTS_SHOWN:] = [f"{len(doubts) - _MOST_DOUBTS_SHOWN} more stretches"]
    where = " | ".join(doubts) or f"0.00-{found.duration:.2f} s"
    raise SegmenterError(f"{name}: the transcript does not fit at {where}; {found.refusal}")


def _segmentation(found: Alignment, ipa: bool, confidence_tier: bool, doubts_tier: bool) -> Segmentation:
    tiers = [
        tier
        for speaker, speech in found.speakers.items()
        for tier in assemble(
            speech, found.duration, ipa=ipa, confidence_tier=confidence_tier, speaker=speaker
        )
    ]

    def of(speaker: str, text: str) -> str:
        return f"{speaker}: {text}" if speaker else text

    doubts = sorted(found.doubts, key=lambda item: item[1].start)
    warnings = found.warnings + [of(speaker, str(doubt)) for speaker, doubt in doubts]
    if found.refusal:
        warnings.append(f"the transcript does not fit: {found.refusal}")
    marks = [Interval(doubt.start, doubt.end, of(speaker, doubt.causes)) for speaker, doubt in doubts]
    marks += [
        replace(word, label=of(speaker, f'{GUESSED}: "{word.label}"')) for speaker, word in found.guessed
    ]
    guessed = tuple(dict.fromkeys(word.label for _, word in found.guessed))
    result = Segmentation(tuple(tiers), 0.0, found.duration, "", tuple(warnings), guessed)
    return with_doubts(result, marks, always=doubts_tier)


def aligner_for(model: Model, language: Language | None, dictionary: PathLike | None) -> Aligner:
    own = Path(dictionary) if dictionary else None
    return _aligner(model, language, own, file_stamp(own) if own else None)


@functools.lru_cache(maxsize=2)
def _aligner(model: Model, language: Language | None, dictionary: Path | None, _stamp: object) -> Aligner:
    return Aligner(model, language, dictionary)
