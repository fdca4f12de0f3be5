"""Lines of start, end and label: TIMIT's `.phn`, and HTK's label and master label files."""

import re
from collections.abc import Iterable
from dataclasses import replace
from pathlib import Path, PurePosixPath
from statistics import median

from segmenter.errors import SegmenterError
from segmenter.io.files import beside, numbered_lines
from segmenter.records import Interval, Segmentation, filled_tier, is_speech

_HTK_UNIT = (10_000_000, "HTK's 100 ns")
UNITS = {".phn": (16_000, "samples at 16 kHz"), ".lab": _HTK_UNIT, ".rec": _HTK_UNIT, ".mlf": _HTK_UNIT}
MASTER_MARK = "#!MLF!#"
_TIME = r"(\d{1,15}(?:[.,]\d{1,20})?(?:[eE][-+]?\d\d?)?)"
_TIMED_LINE = re.compile(rf"{_TIME}\s+{_TIME}\s+(\S.*)")
_NAME = re.compile(r""""((?:[^"\\]|\\.)*)"(?!\S)|(\S+)""")
_TRIPHONE = re.compile(r"(?:[^-+\s]+-)?([^-+\s]+)(?:\+[^-+\s]+)?")
_SCORE = re.compile(r"[-+]?\d+(?:\.\d+)?(?:[eE][-+]?\d+)?")
_USUAL_SECONDS = (0.015, 60.0)  # of the median label
_TIMIT_FOLDS = {
    "ax": "AH", "ax-h": "AH", "axr": "ER", "ix": "IH", "ux": "UW", "dx": "T", "nx": "N", "hv": "HH",
    "el": "L", "em": "M", "en": "N", "eng": "NG", "h#": "", "pau": "", "epi": "",
    "bcl": "B", "dcl": "D", "gcl": "G", "pcl": "P", "tcl": "T", "kcl": "K",
}  # fmt: skip
_RELEASES = {"bcl": "b", "dcl": "d jh", "gcl": "g", "pcl": "p", "tcl": "t ch", "kcl": "k"}


Lines = Iterable[tuple[int, str]]


def has_times(path: Path) -> bool:
    """Whether a `.lab` file is HTK's kind, and not a plain transcript."""
    return next(
        (line == MASTER_MARK or bool(_TIMED_LINE.match(line)) for _, line in numbered_lines(path)), False
    )


def read_timed_labels(path: Path) -> Segmentation:
    lines = list(numbered_lines(path))
    if not lines or lines[0][1] != MASTER_MARK:
        return _labels(lines, path)
    entries = read_master_labels(path)
    if len(entries) != 1 and path.stem not in entries:
        raise SegmenterError(
            f"{path}: holds the labels of {len(entries)} recordings; only `score` reads them all"
        )
    return entries.get(path.stem) or next(iter(entries.values()))


def read_master_labels(path: Path) -> dict[str, Segmentation]:
    """By the name in each pattern, without its folders and suffix."""
    lines = iter(numbered_lines(path))
    if next(lines, (0, ""))[1] != MASTER_MARK:
        raise SegmenterError(f"{path}: a master label file starts with {MASTER_MARK}")
    entries = {}
    for number, pattern in lines:
        if not re.fullmatch(r'"[^"]+"', pattern):
            raise SegmenterError(f"{path}: line {number}: expected a quoted name, with its labels below it")
        name, entry_lines = PurePosixPath(pattern[1:-1].replace("\\", "/")).stem, []
        while (line := next(lines, None)) and line[1] != ".":
            entry_lines.append(line)
        if line is None or name in entries:
            problem = "come twice" if line else "do not end with a full stop"
            raise SegmenterError(f"{path}: line {number}: the labels of {name[:40]!r} {problem}")
        entries[name] = _labels(entry_lines, path)
    return entries


def _labels(lines: Lines, path: Path) -> Segmentation:
    """A second name on a line opens a word. Of HTK's alternatives, the first counts."""
    phones: list[Interval] = []
    words: list[Interval] = []
    for number, line in lines:
        if line == "///":
            break
        if not (match := _TIMED_LINE.match(line)):
            raise SegmenterError(f"{path}: line {number}: expected START END LABEL, found {line[:40]!r}")
        start, end = (float(match[group].replace(",", ".")) for group in (1, 2))
        if end < start or (phones and start < phones[-1].start):
            raise SegmenterError(f"{path}: line {number}: the times run backwards")
        label, *rest = (_unescaped(quoted or plain) for quoted, plain in _NAME.findall(match[3]))
        phones.append(Interval(start, end, label))
        if above := [name for name in rest if not _SCORE.fullmatch(name)]:
            words.append(Interval(start, end, above[-1] if is_speech(label) else ""))
        elif words and is_speech(label):
            words[-1] = replace(words[-1], end=end)
    if not phones:
        raise SegmenterError(f"{path}: the file is empty")
    ticks = _ticks_per_second(phones, path)
    phones, words = (
        [Interval(i.start / ticks, i.end / ticks, i.label) for i in of_tier] for of_tier in (phones, words)
    )
    end = phones[-1].end
    if path.suffix.lower() == ".phn" and any(phone.label == "h#" for phone in phones):
        phones = _fold_timit(phones)
    elif any(re.fullmatch(r"[^-+]+-[^-+]+\+[^-+]+", phone.label) for phone in phones):
        phones = [replace(p, label=m[1]) if (m := _TRIPHONE.fullmatch(p.label)) else p for p in phones]
    tiers = {"words": words, "phones": [phone for phone in phones if phone.duration]}
    return Segmentation(
        tuple(filled_tier(n, of_tier, 0.0, end) for n, of_tier in tiers.items() if of_tier or n == "phones"),
        0.0,
        end,
        str(path),
    )


def _unescaped(name: str) -> str:
    """HTK writes bytes beyond ASCII in octal."""

    def letters(run: re.Match[str]) -> str:
        return bytes(int(code, 8) for code in run[0].split("\\")[1:]).decode(errors="replace")

    return re.sub(r"(?:\\[0-3][0-7][0-7])+", letters, name)


def _ticks_per_second(labels: list[Interval], path: Path) -> float:
    """The format's own, unless decimals show seconds or the recording beside it shows another unit."""
    usual_unit, name = UNITS.get(path.suffix.lower(), _HTK_UNIT)
    usual = median([label.duration for label in labels if label.duration] or [0.0])
    has_decimals = any(label.end % 1 for label in labels)
    plausible = [
        t for t in (usual_unit, 1, 1000, 1_000_000) if _USUAL_SECONDS[0] <= usual / t <= _USUAL_SECONDS[1]
    ]
    if has_decimals and usual < 10 and 1 in plausible:
        return 1
    if recording := _recording_beside(path):
        rate, seconds = recording
        fitting = [
            t
            for t in (usual_unit, rate, 1000, 1_000_000, 16_000)
            if 0.7 < labels[-1].end / t / seconds < 1.03
        ]
        if fitting:
            return fitting[0]
    if usual_unit not in plausible:
        raise SegmenterError(
            f"{path}: its times do not seem to be in {name}, the format's unit: a usual label would last "
            f"{usual / usual_unit:.2g} s. Convert them, or write them as seconds with decimals"
        )
    return usual_unit


def _recording_beside(path: Path) -> tuple[int, float] | None:
    """Its rate and its length."""
    if path.suffix.lower() == ".mlf" or not (audio := beside(path, ".wav", ".flac", ".sph", ".aiff")):
        return None
    import soundfile

    try:
        facts = soundfile.info(audio)
    except (soundfile.LibsndfileError, TypeError):
        return None
    return (facts.samplerate, facts.duration) if facts.frames else None


def _fold_timit(intervals: list[Interval]) -> list[Interval]:
    """To ARPAbet: a closure joins its release, and a glottal stop whatever follows it."""
    folded: list[Interval] = []
    previous = ""
    for interval in intervals:
        joins = previous == "q" or interval.label in _RELEASES.get(previous, "").split()
        start = folded.pop().start if joins else interval.start
        previous = interval.label
        folded.append(replace(interval, start=start, label=_TIMIT_FOLDS.get(previous, previous.upper())))
    return folded
