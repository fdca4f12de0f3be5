"""Praat, and cutting a recording into blocks whose frames fall where the whole file's would."""

from collections import deque
from collections.abc import Callable, Iterable, Iterator
from concurrent.futures import Future, ProcessPoolExecutor
from multiprocessing import get_context
from typing import Any, NamedTuple

import numpy as np

from segmenter.extras import require_extra

STEP = 0.01  # seconds
_BLOCK, _OVERLAP = 30, 1  # whole seconds, so that a block's frames fall where the file's would
WINDOW_PERIODS = 6.4  # of the pitch floor, for intensity


class Settings(NamedTuple):
    pitch_floor: float
    pitch_ceiling: float
    formant_ceiling: float


class Faults(NamedTuple):
    hum: tuple[int, ...]  # Hz
    band_edge: float


class Track(NamedTuple):
    """Undefined values are NaN."""

    times: np.ndarray
    values: np.ndarray


class Block(NamedTuple):
    samples: np.ndarray
    rate: int
    start: float
    kept: tuple[float, float]  # the seconds that are not overlap
    file_seconds: float


def praat() -> Any:
    require_extra("acoustics", ["parselmouth"], "measuring pitch and formants")
    import parselmouth

    return parselmouth


def in_blocks(samples: Iterable[np.ndarray], rate: int, length: int) -> Iterator[Block]:
    """Every block is longer than whole seconds by as much as the file is, since Praat centres its frames."""
    held, first, stream = np.zeros(0, np.float32), 0, iter(samples)
    count = max(1, round(length / rate / _BLOCK))
    for number in range(count):
        is_last = number == count - 1
        start = max(0, number * _BLOCK - _OVERLAP) * rate
        end = length if is_last else ((number + 1) * _BLOCK + _OVERLAP) * rate + length % rate
        parts = [held[start - first :]]
        while start + sum(map(len, parts)) < end and (more := next(stream, None)) is not None:
            parts.append(more)
        held, first = np.concatenate(parts), start
        kept = (number * _BLOCK, np.inf if is_last else (number + 1) * _BLOCK)
        yield Block(held[: end - start], rate, start / rate, kept, length * (1 / rate))


def in_order(function: Callable[..., Any], work: Iterable[tuple], jobs: int) -> Iterator[Any]:
    """Few blocks are in flight at once, so memory does not grow with the file."""
    if jobs == 1:
        yield from (function(*arguments) for arguments in work)
        return
    with ProcessPoolExecutor(jobs, get_context("spawn")) as pool:
        running: deque[Future] = deque()
        for arguments in work:
            running.append(pool.submit(function, *arguments))
            if len(running) > jobs:
                yield running.popleft().result()
        yield from (future.result() for future in running)
