"""Who says what in typed text. Every layout is tried on the whole file, and the one that names most wins."""

import re
from collections import Counter
from typing import NamedTuple

from segmenter.io.transcripts.notation import CLOCK, EVENTS, STAMP, UNCLEAR

_TIME = rf"(?:{STAMP}|{CLOCK}(?: ?[AaPp][Mm])?)"
_LEAD = rf"[\s>-]*(?:{_TIME}\s*|\d{{1,4}}[.)]?\s+)?"  # a time or a line number
_NAME = r"(?P<name>[^\W\d_](?:[\w.,'’&/+#@ \xa0\u0300-\u0dff-]|\([^()\d]{1,30}\)){0,59}?)"
_ANY_NAME = r"(?P<name>[^\s:：*_\[(<>\"“?!-][^:：\t*<>?!\"“”]{0,59}?)"  # whatever a meeting's program showed
_CAPITALS = r"[A-ZÀ-Þ]{2,20}\d?(?: [A-ZÀ-Þ]{2,20}\b| \d{1,2}\b)?"
_OPEN, _CLOSE = r"(?:[*_\[]{1,2}|<b>)?", r"(?:[*_\]]{1,2}|</b>)?"
_LAYOUTS = {
    "colon": rf"{_LEAD}{_OPEN}{_ANY_NAME}{_CLOSE}(?:\s*{_TIME})?\s?"
    rf"[:：](?![:/\d]){_CLOSE}(?P<tight>(?=[a-z]))?",
    "tab": rf"{_LEAD}{_OPEN}{_NAME}{_CLOSE}(?: *{_TIME})? *\t",
    "dash": rf"{_LEAD}{_OPEN}{_NAME}{_CLOSE}(?: *{_TIME})? +(?:--?|[–—]) +",
    "time after": rf"\s*{_OPEN}{_ANY_NAME}{_CLOSE}[\s|•·–-]*(?<![\d:]){_TIME}{_CLOSE}\s*$",
    "time before": rf"\s*{_OPEN}{_TIME}[\s|–-]+{_OPEN}{_NAME}{_CLOSE}\s*$",
    "enclosed": rf"{_LEAD}(?:\*\*|__|<b>|[\[(]){_NAME}(?:\*\*|__|</b>|[\])])",
    "capitals": rf"{_LEAD}(?P<name>{_CAPITALS}) +(?=[A-ZÀ-Þ].*[a-z])",
    "own line": rf"\s*{_NAME}\s*$",
}
_PATTERNS = {layout: re.compile(pattern) for layout, pattern in _LAYOUTS.items()}
# In these, a line of ordinary text could pass for a label, so it takes several that look like names.
_WEAK_LAYOUTS = ("dash", "time before", "enclosed", "capitals", "own line")
_WEAK_SHARE = 0.6  # that such a label counts for; a bold name before a time is not enclosed text
_SMALL_WORDS = re.compile(
    r"d[aeiou]s?|del|della|de[nr]|l[ae]|van|von|te[nr]|al|el|bin|i(?:Phone|Pad|Mac)|phone"
)
_FIELDS = re.compile(
    r"(?i)(?:(?:interview|recording|audio|start|end) )?"
    r"(?:date|time|location|place|duration|length|title|topic|subject of interview|project|study|language|"
    r"file(?: ?name)?|recording|transcriber|transcribed by|participants|speakers|attendees|setting|"
    r"session|id|datum|ort|dauer|fecha|lugar|duración|lieu|durée|data|luogo|local)"
)
_COLUMN_HEADING = re.compile(r"(?i)\W*(?:text|transcript(?:ion)?|utterance|content|speech|dialogue)\W*")
_NOTE = re.compile(
    rf"(?i)\b(?:{EVENTS}|(?!\?){UNCLEAR}\b|door|phone|ring|static|overlap|redacted|name|nods?\b|smack)"
)
_BRACKETED = re.compile(r"\[([^\[\]]{1,200})\]")
_MOST_WORDS_IN_A_NAME, _LONGEST_HEAD = 6, 14  # the second in lines
_LONGEST_TAIL, _MOST_SPEAKERS = 3, 50  # the first in lines
_SHORTEST_ID = 6  # digits; a shorter number that stands once is a line's
_FEWEST_WORDS_IN_A_TURN = 3  # on average; with fewer, lone words on lines are a word list


class Turn(NamedTuple):
    speaker: str
    text: str
    is_aside: bool = False  # it may be a title or a notice, which nobody says; the sound decides


class _Label(NamedTuple):
    name: str
    length: int  # of all that is not speech, from the line's start


def turns_in(texts: list[str]) -> list[list[Turn]]:
    """Each text as turns. A speaker carries on into the next."""
    by_text = [text.split("\n") for text in texts]
    lines = [line for of_text in by_text for line in of_text]
    by_layout = {layout: _labels(lines, layout) for layout in _LAYOUTS}
    labels = by_layout[
        max(by_layout, key=lambda x: len(by_layout[x]) * (_WEAK_SHARE if x in _WEAK_LAYOUTS else 1))
    ]
    head = _head_length(lines, labels) if len(texts) == 1 else 0
    labels = {at: label for at, label in labels.items() if at >= head}
    spellings = Counter(label.name for label in labels.values())
    usual = {name.casefold(): name for name, _ in reversed(spellings.most_common())}
    asides = _asides(lines, labels) if len(texts) == 1 else set()
    speaker, at, result = "", 0, []
    for of_text in by_text:
        turns: list[tuple[str, bool, list[str]]] = []
        for line in of_text:
            if label := labels.get(at):
                speaker, line = usual[label.name.casefold()], line[label.length :]
            if not turns or turns[-1][0] != speaker or (line.strip() and (at in asides or turns[-1][1])):
                turns.append((speaker, at in asides, []))
            turns[-1][2].append(line if at >= head else "")
            at += 1
        result.append([Turn(name, "\n".join(said), is_aside) for name, is_aside, said in turns])
    return _with_overlaps_spoken(result)


def _asides(lines: list[str], labels: dict[int, _Label]) -> set[int]:
    """The lines that stand where titles and notices do: before the dialogue, after it, or between turns."""
    filled = [at for at, line in enumerate(lines) if line.strip()]
    if not labels:
        ends = zip(filled[:1] + filled[-1:], filled[1:2] + filled[-2:-1], strict=False)
        return {
            at for at, near in ends if abs(at - near) > 1 and not lines[at].rstrip().endswith(tuple(".?!,"))
        }
    counts, first = Counter(label.name.casefold() for label in labels.values()), min(labels)
    opening = next((at for at, label in labels.items() if counts[label.name.casefold()] > 1), first)
    said = {at: lines[at][labels[at].length if at in labels else 0 :].strip(" *_") for at in filled}
    asides = {at for at in filled if at < first or (at < opening and not _is_a_sentence(said[at]))}
    last = max(labels)
    tail = {at for at in filled[-_LONGEST_TAIL:] if at > last}
    names = tuple(f"{name} " for name in list(counts)[:_MOST_SPEAKERS])
    for before, at in zip(filled, filled[1:], strict=False):
        is_further = at not in labels and bool(said[before]) and not said[at].endswith(tuple(".?!,"))
        is_at_the_end = at in tail
        if is_further and (is_at_the_end or said[at].replace("*", "").casefold().startswith(names)):
            asides.add(at)
    return asides


def _labels(lines: list[str], layout: str) -> dict[int, _Label]:
    """By line. A lone "Note:" may well be said, so a label counts only among others, or if it is a code."""
    found: dict[int, _Label] = {}
    tight: dict[int, _Label] = {}
    for at, line in enumerate(lines):
        if match := _PATTERNS[layout].match(line[:200]):
            label = _Label(" ".join(match["name"].split()), match.end())
            (found if match.groupdict().get("tight") is None else tight)[at] = label
    counts = Counter(label.name.casefold() for label in found.values())
    # "We:ll" is a drawl, unless We is a speaker.
    found |= {at: label for at, label in tight.items() if label.name.casefold() in counts}
    is_weak = layout in _WEAK_LAYOUTS
    found = {
        at: label
        for at, label in found.items()
        if len(label.name.split()) <= _MOST_WORDS_IN_A_NAME
        and (_looks_like_a_name(label.name, is_weak) or (not is_weak and counts[label.name.casefold()] > 1))
        and not re.fullmatch(STAMP, label.name)
        and not (label.name.isdecimal() and len(label.name) < _SHORTEST_ID and counts[label.name] == 1)
    }
    if layout in ("own line", "time before"):
        found = _those_above_speech(lines, found)
    counts = Counter(label.name.casefold() for label in found.values())
    recurring = sum(count > 1 for count in counts.values())
    if is_weak and not (len(counts) > 1 and (recurring or layout in ("enclosed", "time before"))):
        return {}
    filled = sum(bool(line.strip()) for line in lines)
    if layout == "dash" and 2 * sum(count for count in counts.values() if count > 1) < filled:
        return {}  # a line of speech may also open with "Well –"
    if layout in ("capitals", "own line"):
        found = {
            at: label for at, label in found.items() if counts[label.name.casefold()] > 1 or len(found) < 4
        }
    is_dialogue = recurring > 1 or len(found) > max(1, filled / 4)
    return {
        at: label
        for at, label in sorted(found.items())
        if is_dialogue or counts[label.name.casefold()] > 2 or _is_code(label.name, lines[at])
    }


def _looks_like_a_name(label: str, is_wary: bool) -> bool:
    first, *rest = re.sub(r"\(.*?\)", "", label).split() or [""]
    if is_wary and (_NOTE.search(label) or label.endswith((".", ",")) or not (rest or first)):
        return False
    if is_wary and not (first[:1].isupper() or label[-1].isdigit()):
        return False
    return not any(part[0].islower() and not _SMALL_WORDS.fullmatch(part) for part in rest)


def _is_code(name: str, line: str) -> bool:
    return name[-1].isdigit() or (name.isupper() and " " not in name and not line.isupper())


def _those_above_speech(lines: list[str], labels: dict[int, _Label]) -> dict[int, _Label]:
    """A name is followed by speech, and so "Yes" on the line below one is no name."""
    filled = [at for at, line in enumerate(lines) if line.strip()]
    kept: dict[int, _Label] = {}
    for before, at in zip([-1, *filled], filled[:-1], strict=False):
        if at in labels and before not in kept:
            kept[at] = labels[at]
    words = sum(len(lines[at].split()) for at in filled if at not in kept)
    return kept if words >= _FEWEST_WORDS_IN_A_TURN * len(kept) else {}


def _head_length(lines: list[str], labels: dict[int, _Label]) -> int:
    """The lines that only describe the recording: "Date:" and the like, and the rest of their block."""
    counts, length = Counter(label.name.casefold() for label in labels.values()), 0
    for at, line in enumerate(lines[:_LONGEST_HEAD]):
        label, field = labels.get(at), _PATTERNS["colon"].match(line[:200])
        said = line[label.length :] if label else ""
        is_in_block = length and lines[at - 1].strip()
        if (field and _FIELDS.fullmatch(field["name"].strip())) or _COLUMN_HEADING.fullmatch(said):
            length = at + 1
        elif label and (_is_a_sentence(said) or (counts[label.name.casefold()] > 1 and not is_in_block)):
            break
    if length:  # such as "Interviewer: Bob Ray" below the date
        for at in range(length, min(len(lines), _LONGEST_HEAD)):
            if not lines[at].strip(" \t-=_*"):
                return at if any(later > at for later in labels) else length
            if at not in labels or _is_a_sentence(lines[at][labels[at].length :]):
                break
    return length


def _is_a_sentence(text: str) -> bool:
    return text.rstrip().endswith(tuple(".?!")) or len(text.split()) > _MOST_WORDS_IN_A_NAME


def _with_overlaps_spoken(by_text: list[list[Turn]]) -> list[list[Turn]]:
    """Brackets hold overlapping speech where one turn has them and the next opens with them."""

    def is_speech(bracket: re.Match[str]) -> bool:
        return not (_NOTE.search(bracket[1]) or re.fullmatch(STAMP, bracket[0]))

    def unwrapped(turn: Turn) -> Turn:
        return turn._replace(text=_BRACKETED.sub(lambda b: b[1] if is_speech(b) else b[0], turn.text))

    turns = [turn for of_text in by_text for turn in of_text]
    overlapping = set()
    for at, (before, after) in enumerate(zip(turns, turns[1:], strict=False)):
        opening = _BRACKETED.match(after.text.lstrip(" \t=\n"))
        is_answered = before.speaker != after.speaker and opening and is_speech(opening)
        if is_answered and any(map(is_speech, _BRACKETED.finditer(before.text))):
            overlapping |= {at, at + 1}
    changed = iter(unwrapped(turn) if at in overlapping else turn for at, turn in enumerate(turns))
    return [[next(changed) for _ in of_text] for of_text in by_text]
