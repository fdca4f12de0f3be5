"""Finding a recording's transcript, and reading it in whichever format it has."""

from collections.abc import Sequence
from dataclasses import replace
from pathlib import Path

from segmenter.errors import SegmenterError
from segmenter.io.corpus import read_transcript
from segmenter.io.files import beside
from segmenter.io.textgrid_reader import read_textgrid
from segmenter.io.transcripts.chat import read_chat
from segmenter.io.transcripts.cues import Cue, Transcript
from segmenter.io.transcripts.elan import read_elan
from segmenter.io.transcripts.fave import read_fave
from segmenter.io.transcripts.subtitles import read_subtitles
from segmenter.io.transcripts.tiers import from_tiers, passed_over
from segmenter.io.transcripts.whisper import read_whisper
from segmenter.records import tier_kind

TRANSCRIPT_SUFFIXES = (".txt", ".lab", ".TextGrid", ".eaf", ".cha", ".srt", ".vtt", ".json", ".tsv")
_WITH_TIERS = (".TextGrid", ".eaf", ".cha")
_READERS = {".cha": read_chat, ".srt": read_subtitles, ".vtt": read_subtitles, ".json": read_whisper}


def find_transcript(audio: Path, tiers: Sequence[str] = ()) -> Path | None:
    """A TextGrid that has only syllables and phones is no transcript, and gives way to the next file."""
    found = [
        path for suffix in (_WITH_TIERS if tiers else TRANSCRIPT_SUFFIXES) if (path := beside(audio, suffix))
    ]
    if len(found) > 1 and found[0].suffix.lower() == ".textgrid":
        grid = read_textgrid(found[0])
        if not (all(map(grid.has_tier, tiers)) if tiers else any(not tier_kind(t.name) for t in grid.tiers)):
            return found[1]
    return found[0] if found else None


def transcript_beside(audio: Path, tiers: Sequence[str]) -> Path:
    if found := find_transcript(audio, tiers):
        return found
    if not audio.exists():
        raise SegmenterError(f"{audio}: no such file")
    raise SegmenterError(
        f"{audio}: no transcript beside it ({', '.join(_WITH_TIERS if tiers else TRANSCRIPT_SUFFIXES)})"
    )


def read_cues(path: Path, tiers: Sequence[str] = ()) -> Transcript:
    """`tiers` chooses among tiers or speakers."""
    suffix = path.suffix.lower()
    if suffix == ".textgrid":
        return from_tiers(read_textgrid(path), tiers)
    if suffix == ".eaf":
        return _from_elan(path, tiers)
    if suffix in _READERS:
        return _only(_READERS[suffix](path), tiers, path)
    text = read_transcript(path)
    if table := read_fave(path, text):
        return _only(table, tiers, path)
    if suffix == ".tsv":
        raise SegmenterError(f"{path}: expected rows of a code, a name, start, end and text")
    return Transcript([Cue(text)])


def _from_elan(path: Path, tiers: Sequence[str]) -> Transcript:
    grid, dependent = read_elan(path)
    if tiers:
        return from_tiers(grid, tiers)
    found = from_tiers(replace(grid, tiers=tuple(t for t in grid.tiers if t.name not in dependent)), ())
    return replace(
        found, grid=grid, warnings=(*found.warnings, *map(passed_over, filter(grid.has_tier, dependent)))
    )


def _only(transcript: Transcript, speakers: Sequence[str], path: Path) -> Transcript:
    present = dict.fromkeys(cue.speaker for cue in transcript.cues)
    if not speakers or not any(present):
        return transcript
    if missing := next((name for name in speakers if name not in present), None):
        raise SegmenterError(f"{path}: no speaker is named {missing!r}; speakers: {', '.join(present)}")
    return replace(transcript, cues=[cue for cue in transcript.cues if cue.speaker in speakers])
