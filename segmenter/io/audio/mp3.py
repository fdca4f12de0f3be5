"""MP3, to its true end and on Praat's timeline.

libsndfile trusts the first header's length, or guesses one, so the frames are counted here. Praat plays
every frame, an encoder's silent header frame too, less a fixed number of samples at the start, and less
the last frame if nothing follows it.
"""

import mmap
import re
from dataclasses import dataclass, field
from functools import lru_cache
from pathlib import Path
from typing import BinaryIO, NamedTuple

import numpy as np

from segmenter.io.audio.blocks import RawBlocks, Spliced, open_sound, sound_blocks, truncated

_PRAAT_SKIPS = 625  # samples
_RATES = {3: (44100, 48000, 32000), 2: (22050, 24000, 16000), 0: (11025, 12000, 8000)}  # by version
_KILOBITS = (32, 40, 48, 56, 64, 80, 96, 112, 128, 160, 192, 224, 256, 320)
_LOW_RATE_KILOBITS = (8, 16, 24, 32, 40, 48, 56, 64, 80, 96, 112, 128, 144, 160)
_SYNC = re.compile(rb"\xff[\xe2\xe3\xf2\xf3\xfa\xfb]|ID3")
_FRAMES_TO_BELIEVE = 3


class _Frame(NamedTuple):
    size: int
    rate: int
    is_mono: bool
    samples: int

    @property
    def tag_offset(self) -> int:
        return 4 + ((17 if self.is_mono else 32) if self.samples == 1152 else (9 if self.is_mono else 17))


@dataclass
class _Run:
    """Frames with the same rate and channels."""

    header: bytes
    frames: int = 0
    stretches: list[range] = field(default_factory=list)
    ends_file: bool = False


@lru_cache(maxsize=1024)
def _frame(header: bytes) -> _Frame | None:
    """Of layer III."""
    if len(header) < 4 or header[0] != 0xFF or header[1] & 0xE6 != 0xE2:
        return None
    version, bit_rate, rate_number = header[1] >> 3 & 3, header[2] >> 4, header[2] >> 2 & 3
    if version not in _RATES or not 0 < bit_rate < 15 or rate_number == 3:
        return None
    rate, samples = _RATES[version][rate_number], 1152 if version == 3 else 576
    kilobits = (_KILOBITS if version == 3 else _LOW_RATE_KILOBITS)[bit_rate - 1]
    return _Frame(samples * 125 * kilobits // rate + (header[2] >> 1 & 1), rate, header[3] >> 6 == 3, samples)


def mp3_blocks(path: Path, file: BinaryIO) -> RawBlocks | None:
    """None if the file is not mostly MP3 frames."""
    with mmap.mmap(file.fileno(), 0, access=mmap.ACCESS_READ) as data:
        runs = _runs(path, data)
    return _decoded(path, file, runs) if runs else None


def _runs(path: Path, data: mmap.mmap) -> list[_Run]:
    runs: list[_Run] = []
    position = promised = junk = 0
    last = None
    while position < len(data):
        header = data[position : position + 4]
        frame = _frame(header)
        follows = frame and last and frame[1:] == last[1:]
        if not frame or not (follows or _starts_run(data, position)):
            if header.startswith(b"ID3"):
                position += 10 + sum(
                    (byte & 127) << 7 * n for n, byte in enumerate(data[position + 6 : position + 10][::-1])
                )
            else:
                found = _SYNC.search(data, position + 1)
                junk, position = junk - position, found.start() if found else len(data)
                junk += position
            last = None
            continue
        if position + frame.size > len(data):
            break
        if not runs or (_frame(runs[-1].header) or frame)[1:] != frame[1:]:
            runs.append(_Run(header))
        stretches = runs[-1].stretches
        first = stretches.pop().start if stretches and stretches[-1].stop == position else position
        stretches.append(range(first, position + frame.size))
        runs[-1].frames += 1
        runs[-1].ends_file = position + frame.size == len(data)
        tag = data[position + frame.tag_offset : position + frame.tag_offset + 12]
        promised = (
            int.from_bytes(tag[8:])
            if tag[:4] in (b"Xing", b"Info") and int.from_bytes(tag[4:8]) & 1
            else promised - 1
        )
        position, last = position + frame.size, frame
    if promised > 2:
        raise truncated(path)
    return runs if junk < sum(len(stretch) for run in runs for stretch in run.stretches) else []


def _starts_run(data: mmap.mmap, position: int) -> bool:
    """Any data holds bytes that look like one header."""
    for _ in range(_FRAMES_TO_BELIEVE):
        if not (frame := _frame(data[position : position + 4])):
            return position == len(data)
        position += frame.size
    return True


def _length_frame(run: _Run) -> tuple[bytes, _Frame]:
    """A silent frame that tells the decoder how many follow."""
    header = bytes([0xFF, run.header[1] | 1, 0x90 | run.header[2] & 0x0C, run.header[3]])
    frame = _frame(header)
    assert frame
    tagged = header.ljust(frame.tag_offset, b"\0") + b"Xing" + (1).to_bytes(4) + run.frames.to_bytes(4)
    return tagged.ljust(frame.size, b"\0"), frame


def _decoded(path: Path, file: BinaryIO, runs: list[_Run]) -> RawBlocks:
    for number, run in enumerate(runs):
        opening, frame = _length_frame(run)
        sound = open_sound(path, Spliced(file, [opening, *run.stretches]))
        decoder_skips = run.frames * frame.samples - sound.frames
        skip = (0 if number else _PRAAT_SKIPS) - decoder_skips
        if skip < 0:
            yield np.zeros((min(-skip, 2 * frame.samples), sound.channels), np.float32), frame.rate
        end = sound.frames - frame.samples * run.ends_file
        for block, rate in sound_blocks(path, sound):
            if len(kept := block[max(0, skip) : max(0, end)]):
                yield kept, rate
            skip, end = skip - len(block), end - len(block)
