"""Finding a recording's transcript, and reading it in whichever format it has."""

from collections.abc import Sequence
from dataclasses import replace
from pathlib import Path

from segmenter.errors import SegmenterError
from segmenter.io.corpus import read_transcript
from segmenter.io.elan_reader import read_elan
from segmenter.io.files import beside, read_text
from segmenter.io.labels import GRID_SUFFIXES, is_elan, read_labels
from segmenter.io.listings import is_listing, listed
from segmenter.io.transcripts.chat import read_chat
from segmenter.io.transcripts.cues import Cue, Transcript
from segmenter.io.transcripts.subtitles import read_subtitles
from segmenter.io.transcripts.tiers import from_tiers, may_be_speech
from segmenter.io.transcripts.timed_tables import read_timed_table
from segmenter.io.transcripts.whisper import is_about_something_else, read_whisper
from segmenter.io.transcripts.word_documents import read_word_document
from segmenter.records import without_tier

TRANSCRIPT_SUFFIXES = (
    ".txt",
    ".lab",
    ".TextGrid",
    ".eaf",
    ".cha",
    ".srt",
    ".vtt",
    ".json",
    ".tsv",
    ".docx",
    ".csv",
)
_WITH_TIERS = (".TextGrid", ".eaf", ".cha")
_WITH_SPEAKERS = (".vtt", ".json", ".tsv", ".csv")
_READERS = {".cha": read_chat, ".srt": read_subtitles, ".vtt": read_subtitles, ".json": read_whisper}


def find_transcript(audio: Path, tiers: Sequence[str] = (), turns: str | None = None) -> Path | None:
    """Beside it, or in its corpus's list. The tier that `turns` names holds names, and no text.

    A TextGrid that has only syllables and phones is no transcript, and gives way to the next file.
    """
    beside_it = (beside(audio, suffix) for suffix in _suffixes(tiers))
    found = [path for path in beside_it if path and not _is_unrelated(path, turns)]
    if len(found) > 1 and found[0].suffix.lower() in GRID_SUFFIXES:
        grid = without_tier(read_labels(found[0]), turns)
        if not (all(map(grid.has_tier, tiers)) if tiers else any(map(may_be_speech, grid.tiers))):
            return found[1]
    if not (found or tiers) and (entry := listed(audio)):
        return entry.listing
    return found[0] if found else None


def _is_unrelated(path: Path, turns: str | None) -> bool:
    suffix = path.suffix.lower()
    if suffix in GRID_SUFFIXES and turns:
        return not any(
            i.label.strip() for t in without_tier(read_labels(path), turns).tiers for i in t.intervals
        )
    if suffix == ".csv":  # our own tables have times and labels too
        text = read_text(path)
        return text.startswith("file,") or read_timed_table(path, text) is None
    return suffix == ".json" and is_about_something_else(path)


def transcript_beside(audio: Path, tiers: Sequence[str], turns: str | None = None) -> Path:
    if found := find_transcript(audio, tiers, turns):
        return found
    if not audio.exists():
        raise SegmenterError(f"{audio}: no such file")
    raise SegmenterError(f"{audio}: no transcript beside it ({', '.join(_suffixes(tiers))})")


def _suffixes(tiers: Sequence[str]) -> tuple[str, ...]:
    return (*_WITH_TIERS, *_WITH_SPEAKERS) if tiers else TRANSCRIPT_SUFFIXES


def read_cues(
    path: Path, tiers: Sequence[str] = (), recording: Path | None = None, turns: str | None = None
) -> Transcript:
    """`tiers` chooses among tiers or speakers."""
    suffix = path.suffix.lower()
    if recording and is_listing(path) and (entry := listed(recording)):
        return Transcript([Cue(entry.text)])
    if suffix in GRID_SUFFIXES:
        grid = read_elan(path, recording) if is_elan(path) else read_labels(path)
        return replace(from_tiers(without_tier(grid, turns), tiers), grid=grid)
    if suffix in _READERS:
        return _only(_READERS[suffix](path), tiers, path)
    text = read_word_document(path) if suffix == ".docx" else read_transcript(path)
    if table := read_timed_table(path, text):
        return _only(table, tiers, path)
    if suffix in (".tsv", ".csv"):
        raise SegmenterError(
            f"{path}: line 1: expected rows of start, end and text, or a header that names them"
        )
    return Transcript([Cue(text)])


def _only(transcript: Transcript, speakers: Sequence[str], path: Path) -> Transcript:
    present = dict.fromkeys(cue.speaker for cue in transcript.cues)
    if not speakers or not any(present):
        return transcript
    if missing := next((name for name in speakers if name not in present), None):
        raise SegmenterError(f"{path}: no speaker is named {missing!r}; speakers: {', '.join(present)}")
    return replace(
        transcript, by_default=False, cues=[cue for cue in transcript.cues if cue.speaker in speakers]
    )
