"""`align` and `realign`: alignment of a recording with its transcript."""

import os
from collections.abc import Sequence
from dataclasses import replace
from pathlib import Path

from segmenter.alignment.transcripts import align_transcript
from segmenter.decoding.model import Model, choose_model
from segmenter.decoding.own_tiers import with_own_tiers
from segmenter.errors import SegmenterError
from segmenter.io.audio.recording import Audio, Recording
from segmenter.io.files import PathLike
from segmenter.io.labels import Labels, as_labels, grid_beside
from segmenter.io.shipped import DEFAULT_RECOGNISER
from segmenter.io.transcripts.cues import Cue, Transcript
from segmenter.io.transcripts.finding import (
    TRANSCRIPT_SUFFIXES,
    find_transcript,
    read_cues,
    transcript_beside,
)
from segmenter.io.transcripts.tiers import as_tiers, from_tiers
from segmenter.options import Channel, Options
from segmenter.realigning import realigned
from segmenter.recognition.recognising import recognise_speech
from segmenter.records import Segmentation, without_tier
from segmenter.voices.speakers import Wanted, with_speakers
from segmenter.voices.turns import marked_turns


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
    literal: bool = False,
    spelling: PathLike | None = None,
) -> Segmentation:
    """Align a recording with its text, into the tiers `words`, `syllables` and `phones`.

    Where a word is plainly wrong, or speech has no text, the syllables and phones come from the sound.
    Those places are listed in the result's `doubts` and `warnings`.

    Parameters
    ----------
    audio : path or array
        A recording, or samples shaped (samples,) or (samples, channels).
    transcript : str, path or Segmentation, optional
        The text itself, or a file that holds it. By default, the file beside the recording.
    sample_rate : float, optional
        In Hz. It is needed for samples.
    language : str, optional
        A code such as "de", or "ipa" for a transcript in IPA. By default, English.
    model : str, path or Model, optional
        Such as "precise". By default, the language chooses.
    dictionary : path, optional
        Words with their phones, which replace the language's own pronunciations.
    spelling : path, optional
        A table of letters, or groups of letters, with their IPA. It reads every word that `dictionary` lacks.
    transcript_tier : str or list of str, optional
        The tiers, or the speakers, that hold the speech. By default, all that seem to.
    partial : bool
        Give a result even if most of the transcript does not fit.
    strict : bool
        Refuse a transcript of which a few words in a row do not fit.
    channel : int or "each", optional
        The channel to use, counted from 1. By default, the channels are mixed.
    ipa : bool
        Write English phones in IPA, and not in ARPAbet.
    confidence_tier : bool
        Add a tier with each syllable's confidence.
    keep_tiers : bool
        Carry the transcript's own tiers into the result.
    recognise : bool, str or path
        If there is no transcript, let Whisper make one. It may name a Whisper model or its folder.
    across_words : bool
        Form syllables as they are spoken, so that "an apple" is a.nap.ple.
    speakers : int, optional
        How many voices to tell apart, if the transcript names none.
    turns : str, optional
        A tier that says who speaks when.
    doubts_tier : bool
        Add the tier `doubts` even if it is empty.
    between : (float, float), optional
        The same as `realign`, with `transcript` as the labels.
    literal : bool
        Give every word the dictionary's phones, and give speech without text no syllables.

    Returns
    -------
    Segmentation

    Raises
    ------
    SegmenterError
        If a file cannot be used, or most of the transcript does not fit the recording.

    Examples
    --------
    >>> result = segmenter.align("examples/example.wav")
    >>> result.words[0].label
    'Lucy'
    """
    options = Options.among(locals())
    if between is not None:
        grid = grid_beside(audio) if transcript is None else as_labels(transcript)
        if grid is None:
            name = audio if isinstance(audio, str | os.PathLike) else "the samples"
            raise SegmenterError(
                f"{name}: no TextGrid or ELAN file beside it, in which to align a stretch again"
            )
        return realigned(audio, grid, *between, options)
    text = _text_of(audio, transcript, options)
    result = align_transcript(audio, text, options)
    if result.speakers == [""] and (
        wanted := Wanted(speakers, marked_turns(audio, turns, text.grid, result.end))
    ):
        result = with_speakers(result, wanted, lambda: Recording(audio, sample_rate, options.one_channel))
    if keep_tiers:
        return with_own_tiers(result, text.grid or grid_beside(audio) or as_tiers(text, result.end))
    return result


def realign(
    audio: Audio,
    labels: Labels,
    start: float,
    end: float,
    *,
    sample_rate: float | None = None,
    language: str | None = None,
    model: Model | PathLike | None = None,
    dictionary: PathLike | None = None,
    channel: int | None = None,
    across_words: bool = False,
    partial: bool = False,
    literal: bool = False,
    spelling: PathLike | None = None,
) -> Segmentation:
    """Align one stretch again, from the words that the labels have there.

    Only the words that lie wholly inside the stretch are aligned. Everything else stays as it is. If words
    were moved to another speaker's tier, their old syllables and phones are removed.

    Parameters
    ----------
    audio : path or array
        The whole recording.
    labels : path or Segmentation
        A TextGrid or an ELAN file with a tier of words for each speaker. It is not changed.
    start, end : float
        The stretch, in seconds.
    sample_rate, language, model, dictionary, channel, across_words, partial, literal, spelling
        As for `align`.

    Returns
    -------
    Segmentation
        A copy of the labels, with the new stretch.

    Examples
    --------
    >>> mended = segmenter.realign("talk.wav", "out/talk.TextGrid", 12.4, 15.0)
    >>> mended.save("out/talk.TextGrid", overwrite=True)
    """
    return realigned(
        audio, as_labels(labels), start, end, Options.among(locals() | {"between": (start, end)})
    )


def recognised(audio: Audio, options: Options) -> Transcript:
    name = DEFAULT_RECOGNISER if isinstance(options.recognise, bool) else os.fspath(options.recognise)
    recording = Recording(audio, options.sample_rate, options.one_channel)
    return recognise_speech(recording, *choose_model(options.model, options.language), name)


def _text_of(audio: Audio, transcript: Labels | None, options: Options) -> Transcript:
    path = Path(audio) if isinstance(audio, str | os.PathLike) else None
    if transcript is None:
        if options.recognise and not (path and find_transcript(path, options.tiers, options.turns)):
            return recognised(audio, options)
        if path is None:
            raise SegmenterError("an array of samples needs a transcript")
        transcript = transcript_beside(path, options.tiers, options.turns)
    if not isinstance(transcript, str | os.PathLike):
        grid = as_labels(transcript)
        return replace(from_tiers(without_tier(grid, options.turns), options.tiers), grid=grid)
    suffixes = tuple(suffix.lower() for suffix in TRANSCRIPT_SUFFIXES)
    if isinstance(transcript, str) and not transcript.lower().endswith(suffixes):
        return Transcript([Cue(transcript)])
    return read_cues(Path(transcript), options.tiers, path, options.turns)
