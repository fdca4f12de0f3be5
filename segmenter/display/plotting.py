"""`plot`: waveform, spectrogram and tiers, with a reference beneath."""

import io
import math
import warnings
from bisect import bisect_right
from collections.abc import Sequence
from dataclasses import replace
from functools import lru_cache
from pathlib import Path
from typing import TYPE_CHECKING

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.font_manager import FontProperties
from matplotlib.patches import Patch
from matplotlib.patheffects import withStroke
from matplotlib.textpath import text_to_path

from segmenter.analysis.scoring.comparison import Settings, syllable_pairings
from segmenter.analysis.scoring.dtw import EPSILON, Pairing, is_shifted
from segmenter.display.spectrogram import SAMPLE_RATE, darkness
from segmenter.display.tracks import formant_tracks, pitch_track, vowels_in
from segmenter.errors import SegmenterError
from segmenter.io.audio.recording import AUDIO_SUFFIXES, Audio, Recording
from segmenter.io.files import PathLike
from segmenter.io.labels import Labels, as_labels
from segmenter.io.pictures import font_families
from segmenter.records import GARBAGE, Interval, Segmentation, Tier
from segmenter.speaker_tiers import tier_of_all
from segmenter.text.phones.alphabets import label_in_ipa
from segmenter.tier_names import TierName

if TYPE_CHECKING:
    from segmenter.decoding.model import Model

_DEFAULT_SECONDS, _MOST_SECONDS = 5.0, 600.0
_WIDTH, _TIER_HEIGHT = 10.0, 0.36  # inches
_LEFT, _RIGHT = 0.115, 0.99
_FONT_SIZES = (9.0, 8.0, 7.0, 6.0)
_NAME_EMS = 8.4  # the room for a tier's name
_PITCH, _FORMANTS = "#0b62d6", "#d92b2b"
_MARKS = {
    "insertion": ("#f2b56b", "insertion"),
    "deletion": ("#8cc3ea", "deletion"),
    "substitution": ("#d7b5dd", "taken for non-speech"),
    "shift": ("#c22f2f", f"shift of {1000 * EPSILON:.0f} ms or more"),
}


def plot(
    audio: Audio | None,
    labels: Labels | None = None,
    *,
    reference: Labels | None = None,
    start: float = 0.0,
    end: float | None = None,
    tiers: Sequence[str] | None = None,
    sample_rate: float | None = None,
    language: str | None = None,
    model: "Model | PathLike | None" = None,
    channel: int | None = None,
    syllable_tier: str = "syllables",
    reference_tier: str = "syllables",
    ipa: bool = False,
    pitch: bool = False,
    formants: bool = False,
) -> Figure:
    """A matplotlib figure of one stretch; `end` is by default up to 5 s after `start`.

    Parameters
    ----------
    audio : path, array or None
        The recording. Without one, only the tiers are drawn.
    labels : path or Segmentation, optional
        Without labels, the recording is segmented.
    reference : path or Segmentation, optional
        Its syllables are drawn beneath, and the differences are marked.
    start, end : float
        The stretch, in seconds.
    tiers : list of str, optional
        The tiers to draw. By default, all.
    sample_rate, language, model, channel
        As for `segment`.
    syllable_tier, reference_tier : str
        The tiers that are compared.
    ipa : bool
        Write English phones in IPA, and not in ARPAbet.
    pitch : bool
        Draw the pitch over the spectrogram. It needs the `acoustics` extra.
    formants : bool
        Draw the first three formants of each vowel. It needs the same extra.

    Returns
    -------
    matplotlib.figure.Figure

    Examples
    --------
    >>> segmenter.plot("examples/example.wav", end=2.0).savefig("example.png")
    """
    if labels is None:
        if audio is None:
            raise SegmenterError("there is nothing to draw: give audio, labels or both")
        from segmenter.segmenting import segment

        labels = segment(audio, sample_rate=sample_rate, language=language, model=model, channel=channel)
    grid = as_labels(labels)
    end = min(grid.end, start + _DEFAULT_SECONDS if end is None else end)
    if not (0 <= start < end <= start + _MOST_SECONDS):
        raise SegmenterError(
            f"{grid.source}: choose a stretch of up to {_MOST_SECONDS:.0f} s between 0 and {grid.end:.2f} s"
        )
    rows = [grid.tier(name) for name in tiers] if tiers else list(grid.tiers)
    pairings: list[Pairing] = []
    if reference is not None:
        wanted = as_labels(reference)
        pairings = syllable_pairings(wanted, grid, Settings(reference_tier, syllable_tier))
        compared = tier_of_all(grid, syllable_tier)
        rows = [row for row in rows if row is not compared]
        rows += [compared, replace(tier_of_all(wanted, reference_tier), name="reference")]
    heights = ([0.8, 2.0] if audio is not None else []) + [_TIER_HEIGHT] * len(rows)
    if not heights:
        raise SegmenterError(f"{grid.source}: there is no tier to draw")
    margin = 0.75 if reference is not None else 0.5
    height = sum(heights) + margin + 0.1
    figure = Figure((_WIDTH, height))
    box = {
        "left": _LEFT,
        "right": _RIGHT - 0.05 * pitch,
        "bottom": margin / height,
        "top": 1 - 0.1 / height,
        "hspace": 0,
    }
    axes = list(figure.subplots(len(heights), sharex=True, squeeze=False, height_ratios=heights,
                                gridspec_kw=box)[:, 0])  # fmt: skip
    if audio is not None:
        _draw_sound(
            axes[0],
            axes[1],
            Recording(audio, sample_rate, channel),
            start,
            end,
            pitch,
            vowels_in(grid, start, end) if formants else None,
        )
    for axis, row in zip(axes[len(axes) - len(rows) :], rows, strict=True):
        _draw_tier(axis, row, start, end, ipa)
    if reference is not None:
        _mark_errors(figure, axes[-2], axes[-1], pairings, start, end)
    for axis in axes:
        axis.tick_params(labelsize=8, bottom=axis is axes[-1])
    axes[-1].set_xlim(start, end)
    axes[-1].set_xlabel("Time (s)", fontsize=9)
    return figure


def notebook_picture(grid: Segmentation) -> bytes | None:
    source = Path(grid.source)
    has_audio = source.suffix.lower() in AUDIO_SUFFIXES and source.is_file()
    try:
        figure = plot(source if has_audio else None, grid, start=max(0.0, grid.start))
    except SegmenterError:
        return None  # the notebook then shows the text form
    picture = io.BytesIO()
    figure.savefig(picture, format="png", dpi=110)
    return picture.getvalue()


def _draw_sound(
    wave: Axes,
    spectrum: Axes,
    recording: Recording,
    start: float,
    end: float,
    pitch: bool,
    vowels: list[Interval] | None,
) -> None:
    samples = recording.read(SAMPLE_RATE, start, end)
    if not len(samples):
        raise SegmenterError(f"{recording.name}: the recording ends before {start:.2f} s")
    edges = np.unique(np.linspace(0, len(samples), 3000, endpoint=False).astype(int))
    low, high = np.minimum.reduceat(samples, edges), np.maximum.reduceat(samples, edges)
    wave.fill_between(start + edges / SAMPLE_RATE, low, high, color="#1d3650", linewidth=0.4)
    wave.set_yticks([])
    extent = (start, start + len(samples) / SAMPLE_RATE, 0, SAMPLE_RATE / 2000)
    spectrum.imshow(darkness(samples, 2000), cmap="Greys", vmin=0, vmax=1, origin="lower", aspect="auto",
                    extent=extent)  # fmt: skip
    spectrum.set_yticks([2, 4, 6])
    spectrum.set_ylabel("Frequency (kHz)", fontsize=9)
    if vowels is not None:
        _draw_formants(spectrum, samples, start, vowels)
    if pitch:
        _draw_pitch(spectrum.twinx(), samples, start)


def _draw_formants(axis: Axes, samples: np.ndarray, start: float, vowels: list[Interval]) -> None:
    """Inside the vowels, with the ceilings that `measure` would choose for them in this stretch."""
    times, hertz = formant_tracks(
        samples, SAMPLE_RATE, [replace(v, start=v.start - start, end=v.end - start) for v in vowels]
    )
    axis.plot(start + times, hertz / 1000, ".", color=_FORMANTS, markersize=2.5, scalex=False, scaley=False)


def _draw_pitch(axis: Axes, samples: np.ndarray, start: float) -> None:
    (times, hertz), (floor, ceiling, _) = pitch_track(samples, SAMPLE_RATE)
    floor, ceiling = np.nanmin([floor, *hertz]), np.nanmax([ceiling, *hertz])
    outline = [withStroke(linewidth=3.5, foreground="white")]
    axis.plot(start + times, hertz, color=_PITCH, linewidth=1.8, path_effects=outline)
    axis.set_ylim(floor, ceiling)
    axis.set_ylabel("Pitch (Hz)", fontsize=9, color=_PITCH)
    axis.tick_params(labelsize=8, colors=_PITCH)


def _draw_tier(axis: Axes, tier: Tier, start: float, end: float, ipa: bool) -> None:
    axis.set(ylim=(0, 1), yticks=[])
    name = tier.name if _ems(tier.name) < _NAME_EMS else TierName.parse(tier.name).on_two_lines()
    size = max(_FONT_SIZES[-1], _FONT_SIZES[0] * min(1, _NAME_EMS / max(1, *map(_ems, name.split("\n")))))
    axis.set_ylabel(
        name[:48],
        rotation=0,
        ha="right",
        va="center",
        fontsize=size,
        parse_math=False,
        family=font_families(name),
    )
    shown = [item for item in tier.intervals if item.end >= start and item.start <= end]
    axis.vlines([time for item in shown for time in (item.start, item.end)], 0, 1, "#1d3650", linewidth=0.7)
    points_per_second = 72 * _WIDTH * (_RIGHT - _LEFT) / (end - start)
    for item in shown:
        left, right = max(item.start, start), min(item.end, end)
        label = " ".join(item.label.split())
        if label == GARBAGE:
            axis.axvspan(left, right, color="#e4e4e4", linewidth=0, zorder=0)
        elif label:
            room = math.inf if tier.is_point_tier else (right - left) * points_per_second
            is_text = TierName.parse(tier.name).kind in (
                "words",
                "doubts",
            ) or tier.name.casefold().startswith(("word", "utterance"))
            _draw_label(axis, label_in_ipa(label) if ipa and not is_text else label, (left + right) / 2, room)


@lru_cache(maxsize=4096)
def _ems(text: str) -> float:
    """Its width, as a multiple of the font's size."""
    font = FontProperties(family=font_families(text), size=_FONT_SIZES[0])
    with warnings.catch_warnings():
        warnings.simplefilter("ignore")  # a missing letter is told when the picture is saved
        return float(text_to_path.get_text_width_height_descent(text, font, False)[0]) / _FONT_SIZES[0]


def _draw_label(axis: Axes, label: str, middle: float, room: float) -> None:
    """As large as fits `room` points: on up to three lines, or turned upright. Only then is it cut."""
    if room < _FONT_SIZES[-1] * 0.6:
        return
    height = 72 * _TIER_HEIGHT - 2
    layouts = [(count, size, False) for size in _FONT_SIZES for count in (1, 2)] + [
        (3, _FONT_SIZES[-1], False)
    ]
    layouts += [
        (count, _FONT_SIZES[-1], True) for count in (1, 2) if count == 1 or room > 2 * _FONT_SIZES[-1]
    ]
    for count, size, is_upright in layouts:
        lines = _in_lines(label, count)
        if size * max(map(_ems, lines)) <= (height if is_upright else room):
            break
    else:
        size, is_upright = _FONT_SIZES[-1], room < height
        limit = max(room, height) / size
        lines = [_cut_to(line, limit) for line in _in_lines(label, 1 if is_upright else 3)]
    axis.text(
        middle, 0.47, "\n".join(lines), fontsize=size, rotation=90 if is_upright else 0, ha="center",
        va="center", linespacing=1.0, parse_math=False, family=font_families(label), clip_on=True,
    )  # fmt: skip


def _in_lines(label: str, count: int) -> list[str]:
    words = label.split(" ")
    each = -(-len(words) // count)
    return [" ".join(words[first : first + each]) for first in range(0, len(words), each)]


def _cut_to(line: str, ems: float) -> str:
    if _ems(line) <= ems:
        return line
    fitting = bisect_right(range(len(line)), ems, key=lambda length: _ems(line[:length] + "…"))
    return line[: max(1, fitting - 1)] + "…"


def _mark_errors(
    figure: Figure, found: Axes, wanted: Axes, pairings: list[Pairing], start: float, end: float
) -> None:
    for kind, theirs, ours in pairings:
        token: Interval | None = theirs or ours
        if token is None or token.end < start or token.start > end:
            continue
        if kind != "correct":
            axis = found if kind == "insertion" else wanted
            axis.axvspan(token.start, token.end, color=_MARKS[kind][0], linewidth=0, zorder=0)
        elif theirs and ours:
            for right, given in ((theirs.start, ours.start), (theirs.end, ours.end)):
                if is_shifted(right, given):
                    wanted.axvspan(right, given, 0.84, 1, color=_MARKS["shift"][0], linewidth=0)
    handles = [Patch(color=colour, label=text) for colour, text in _MARKS.values()]
    figure.legend(handles=handles, loc="lower right", ncols=len(handles), frameon=False, fontsize=8)
