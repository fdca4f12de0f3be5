import shutil
from dataclasses import replace

import numpy as np
import pytest
from helpers import EXAMPLE, RATE, TEXT, WORDS, grid, plain, run, samples

from segmenter import SegmenterError, align, read_labels


def edited(result, tier, change):
    return replace(
        result,
        tiers=tuple(
            replace(t, intervals=tuple(change(list(t.intervals)))) if t.name == tier else t
            for t in result.tiers
        ),
    )


def with_boundary_moved(result, tier, at):
    def move(intervals):
        time = intervals[at].start + 0.0123456789
        intervals[at - 1 : at + 1] = replace(intervals[at - 1], end=time), replace(intervals[at], start=time)
        return intervals

    return edited(result, tier, move)


@pytest.fixture(scope="module")
def corrected():
    """Aligned with a wrong word; then the word is corrected, and boundaries elsewhere are moved by hand."""
    result = align(EXAMPLE, TEXT.replace("yellow", "chapter"))
    result = edited(
        result, "words", lambda own: [replace(i, label=i.label.replace("chapter", "yellow")) for i in own]
    )
    result = with_boundary_moved(with_boundary_moved(result, "phones", 2), "syllables", -2)
    notes = grid(result.end, notes=[(1, 1.4, "door"), (1.4, 3, "slams")])
    return replace(result, tiers=(*notes.tiers, *result.tiers))


def test_one_stretch_is_aligned_again_and_all_else_stays(corrected, aligned):
    start, end = corrected.words[2].start, corrected.words[4].end
    result = align(EXAMPLE, corrected, between=(round(start, 2), round(end, 2)))
    for (name, before), (_, after) in zip(plain(corrected), plain(result), strict=True):
        outside = [
            i
            for i in before
            if name == "notes" or ((i[1] <= start or i[0] >= end) and (i[2] or name != "doubts"))
        ]
        assert set(outside) <= set(after) and all(
            a[1] == b[0] for a, b in zip(after, after[1:], strict=False)
        )
    assert [s.label for s in result.syllables] == [s.label for s in aligned.syllables]
    assert [w.end for w in result.words] == pytest.approx([w.end for w in aligned.words], abs=0.03)
    assert not any(interval.label for interval in result.tier("doubts").intervals)


def test_a_word_that_reaches_out_of_the_stretch_stays(corrected):
    middle = (corrected.words[1].start + corrected.words[1].end) / 2
    result = align(EXAMPLE, corrected, between=(middle, corrected.words[4].end))
    assert result.words[:2] == corrected.words[:2] and result.phones[:7] == corrected.phones[:7]
    with pytest.raises(SegmenterError, match="no whole word"):
        align(EXAMPLE, corrected, between=(middle, middle + 0.01))


def test_one_of_two_speakers_in_ipa(aligned):
    sound, length = np.tile(samples(), 2), aligned.end
    first = align(sound, f"Ann: {TEXT}\nBob: {TEXT}", sample_rate=RATE, ipa=True)
    result = align(sound, first, sample_rate=RATE, between=(length, 2 * length))
    assert plain(result)[:3] == plain(first)[:3] and [w.label for w in result.words] == 2 * WORDS
    assert [p.label for p in result.phones] == [p.label for p in first.phones]


def test_the_command_replaces_edits_only_when_asked_and_they_stay_protected(tmp_path, corrected):
    shutil.copy(EXAMPLE, tmp_path / "a.wav")
    shutil.copy(EXAMPLE.with_suffix(".txt"), tmp_path / "a.txt")
    corrected.save(output := tmp_path / "out" / "a.TextGrid")
    command = ["align", tmp_path / "a.wav", "-o", tmp_path / "out"]
    run(*command, "--between", 0.8, 2.1, status=1)
    assert read_labels(output) == corrected
    run(*command, "--between", 0.8, 2.1, "--overwrite")
    assert "Y EH1" in [s.label for s in read_labels(output).syllables]
    assert "your own labels" in run(*command, status=1).stderr


def test_our_own_speakers_are_taken_back_as_a_transcript():
    sound = np.tile(samples(), 2)
    first = align(sound, f"Ann: {TEXT}\nBob: {TEXT}", sample_rate=RATE)
    again = align(sound, first, sample_rate=RATE)
    assert [t.name for t in again.tiers] == [t.name for t in first.tiers] and not again.warnings
