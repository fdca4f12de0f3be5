"""Two clinical tasks: sustained vowels, and trains of one syllable or of pa-ta-ka (diadochokinesis)."""

from dataclasses import replace
from statistics import median

import numpy as np

from phone_models.frontend import FRAME_RATE
from segmenter.analysis.measuring.records import RunRow, Tables
from segmenter.analysis.measuring.speakers import Speaker
from segmenter.analysis.measuring.sustained import VOWEL, quality_of, steady_middle, sustained_vowels
from segmenter.analysis.measuring.tempo import FEWEST_SYLLABLES, Run
from segmenter.analysis.measuring.voicing import voicing_of
from segmenter.editing.tiers import labelled
from segmenter.io.audio.recording import Recording
from segmenter.records import Interval, filled_tier, group_within
from segmenter.text.phones.runs import clean_label

_MANNERS = {VOWEL: "vowel", "C": "stop"}
_BEATS_MISSED = 2.2  # a gap of this many usual steps from one syllable to the next ends a train
_BREATH = 0.35  # seconds; no shorter pause ends one
_LONGEST_STEP = 1.6  # seconds from one syllable to the next: a train at 1 a second may falter so far
_BURST, _APART = (0.05, 0.5), 0.05  # seconds that one syllable's voice lasts, and from any other syllable
_NEIGHBOURS = 3  # steps on either side of a gap, which say what is usual there
_FEWEST_STEPS = 6  # to compare a train's first third with its last


def vowel_speaker(recording: Recording, channel: int | None, name: str) -> Speaker:
    vowels = sustained_vowels(recording)
    speaker = Speaker(name, "voicing", vowels, vowels, channel=channel)
    speaker.manners = _MANNERS
    return speaker


def without_phone_names(speaker: Speaker) -> Speaker:
    """A model hears "pa" as many English syllables.

    Their count and times are right, and their names are not.
    """
    phones = [
        replace(phone, label=VOWEL if speaker.manners.get(clean_label(phone.label)) == "vowel" else "C")
        for phone in speaker.phones or []
    ]
    syllables = [
        Interval(syllable.start, syllable.end, " ".join(phone.label for phone in inside) or f"C {VOWEL}")
        for syllable, inside in zip(speaker.syllables, group_within(phones, speaker.syllables), strict=True)
    ]
    plain = Speaker(speaker.name, speaker.source, syllables, phones or None, channel=speaker.channel)
    plain.manners = _MANNERS
    return plain


def with_missed_beats(speaker: Speaker, recording: Recording) -> Speaker:
    """A lone "pa" may sound like a noise to a model. In this task, any short burst of voice is a syllable."""
    is_voiced = voicing_of(recording).is_voiced
    bursts = np.flatnonzero(np.diff(is_voiced, prepend=False, append=False)).reshape(-1, 2) / FRAME_RATE
    heard = filled_tier("", speaker.syllables, -np.inf, np.inf)
    missed = [
        (start, end)
        for start, end in bursts.tolist()
        if _BURST[0] <= end - start <= _BURST[1] and not labelled(heard, start - _APART, end + _APART)
    ]

    def with_them(intervals: list[Interval]) -> list[Interval]:
        return sorted([*intervals, *(Interval(*span, VOWEL) for span in missed)], key=lambda i: i.start)

    whole = Speaker(
        speaker.name,
        speaker.source,
        with_them(speaker.syllables),
        with_them(speaker.phones or []),
        channel=speaker.channel,
    )
    whole.manners = _MANNERS
    return whole


def find_trains(syllables: list[Interval]) -> list[Run]:
    """A pause ends a train only if it is long for the train's own pace."""
    steps = np.diff([syllable.start for syllable in syllables]).tolist()
    trains, first = [], 0
    for at, step in enumerate(steps):
        pause = syllables[at + 1].start - syllables[at].end
        sides = [
            side
            for side in (steps[max(first, at - _NEIGHBOURS) : at], steps[at + 1 : at + 1 + _NEIGHBOURS])
            if side
        ]
        usual = min(map(median, sides), default=step)
        if step > _LONGEST_STEP or (pause >= _BREATH and step > _BEATS_MISSED * usual):
            trains.append(Run(syllables[first : at + 1], pause))
            first = at + 1
    return [*trains, Run(syllables[first:], None)] if syllables else []


def describe_trains(tables: Tables) -> None:
    """The rate is that of the beats, so it does not depend on how long the last syllable is held."""
    beats: dict[int | None, list[float]] = {}
    for syllable in tables.syllables:
        beats.setdefault(syllable.run, []).append((syllable.peak or syllable.span).start)
    for row in tables.runs:
        steps, row.label = np.diff(beats.get(row.number, [])), f"train {row.number}"
        row.rate = float(1 / steps.mean()) if row.syllables >= FEWEST_SYLLABLES else None
        if len(steps) >= _FEWEST_STEPS:
            third = len(steps) // 3
            row.rate_change = float(100 * (steps[:third].mean() / steps[-third:].mean() - 1))
    for summary in tables.summaries:
        if longest := max(_runs_in(tables, summary.span), key=lambda row: row.syllables, default=None):
            summary.longest_run = longest


def describe_vowels(tables: Tables, recording: Recording, lead: float) -> None:
    """Each vowel is measured with the pitch range of its voice.

    A summary has the longest vowel's measures.
    """
    rate = recording.rate
    for summary in tables.summaries:
        if not (rows := _runs_in(tables, summary.span)) or not (
            summary.pitch_floor and summary.pitch_ceiling
        ):
            continue
        spans = [steady_middle(row.span) for row in rows]
        sounds = recording.read_spans(rate, [(start - lead, end - lead) for start, end in spans])
        for row, span, samples in zip(rows, spans, sounds, strict=True):
            row.rate, row.label = None, f"vowel {row.number}"
            row.quality = quality_of(samples, rate, span, summary.pitch_floor, summary.pitch_ceiling)
        summary.longest_run = max(rows, key=lambda row: row.duration)


def _runs_in(tables: Tables, span: Interval) -> list[RunRow]:
    return [row for row in tables.runs if span.start <= (row.start + row.end) / 2 < span.end]
