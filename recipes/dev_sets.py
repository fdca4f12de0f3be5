"""The development sets beyond TIMIT, and running a system over one of them."""

import tempfile
from collections.abc import Callable
from pathlib import Path

from common import yardstick

from segmenter import Segmentation, SegmenterError


def folder_of(data: Path, name: str | Path) -> Path:
    """A path is a set's own folder."""
    if isinstance(name, Path):
        return name
    return data / name if name == "timit-dev" else data / "dev" / name


def recordings_of(data: Path, name: str | Path) -> list[Path]:
    return sorted(
        p for p in (folder_of(data, name) / "audio").iterdir() if p.suffix in (".wav", ".opus", ".flac")
    )


def scored(
    data: Path, name: str | Path, system: Callable[[Path], Segmentation]
) -> tuple[dict[str, float], dict[Path, Segmentation]]:
    """The yardstick's figures, with the count of files `refused`; and the results of the others."""
    results, recordings = {}, recordings_of(data, name)
    with tempfile.TemporaryDirectory() as scratch:
        for recording in recordings:
            try:
                results[recording] = system(recording)
            except SegmenterError:
                continue
            results[recording].save(Path(scratch, f"{recording.stem}.TextGrid"))
        figures = yardstick(data, folder_of(data, name) / "reference", Path(scratch))
    return figures | {"refused": len(recordings) - len(results)}, results
