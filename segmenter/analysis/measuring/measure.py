"""`measure`: tempo, rhythm and sound, for each speaker, run, word, syllable and phone."""

import math
from dataclasses import dataclass, field
from typing import TYPE_CHECKING, Any, Literal

from segmenter.analysis.measuring.acoustics import Acoustics
from segmenter.analysis.measuring.columns import columns_of
from segmenter.analysis.measuring.praat_tracks import praat
from segmenter.analysis.measuring.records import Summary, Tables
from segmenter.analysis.measuring.rhythm import rhythm
from segmenter.analysis.measuring.rows import owners, unit_rows
from segmenter.analysis.measuring.sources import Choices, Material, best_material
from segmenter.analysis.measuring.speakers import Speaker
from segmenter.analysis.measuring.tempo import find_runs, tempo
from segmenter.decoding.own_tiers import lead_of
from segmenter.errors import SegmenterError
from segmenter.io.audio.recording import Audio, Recording
from segmenter.io.files import PathLike
from segmenter.io.labels import Labels
from segmenter.records import Interval, group_within
from segmenter.text.languages.catalogue import ENGLISH, Language, find_language

if TYPE_CHECKING:
    from segmenter.decoding.model import Model


@dataclass(frozen=True)
class Measurements:
    """Tables, as lists of rows. Times are seconds; None is undefined.

    `summaries` has a row for each speaker, or for each speaker in each interval of `within`;
    `summary` is the first of them.
    """

    summary: dict[str, Any]
    syllables: list[dict[str, Any]]
    summaries: list[dict[str, Any]] = field(default_factory=list)
    runs: list[dict[str, Any]] = field(default_factory=list)
    words: list[dict[str, Any]] = field(default_factory=list)
    phones: list[dict[str, Any]] = field(default_factory=list)
    warnings: tuple[str, ...] = ()


def measure(
    source: Labels | Audio,
    *,
    audio: Audio | None = None,
    sample_rate: float | None = None,
    language: str | None = None,
    model: "Model | PathLike | None" = None,
    dictionary: PathLike | None = None,
    channel: int | Literal["each"] | None = None,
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
) -> Measurements:
    """Measure labels or a recording, by the best that it has: syllables, phones, a transcript or its sound.

    The files beside a path count too; `audio` is the recording for labels that have none beside them.
    A pause is a gap between syllables of `min_pause` seconds or more. `within` names a tier whose
    labelled intervals are measured one by one. `acoustics` adds pitch, intensity and formants, with
    settings in Hz that are fitted to each speaker unless given; `jobs` processes share a long file.
    """
    if not 0 <= min_pause < math.inf:
        raise SegmenterError("min_pause must be seconds, zero or more")
    if acoustics:
        praat()
    choices = Choices(sample_rate, language, model, channel, syllable_tier, phone_tier, dictionary, within)
    material = best_material(source, audio, choices)
    settings = {
        "pitch_floor": pitch_floor,
        "pitch_ceiling": pitch_ceiling,
        "formant_ceiling": formant_ceiling,
    }
    given = {name: float(value) for name, value in settings.items() if value is not None}
    scopes, spoken = _scopes(material, within), find_language(language) if language else ENGLISH
    tables: dict[str, list[dict[str, Any]]] = {name: [] for name in ("summaries", *Tables().units)}
    for speaker in material.speakers:
        others = sorted(
            (s for o in material.speakers if o is not speaker for s in o.syllables), key=lambda s: s.start
        )
        runs = find_runs(speaker.syllables, others, min_pause)
        own = unit_rows(speaker, runs, ipa)
        own.summaries = _summaries(speaker, others, scopes, min_pause, spoken)
        if acoustics:
            _add_acoustics(own, material, speaker, [run.span for run in runs], choices, given, jobs)
        if within:
            _place_within(own, scopes, keep_empty=len(material.speakers) == 1)
        shared = {"file": material.grid.source, "speaker": speaker.name}
        for name, rows in {"summaries": own.summaries, **own.units}.items():
            columns = columns_of(name, bool(within), acoustics)
            tables[name] += [
                {c: shared[c] if c in shared else _rounded(getattr(row, c)) for c in columns} for row in rows
            ]
        if unknown := sorted(speaker.labels - speaker.manners.keys()):
            material.warnings.append(
                f"cannot tell whether these are vowels or consonants: {' '.join(unknown[:12])}; "
                "they count as consonants, and without vowels the columns that need them stay empty"
            )
    first = next(iter(tables["summaries"]), dict.fromkeys(columns_of("summaries", bool(within), acoustics)))
    return Measurements(first, **tables, warnings=tuple(dict.fromkeys(material.warnings)))


def _rounded(value: object) -> object:
    return round(value, 4) if isinstance(value, float) else value


def _scopes(material: Material, within: str | None) -> list[Interval]:
    grid, own = material.grid, material.own
    if not within:
        return [Interval(grid.start, grid.end, "")]
    if own is None:
        raise SegmenterError(
            f"{grid.source or 'the samples'}: no TextGrid beside it, to hold the tier {within!r}"
        )
    lead = 0.0 if own is grid else lead_of(own, grid.end)
    scopes = [
        Interval(i.start - lead, i.end - lead, i.label) for i in own.tier(within).intervals if i.label.strip()
    ]
    if not scopes:
        raise SegmenterError(f"{own.source}: the tier {within!r} has no labelled interval")
    return scopes


def _summaries(
    speaker: Speaker, others: list[Interval], scopes: list[Interval], min_pause: float, language: Language
) -> list[Summary]:
    tiers = (speaker.syllables, speaker.phones or [], speaker.words or [])
    rows = []
    for scope, syllables, phones, words in zip(
        scopes, *(group_within(t, scopes) for t in tiers), strict=True
    ):
        runs = find_runs(syllables, others, min_pause)
        measures: dict[str, Any] = tempo(runs, scope.duration) | rhythm(phones, speaker.manners)
        row = Summary(scope.start, scope.end, scope.label, source=speaker.source, **measures)
        row.spans = [run.span for run in runs]
        if speaker.words is not None and language.filled_pauses:
            said = (word.label.strip(" .,;:!?-").lower() for word in words)
            row.filled_pauses = sum(word in language.filled_pauses for word in said)
        rows.append(row)
    return rows


def _place_within(tables: Tables, scopes: list[Interval], keep_empty: bool) -> None:
    tables.summaries = [row for row in tables.summaries if row.syllables or keep_empty]
    for rows in tables.units.values():
        for row, owner in zip(rows, owners([row.span for row in rows], scopes), strict=True):
            row.within = "" if owner is None else scopes[owner].label


def _add_acoustics(
    tables: Tables,
    material: Material,
    speaker: Speaker,
    runs: list[Interval],
    choices: Choices,
    given: dict[str, float],
    jobs: int,
) -> None:
    if material.audio is None:
        raise SegmenterError(
            f"{material.grid.source or 'the labels'}: found no recording; --audio says where it is"
        )
    named = choices.channel if isinstance(choices.channel, int) else speaker.channel
    recording = Recording(material.audio, choices.sample_rate, named)
    lead = 0.0
    if material.grid.start:
        for _ in recording.blocks(recording.rate):  # the duration is known only at the end
            pass
        lead = lead_of(material.grid, recording.duration)

    def on_sound(spans: list[Interval]) -> list[Interval]:
        return [Interval(span.start - lead, span.end - lead, "") for span in spans]

    if named is None and len(material.speakers) > 1 and recording.channels > 1:
        from segmenter.decoding.crosstalk import loudest_channel

        recording = recording.on_channel(loudest_channel(recording, on_sound(runs)))
    sound = Acoustics(recording, on_sound(runs), given, jobs)
    if runs and runs[-1].end - lead > recording.duration + 0.1:
        raise SegmenterError(f"{material.grid.source}: the labels run past the end of {recording.name}")
    for summary in tables.summaries:
        sound.summarise(summary, on_sound(summary.spans))
    for rows in tables.units.values():
        for row in rows:
            sound.describe(row, lead)
