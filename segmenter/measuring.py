"""`measure`: tempo, rhythm and sound, for each speaker, run, word, syllable and phone."""

import os
from collections.abc import Sequence
from pathlib import Path
from typing import TYPE_CHECKING, Any, Literal

from segmenter.analysis.measuring.choices import Choices
from segmenter.analysis.measuring.sources import find_sources
from segmenter.analysis.measuring.tables import TABLES, Measurements, measure_one
from segmenter.errors import SegmenterError
from segmenter.io.audio.recording import Audio
from segmenter.io.files import PathLike, as_paths
from segmenter.io.labels import Labels
from segmenter.options import Channel

if TYPE_CHECKING:
    from segmenter.decoding.model import Model


def measure(
    source: Labels | Audio | Sequence[Labels],
    *,
    audio: Audio | None = None,
    sample_rate: float | None = None,
    language: str | None = None,
    model: "Model | PathLike | None" = None,
    dictionary: PathLike | None = None,
    channel: Channel = None,
    syllable_tier: str = "syllables",
    phone_tier: str = "phones",
    min_pause: float = 0.3,
    within: str | None = None,
    ipa: bool = False,
    acoustics: bool = False,
    pitch_floor: float | None = None,
    pitch_ceiling: float | None = None,
    formant_ceiling: float | None = None,
    jobs: int = 1,
    speakers: int | None = None,
    turns: str | None = None,
    points: int | None = None,
    task: Literal["vowel", "ddk"] | None = None,
    spelling: PathLike | None = None,
) -> Measurements:
    """Measure tempo, pauses and rhythm, and with `acoustics` also pitch, intensity and formants.

    If a recording has labels with syllables or phones, those are measured. If it has a transcript, it is
    aligned first. Otherwise it is segmented. Each row's `doubt` says why the row may be wrong.

    Parameters
    ----------
    source : Segmentation, path, array, or list of paths or Segmentations
        Labels, a recording or a folder. The files that lie beside a path are used too.
    audio : path or array, optional
        The recording, for labels that have none beside them. For several sources, the folder of recordings.
    sample_rate, language, model, channel, speakers, turns
        As for `segment`.
    dictionary, spelling
        As for `align`.
    syllable_tier, phone_tier : str
        The tiers to measure.
    min_pause : float
        The shortest gap between syllables that counts as a pause, in seconds.
    within : str, optional
        A tier whose labelled intervals are measured one by one.
    ipa : bool
        Write English phones in IPA, and not in ARPAbet.
    acoustics : bool
        Add pitch, intensity and formants. It needs the `acoustics` extra.
    pitch_floor, pitch_ceiling, formant_ceiling : float, optional
        In Hz, with `acoustics`. By default they are fitted to each speaker.
    jobs : int
        How many processes share the acoustics of a long recording.
    points : int, optional
        Also give pitch and formants at this many times in each vowel and syllable. It implies `acoustics`.
    task : "vowel" or "ddk", optional
        Measure sustained vowels, or trains of syllables such as pa-ta-ka. "vowel" implies `acoustics`.

    Returns
    -------
    Measurements
        For several sources, the tables have the rows of them all, and `failures` names those that failed.

    Examples
    --------
    >>> segmenter.measure("examples/example.wav").summary["syllables"]
    14
    >>> pandas.DataFrame(segmenter.measure("recordings/").summaries)
    """
    choices = Choices.among(locals())
    is_folder = isinstance(source, str | os.PathLike) and Path(source).is_dir()
    is_list = isinstance(source, list | tuple) and sample_rate is None
    if not (is_folder or is_list):
        return measure_one(source, audio, choices)  # type: ignore[arg-type]
    given: Any = [source] if is_folder else source
    return _measure_all(given, audio, choices)  # type: ignore[arg-type]


def _measure_all(given: Sequence[Labels], folder: PathLike | None, choices: Choices) -> Measurements:
    paths = [item for item in given if isinstance(item, str | os.PathLike)]
    sources: list[tuple[Labels, Path | None]] = [(item, None) for item in given if item not in paths]
    if paths or not sources:
        sources += find_sources(as_paths(paths), folder)
    results, warnings, failures = [], list[str](), []
    for source, recording in sources:
        try:
            results.append(result := measure_one(source, recording, choices))
        except SegmenterError as error:
            failures.append(str(error))
        else:
            warnings += [f"{result.summary['file']}: {text}" for text in result.warnings]
    if not results:
        raise SegmenterError(failures[0])
    tables: dict[str, Any] = {
        name: [row for result in results for row in getattr(result, name)] for name in TABLES
    }
    return Measurements(results[0].summary, **tables, warnings=tuple(warnings), failures=tuple(failures))
