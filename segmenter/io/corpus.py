"""Finding recordings with their labels or transcripts, in the layouts that corpora come in."""

import re
from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from pathlib import Path

from segmenter.errors import SegmenterError
from segmenter.io.audio.recording import AUDIO_SUFFIXES
from segmenter.io.files import PathLike, beside, expand, read_text
from segmenter.io.labels import find_grids, grid_path_beside, read_labels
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
    transcript: Segmentation | None = None  # tiers of whole utterances


def find_audio(sources: Iterable[PathLike]) -> list[Path]:
    found = [path for path, _ in expand(sources, AUDIO_SUFFIXES)]
    if missing := next((path for path in found if not path.exists()), None):
        raise SegmenterError(f"{missing}: no such file or folder")
    return found


def audio_for(labels: Path, relative: Path, folder: PathLike | None) -> Path | None:
    """A label file's recording: at the same place below `folder`, or else beside it."""
    if folder and Path(folder).is_file():
        return Path(folder)
    if not labels.name:  # they were made from samples
        return None
    if not folder and labels.suffix.lower() in AUDIO_SUFFIXES and labels.is_file():
        return labels  # they were made from it
    suffixes = sorted(AUDIO_SUFFIXES, key=lambda suffix: (suffix != ".wav", suffix))
    return beside(Path(folder) / relative if folder else labels, *suffixes)


def read_transcript(path: Path) -> str:
    if path.suffix.lower() == ".lab" and has_times(path):
        labels = read_labels(path)
        return " ".join(i.label for i in (labels.words if labels.has_tier("words") else labels.phones))
    text = read_text(path)
    # TIMIT's prompts start with their span in samples.
    return re.sub(r"^0 \d{4,} ", "", text) if beside(path, ".phn", ".wrd") else text


def read_corpus(
    sources: Iterable[PathLike], phone_tier: str = "phones", audio: PathLike | None = None
) -> Iterator[Utterance]:
    """Labels beside the audio, a transcript beside it, or LibriSpeech's or Common Voice's lists.

    With `audio`, the `sources` hold the labels or transcripts, and the recordings lie in that folder.
    """
    if audio:
        texts = find_grids(sources, also=frozenset({".phn", ".lab", ".txt"}))
        found = {path.with_suffix(""): (path, audio_for(path, relative, audio)) for path, relative in texts}
        pairs = list(found.values())
    else:
        pairs = [(path, path) for path in find_audio(sources)]
    for place, recording in pairs:
        try:
            if not recording:
                raise SegmenterError(f"{place}: found no recording of the same name in {audio}")
            yield _labels_at(place, recording, phone_tier) or _from_list(recording)
        except SegmenterError as error:
            yield Utterance(recording or place, "", problem=str(error))


def _labels_at(place: Path, audio: Path, phone_tier: str) -> Utterance | None:
    """From the files that have the name of `place`."""
    speaker = str(audio.parent)
    transcript = beside(place, ".lab", ".txt")
    if path := grid_path_beside(place):
        grid = read_labels(path)
        labels = grid if grid.has_tier(phone_tier) else as_one_voice(grid)
        if labels.has_tier(phone_tier) or (phone_tier != "phones" and not transcript):
            labels.tier(phone_tier)  # a name that the user gave must be there
            return Utterance(audio, speaker, labels=labels)
        if not transcript:
            return Utterance(audio, speaker, transcript=grid)
    timed = beside(place, ".phn", ".lab")
    if timed and (timed.suffix.lower() == ".phn" or has_times(timed)):
        return Utterance(audio, speaker, labels=read_labels(timed))
    return Utterance(audio, speaker, text=read_transcript(transcript)) if transcript else None


def _from_list(audio: Path) -> Utterance:
    if not (entry := listed(audio)):
        raise SegmenterError(f"{audio}: no labels (.TextGrid, .eaf, .phn, .lab) or transcript (.txt, .lab)")
    return Utterance(audio, entry.speaker or str(audio.parent), text=entry.text)
