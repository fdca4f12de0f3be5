"""Alignment of a recording with its transcript."""

import os
from collections.abc import Iterator
from dataclasses import replace
from functools import lru_cache
from pathlib import Path

from phone_models.frontend import FRAME_RATE
from phone_models.phoneset import is_english
from segmenter.decoding.assembly import Channel, assemble, by_channel
from segmenter.decoding.best_path import find_best_path
from segmenter.decoding.boundary_times import boundary_times
from segmenter.decoding.frame_scores import FrameCursor, ScoreBlock, frame_scores
from segmenter.decoding.misfits import Trouble, find_troubles
from segmenter.decoding.model import DEFAULT_MODEL, Model, as_model
from segmenter.decoding.path_reading import read_tiers
from segmenter.decoding.transcript_levels import TranscriptLevels
from segmenter.errors import SegmenterError
from segmenter.hmm.graph import flatten
from segmenter.io.audio import Audio, Recording
from segmenter.io.files import PathLike, file_stamp
from segmenter.io.lexicon import read_lexicon
from segmenter.io.transcripts import (
    TRANSCRIPT_SUFFIXES,
    read_utterances,
    transcript_beside,
    utterances_in,
    whole_recording,
)
from segmenter.records import Interval, Segmentation
from segmenter.text.languages.vocabulary import Vocabulary, Word

MAX_WORDS = 200_000  # in one utterance: about twenty hours of speech
_BEAM = 160.0
_MOST_TROUBLES_SHOWN = 5


def align(
    audio: Audio,
    transcript: PathLike | Segmentation | None = None,
    *,
    sample_rate: float | None = None,
    model: Model | PathLike = DEFAULT_MODEL,
    dictionary: PathLike | None = None,
    transcript_tier: str | None = None,
    partial: bool = False,
    channel: Channel = None,
    ipa: bool = False,
    confidence_tier: bool = False,
) -> Segmentation:
    """Align a recording with its text, into the tiers `words`, `syllables` and `phones`.

    `transcript` is the text itself, the path of a `.txt`, `.lab` or `.TextGrid` file, or a
    `Segmentation`; by default, the file beside the audio. `dictionary` overrides the built-in one.
    A transcript that does not fit raises SegmenterError; with `partial` it gives what does fit,
    and `warnings`. The other arguments are those of `segment`.
    """
    own = Path(dictionary) if dictionary else None
    aligner = _aligner(as_model(model), own, file_stamp(own) if own else None)
    utterances = _utterances(audio, transcript, transcript_tier)

    def run(recording: Recording) -> Segmentation:
        tiers, troubles, guessed = aligner.align(recording, utterances)
        serious = [str(trouble) for trouble in troubles if trouble.serious]
        if serious and not partial:
            if len(serious) > _MOST_TROUBLES_SHOWN:
                serious[_MOST_TROUBLES_SHOWN:] = [f"{len(serious) - _MOST_TROUBLES_SHOWN} more stretches"]
            raise SegmenterError(f"{recording.name}: the transcript does not fit at {' | '.join(serious)}")
        result = assemble(recording, tiers, ipa=ipa, confidence_tier=confidence_tier)
        return replace(result, warnings=tuple(map(str, troubles)), guessed_words=tuple(guessed))

    return by_channel(audio, sample_rate, channel, run)


def _utterances(audio: Audio, transcript: PathLike | Segmentation | None, tier: str | None) -> list[Interval]:
    if isinstance(transcript, Segmentation):
        return utterances_in(transcript, tier)
    if transcript is None:
        if not isinstance(audio, str | os.PathLike):
            raise SegmenterError("an array of samples needs a transcript")
        transcript = transcript_beside(Path(audio), tier)
    suffixes = tuple(suffix.lower() for suffix in TRANSCRIPT_SUFFIXES)
    if isinstance(transcript, str) and not transcript.lower().endswith(suffixes):
        return whole_recording(transcript)
    return read_utterances(Path(transcript), tier)


class _Aligner:
    def __init__(self, model: Model, dictionary: PathLike | None) -> None:
        english = is_english(model.hmms.phoneset)
        if not english and not dictionary:
            raise SegmenterError("this model's phones are not English ARPAbet, so it needs --dictionary")
        self._model = model
        self._vocabulary = Vocabulary(read_lexicon(dictionary) if dictionary else (), is_english=english)
        self._levels = TranscriptLevels(model.hmms, model.weights)

    def align(
        self, recording: Recording, utterances: list[Interval]
    ) -> tuple[dict[str, list[Interval]], list[Trouble], list[str]]:
        tiers: dict[str, list[Interval]] = {"words": [], "syllables": [], "phones": []}
        spoken = [(span, words) for span in utterances if (words := self._vocabulary.words(span.label))]
        if not spoken:
            raise SegmenterError(f"{recording.name}: the transcript has no words")
        if any(len(words) > MAX_WORDS for _, words in spoken):
            raise SegmenterError(f"{recording.name}: the transcript is over the limit of {MAX_WORDS:,} words")
        blocks = frame_scores(self._model.hmms, recording)
        cursor, troubles, reached = FrameCursor(blocks), [], 0
        for span, words in spoken:
            first = max(reached, round(span.start * FRAME_RATE))
            reached = max(first, round(min(span.end, 1e9) * FRAME_RATE))
            troubles += self._align_span(words, cursor.between(first, reached), first, span, recording, tiers)
        for _ in blocks:  # the duration is known only at the end
            pass
        guessed = dict.fromkeys(word.text for _, words in spoken for word in words if word.guessed)
        return tiers, troubles, list(guessed)

    def _align_span(
        self,
        words: list[Word],
        blocks: Iterator[ScoreBlock],
        first_frame: int,
        span: Interval,
        recording: Recording,
        tiers: dict[str, list[Interval]],
    ) -> list[Trouble]:
        model = self._model
        try:
            graph = flatten(self._levels.tolerant(words))
        except SegmenterError as error:
            raise SegmenterError(f"{recording.name}: {error}") from None
        path = find_best_path(model.hmms, graph, blocks, _BEAM)
        path = path._replace(starts=path.starts + first_frame)
        end = path.starts[-1] / FRAME_RATE
        if recording.duration < min(span.end, end + 1 / FRAME_RATE):
            end = recording.duration
        times = boundary_times(path, model.hmms, model.aligned_offsets, end).tolist()
        found = read_tiers(path, graph, times)
        tiers["words"] += [
            Interval(times[a], times[b + 1], words[i].text) for i, (a, b) in found.words.items()
        ]
        tiers["syllables"] += found.syllables
        tiers["phones"] += found.phones
        return find_troubles(path, times, words, found.words)


@lru_cache(maxsize=2)
def _aligner(model: Model, dictionary: PathLike | None, _stamp: object) -> _Aligner:
    return _Aligner(model, dictionary)
