"""What transcribers write besides words: speakers, times, pauses, comments and tags."""

import html
import re
from collections import Counter
from collections.abc import Iterator
from enum import Enum, auto


class Kind(Enum):
    WORD = auto()
    MAYBE_WORD = auto()
    NOISE = auto()
    UNINTELLIGIBLE = auto()


_CLOCK = r"\d{1,3}:\d\d(?::\d\d)?(?:[.,]\d{1,3})?"
_SPAN = rf"{_CLOCK}(?: ?(?:-->|[-–]) ?{_CLOCK})?"
_STAMP = rf"[\[(<#]{_SPAN}(?:-\d)?[\])>#]|{_CLOCK} ?--> ?{_CLOCK}|\b\d\d?:\d\d:\d\d(?:[.,]\d{{1,3}})?\b"
_EVENTS = r"laugh|chuckl|giggl|cough|sigh|sniff|clears? throat|pause|silence|music|applause|noise|breath"
_NOT_SPOKEN = re.compile(
    "|".join([
        _STAMP,
        r"\(\((?=[^()]*\w)[^()]{1,200}\)\)",  # a comment
        r"\((?:\d*[.,]\d+ ?s?|\d+ ?s(?:ec)?|\.{1,3}|-{1,3})\)",  # a pause
        rf"(?i:[(*](?:long |short )?(?:{_EVENTS})\w{{0,4}}[)*])",
        r"(?<!\S)[.·°]h+\b",  # a breath
    ])
)  # fmt: skip
_TAGS = re.compile(
    r"(?i)</?(?:[ibu]|em|strong|font|span|ruby|rt|lang|[cv])(?:[ .][^<>\n]{0,80})?>|\{\\[^{}\n]{0,80}\}"
)
_UNCLEAR = r"(?:unintelligible|inaudible|indistinct|unclear|incomprehensible|crosstalk|unk|xxx?|\?+)"
_TOKEN = re.compile(
    rf"(?P<unclear>(?i:(?:[\[<{{]|\(\(?) ?{_UNCLEAR}(?:[ ,:][^\[\]<>(){{}}\n]{{0,40}})?(?:[\]>}}]|\)\)?))"
    r"|\b(?:xxx+|XXXX+|yyy)\b|\(\(? +\)\)?)"
    r"|(?P<noise>\[[^\[\]\n]{0,80}\]|<[^<>\n]{0,80}>|\{[^{}\n]{0,80}\})"
    r"|[^\s\[\]<>{}]+"
)
_HURRIED = re.compile(r"(?<![\w>])>(?=\w)([^<>\n]{1,200})(?<=\S)<(?!\w)")
_LABEL = re.compile(
    rf"^[ \t>-]*(?:(?:{_STAMP}|{_CLOCK}|\d{{1,4}})[ \t]+)?[*\[]?"
    r"(?P<name>[^\W\d_][\w.'-]{0,24}(?: [\w.'-]{1,24}){0,2})"
    rf"\]?(?: ?(?:{_STAMP}))?:(?=\s|$)"
)
_OPENING = re.compile(rf"^[ \t]*(?:{_SPAN}(?=\s|$)|(?:[A-Z]\w{{0,24}} ?){{1,2}}:(?=\s))")


def turns_in(texts: list[str]) -> list[list[tuple[str, str]]]:
    """Each text as (speaker, words) turns, by the labels that open its lines. A speaker carries on.

    A lone "Note:" may well be said, so a label counts only among others, or if it looks like a code.
    """
    lines = [[(line, _LABEL.match(line)) for line in text.split("\n")] for text in texts]
    names = Counter(label["name"] for own in lines for _, label in own if label and _is_name(label["name"]))
    filled = sum(bool(line.strip()) for own in lines for line, _ in own)
    is_dialogue = names.total() > max(1, filled / 4)
    speaker, result = "", []
    for own in lines:
        turns: list[tuple[str, list[str]]] = []
        for line, label in own:
            name = label["name"] if label else ""
            if label and name in names and (is_dialogue or names[name] > 2 or _is_code(name, line)):
                speaker, line = name, line[label.end() :]
            if not turns or turns[-1][0] != speaker:
                turns.append((speaker, []))
            turns[-1][1].append(line)
        result.append([(name, "\n".join(said)) for name, said in turns])
    return result


def _is_name(label: str) -> bool:
    return not any(part[0].islower() for part in label.split()[1:])


def _is_code(name: str, line: str) -> bool:
    return name[-1].isdigit() or (name.isupper() and " " not in name and not line.isupper())


def tokens_in(text: str) -> Iterator[tuple[str, Kind]]:
    text = _HURRIED.sub(r" \1 ", _TAGS.sub("", text))
    for line in _NOT_SPOKEN.sub(" ", text).split("\n"):
        line = re.sub(r"&(?:\w{2,6}|#\d{1,6});", lambda entity: html.unescape(entity[0]), line)
        doubtful = opening.end() if (opening := _OPENING.match(line)) else 0
        for token in _TOKEN.finditer(line):
            if token.lastgroup:
                yield token[0], Kind.NOISE if token.lastgroup == "noise" else Kind.UNINTELLIGIBLE
            else:
                yield token[0], Kind.MAYBE_WORD if token.end() <= doubtful else Kind.WORD
