"""Finding a recording's transcript, and reading it in whichever format it has."""

from collections import Counter
from collections.abc import Callable, Sequence
from dataclasses import replace
from pathlib import Path
from typing import NamedTuple

from segmenter.errors import SegmenterError
from segmenter.io.elan_reader import read_elan
from segmenter.io.files import beside
from segmenter.io.labels import GRID_SUFFIXES, is_elan, read_labels
from segmenter.io.listings import is_listing, listed
from segmenter.io.transcripts import chat, limits, plain, subtitles, whisper, word_documents
from segmenter.io.transcripts.cues import Cue, Transcript
from segmenter.io.transcripts.tiers import from_tiers, may_be_speech
from segmenter.records import without_tier


class Format(NamedTuple):
    suffix: str
    read: Callable[[Path], Transcript] | None  # None for files of tiers, which are labels too
    names_speakers: bool = False  # so that --transcript-tier can choose among them
    why_unrelated: Callable[[Path], str | None] = lambda _: None  # for a format that has other uses too


FORMATS = (  # in the order in which they are looked for
    Format(".txt", plain.read_typed),
    Format(".lab", plain.read_typed),
    Format(".TextGrid", None, True),
    Format(".eaf", None, True),
    Format(".cha", chat.read_chat, True),
    Format(".srt", subtitles.read_subtitles),
    Format(".vtt", subtitles.read_subtitles, True),
    Format(".json", whisper.read_whisper, True, whisper.why_no_transcript),
    Format(".tsv", plain.read_spreadsheet, True),
    Format(".docx", word_documents.read_word_document),
    Format(".csv", plain.read_spreadsheet, True, plain.why_no_transcript),
)
TRANSCRIPT_SUFFIXES = tuple(form.suffix for form in FORMATS)
_NOT_READ = (".doc", ".rtf", ".odt", ".pdf", ".pages", ".xlsx", ".xls", ".ods", ".trs", ".exb")


def _formats(tiers: Sequence[str]) -> list[Format]:
    return [form for form in FORMATS if form.names_speakers or not tiers]


def _candidates(audio: Path, tiers: Sequence[str], turns: str | None) -> dict[Path, str | None]:
    """Each file beside it, with the reason why it is no transcript, if it is none."""
    found = {path: form for form in _formats(tiers) if (path := beside(audio, form.suffix))}
    return {
        path: form.why_unrelated(path) if form.read else _why_no_text(path, turns)
        for path, form in found.items()
    }


def _why_no_text(path: Path, turns: str | None) -> str | None:
    """The tier that `turns` names holds names, and no text."""
    if not turns or any(
        i.label.strip() for t in without_tier(read_labels(path), turns).tiers for i in t.intervals
    ):
        return None
    return f"it has only the tier {turns!r}"


def find_transcript(audio: Path, tiers: Sequence[str] = (), turns: str | None = None) -> Path | None:
    """Beside it, or in its corpus's list.

    A TextGrid that has only syllables and phones is no transcript, and gives way to the next file.
    """
    found = [path for path, why_not in _candidates(audio, tiers, turns).items() if not why_not]
    if len(found) > 1 and found[0].suffix.lower() in GRID_SUFFIXES:
        grid = without_tier(read_labels(found[0]), turns)
        if not (all(map(grid.has_tier, tiers)) if tiers else any(map(may_be_speech, grid.tiers))):
            return found[1]
    if not (found or tiers) and (entry := listed(audio)):
        return entry.listing
    return found[0] if found else None


def why_none_is_usable(audio: Path, tiers: Sequence[str] = (), turns: str | None = None) -> list[str]:
    """For each file beside it that a user may take for its transcript."""
    reasons = [f"{path}: {why_not}" for path, why_not in _candidates(audio, tiers, turns).items() if why_not]
    for path in filter(None, (beside(audio, suffix) for suffix in _NOT_READ)):
        reasons.append(f"{path}: {path.suffix} files are not read; save it as .docx, .txt or .csv")
    others = (beside(audio, form.suffix) for form in FORMATS if form not in _formats(tiers))
    return reasons + [
        f"{path}: it has no tiers for --transcript-tier to choose from" for path in others if path
    ]


def transcript_beside(audio: Path, tiers: Sequence[str], turns: str | None = None) -> Path:
    if found := find_transcript(audio, tiers, turns):
        return found
    if not audio.exists():
        raise SegmenterError(f"{audio}: no such file")
    if reasons := why_none_is_usable(audio, tiers, turns):
        raise SegmenterError("; ".join(reasons))
    raise SegmenterError(f"{audio}: no transcript beside it ({', '.join(f.suffix for f in _formats(tiers))})")


def read_cues(
    path: Path, tiers: Sequence[str] = (), recording: Path | None = None, turns: str | None = None
) -> Transcript:
    """`tiers` chooses among tiers or speakers."""
    if recording and is_listing(path) and (entry := listed(recording)):
        return Transcript([Cue(entry.text)])
    read = next((form for form in FORMATS if form.suffix.lower() == path.suffix.lower()), FORMATS[0]).read
    if read is None:
        grid = read_elan(path, recording) if is_elan(path) else read_labels(path)
        return replace(from_tiers(without_tier(grid, turns), tiers), grid=grid)
    if read is not word_documents.read_word_document:  # whose pictures may be large
        limits.check_file(path)
    limits.check_transcript(transcript := read(path), path)
    return _only(_with_one_case_for_a_name(transcript), tiers, path)


def _with_one_case_for_a_name(transcript: Transcript) -> Transcript:
    spellings = Counter(cue.speaker for cue in transcript.cues)
    usual = {name.casefold(): name for name, _ in reversed(spellings.most_common())}
    return replace(
        transcript, cues=[cue._replace(speaker=usual[cue.speaker.casefold()]) for cue in transcript.cues]
    )


def _only(transcript: Transcript, speakers: Sequence[str], path: Path) -> Transcript:
    present = dict.fromkeys(cue.speaker for cue in transcript.cues)
    if not speakers or not any(present):
        return transcript
    if missing := next((name for name in speakers if name not in present), None):
        raise SegmenterError(f"{path}: no speaker is named {missing!r}; speakers: {', '.join(present)}")
    return replace(
        transcript, by_default=False, cues=[cue for cue in transcript.cues if cue.speaker in speakers]
    )
