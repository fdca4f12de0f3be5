"""Cutting a long recording into its transcribed utterances, which are then trained on one by one."""

import hashlib
from collections.abc import Iterator
from dataclasses import replace
from pathlib import Path

import soundfile

from phone_models.frontend import SAMPLE_RATE
from segmenter.errors import SegmenterError
from segmenter.io.audio.recording import Recording
from segmenter.io.corpus import Utterance
from segmenter.io.files import file_stamp, replacing
from segmenter.io.transcripts.cues import Cue
from segmenter.io.transcripts.tiers import from_tiers

_OVERLAP = 0.2  # seconds; with more of another voice, an utterance would teach the wrong phones
_CLIPS_AT_ONCE = 200  # in memory


def clips_of(utterance: Utterance, folder: Path) -> Iterator[Utterance]:
    """One that has no tiers of utterances comes as it is. The clips are kept in `folder`."""
    if utterance.transcript is None:
        yield utterance
        return
    try:
        cues = _said_alone(from_tiers(utterance.transcript, ()).cues)
        if not cues:
            raise SegmenterError(f"{utterance.transcript.source}: no tier has phones or utterances")
        paths = [_path_of(utterance.audio, cue, folder) for cue in cues]
        missing = [(cue, path) for cue, path in zip(cues, paths, strict=True) if not path.exists()]
        for first in range(0, len(missing), _CLIPS_AT_ONCE):
            part = missing[first : first + _CLIPS_AT_ONCE]
            sounds = Recording(utterance.audio).read_spans(
                SAMPLE_RATE, [(cue.start, cue.end) for cue, _ in part]
            )
            for (_, path), samples in zip(part, sounds, strict=True):
                with replacing(path) as file:
                    soundfile.write(file, samples, SAMPLE_RATE, "FLOAT", format="WAV")
    except SegmenterError as error:
        yield replace(utterance, problem=str(error))
        return
    for cue, path in zip(cues, paths, strict=True):
        yield Utterance(path, f"{utterance.audio}: {cue.speaker}", text=cue.text)


def _said_alone(cues: list[Cue]) -> list[Cue]:
    cues, crowded = sorted(cues, key=lambda cue: cue.start), set()
    for at, cue in enumerate(cues):
        for later in range(at + 1, len(cues)):
            if cues[later].start >= cue.end - _OVERLAP:
                break
            crowded |= {at, later}
    return [cue for at, cue in enumerate(cues) if at not in crowded]


def _path_of(audio: Path, cue: Cue, folder: Path) -> Path:
    """Its name tells the user which stretch a message is about."""
    key = hashlib.sha256(repr((str(audio.resolve()), file_stamp(audio)[1:3])).encode()).hexdigest()[:8]
    return folder / key / f"{audio.stem} {cue.start:.3f}-{cue.end:.3f} s.wav"
