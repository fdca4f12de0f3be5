"""One recording's tables."""

from collections.abc import Collection
from dataclasses import dataclass, field, replace
from typing import Any

from segmenter.analysis.measuring import clinical, doubting
from segmenter.analysis.measuring.acoustics import Asked
from segmenter.analysis.measuring.choices import Choices
from segmenter.analysis.measuring.columns import OF_LONGEST_RUN, QUALITY, columns_of
from segmenter.analysis.measuring.praat_tracks import praat
from segmenter.analysis.measuring.records import Row, Summary, Tables, Unit
from segmenter.analysis.measuring.rhythm import rhythm
from segmenter.analysis.measuring.rows import owners, unit_rows
from segmenter.analysis.measuring.sound_columns import add_acoustics
from segmenter.analysis.measuring.sources import (
    Material,
    best_material,
    is_a_sustained_vowel,
    is_recognised,
    unlabelled_speech,
)
from segmenter.analysis.measuring.spans import in_both, united
from segmenter.analysis.measuring.speakers import Speaker
from segmenter.analysis.measuring.tempo import Run, find_runs, is_enough, tempo
from segmenter.decoding.own_tiers import lead_of
from segmenter.doubts import OVERLAP
from segmenter.errors import SegmenterError
from segmenter.io.audio.recording import Audio
from segmenter.io.labels import Labels
from segmenter.records import Interval, Segmentation, group_within
from segmenter.text.languages.catalogue import ENGLISH, find_language

TABLES = ("summaries", "runs", "words", "syllables", "phones")
_SLACK = 0.1  # seconds by which labels may outlast their recording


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
    failures: tuple[str, ...] = ()
    _labels: Segmentation | None = field(default=None, compare=False, repr=False)  # those that were measured


def measure_one(source: Labels | Audio, audio: Audio | None, choices: Choices) -> Measurements:
    within, acoustics, ipa = choices.within, choices.needs_praat, choices.ipa
    if acoustics:
        praat()
    material = best_material(source, audio, choices)
    asked = Asked(choices.settings, choices.points or 0, choices.jobs or 1)
    scopes, spoken = (
        _scopes(material, within),
        find_language(choices.language) if choices.language else ENGLISH,
    )
    columns = {name: columns_of(name, bool(within), acoustics, asked.points, choices.task) for name in TABLES}
    tables: dict[str, list[dict[str, Any]]] = {name: [] for name in TABLES}
    if not choices.task and is_a_sustained_vowel(material, choices):
        empty = dict.fromkeys(columns["summaries"]) | {
            "file": material.grid.source,
            "duration": round(material.grid.end, 4),
        }
        empty |= {"speaker": "", "source": "audio", "doubt": doubting.TOO_LITTLE}
        return Measurements(
            empty,
            [],
            [empty],
            warnings=("this is a sustained vowel, not speech; measure it with --task vowel",),
        )
    if choices.task == "ddk":
        material.speakers = list(map(clinical.without_phone_names, material.speakers))
        if [speaker.source for speaker in material.speakers] == ["audio"]:  # a user's labels are not added to
            material.speakers = [
                clinical.with_missed_beats(material.speakers[0], material.recording(choices))
            ]
    fillers = None if is_recognised(material) else spoken.filled_pauses
    unlabelled = unlabelled_speech(material, choices)
    channels = _own_channels(material, choices)
    for speaker, own_channel in zip(material.speakers, channels, strict=True):
        theirs = [s for other in material.speakers if other is not speaker for s in other.syllables]
        others = sorted(theirs + unlabelled, key=lambda syllable: syllable.start)
        measured = unit_rows(
            speaker, _runs(speaker.syllables, speaker.uncounted, others, choices), ipa and not choices.task
        )
        measured.summaries = _summaries(speaker, others, scopes, choices, fillers)
        if within:
            _place_within(measured, scopes, keep_empty=len(material.speakers) == 1)
        doubted = _doubted_spans(material, speaker, channels, own_channel)
        doubting.mark_spans(measured, doubted)
        if acoustics:
            recording, lead = material.recording(choices, own_channel), material.lead(choices)
            overlaps = [span for span in doubted if span.label == OVERLAP]
            material.warnings += add_acoustics(measured, recording, lead, overlaps, asked)
            if measured.runs and measured.runs[-1].end - lead > recording.duration + _SLACK:
                raise SegmenterError(
                    f"{material.grid.source}: the labels run past the end of {recording.name}"
                )
        if choices.task == "vowel":
            clinical.describe_vowels(
                measured, material.recording(choices, own_channel), material.lead(choices)
            )
        elif choices.task == "ddk":
            clinical.describe_trains(measured)
        doubting.sum_up(measured)
        shared = {"file": material.grid.source, "speaker": speaker.name}
        for name, rows in {"summaries": measured.summaries, **measured.units}.items():
            tables[name] += [_as_cells(row, shared, columns[name]) for row in rows]
        if unknown := sorted(speaker.labels - speaker.manners.keys()):
            material.warnings.append(
                f"cannot tell whether these are vowels or consonants: {' '.join(unknown[:12])}; "
                "they count as consonants, and without vowels the columns that need them stay empty"
            )
    first = next(iter(tables["summaries"]), dict.fromkeys(columns["summaries"]))
    rows_by_name: dict[str, Any] = tables
    return Measurements(
        first, **rows_by_name, warnings=tuple(dict.fromkeys(material.warnings)), _labels=material.grid
    )


def _own_channels(material: Material, choices: Choices) -> list[int | None]:
    """Each speaker's own microphone, if the recording has one."""
    speakers = material.speakers
    is_open = len(speakers) > 1 and material.audio is not None and not isinstance(choices.channel, int)
    if (
        not is_open
        or all(speaker.channel for speaker in speakers)
        or material.recording(choices).channels == 1
    ):
        return [speaker.channel for speaker in speakers]
    from segmenter.decoding.crosstalk import loudest_channels

    lead = material.lead(choices)
    spans = [[Interval(s.start - lead, s.end - lead, "") for s in speaker.syllables] for speaker in speakers]
    found = loudest_channels(material.recording(choices), spans)
    return [speaker.channel or channel for speaker, channel in zip(speakers, found, strict=True)]


def _doubted_spans(
    material: Material, speaker: Speaker, channels: list[int | None], channel: int | None
) -> list[Interval]:
    """What the tier `doubts` says, and where another voice sounds on the same channel."""
    beside = [
        syllable
        for other, theirs in zip(material.speakers, channels, strict=True)
        if other is not speaker and (channel is None or theirs in (None, channel))
        for syllable in other.syllables
    ]
    overlaps = [replace(span, label=OVERLAP) for span in in_both(speaker.syllables, united(beside))]
    unknown = [replace(word, label=doubting.UNKNOWN_WORD) for word in speaker.uncounted]
    return [*unknown, *doubting.doubted_in(material.grid, speaker.name), *overlaps]


def _as_cells(row: Row, shared: dict[str, str], columns: list[str]) -> dict[str, Any]:
    cells: dict[str, Any] = shared | {"doubt": doubting.in_words(row.causes)}
    run = row.longest_run if isinstance(row, Summary) else row
    if isinstance(row, Summary):
        cells |= {name: getattr(run, source, None) for name, source in OF_LONGEST_RUN.items()}
    cells |= {name: getattr(getattr(run, "quality", None), name, None) for name in QUALITY}
    for number, point in enumerate(row.points if isinstance(row, Unit) else (), 1):
        cells |= {f"point_{name}_{number}": value for name, value in point._asdict().items()}
    return {
        name: _rounded(cells.get(name) if name in cells or name.startswith("point_") else getattr(row, name))
        for name in columns
    }


def _rounded(value: object) -> object:
    return round(value, 4) if isinstance(value, float) else value


def _scopes(material: Material, within: str | None) -> list[Interval]:
    grid, given = material.grid, material.given
    if not within:
        return [Interval(grid.start, grid.end, "")]
    if given is None:
        raise SegmenterError(
            f"{grid.source or 'the samples'}: no TextGrid beside it, to hold the tier {within!r}"
        )
    lead = 0.0 if given is grid else lead_of(given, grid.end)
    scopes = [
        Interval(i.start - lead, i.end - lead, i.label)
        for i in given.tier(within).intervals
        if i.label.strip()
    ]
    if not scopes:
        raise SegmenterError(f"{given.source}: the tier {within!r} has no labelled interval")
    return scopes


def _runs(
    syllables: list[Interval], uncounted: list[Interval], others: list[Interval], choices: Choices
) -> list[Run]:
    if choices.task == "ddk":
        return clinical.find_trains(syllables)
    return find_runs(syllables, others, 0.0 if choices.task == "vowel" else choices.min_pause, uncounted)


def _summaries(
    speaker: Speaker,
    others: list[Interval],
    scopes: list[Interval],
    choices: Choices,
    fillers: Collection[str] | None,
) -> list[Summary]:
    tiers = (speaker.syllables, speaker.phones or [], speaker.words or [], speaker.uncounted)
    rows = []
    for scope, syllables, phones, words, uncounted in zip(
        scopes, *(group_within(t, scopes) for t in tiers), strict=True
    ):
        runs = _runs(syllables, uncounted, others, choices)
        measures: dict[str, Any] = tempo(runs, scope.duration)
        measures |= rhythm(phones if is_enough(runs) and not choices.task else [], speaker.manners)
        row = Summary(scope.start, scope.end, scope.label, source=speaker.source, **measures)
        row.spans = [run.span for run in runs]
        if choices.task == "vowel":  # held vowels have no tempo
            row.speech_rate = row.articulation_rate = row.turn_rate = row.pauses_per_minute = None
        if not (runs if choices.task == "vowel" else is_enough(runs)):
            row.causes.add(doubting.TOO_LITTLE)
        if speaker.words is not None and fillers:
            said = (word.label.strip(" .,;:!?-").lower() for word in words)
            row.filled_pauses = sum(word in fillers for word in said)
        rows.append(row)
    return rows


def _place_within(tables: Tables, scopes: list[Interval], keep_empty: bool) -> None:
    tables.summaries = [row for row in tables.summaries if row.syllables or keep_empty]
    for rows in tables.units.values():
        for row, owner in zip(rows, owners([row.span for row in rows], scopes), strict=True):
            row.within = "" if owner is None else scopes[owner].label
