"""Captions that show a line several times, as it rolls up, grows, or has one word after another lit."""

import re

from segmenter.io.transcripts.cues import Cue

_TAG = re.compile(r"<[^<>]{1,80}>")
_HIGHLIGHT = re.compile(r"<(?:u|b|font|span)\b")
_ADJACENT = 0.25  # seconds between cues that are one display
_LEAST_SHARE = 0.4  # of the cues that show something again; in other files, a repeat was really said


def said_once(cues: list[Cue]) -> list[Cue]:
    repeated = [0, *(_words_shown_again(a, b) for a, b in zip(cues, cues[1:], strict=False))]
    if sum(map(bool, repeated)) < max(2, _LEAST_SHARE * len(cues)):
        return cues
    result: list[Cue] = []
    lit_at = -1
    for cue, count in zip(cues, repeated, strict=True):
        words, lit = _words(cue.text), _HIGHLIGHT.search(cue.text)
        if lit and lit.start() < lit_at and count == len(words):  # the light starts over: it is said again
            count = 0
        if lit or not count:
            lit_at = lit.start() if lit else -1
        if not count:
            result.append(cue)
        elif count < len(words):
            result.append(cue._replace(text=" ".join(words[count:])))
        else:
            result[-1] = result[-1]._replace(end=max(cue.end, result[-1].end))
    return result


def _words(text: str) -> list[str]:
    return _TAG.sub("", text).split()


def _words_shown_again(before: Cue, after: Cue) -> int:
    """Those of the last lines of one cue that open the next."""
    if after.text == before.text or after.speaker != before.speaker or after.start - before.end > _ADJACENT:
        return 0
    lines, words = before.text.split("\n"), _words(after.text)
    for first in range(len(lines)):
        shown = _words("\n".join(lines[first:]))
        if shown and words[: len(shown)] == shown:
            return len(shown)
    return 0
