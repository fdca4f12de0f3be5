from contextlib import suppress
from dataclasses import replace
from itertools import pairwise

import numpy as np
import pytest
from helpers import EXAMPLE, RATE, TEXT, WORDS, grid, in_a_row, plain, samples

from segmenter import Doubt, SegmenterError, align, read_labels, realign
from segmenter.editing import intervals, speakers
from segmenter.records import group_within, is_speech, voices_of, with_doubts
from segmenter.tier_names import TierName, Voice

ANN, BOB, ALONE = Voice("Ann"), Voice("Bob"), Voice()


@pytest.fixture(scope="module")
def two():
    result = align(np.tile(samples(), 2), f"Ann: {TEXT}\nBob: {TEXT}", sample_rate=RATE, confidence_tier=True)
    return replace(result, tiers=(*grid(result.end, notes=[(1, 2, "door")]).tiers, *result.tiers))


def assert_consistent(result):
    for tier in result.tiers:
        assert (tier.intervals[0].start, tier.intervals[-1].end) == (result.start, result.end)
        assert all(a.end == b.start for a, b in pairwise(tier.intervals)) and all(
            i.duration > 0 for i in tier.intervals
        )
    for voice in result.by_speaker().values():
        groups = group_within(voice.phones, voice.syllables)
        assert sum(map(len, groups)) == len(voice.phones)
        for syllable, phones in zip(voice.syllables, groups, strict=True):
            assert syllable.label == " ".join(phone.label for phone in phones)
            assert (syllable.start, syllable.end) == pytest.approx(
                (phones[0].start, phones[-1].end), abs=1e-5
            )
        for word in voice.words:
            for edge in (word.start, word.end):
                assert not any(phone.start + 1e-5 < edge < phone.end - 1e-5 for phone in voice.phones)


def random_edit(result, rng):
    voice, other = (voices_of(result)[at] for at in rng.permutation(2))
    kind = str(rng.choice(["words", "syllables", "phones"]))
    tier = result.by_speaker()[voice.name].tier(kind)
    chosen = tier.intervals[rng.integers(len(tier.intervals))]
    time = rng.uniform(chosen.start, chosen.end)
    label = " ".join(rng.choice(["P", "AA1", "S"], rng.integers(1, 4)))
    return [
        lambda: intervals.move_boundary(result, voice, kind, chosen.end, chosen.end + rng.normal(0, 0.1)),
        lambda: intervals.split(result, voice, kind, time),
        lambda: intervals.merge(result, voice, kind, chosen.end),
        lambda: intervals.relabel(result, voice, kind, time, label),
        lambda: intervals.delete(result, voice, kind, time),
        lambda: intervals.add_syllable(result, voice, time, time + 0.1, label),
        lambda: speakers.give_to_speaker(result, voice, chosen.start, chosen.end, other),
    ][rng.integers(7)]()


@pytest.mark.parametrize("seed", range(40))
def test_random_edits_keep_the_tiers_consistent(two, seed):
    rng, result, done = np.random.default_rng(seed), two, 0
    for _ in range(50):
        with suppress(SegmenterError):
            result, done = random_edit(result, rng), done + 1
        assert_consistent(result)
    assert done > 20 and result.tiers[0] == two.tiers[0]


SMALL = grid(
    1.0,
    words=[(0.1, 0.5, "mister")],
    syllables=[(0.1, 0.3, "m i"), (0.3, 0.5, "s a")],
    phones=in_a_row(["m", "i", "s", "a"], 0.1),
)


def spans(items):
    return [(round(i.start, 3), round(i.end, 3), i.label) for i in items]


def test_worked_edits():
    moved = intervals.move_boundary(SMALL, ALONE, "phones", 0.5, 0.55)
    assert [moved.words[0].end, moved.syllables[1].end, moved.phones[3].end] == [0.55] * 3
    handed_over = intervals.move_boundary(SMALL, ALONE, "syllables", 0.3, 0.41)
    assert (
        spans(handed_over.syllables) == [(0.1, 0.4, "m i s"), (0.4, 0.5, "a")]
        and handed_over.phones == SMALL.phones
    )
    merged = intervals.merge(SMALL, ALONE, "syllables", 0.3)
    assert spans(merged.syllables) == [(0.1, 0.5, "m i s a")]
    assert intervals.split(merged, ALONE, "syllables", 0.32) == SMALL
    assert intervals.relabel(SMALL, ALONE, "phones", 0.35, "ʃ").syllables[1].label == "ʃ a"
    assert spans(intervals.delete(SMALL, ALONE, "phones", 0.35).syllables)[1] == (0.3, 0.5, "a")
    assert intervals.delete(SMALL, ALONE, "syllables", 0.35).words == SMALL.words


def test_a_stretch_goes_to_another_speaker_whole(two):
    result = speakers.give_to_speaker(two, ANN, two.words[0].start, two.words[1].end, BOB)
    assert [word.label for word in result.by_speaker()["Bob"].words] == WORDS[:2] + WORDS
    assert result.syllables == two.syllables and result.phones == two.phones
    assert speakers.give_to_speaker(two, ANN, 0, 0.6, Voice("Eve")).speakers == ["Ann", "Bob", "Eve"]
    assert speakers.rename_speaker(two, BOB, "Dr. Li").speakers == ["Ann", "Dr. Li"]
    with pytest.raises(SegmenterError, match="already"):
        speakers.rename_speaker(two, BOB, "Ann")


def test_words_that_were_moved_leave_no_syllables_behind(two):
    first = two.words[0]
    moved = speakers.retype_words(two, ANN, first.start, first.end, "")
    moved = speakers.retype_words(moved, BOB, first.start, first.end, first.label)
    result = realign(np.tile(samples(), 2), moved, first.start, first.end, sample_rate=RATE)
    assert [len(voice.syllables) for voice in result.by_speaker().values()] == [12, 16]
    assert_consistent(result)


@pytest.mark.parametrize("ending", [".TextGrid", ".eaf"])
@pytest.mark.parametrize("seed", range(10))
def test_doubts_come_back_from_a_file_as_they_were(tmp_path, two, seed, ending):
    rng = np.random.default_rng(seed)
    kinds = [("a poor fit", '"a: b | c; overlap"'), ("overlap", ""), ("speech without text", "0.4 s"), ("a wrong word", '"x"'),
             ("not heard", '"a b ... c" (12 words)'), ("a hard recording", "echo"), ("a note", "ask Ann: is it?")]  # fmt: skip
    doubts = [
        Doubt(
            start / 100,
            (start + rng.integers(5, 200)) / 100,
            cause,
            "" if cause == "a note" else str(rng.choice(["", "Ann"])),
            detail,
        )
        for start, (cause, detail) in zip(
            sorted(rng.choice(400, len(kinds), replace=False)), kinds, strict=True
        )
    ]
    result = with_doubts(two, doubts)
    result.save(tmp_path / f"a{ending}")
    assert read_labels(tmp_path / f"a{ending}").doubts == result.doubts
    assert [replace(doubt, rank=0) for doubt in result.doubts] == doubts
    assert sorted(doubt.rank for doubt in result.doubts) == list(range(1, 8))
    assert len(speakers.accept_doubt(result, result.doubts[2]).doubts) == 6


def test_the_labels_of_earlier_releases_still_read():
    label = 'Bob: 1.2 s of speech is not in the transcript; not heard: "a b c"; a poor fit: "x" | an unsure speaker'
    found = [(d.speaker, d.cause, d.detail) for d in grid(doubts=[(0, 1, label)]).doubts]
    assert found == [
        ("Bob", "speech without text", "1.2 s"), ("Bob", "not heard", '"a b c"'), ("Bob", "a poor fit", '"x"'), ("", "an unsure speaker", ""),
    ]  # fmt: skip


@pytest.mark.parametrize(
    ("name", "parts"),
    [
        ("words", ("words", "", None, 0)),
        ("Ann - Lee - phone", ("phones", "Ann - Lee", None, 0)),
        ("syllables-2", ("syllables", "", 2, 0)),
        ("Bob - words (kept 2)", ("words", "Bob", None, 2)),
        ("ORT-MAU", ("words", "", None, 0)),
    ],
)
def test_tier_names(name, parts):
    parsed = TierName.parse(name)
    assert (parsed.kind, parsed.speaker, parsed.channel, parsed.copy) == parts and str(parsed) == name


def test_one_voice_has_the_empty_name():
    result = align(EXAMPLE)
    assert result.speakers == [""] and plain(result.by_speaker()[""]) == plain(result)
    assert all(is_speech(word.label) for word in result.words)
