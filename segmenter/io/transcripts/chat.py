"""CHAT's `.cha`, as it was said.

pylangacq gives the words that were meant, without repeats and fillers, and an aligner needs those.
"""

import math
import re
from pathlib import Path

from segmenter.errors import SegmenterError
from segmenter.io.files import read_text
from segmenter.io.transcripts.cues import Cue, Transcript, all_timed

_MAIN_LINE = re.compile(r"^\*([^:\s]+):[ \t]*(.*(?:\n[ \t].*)*)", re.MULTILINE)
_BULLET = re.compile(
    r"[\x15•·](?:%\w+:\"[^\"]*\"_)?(\d{1,12})_(\d{1,12})-?[\x15•·]|(?<=\s)(\d{1,12})_(\d{1,12})\s*$"
)
_MOST_REPEATS = 50
_CODES = [
    (r"(?<!\S)\+\S+", " "),  # linkers and terminators
    (r"[\^≠ˈˌ]|(?<=\w)[⌈⌉⌊⌋]\d?(?=\w)|\$[\w:]+", ""),  # marks inside a word, and its part of speech
    (r"\[[^\[\]]*\]|[⌈⌉⌊⌋]\d?|[<>‹›“”„‡↫]", " "),  # comments, corrections and their scope
    (r"\([\d:.]+\)", " "),  # pauses
    (r"(?<!\S)(?:0\S*|&[=*{}]\S+)", " "),  # omitted words and events
    (r"(?<!\S)&\+(\w+)", r"\1-"),  # a fragment
    (r"(?<!\S)&[-~]?", ""),  # a filler
    (r"@\S+|\(\w+\)", ""),  # form markers, and sounds left out
    (r"(?<!\S)www(?!\S)", "xxx"),
    (r"(?<=\w)[+_](?=\w)", "-"),
]


def read_chat(path: Path) -> Transcript:
    lines = _MAIN_LINE.findall(read_text(path))
    if not lines:
        raise SegmenterError(f"{path}: not a CHAT file: no line starts like '*CHI:'")
    cues: list[Cue] = []
    for speaker, line in lines:
        times = [int(part) / 1000 for bullet in _BULLET.findall(line) for part in bullet if part]
        span = (min(times), max(times)) if times else (math.nan, math.nan)
        cues.append(Cue(_as_said(_BULLET.sub(" ", line)), *span, speaker))
    return Transcript(all_timed(cues), rough=any(math.isnan(cue.start) for cue in cues))


def _as_said(line: str) -> str:
    def repeated(match: re.Match[str]) -> str:
        return " ".join([match[1]] * min(int(match[2]), _MOST_REPEATS))

    line = re.sub(r"(<[^<>]{0,500}>|(?<!\S)\S+) \[x (\d{1,6})\]", repeated, line.replace("↫", "-"))
    for pattern, replacement in _CODES:
        line = re.sub(pattern, replacement, line)
    return " ".join(line.split())
