"""Compiling kernels with numba, wherever the package is installed."""

import os
import sys
import tempfile
from collections.abc import Callable
from contextlib import suppress
from multiprocessing import current_process
from pathlib import Path
from typing import Any, TypeVar, cast

import numba
from numba.core import event

F = TypeVar("F", bound=Callable[..., Any])
ANNOUNCE = "SEGMENTER_ANNOUNCES_COMPILING"  # set by the command line, and inherited by its workers


class _Announcer(event.Listener):
    def on_start(self, _: Any) -> None:
        if os.environ.pop(ANNOUNCE, None) and current_process().name in ("MainProcess", "SpawnProcess-1"):
            print(
                "Compiling for this computer. That takes some seconds, and only once.",
                file=sys.stderr,
                flush=True,
            )

    def on_end(self, _: Any) -> None:
        pass


event.register("numba:compile", _Announcer())


def kernel(**options: Any) -> Callable[[F], F]:
    """`numba.njit`, cached beside the code or in the user's home; failing both, in a temporary folder."""

    options["no_cfunc_wrapper"] = True  # never used, and slow to compile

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
