"""Corpora that list all their transcripts in one file: LibriSpeech's and Common Voice's."""

from functools import lru_cache
from pathlib import Path
from typing import NamedTuple

from segmenter.errors import SegmenterError
from segmenter.io.files import file_stamp, numbered_lines
from segmenter.io.table_reader import read_table

_COMMON_VOICE, _LIBRISPEECH = "validated.tsv", ".trans.txt"


class Listed(NamedTuple):
    listing: Path
    speaker: str
    text: str


def listed(audio: Path) -> Listed | None:
    chapter = audio.with_name(audio.stem.rpartition("-")[0] + _LIBRISPEECH)
    for path in (audio.absolute().parent.parent / _COMMON_VOICE, chapter, *_other_chapters(audio.parent)):
        if path.is_file() and (entry := _entries(path, file_stamp(path)).get(audio.stem)):
            return Listed(path, *entry)
    return None


def is_listing(path: Path) -> bool:
    return path.name == _COMMON_VOICE or path.name.endswith(_LIBRISPEECH)


def _other_chapters(folder: Path) -> list[Path]:
    return _chapters(folder, file_stamp(folder)) if folder.is_dir() else []


@lru_cache(maxsize=4)
def _chapters(folder: Path, _stamp: object) -> list[Path]:
    return sorted(folder.glob(f"[!.]*{_LIBRISPEECH}"))


@lru_cache(maxsize=4)
def _entries(path: Path, _stamp: object) -> dict[str, tuple[str, str]]:
    """Each recording's speaker and text, by its name."""
    if path.name != _COMMON_VOICE:
        lines = (line.partition(" ") for _, line in numbered_lines(path))
        return {name: (name.partition("-")[0], text) for name, _, text in lines}
    for headings in ((("client id", "speaker"), ("path",), ("sentence",)), (("path",), ("sentence",))):
        if (table := read_table(path, headings, bool)).has_header:
            return {Path(clip).stem: ("".join(name), text) for _, (*name, clip, text) in table.rows if clip}
    raise SegmenterError(f"{path}: found no header with the columns path and sentence")
