"""Compiling kernels with numba, wherever the package is installed."""

import os
import tempfile
from collections.abc import Callable
from contextlib import suppress
from pathlib import Path
from typing import Any, TypeVar, cast

import numba

F = TypeVar("F", bound=Callable[..., Any])


def kernel(**options: Any) -> Callable[[F], F]:
    """`numba.njit`, cached beside the code or in the user's home; failing both, in a temporary folder."""

    def compiled(function: F) -> F:
        with suppress(RuntimeError):  # numba found nowhere to write
            return cast(F, numba.njit(cache=True, **options)(function))
        with suppress(RuntimeError, OSError):
            numba.config.CACHE_DIR = _private_folder()  # type: ignore[attr-defined]
            return cast(F, numba.njit(cache=True, **options)(function))
        return cast(F, numba.njit(**options)(function))

    return compiled


def _private_folder() -> str:
    """A cache holds code, so nobody else may be able to write to it."""
    user = os.getuid() if hasattr(os, "getuid") else 0
    folder = Path(tempfile.gettempdir()) / f"segmenter-kernels-{user}"
    folder.mkdir(mode=0o700, exist_ok=True)
    status = folder.lstat()
    if hasattr(os, "getuid") and (status.st_uid != user or status.st_mode & 0o077):
        raise OSError(f"{folder} is not private")
    return str(folder)
