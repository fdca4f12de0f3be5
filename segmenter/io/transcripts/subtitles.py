"""SubRip's `.srt` and WebVTT's `.vtt`."""

import hashlib
import html
import re
from pathlib import Path

from segmenter.errors import SegmenterError
from segmenter.io.files import read_text, visible_lines
from segmenter.io.transcripts.captions import said_once
from segmenter.io.transcripts.cues import Cue, Transcript, seconds_of
from segmenter.io.transcripts.limits import check_text

_TIMES = re.compile(r"\s*(\S+?)\s*-->\s*(\S+)")
_VERSION, _LINES_OF_NOTES = 2, 6
_MACHINE_MADE = re.compile(
    r"NOTE Machine-made by segmenter, version [12], language (?P<language>[\w-]+), "
    r"from (?P<key>\w+), text (?P<text>\w+)"
)
_WARNING = "Warning: "
_LANGUAGE = re.compile(r"<lang ([\w-]{2,12})>(.*)</lang>", re.DOTALL)
_NAMED_CUE = re.compile(r'\d+ "([^"]{1,80})" \(\d+\)')  # Webex puts the speaker beside the cue's number
_VOICE = re.compile(r"<v(?:\.\S+)?(?:\s|&nbsp;)+([^<>]{1,80})>")


def read_subtitles(path: Path) -> Transcript:
    check_text(content := read_text(path), path, are_subtitles=True)
    lines = visible_lines(content)
    heads = [at for at, line in enumerate(lines) if "-->" in line and not line.startswith("NOTE")]
    cues = []
    for head, following in zip(heads, [*heads[1:], len(lines) + 1], strict=False):
        match = _TIMES.match(lines[head])
        start, end = (seconds_of(match[1]), seconds_of(match[2])) if match else (None, None)
        if start is None or end is None or end < start:
            raise SegmenterError(
                f"{path}: line {head + 1}: expected START --> END, found {lines[head][:40]!r}"
            )
        named = _NAMED_CUE.fullmatch(lines[head - 1].strip()) if head else None
        cues += [
            Cue(text, start, end, name or (named[1] if named else ""))
            for name, text in _voices(_text_of(lines[head + 1 : following], following < len(lines)))
        ]
    made = next(filter(None, map(_MACHINE_MADE.match, lines[:_LINES_OF_NOTES])), None)
    if made:
        notes = (line.partition(f"NOTE {_WARNING}") for line in lines)
        warnings = tuple(html.unescape(text) for before, found, text in notes if found and not before)
        return Transcript(
            list(map(_with_language, cues)), True, warnings=warnings, recognised_in=made["language"]
        )
    if not heads:
        raise SegmenterError(f"{path}: no subtitles: no line has START --> END")
    return Transcript(said_once(cues), rough=True)


def _with_language(cue: Cue) -> Cue:
    marked = _LANGUAGE.fullmatch(cue.text)
    return cue._replace(text=marked[2], language=marked[1]) if marked else cue


def _payload(cue: Cue) -> str:
    text = html.escape(cue.text, quote=False)
    return f"<lang {cue.language}>{text}</lang>" if cue.language else text


def recognised_vtt(transcript: Transcript, recogniser: str, key: str) -> str:
    """`key` says what it was made from."""
    cues = "".join(
        f"\n{_clock(cue.start)} --> {_clock(cue.end)}\n{_payload(cue)}\n" for cue in transcript.cues
    )
    cues += "".join(f"\nNOTE {_WARNING}{html.escape(warning)}\n" for warning in transcript.warnings)
    return (
        f"WEBVTT\n\nNOTE Machine-made by segmenter, version {_VERSION}, language {transcript.recognised_in}, "
        f"from {key}, text {_digest(transcript.cues)}\n"
        f"Recognised by {html.escape(recogniser)}. Correct the words, then align again.\n{cues}"
    )


def _our_note(path: Path) -> re.Match[str] | None:
    return next(
        filter(None, map(_MACHINE_MADE.match, visible_lines(read_text(path))[:_LINES_OF_NOTES])), None
    )


def is_machine_made(path: Path) -> bool:
    try:
        return bool(_our_note(path))
    except SegmenterError:
        return False


def is_outdated(path: Path, key: str) -> bool:
    """Whether we recognised it from something else, and nobody has changed a word of it since."""
    made = _our_note(path)
    if not made or made["key"] == key:
        return False
    cues = [cue._replace(text=html.unescape(cue.text)) for cue in read_subtitles(path).cues]
    return made["text"] == _digest(cues) and not any(cue.speaker for cue in cues)  # we name no speakers


def _digest(cues: list[Cue]) -> str:
    return hashlib.sha256(
        repr([(c.text, _clock(c.start), _clock(c.end)) for c in cues]).encode()
    ).hexdigest()[:12]


def _clock(seconds: float) -> str:
    minutes, thousandths = divmod(round(1000 * seconds), 60_000)
    return f"{minutes // 60:02}:{minutes % 60:02}:{thousandths / 1000:06.3f}"


def _text_of(lines: list[str], has_next: bool) -> str:
    """Up to the first empty line, after which come notes and the next cue's name."""
    filled = "\n".join(line.strip() for line in lines).lstrip("\n")
    text, blank, _ = filled.partition("\n\n")
    if lines and not lines[0]:  # an empty cue, unless the file has a blank line after every line
        is_next_name = not blank and (text.isdecimal() or (bool(lines[-1].strip()) and has_next))
        return "" if is_next_name or re.match(r"(?:NOTE|STYLE|REGION)\b", text) else text
    return text


def _voices(text: str) -> list[tuple[str, str]]:
    first, *rest = _VOICE.split(text)
    return [
        (" ".join(html.unescape(n).split()), said.strip())
        for n, said in [("", first), *zip(rest[::2], rest[1::2], strict=True)]
        if said.strip()
    ]
