"""One speaker's rows for runs, words, syllables and phones, numbered so that the tables join."""

from collections.abc import Sequence
from typing import Any

from segmenter.analysis.measuring.speakers import Speaker
from segmenter.analysis.measuring.tempo import Run, ratio, regularity
from segmenter.records import Interval, group_within
from segmenter.text.phones.alphabets import MANNERS, label_in_ipa, split_stress
from segmenter.text.phones.ipa_labels import ipa_writer
from segmenter.text.phones.runs import clean_label, with_phone_labels
from segmenter.text.phones.structure import POSITION_BY_EDGES

Row = dict[str, Any]
_TOUCHING = 0.05  # seconds between neighbours


def owners(inner: list[Interval], outer: Sequence[Interval]) -> list[int | None]:
    """For each inner interval, the outer one in which its middle lies."""
    found = {id(item): at for at, group in enumerate(group_within(inner, outer)) for item in group}
    return [found.get(id(item)) for item in inner]


def unit_rows(speaker: Speaker, runs: list[Run], ipa: bool) -> dict[str, list[Row]]:
    syllables, phones, words = speaker.syllables, speaker.phones or [], speaker.words or []
    spans = [run.span for run in runs]
    shown = ipa_writer(phones) if ipa else list
    tables = {
        "runs": _placed(spans, "run"),
        "words": _placed(words, "word_number"),
        "syllables": _placed(shown(syllables), "syllable"),
        "phones": _placed(shown(phones), "phone"),
    }
    for name, intervals in (("words", words), ("syllables", syllables), ("phones", phones)):
        for row, run, word in zip(
            tables[name], owners(intervals, spans), owners(intervals, words), strict=True
        ):
            row["run"] = None if run is None else run + 1
            if name != "words":
                row |= (
                    {"word": "", "word_number": None}
                    if word is None
                    else {"word": words[word].label.strip(), "word_number": word + 1}
                )
    for name, parent in (("words", "run"), ("syllables", "word_number"), ("phones", "word_number")):
        _add_positions(tables[name], parent)
    _describe_syllables(speaker, tables["syllables"], tables["phones"], ipa)
    _describe_words(tables["words"], tables["syllables"])
    _describe_runs(runs, tables)
    return tables


def _placed(intervals: list[Interval], number: str) -> list[Row]:
    rows: list[Row] = [
        {
            number: at,
            "start": i.start,
            "end": i.end,
            "duration": i.duration,
            "label": i.label,
            "previous": "",
            "next": "",
        }
        for at, i in enumerate(intervals, 1)
    ]
    for before, after in zip(rows, rows[1:], strict=False):
        if after["start"] - before["end"] < _TOUCHING:
            before["next"], after["previous"] = after["label"], before["label"]
    return rows


def _add_positions(rows: list[Row], parent: str) -> None:
    keys = [None, *(row[parent] for row in rows), None]
    for row, before, after in zip(rows, keys, keys[2:], strict=False):
        row["position"] = row[parent] and POSITION_BY_EDGES[row[parent] != before][row[parent] != after]


def _grouped(rows: list[Row], parent: str) -> dict[int, list[Row]]:
    groups: dict[int, list[Row]] = {}
    for row in rows:
        groups.setdefault(row[parent], []).append(row)
    return groups


def _nucleus(phones: list[str], manners: dict[str, str]) -> slice | None:
    """The vowels; without one, the most sonorous consonant. None if the labels are not phones."""
    order = list(MANNERS)
    ranks = {at: order.index(manners[phone]) for at, phone in enumerate(phones) if phone in manners}
    if not ranks:
        return None
    peaks = [at for at, rank in ranks.items() if rank == min(ranks.values())]
    return slice(peaks[0] if ranks[peaks[0]] == 0 else peaks[-1], peaks[-1] + 1)


def _describe_syllables(speaker: Speaker, rows: list[Row], phone_rows: list[Row], ipa: bool) -> None:
    syllables, phones, manners = speaker.syllables, speaker.phones or [], speaker.manners
    for row, phone, owner in zip(phone_rows, phones, owners(phones, syllables), strict=True):
        row |= {
            "syllable": None if owner is None else owner + 1,
            "manner": manners.get(clean_label(phone.label)),
        }
    timed = _grouped(phone_rows, "syllable")
    spelled = with_phone_labels(
        syllables, None if speaker.phones is None else group_within(phones, syllables)
    )
    marks_stress = any(split_stress(label)[1] for label in speaker.labels)
    for row, (syllable, labels), noted in zip(
        rows, spelled, owners(syllables, speaker.confidences), strict=True
    ):
        figure = "" if noted is None else speaker.confidences[noted].label.strip()
        row["confidence"] = float(figure) if figure.replace(".", "", 1).isdecimal() else syllable.confidence
        digits = [digit for label in labels if (digit := split_stress(label)[1])]
        row["stress"] = int(digits[0]) if digits else 0 if marks_stress else None
        own = timed.get(row["syllable"], [])
        if peak := _nucleus(labels, manners):
            names = (
                [p["label"] for p in own] if ipa and own else list(map(label_in_ipa if ipa else str, labels))
            )
            for part, at in {
                "onset": slice(peak.start),
                "nucleus": peak,
                "coda": slice(peak.stop, None),
            }.items():
                row[part] = " ".join(names[at])
                for phone_row in own[at]:
                    phone_row |= {"part": part, "stress": row["stress"]}
            row["structure"] = "".join(
                "V" if manners.get(label) == "vowel" or at == peak.start else "C"
                for at, label in enumerate(labels)
            )
            if middle := own[peak]:
                row["nucleus_time"] = (middle[0]["start"] + middle[-1]["end"]) / 2
                row["nucleus_start"], row["has_vowel"] = middle[0]["start"], middle[0]["manner"] == "vowel"


def _describe_words(rows: list[Row], syllables: list[Row]) -> None:
    by_word = _grouped(syllables, "word_number")
    for row in rows:
        own = by_word.get(row["word_number"], [])
        row |= {"syllable": own[0]["syllable"] if own else None, "syllables": len(own)}
        row["phones"] = " . ".join(syllable["label"] for syllable in own)
        # Parted by spaces, since a spreadsheet would read "010" as ten.
        row["stress"] = " ".join(str(s["stress"]) for s in own if s["stress"] is not None)


def _describe_runs(runs: list[Run], tables: dict[str, list[Row]]) -> None:
    words, syllables = _grouped(tables["words"], "run"), _grouped(tables["syllables"], "run")
    for row, run in zip(tables["runs"], runs, strict=True):
        own = syllables.get(row["run"], [])
        said = " ".join(word["label"] for word in words.get(row["run"], []))
        row |= {
            "label": said or " . ".join(syllable["label"] for syllable in own),
            "pause_after": run.pause_after,
        }
        row |= {"syllables": len(run.syllables), "rate": ratio(len(run.syllables), row["duration"])}
        # After a pause, nobody can tell where a stop's closure began; a vowel's start can always be heard.
        row |= regularity([syllable.get("nucleus_start") or syllable["start"] for syllable in own])
