"""Reading text however it was saved, and writing so that no half-written file is ever seen."""

import codecs
import os
import time
import uuid
from collections.abc import Iterable, Iterator
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import BinaryIO

from segmenter.errors import SegmenterError
from segmenter.io.code_pages import decode_legacy

PathLike = str | os.PathLike[str]
MAX_TEXT_BYTES = 1 << 30
PARTIAL_SUFFIX = ".partial"

_WAITS = (0.05, 0.2, 0.5)  # seconds
_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF8, "utf-8-sig"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)


@contextmanager
def naming(path: PathLike) -> Iterator[None]:
    """Turn the operating system's errors into ours, with the file's name."""
    try:
        yield
    except OSError as error:
        raise SegmenterError(f"{path}: {error.strerror or error}") from error


def read_bytes(path: PathLike) -> bytes:
    with naming(path):
        if os.path.getsize(path) > MAX_TEXT_BYTES:
            raise SegmenterError(f"{path}: larger than the limit of 1 GiB")
        return Path(path).read_bytes()


def decode_text(data: bytes, source: PathLike, by_praat: bool = False) -> str:
    """UTF-8, UTF-16, UTF-32 or, failing those, a code page; every line ends in a line feed."""
    encoding = next((name for mark, name in _MARKS if data.startswith(mark)), None)
    if encoding is None and data[:1000].count(0) > 1 + len(data[:1000]) // 50:
        big_endian = data[:1000:2].count(0) > data[1:1000:2].count(0)
        encoding = "utf-16-be" if big_endian else "utf-16-le"
    try:
        text = data.decode(encoding or "utf-8")
    except UnicodeDecodeError as error:
        if encoding:
            raise SegmenterError(f"{source}: not text, or damaged {encoding} text") from error
        line = data.count(b"\n", 0, error.start) + 1
        lenient = data.decode("utf-8", errors="replace")
        if 2 * lenient.count("\ufffd") < len(lenient) - len(lenient.encode("ascii", errors="ignore")):
            raise SegmenterError(f"{source}: line {line}: a stray byte in UTF-8 text") from error
        if b"\0" in data:
            raise SegmenterError(f"{source}: not a text file") from error
        if (legacy := decode_legacy(data, by_praat)) is None:
            raise SegmenterError(
                f"{source}: line {line}: the text is not UTF-8, and its code page cannot be told; "
                "save it as UTF-8"
            ) from error
        text = legacy
    if "\0" in text:
        raise SegmenterError(f"{source}: not a text file")
    return text.replace("\r\n", "\n").replace("\r", "\n").rstrip("\x1a")


def read_text(path: PathLike) -> str:
    return decode_text(read_bytes(path), path)


def visible_lines(text: str) -> list[str]:
    """Without the invisible marks that joining and pasting files leaves behind."""
    return text.replace("\ufeff", "").replace("\u200b", "").split("\n")


def numbered_lines(path: PathLike) -> Iterator[tuple[int, str]]:
    """The lines that are not blank, trimmed, with their numbers."""
    for number, line in enumerate(visible_lines(read_text(path)), 1):
        if trimmed := line.strip():
            yield number, trimmed


@contextmanager
def replacing(path: PathLike) -> Iterator[BinaryIO]:
    """A file that takes the place of `path` only once it is complete."""
    target = Path(path)
    partial = target.with_name(f".{uuid.uuid4().hex}{PARTIAL_SUFFIX}")
    with naming(target):
        if not target.parent.is_dir():
            target.parent.mkdir(parents=True, exist_ok=True)
        try:
            with partial.open("wb", buffering=1 << 16) as file:
                yield file
            _move_into_place(partial, target)
        except BaseException:
            with suppress(OSError):
                partial.unlink()
            raise


def _move_into_place(partial: Path, target: Path) -> None:
    """Windows refuses while a program has the target open, which a virus scanner does for a moment."""
    for wait in _WAITS:
        try:
            return os.replace(partial, target)
        except PermissionError:
            time.sleep(wait)
    try:
        os.replace(partial, target)
    except PermissionError as error:
        raise SegmenterError(
            f"{target}: {error.strerror}; if another program has it open, close it there"
        ) from error


def write_bytes(path: PathLike, data: bytes) -> None:
    with replacing(path) as file:
        file.write(data)


def refuse_existing(path: PathLike, overwrite: bool) -> None:
    if not overwrite and os.path.lexists(path):
        raise SegmenterError(f"{path}: already exists; use --overwrite (overwrite=True) to replace it")


def find_files(folder: Path, suffixes: frozenset[str]) -> list[Path]:
    """Files below `folder` with one of the lower-case `suffixes`, sorted.

    Hidden files and folders, macOS `._` files among them, are passed over. Links are followed,
    except those that lead back to a folder above.
    """

    def fail(error: OSError) -> None:
        raise SegmenterError(f"{error.filename}: {error.strerror}") from error

    def loops(child: Path) -> bool:
        return child.is_symlink() and any(child.resolve() == up.resolve() for up in child.parents)

    found = []
    for root, folders, names in os.walk(folder, onerror=fail, followlinks=True):
        folders[:] = [f for f in folders if not f.startswith(".") and not loops(Path(root, f))]
        found += [
            Path(root, name)
            for name in names
            if not name.startswith(".") and os.path.splitext(name)[1].lower() in suffixes
        ]
    return sorted(found)


def beside(path: Path, *suffixes: str) -> Path | None:
    """The first file with the same stem and one of `suffixes`, in any of the usual cases."""
    stem = os.fspath(path).removesuffix(path.suffix)  # a batch asks often, and paths are slow to build
    for suffix in suffixes:
        for spelling in dict.fromkeys((suffix, suffix.lower(), suffix.upper())):
            if os.path.isfile(stem + spelling):
                return path.with_suffix(spelling)
    return None


def file_stamp(path: PathLike) -> tuple[int, ...]:
    """Changes when the file does, so that a cache never hides an edit."""
    with naming(path):
        status = os.stat(path)
    return status.st_ino, status.st_size, status.st_mtime_ns, status.st_ctime_ns


def stamps_of(*paths: PathLike | None) -> tuple[object, ...]:
    return tuple(file_stamp(path) for path in paths if path)


def as_paths(paths: PathLike | Iterable[PathLike]) -> list[Path]:
    return [Path(paths)] if isinstance(paths, str | os.PathLike) else [Path(path) for path in paths]


def expand(sources: Iterable[PathLike], suffixes: frozenset[str]) -> list[tuple[Path, Path]]:
    """Each file, given or found, with its path below the folder that was given."""
    found: dict[Path, Path] = {}
    for source in map(Path, sources):
        if source.is_dir():
            found |= {path: path.relative_to(source) for path in find_files(source, suffixes)}
        else:
            found.setdefault(source, Path(source.name))
    return list(found.items())
