"""From a recording and a transcript that has been read, to tiers or a refusal."""

import functools
import math
import os
from dataclasses import replace

from segmenter.alignment.conversation import Aligner, Alignment
from segmenter.alignment.thresholds import STRICT, USUAL
from segmenter.alignment.times import TIMES_IGNORED
from segmenter.decoding.assembly import assemble, by_channel
from segmenter.decoding.frame_scores import ScoreStore
from segmenter.decoding.free_decoding import free_tiers
from segmenter.decoding.model import Model, choose_model
from segmenter.doubts import GUESSED, HARD_SOUND
from segmenter.errors import SegmenterError, UnreadableError
from segmenter.io.audio.recording import Audio, Recording
from segmenter.io.files import PathLike, stamps_of
from segmenter.io.transcripts.cues import Transcript
from segmenter.io.transcripts.limits import check_transcript
from segmenter.options import Options
from segmenter.records import Segmentation, with_doubts
from segmenter.text.languages.catalogue import Language, ignored_region

_MOST_DOUBTS_SHOWN = 5


def align_transcript(
    audio: Audio, text: Transcript, options: Options, name: str | None = None
) -> Segmentation:
    """`name` stands for samples in messages."""
    is_recognised = text.recognised_in is not None
    language = (
        text.recognised_in if is_recognised and options.language in ("any", "ipa") else options.language
    )
    model, spoken = choose_model(options.model, language)
    check_transcript(text, name or (audio if isinstance(audio, str | os.PathLike) else "the samples"))
    files = [os.fspath(path) if path else None for path in (options.dictionary, options.spelling)]
    aligner = _aligner(model, spoken, *files, stamps_of(*files))
    if not is_recognised:
        aligner.check_language()
    limits = replace(STRICT if options.strict else USUAL, is_literal=options.literal)

    def run(recording: Recording) -> Segmentation:
        recording.name = name or recording.name
        store = functools.cache(lambda channel: ScoreStore(model.hmms, recording.on_channel(channel)))
        try:
            found = aligner.align(recording, store, text, limits, options.across_words)
        except UnreadableError as error:
            if not is_recognised:
                raise
            free = free_tiers(model, spoken, store(recording.channel))
            speech = {"words": [], "syllables": free.syllables, "phones": free.phones}
            found = Alignment(store(recording.channel).duration, {"": speech})
            if text.cues:
                found.warnings.append(str(error).removeprefix(f"{recording.name}: "))
        if found.refusal and (untimed := _without_times(text)):  # too few anchors may have hidden their error
            again = aligner.align(recording, store, untimed, limits, options.across_words)
            found = found if again.refusal else again
        if found.refusal and not options.partial and (options.strict or not is_recognised):
            raise SegmenterError(
                f"{recording.name}: the transcript does not fit at {_where(found)}; {found.refusal}"
            )
        return _segmentation(found, replace(options, ipa=options.ipa or model.hmms.phoneset.is_universal))

    # With several speakers, each finds the channel on which they are loudest.
    has_speakers = len({cue.speaker for cue in text.cues}) > 1
    channel = options.one_channel if has_speakers else options.channel
    return replace(by_channel(audio, options.sample_rate, channel, run), _is_recognised=is_recognised)


def _without_times(text: Transcript) -> Transcript | None:
    """None if it has none, or if they are beyond doubt."""
    if text.grid or text.is_exact or text.recognised_in or all(cue.end == math.inf for cue in text.cues):
        return None
    cues = [cue._replace(start=0.0, end=math.inf) for cue in text.cues]
    return replace(text, cues=cues, rough=True, warnings=(*text.warnings, TIMES_IGNORED))


def _where(found: Alignment) -> str:
    doubts = [str(doubt) for doubt in found.doubts if doubt.cause != GUESSED]
    if len(doubts) > _MOST_DOUBTS_SHOWN:
        doubts[_MOST_DOUBTS_SHOWN:] = [f"{len(doubts) - _MOST_DOUBTS_SHOWN} more stretches"]
    return " | ".join(doubts) or f"0.00-{found.duration:.2f} s"


def _segmentation(found: Alignment, options: Options) -> Segmentation:
    tiers = [
        tier
        for speaker, speech in found.speakers.items()
        for tier in assemble(speech, found.duration, options, speaker)
    ]
    result = Segmentation(tuple(tiers), 0.0, found.duration, guessed_words=tuple(found.guessed_words))
    result = with_doubts(result, found.doubts, always=options.doubts_tier)
    warnings = [*ignored_region(options.language), *found.warnings] + [
        str(doubt) for doubt in result.doubts if doubt.cause not in (GUESSED, HARD_SOUND)
    ]
    if found.refusal:
        warnings.append(f"the transcript does not fit: {found.refusal}")
    return replace(result, warnings=tuple(warnings))


@functools.lru_cache(maxsize=2)
def _aligner(
    model: Model,
    language: Language | None,
    dictionary: PathLike | None,
    spelling: PathLike | None,
    _stamps: object,
) -> Aligner:
    return Aligner(model, language, dictionary, spelling)
