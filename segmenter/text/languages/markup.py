"""What transcribers write besides words: times, pauses, comments and tags."""

import html
import re
from collections.abc import Iterator
from enum import Enum, auto

from segmenter.io.transcripts.notation import EVENTS, SPAN, STAMP, UNCLEAR


class Kind(Enum):
    WORD = auto()
    MAYBE_WORD = auto()
    NOISE = auto()
    UNINTELLIGIBLE = auto()


_NOT_SPOKEN = re.compile(
    "|".join([
        STAMP,
        r"\(\((?=[^()]*\w)[^()]{1,200}\)\)",  # a comment
        r"\((?:\d*[.,]\d+ ?s?|\d+ ?s(?:ec)?|\.{1,3}|-{1,3})\)",  # a pause
        rf"(?i:[(*](?:long |short )?(?:{EVENTS})\w{{0,4}}[)*])",
        r"(?<!\S)[.·°]h+\b",  # a breath
    ])
)  # fmt: skip
_RUBY = re.compile(
    r"(?is)<r[tp]\b[^<>]{0,80}>[^<>]{0,200}(?:</r[tp]>|(?=</ruby>))"
)  # a reading, above the text
_ASIDE = re.compile(r"(?<!\S)\([^()]{2,300}\)(?!\w)")
_TAGS = re.compile(
    r"(?i)</?(?:[ibu]|em|strong|font|span|ruby|rt|lang|[cv])(?:[ .][^<>\n]{0,80})?>|\{\\[^{}\n]{0,80}\}"
)
_TOKEN = re.compile(
    rf"(?P<unclear>(?i:(?:[\[<{{]|\(\(?) ?{UNCLEAR}(?:[ ,:][^\[\]<>(){{}}\n]{{0,40}})?(?:[\]>}}]|\)\)?))"
    r"|\b(?:xxx+|XXXX+|yyy)\b|\(\(? +\)\)?)"
    r"|(?P<noise>\[[^\[\]\n]{0,80}\]|<[^<>\n]{0,80}>|\{[^{}\n]{0,80}\})"
    r"|[^\s\[\]<>{}]+"
)
_HURRIED = re.compile(r"(?<![\w>])>(?=\w)([^<>\n]{1,200})(?<=\S)<(?!\w)")
_OPENING = re.compile(rf"^[ \t]*(?:{SPAN}(?=\s|$)|(?:[A-Z]\w{{0,24}} ?){{1,2}}:(?=\s))")


def tokens_in(text: str) -> Iterator[tuple[str, Kind]]:
    text = _HURRIED.sub(r" \1 ", _TAGS.sub("", _RUBY.sub("", text)))
    for line in _NOT_SPOKEN.sub(" ", text).split("\n"):
        line = re.sub(r"&(?:\w{2,6}|#\d{1,6});", lambda entity: html.unescape(entity[0]), line)
        doubtful = bytearray(len(line))
        for aside in filter(None, [_OPENING.match(line), *_ASIDE.finditer(line)]):
            doubtful[aside.start() : aside.end()] = b"\1" * len(aside[0])
        for token in _TOKEN.finditer(line):
            if token.lastgroup:
                yield token[0], Kind.NOISE if token.lastgroup == "noise" else Kind.UNINTELLIGIBLE
            else:
                yield token[0], Kind.MAYBE_WORD if doubtful[token.start()] else Kind.WORD
