"""How large a transcript may be. Each limit is checked before the work that it bounds."""

from pathlib import Path

from segmenter.errors import SegmenterError
from segmenter.io.files import naming
from segmenter.io.transcripts.cues import Transcript

MOST_BYTES = 40 << 20  # of a file, or of a Word document's text unpacked; parsing takes ten times as much
MOST_WORDS_UNTIMED = 200_000  # in one stretch: about twenty hours of speech
MOST_WORDS = 500_000
MOST_TURNS = 200_000  # or lines, rows or subtitles
_LINES_IN_A_SUBTITLE = 4


def check_file(path: Path) -> None:
    with naming(path):
        if path.stat().st_size > MOST_BYTES:
            raise SegmenterError(f"{path}: over the limit of {MOST_BYTES >> 20} MB for a transcript")


def check_text(text: str, source: object, are_subtitles: bool = False) -> None:
    lines = text.count("\n") if are_subtitles else text.count("\n") - text.count("\n\n")
    _check(lines // (_LINES_IN_A_SUBTITLE if are_subtitles else 1), MOST_TURNS, "turns or lines", source)


def check_transcript(transcript: Transcript, source: object) -> None:
    _check(len(transcript.cues), MOST_TURNS, "turns or lines", source)
    words = [len(cue.text.split(maxsplit=MOST_WORDS_UNTIMED)) for cue in transcript.cues]
    _check(max(words, default=0), MOST_WORDS_UNTIMED, "words without times", source)
    _check(sum(words), MOST_WORDS, "words", source)


def _check(count: int, most: int, what: str, source: object) -> None:
    if count > most:
        raise SegmenterError(
            f"{source}: the transcript is over the limit of {most:,} {what}; cut it in parts"
        )
