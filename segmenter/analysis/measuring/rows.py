"""One speaker's rows for runs, words, syllables and phones, numbered so that the tables join."""

from collections.abc import Callable, Sequence
from typing import TypeVar

from segmenter.analysis.measuring.records import PhoneRow, RunRow, SyllableRow, Tables, Unit, WordRow
from segmenter.analysis.measuring.speakers import Speaker
from segmenter.analysis.measuring.tempo import Run, is_enough, ratio, regularity
from segmenter.records import Interval, group_within
from segmenter.text.phones.alphabets import MANNERS, label_in_ipa, split_stress
from segmenter.text.phones.ipa_labels import ipa_writer
from segmenter.text.phones.runs import clean_label, with_phone_labels
from segmenter.text.phones.structure import POSITION_BY_EDGES

U = TypeVar("U", bound=Unit)
_SAME_EDGE = 0.005  # seconds
_TOUCHING = 0.05  # seconds between neighbours


def owners(inner: list[Interval], outer: Sequence[Interval]) -> list[int | None]:
    """For each inner interval, the outer one in which its middle lies."""
    found = {id(item): at for at, group in enumerate(group_within(inner, outer)) for item in group}
    return [found.get(id(item)) for item in inner]


def unit_rows(speaker: Speaker, runs: list[Run], ipa: bool) -> Tables:
    syllables, phones, words = speaker.syllables, speaker.phones or [], speaker.words or []
    spans = [run.span for run in runs]
    shown = ipa_writer(phones) if ipa else list
    tables = Tables(
        runs=_in_a_row(RunRow, spans),
        words=_in_a_row(WordRow, words),
        syllables=_in_a_row(SyllableRow, shown(syllables)),
        phones=_in_a_row(PhoneRow, shown(phones)),
    )
    for rows in tables.units.values():
        for row, run in zip(rows, _numbers([row.span for row in rows], spans), strict=True):
            row.run = run
    _describe_syllables(speaker, tables.syllables, tables.phones, ipa)
    peaks = [row.peak or row.span for row in tables.syllables]  # a syllable that crosses words is its vowel's
    for row, tone in zip(tables.syllables, owners(peaks, speaker.tones), strict=True):
        row.tone = "" if tone is None else speaker.tones[tone].label.strip()
    for phone in tables.phones:
        phone.tone = tables.syllables[phone.syllable - 1].tone if phone.syllable else ""
    for parts, places in ((tables.syllables, peaks), (tables.phones, phones)):
        for part, number in zip(parts, _numbers(places, words), strict=True):
            part.word, part.word_number = words[number - 1].label.strip() if number else "", number
        _add_positions(parts, [part.word_number for part in parts])
    _add_positions(tables.words, [word.run for word in tables.words])
    _describe_words(tables)
    _describe_runs(runs, tables)
    return tables


def _numbers(inner: list[Interval], outer: Sequence[Interval]) -> list[int | None]:
    """As `owners`, counted from 1."""
    return [None if owner is None else owner + 1 for owner in owners(inner, outer)]


def _in_a_row(kind: type[U], intervals: list[Interval]) -> list[U]:
    rows = [kind(i.start, i.end, i.label, number=number) for number, i in enumerate(intervals, 1)]
    for before, after in zip(rows, rows[1:], strict=False):
        if after.start - before.end < _TOUCHING:
            before.next, after.previous = after.label, before.label
    return rows


def _add_positions(rows: Sequence[Unit], parents: list[int | None]) -> None:
    for row, before, parent, after in zip(
        rows, [None, *parents], parents, [*parents[1:], None], strict=False
    ):
        row.position = POSITION_BY_EDGES[parent != before][parent != after] if parent else None


def _grouped(rows: list[U], parent: Callable[[U], int | None]) -> dict[int | None, list[U]]:
    groups: dict[int | None, list[U]] = {}
    for row in rows:
        groups.setdefault(parent(row), []).append(row)
    return groups


def _nucleus(phones: list[str], manners: dict[str, str]) -> slice | None:
    """The vowels; without one, the most sonorous consonant. None if the labels are not phones."""
    order = list(MANNERS)
    ranks = {at: order.index(manners[phone]) for at, phone in enumerate(phones) if phone in manners}
    if not ranks:
        return None
    peaks = [at for at, rank in ranks.items() if rank == min(ranks.values())]
    return slice(peaks[0] if ranks[peaks[0]] == 0 else peaks[-1], peaks[-1] + 1)


def _describe_syllables(
    speaker: Speaker, rows: list[SyllableRow], phone_rows: list[PhoneRow], ipa: bool
) -> None:
    syllables, phones = speaker.syllables, speaker.phones or []
    for phone_row, phone, number in zip(phone_rows, phones, _numbers(phones, syllables), strict=True):
        phone_row.syllable, phone_row.manner = number, speaker.manners.get(clean_label(phone.label))
    timed = _grouped(phone_rows, lambda phone: phone.syllable)
    spelled = with_phone_labels(
        syllables, None if speaker.phones is None else group_within(phones, syllables)
    )
    marks_stress = any(split_stress(label)[1] for label in speaker.labels)
    for row, (syllable, labels), noted in zip(
        rows, spelled, owners(syllables, speaker.confidences), strict=True
    ):
        figure = "" if noted is None else speaker.confidences[noted].label.strip()
        row.confidence = float(figure) if figure.replace(".", "", 1).isdecimal() else syllable.confidence
        digits = [digit for label in labels if (digit := split_stress(label)[1])]
        if digits or marks_stress:
            row.stress = int(digits[0]) if digits else 0
        _describe_parts(row, labels, timed.get(row.number, []), speaker.manners, ipa)


def _describe_parts(
    row: SyllableRow, labels: list[str], timed: list[PhoneRow], manners: dict[str, str], ipa: bool
) -> None:
    if not (peak := _nucleus(labels, manners)):
        return
    names = labels
    if ipa:
        names = [phone.label for phone in timed] or list(map(label_in_ipa, labels))
    parts = {"onset": slice(peak.start), "nucleus": peak, "coda": slice(peak.stop, None)}
    row.onset, row.nucleus, row.coda = (" ".join(names[at]) for at in parts.values())
    for part, at in parts.items():
        for phone in timed[at]:
            phone.part, phone.stress = part, row.stress
    row.structure = "".join(
        "V" if manners.get(label) == "vowel" or at == peak.start else "C" for at, label in enumerate(labels)
    )
    if middle := timed[peak]:
        row.peak, row.has_vowel = (
            Interval(middle[0].start, middle[-1].end, row.nucleus),
            middle[0].manner == "vowel",
        )


def _describe_words(tables: Tables) -> None:
    by_word = _grouped(tables.syllables, lambda syllable: syllable.word_number)
    phones_by_word = _grouped(tables.phones, lambda phone: phone.word_number)
    for row in tables.words:
        in_word = by_word.get(row.number, [])
        row.syllable, row.syllables = in_word[0].number if in_word else None, len(in_word)
        row.phones = " . ".join(syllable.label for syllable in in_word)
        if (
            not in_word or abs(in_word[0].start - row.start) + abs(in_word[-1].end - row.end) > _SAME_EDGE
        ):  # it shares one
            by_syllable = _grouped(phones_by_word.get(row.number, []), lambda phone: phone.syllable)
            row.phones = (
                " . ".join(" ".join(p.label for p in some) for some in by_syllable.values()) or row.phones
            )
        # Parted by spaces, since a spreadsheet would read "010" as ten.
        row.stress = " ".join(str(syllable.stress) for syllable in in_word if syllable.stress is not None)


def _describe_runs(runs: list[Run], tables: Tables) -> None:
    words = _grouped(tables.words, lambda word: word.run)
    syllables = _grouped(tables.syllables, lambda syllable: syllable.run)
    for row, run in zip(tables.runs, runs, strict=True):
        in_run = syllables.get(row.number, [])
        said = " ".join(word.label for word in words.get(row.number, []))
        row.label, row.pause_after = (
            said or " . ".join(syllable.label for syllable in in_run),
            run.pause_after,
        )
        row.syllables = len(run.syllables)
        row.rate = ratio(row.syllables, run.counted_seconds) if is_enough([run]) else None
        # After a pause, nobody can tell where a stop's closure began; a vowel's start can always be heard.
        row.timing_cv, row.timing_npvi = regularity([(s.peak or s.span).start for s in in_run])
