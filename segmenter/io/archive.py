"""Model files: a zip of `model.json` and `.npy` arrays. Reading one runs no code."""

import io
import json
import math
import zipfile
import zlib
from collections.abc import Iterable, Iterator, Mapping
from contextlib import contextmanager
from typing import Any

import numpy as np

from segmenter.errors import SegmenterError
from segmenter.io.files import PathLike, naming, replacing

MAX_UNPACKED_BYTES = 2 << 30
VERSIONS = {
    "acoustic-model": 3,
    "checkpoint": 2,
    "pronouncer": 1,
    "syllabifier": 1,
    "syllable-classes": 1,
    "voice-encoder": 1,
}

Arrays = dict[str, np.ndarray]

_DAMAGE = (
    zipfile.BadZipFile, zlib.error, EOFError, LookupError, ValueError, TypeError, AttributeError,
    RuntimeError, ArithmeticError,
)  # fmt: skip


def write_archive(
    path: PathLike, kind: str, fields: Mapping[str, Any], arrays: Mapping[str, np.ndarray]
) -> None:
    header = json.dumps({"kind": kind, "version": VERSIONS[kind], **fields}, ensure_ascii=False)
    with replacing(path) as file, zipfile.ZipFile(file, "w") as archive:
        # ZipInfo's fixed date makes equal models equal files.
        archive.writestr(zipfile.ZipInfo("model.json"), header, zipfile.ZIP_DEFLATED)
        for name, values in arrays.items():
            buffer = io.BytesIO()
            np.save(buffer, np.ascontiguousarray(values), allow_pickle=False)
            archive.writestr(zipfile.ZipInfo(f"{name}.npy"), buffer.getvalue(), zipfile.ZIP_DEFLATED)


@contextmanager
def open_archive(path: PathLike, kind: str) -> Iterator[tuple[dict[str, Any], Arrays]]:
    """The fields and arrays. What goes wrong in the caller's block is reported as damage, too."""
    try:
        with naming(path), zipfile.ZipFile(path) as archive:
            if sum(item.file_size for item in archive.infolist()) > MAX_UNPACKED_BYTES:
                raise SegmenterError(f"{path}: unpacks to more than the limit of 2 GiB")
            fields = json.loads(archive.read("model.json"), parse_constant=int)  # refuses NaN
            if fields["kind"] != kind:
                raise SegmenterError(f"{path}: the wrong kind of model: {fields['kind']}, not {kind}")
            if fields["version"] > (newest := VERSIONS[kind]):
                raise SegmenterError(
                    f"{path}: format version {fields['version']} is newer than this release reads "
                    f"({newest}); upgrade segmenter"
                )
            arrays = {
                name.removesuffix(".npy"): _read_array(archive.read(name))
                for name in archive.namelist()
                if name.endswith(".npy")
            }
        yield fields, arrays
    except _DAMAGE as error:
        raise SegmenterError(f"{path}: damaged, or not a model file ({error})") from error


def require_text(values: Iterable[object]) -> None:
    if not all(isinstance(value, str) for value in values):
        raise ValueError("a name is not text")


def _read_array(data: bytes) -> np.ndarray:
    buffer = io.BytesIO(data)
    np.lib.format.read_magic(buffer)
    shape, fortran_order, dtype = np.lib.format.read_array_header_1_0(buffer)
    if dtype.kind not in "biuf" or fortran_order:
        raise ValueError("an array is not plain numbers")
    values = np.frombuffer(data, dtype, math.prod(shape), buffer.tell()).reshape(shape).copy()
    if dtype.kind == "f" and not np.isfinite(values).all():
        raise ValueError("an array holds NaN or infinity")
    return values
