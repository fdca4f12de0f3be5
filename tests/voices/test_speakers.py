import csv
import shutil
from itertools import product

import numpy as np
import pytest
import soundfile
from helpers import EXAMPLE, RATE, ROOT, grid, run

from segmenter import Interval, SegmenterError, read_labels, segment
from segmenter.records import speech_in
from segmenter.voices.grouping import UNKNOWN, _smoothed, group_voices

TALK = ROOT / "examples" / "walkthroughs" / "interview" / "talk.flac"


@pytest.fixture
def interview(tmp_path):
    """A man's question and a woman's answer, twice over; and their turns."""
    sound, marked = soundfile.read(TALK)[0], read_labels(TALK.with_suffix(".TextGrid"))
    soundfile.write(tmp_path / "talk.wav", np.tile(sound, 2), RATE)
    turns = [
        (turn.start + lead, turn.end + lead, tier.name)
        for lead in (0, len(sound) / RATE)
        for tier in marked.tiers
        for turn in speech_in(tier)
    ]
    return tmp_path / "talk.wav", turns


def share_right(result, turns, names):
    return np.mean([
        any(start <= (s.start + s.end) / 2 <= end and who == true for start, end, who in turns)
        for true, name in names.items()
        for s in speech_in(result.tier(f"{name} - syllables"))
    ])  # fmt: skip


def test_voices_are_numbered_in_order_of_speaking_and_lose_no_syllable(interview):
    audio, turns = interview
    result = segment(audio, speakers=2)
    assert share_right(result, turns, {"Interviewer": "S1", "Guest": "S2"}) > 0.95
    assert result.syllables == segment(audio).syllables and not result.warnings


def test_one_voice_given_as_two_is_warned_of():
    (warning,) = segment(EXAMPLE, speakers=2).warnings
    assert "do not separate" in warning and "mark a few turns" in warning


def test_a_few_marked_turns_give_the_names(interview):
    audio, turns = interview
    grid(turns[-1][1], who=turns[:2]).save(audio.with_suffix(".TextGrid"))
    result = segment(audio, speakers=2, turns="who")
    assert share_right(result, turns, {name: name for name in ("Interviewer", "Guest")}) > 0.95
    with pytest.raises(SegmenterError, match="the turns name 2 speakers"):
        segment(audio, speakers=1, turns="who")
    assert "lie in no turn" in segment(audio, turns="who").warnings[0]


def test_an_rttm_gives_the_turns_and_each_speaker_a_row(interview, tmp_path):
    audio, turns = interview
    lines = (f"SPEAKER talk 1 {a:.3f} {b - a:.3f} <NA> <NA> {who} <NA> <NA>\n" for a, b, who in turns)
    audio.with_suffix(".rttm").write_text("".join(lines))
    rows = list(csv.DictReader(run("measure", audio).stdout.splitlines()))
    assert [(row["speaker"], row["turns"]) for row in rows] == [("Interviewer", "2"), ("Guest", "2")]
    assert rows[0]["syllables"] == "10"  # "Where did you grow up?", twice


def test_a_broken_rttm_names_its_line(tmp_path):
    shutil.copy(EXAMPLE, tmp_path / "a.wav")
    (tmp_path / "a.rttm").write_text("SPEAKER a 1 0 1 <NA> <NA> Ann\nSPEAKER a 1 soon\n")
    with pytest.raises(SegmenterError, match=r"a\.rttm: line 2"):
        segment(tmp_path / "a.wav")


@pytest.mark.parametrize("seconds", [0.05, 2])
def test_silence_has_empty_tiers_for_each(seconds):
    result = segment(np.zeros(round(seconds * RATE), np.float32), sample_rate=RATE, speakers=2)
    assert not result.syllables and result.has_tier("S2 - syllables")


@pytest.mark.parametrize("count", [2, 3, 5])
def test_planted_voices_are_found(count):
    rng = np.random.default_rng(count)
    owners = np.repeat(rng.permutation(np.arange(40) % count), 10)
    units = [Interval(start := 0.2 * n + n // 10, start + 0.2, "") for n in range(len(owners))]
    sums = rng.normal(size=(count, 32))[owners] + rng.normal(size=(len(owners), 32))
    found = group_voices(units, sums, count, np.full(len(units), UNKNOWN))
    assert len(set(zip(owners, found.owners, strict=True))) == count and found.are_apart


def test_the_chances_equal_a_sum_over_all_paths():
    rng = np.random.default_rng(0)
    scores, changes, totals = rng.normal(size=(5, 3)), rng.uniform(0.5, 3, 5), np.zeros((5, 3))
    for path in product(range(3), repeat=5):
        cost = changes[1:][np.diff(path) != 0].sum()
        totals[range(5), path] += np.exp(scores[range(5), path].sum() - cost)
    np.testing.assert_allclose(_smoothed(scores, changes), totals / totals.sum(axis=1, keepdims=True))
