"""Which file goes where, checked before any work starts."""

import os
import re
import unicodedata
from collections.abc import Iterable
from contextlib import suppress
from pathlib import Path

from segmenter.batch.jobs import Job
from segmenter.batch.tasks import Task
from segmenter.errors import SegmenterError
from segmenter.io import ledger
from segmenter.io.files import PARTIAL_SUFFIX, expand, naming
from segmenter.io.labels import GRID_SUFFIXES, find_grids

_OUR_PARTIAL = re.compile(rf"\.[0-9a-f]{{32}}{re.escape(PARTIAL_SUFFIX)}")
_MOST_CLASHES_SHOWN = 10
_OTHER_FORMATS = frozenset(
    ".csv .tsv .txt .json .xml .xls .xlsx .doc .docx .pdf .png .html .srt .vtt .cha .lab .phn .ctm "
    ".rttm .trs .exb .wav .mp3 .flac .zip".split()
)


def names_one_grid(sources: list[Path], output: Path) -> bool:
    is_one_file = len(sources) == 1 and not sources[0].is_dir()
    return is_one_file and output.suffix.lower() in (".textgrid", ".eaf") and not output.is_dir()


def plan_jobs(sources: list[Path], folder: Path, task: Task, overwrite: bool, suffix: str) -> list[Job]:
    """`x/a.wav` below a given folder becomes `folder/x/a.TextGrid`."""
    if names_one_grid(sources, folder):
        with naming(folder.parent):
            folder.parent.mkdir(parents=True, exist_ok=True)
        return [Job(sources[0], folder, task, overwrite)]
    if folder.suffix.lower() in _OTHER_FORMATS and not folder.is_dir():
        raise SegmenterError(
            f"{folder}: {folder.suffix} is not a format that this command writes; give a folder or, for one "
            "recording, NAME.TextGrid or NAME.eaf"
        )
    if folder.suffix.lower() == ".eaf" and not folder.is_dir():
        raise SegmenterError(
            f"{folder}: one file cannot hold several recordings; give a folder and --format eaf"
        )
    if folder.is_file():
        raise SegmenterError(f"{folder}: the output must be a folder, and this is a file")
    jobs: dict[str, Job] = {}
    clashes = []
    inside = folder.absolute()
    given = {source.absolute() for source in sources}
    for source, relative in (
        find_grids(sources) if task.suffixes == GRID_SUFFIXES else expand(sources, task.suffixes)
    ):
        # An output folder inside an input folder holds results, not input.
        is_output = source.suffix.lower() in GRID_SUFFIXES and source.absolute().is_relative_to(inside)
        if is_output and not any(path.is_relative_to(inside) for path in given):
            continue
        own_suffix = ".eaf" if source.suffix.lower() == ".eaf" else suffix  # an ELAN file stays one
        job = Job(source, folder / relative.with_suffix(own_suffix), task, overwrite)
        # Names that differ only in case or Unicode form are one file on Windows and macOS.
        other = jobs.setdefault(unicodedata.normalize("NFC", str(job.output)).casefold(), job)
        if other.source.absolute() != source.absolute():
            clashes.append(f"{other.source} and {source} would both become {job.output}")
    if clashes:
        more = (
            [f"and {len(clashes) - _MOST_CLASHES_SHOWN} more"] if len(clashes) > _MOST_CLASHES_SHOWN else []
        )
        raise SegmenterError("\n".join(["nothing was done:", *clashes[:_MOST_CLASHES_SHOWN], *more]))
    if not jobs:
        kind = "TextGrids" if ".textgrid" in task.suffixes else "audio files"
        raise SegmenterError(f"{', '.join(map(str, sources))}: found no {kind}")
    with naming(folder):
        folder.mkdir(parents=True, exist_ok=True)
    return list(jobs.values())


def sweep_partials(jobs: Iterable[Job], before: float) -> None:
    """Remove the half-written files of runs that were killed."""
    for folder in {job.output.parent for job in jobs}:
        for place in (folder, folder / ledger.FOLDER):
            with suppress(OSError), os.scandir(place) as entries:
                for entry in entries:
                    if _OUR_PARTIAL.fullmatch(entry.name) and entry.stat().st_mtime < before:
                        os.unlink(entry.path)
