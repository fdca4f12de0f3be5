"""Finding recordings with their labels or transcripts, in the layouts that corpora come in."""

import re
from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from pathlib import Path

from segmenter.errors import SegmenterError
from segmenter.io.audio.recording import AUDIO_SUFFIXES
from segmenter.io.files import PathLike, beside, expand, read_text
from segmenter.io.labels import read_labels
from segmenter.io.listings import listed
from segmenter.io.timed_labels import has_times
from segmenter.records import Segmentation
from segmenter.speaker_tiers import as_one_voice


@dataclass(frozen=True)
class Utterance:
    audio: Path
    speaker: str
    labels: Segmentation | None = None
    text: str | None = None
    problem: str | None = None


def find_audio(sources: Iterable[PathLike]) -> list[Path]:
    found = [path for path, _ in expand(sources, AUDIO_SUFFIXES)]
    if missing := next((path for path in found if not path.exists()), None):
        raise SegmenterError(f"{missing}: no such file or folder")
    return found


def audio_for(labels: Path, relative: Path, folder: PathLike | None) -> Path | None:
    """A label file's recording: at the same place below `folder`, or else beside it."""
    if folder and Path(folder).is_file():
        return Path(folder)
    suffixes = sorted(AUDIO_SUFFIXES, key=lambda suffix: (suffix != ".wav", suffix))
    return beside(Path(folder) / relative if folder else labels, *suffixes)


def read_transcript(path: Path) -> str:
    if path.suffix.lower() == ".lab" and has_times(path):
        labels = read_labels(path)
        return " ".join(i.label for i in (labels.words if labels.has_tier("words") else labels.phones))
    text = read_text(path)
    # TIMIT's prompts start with their span in samples.
    return re.sub(r"^0 \d{4,} ", "", text) if beside(path, ".phn", ".wrd") else text


def read_corpus(sources: Iterable[PathLike], phone_tier: str = "phones") -> Iterator[Utterance]:
    """Labels beside the audio, a transcript beside it, or LibriSpeech's or Common Voice's lists."""
    for audio in find_audio(sources):
        try:
            yield _beside_audio(audio, phone_tier) or _from_list(audio)
        except SegmenterError as error:
            yield Utterance(audio, "", problem=str(error))


def _beside_audio(audio: Path, phone_tier: str) -> Utterance | None:
    speaker = str(audio.parent)
    transcript = beside(audio, ".lab", ".txt")
    if grid := beside(audio, ".TextGrid"):
        labels = read_labels(grid)
        labels = labels if labels.has_tier(phone_tier) else as_one_voice(labels)
        if labels.has_tier(phone_tier) or not transcript:
            labels.tier(phone_tier)
            return Utterance(audio, speaker, labels=labels)
    timed = beside(audio, ".phn", ".lab")
    if timed and (timed.suffix.lower() == ".phn" or has_times(timed)):
        return Utterance(audio, speaker, labels=read_labels(timed))
    return Utterance(audio, speaker, text=read_transcript(transcript)) if transcript else None


def _from_list(audio: Path) -> Utterance:
    if not (entry := listed(audio)):
        raise SegmenterError(f"{audio}: no labels (.TextGrid, .phn, .lab) or transcript (.txt, .lab)")
    return Utterance(audio, entry.speaker or str(audio.parent), text=entry.text)
