"""SubRip's `.srt` and WebVTT's `.vtt`."""

import re
from pathlib import Path

from segmenter.errors import SegmenterError
from segmenter.io.files import read_text, visible_lines
from segmenter.io.transcripts.cues import Cue, Transcript, seconds_of

_TIMES = re.compile(r"\s*(\S+?)\s*-->\s*(\S+)")
_VOICE = re.compile(r"<v(?:\.\S+)? ([^<>]{1,80})>")


def read_subtitles(path: Path) -> Transcript:
    lines = visible_lines(read_text(path))
    heads = [at for at, line in enumerate(lines) if "-->" in line]
    cues = []
    for head, following in zip(heads, [*heads[1:], len(lines) + 1], strict=False):
        match = _TIMES.match(lines[head])
        start, end = (seconds_of(match[1]), seconds_of(match[2])) if match else (None, None)
        if start is None or end is None or end < start:
            raise SegmenterError(
                f"{path}: line {head + 1}: expected START --> END, found {lines[head][:40]!r}"
            )
        cues += [Cue(text, start, end, name) for name, text in _voices(_text_of(lines[head + 1 : following]))]
    if not heads:
        raise SegmenterError(f"{path}: no subtitles: no line has START --> END")
    return Transcript(cues, rough=True)


def _text_of(lines: list[str]) -> str:
    """Up to the first empty line, after which come notes and the next cue's name."""
    filled = "\n".join(line.strip() for line in lines).lstrip("\n")
    text, blank, _ = filled.partition("\n\n")
    is_empty_cue = bool(lines) and not lines[0].strip() and not blank and text.isdecimal()
    return "" if is_empty_cue else text


def _voices(text: str) -> list[tuple[str, str]]:
    first, *rest = _VOICE.split(text)
    return [
        (n.strip(), said)
        for n, said in [("", first), *zip(rest[::2], rest[1::2], strict=True)]
        if said.strip()
    ]
