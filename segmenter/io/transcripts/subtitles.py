"""SubRip's `.srt` and WebVTT's `.vtt`."""

import hashlib
import html
import re
from pathlib import Path

from segmenter.errors import SegmenterError
from segmenter.io.files import read_text, visible_lines
from segmenter.io.transcripts.cues import Cue, Transcript, seconds_of

_TIMES = re.compile(r"\s*(\S+?)\s*-->\s*(\S+)")
_VERSION, _LINES_OF_NOTES = 1, 6
_MACHINE_MADE = re.compile(
    r"NOTE Machine-made by segmenter, version 1, language (?P<language>[\w-]+), "
    r"from (?P<key>\w+), text (?P<text>\w+)"
)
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
    made = next(filter(None, map(_MACHINE_MADE.match, lines[:_LINES_OF_NOTES])), None)
    if not heads and not made:
        raise SegmenterError(f"{path}: no subtitles: no line has START --> END")
    return Transcript(cues, rough=True, recognised_in=made["language"] if made else None)


def recognised_vtt(transcript: Transcript, recogniser: str, key: str) -> str:
    """`key` says what it was made from."""
    cues = "".join(
        f"\n{_clock(cue.start)} --> {_clock(cue.end)}\n{html.escape(cue.text, quote=False)}\n"
        for cue in transcript.cues
    )
    return (
        f"WEBVTT\n\nNOTE Machine-made by segmenter, version {_VERSION}, language {transcript.recognised_in}, "
        f"from {key}, text {_digest(transcript.cues)}\n"
        f"Recognised by {html.escape(recogniser)}. Correct the words, then align again.\n{cues}"
    )


def is_outdated(path: Path, key: str) -> bool:
    """Whether we recognised it from something else, and nobody has changed a word of it since."""
    made = next(
        filter(None, map(_MACHINE_MADE.match, visible_lines(read_text(path))[:_LINES_OF_NOTES])), None
    )
    if not made or made["key"] == key:
        return False
    return made["text"] == _digest(
        [cue._replace(text=html.unescape(cue.text)) for cue in read_subtitles(path).cues]
    )


def _digest(cues: list[Cue]) -> str:
    return hashlib.sha256(
        repr([(c.text, _clock(c.start), _clock(c.end)) for c in cues]).encode()
    ).hexdigest()[:12]


def _clock(seconds: float) -> str:
    minutes, thousandths = divmod(round(1000 * seconds), 60_000)
    return f"{minutes // 60:02}:{minutes % 60:02}:{thousandths / 1000:06.3f}"


def _text_of(lines: list[str]) -> str:
    """Up to the first empty line, after which come notes and the next cue's name."""
    filled = "\n".join(line.strip() for line in lines).lstrip("\n")
    text, blank, _ = filled.partition("\n\n")
    is_empty_cue = bool(lines) and not lines[0].strip() and not blank and text.isdecimal()
    return "" if is_empty_cue else text


def _voices(text: str) -> list[tuple[str, str]]:
    first, *rest = _VOICE.split(text)
    return [
        (n.strip(), said.strip())
        for n, said in [("", first), *zip(rest[::2], rest[1::2], strict=True)]
        if said.strip()
    ]
