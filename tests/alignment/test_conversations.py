import shutil

import numpy as np
import pytest
import soundfile
from helpers import EXAMPLE, RATE, SYLLABLE_COUNT, TEXT, WORDS, grid, plain, run, samples

from segmenter import (
    Interval,
    Segmentation,
    Tier,
    align,
    audit,
    calibrate,
    measure,
    plot,
    read_labels,
    score,
    segment,
)
from segmenter.io.corpus import read_corpus
from segmenter.records import speech_in

LENGTH = len(samples()) / RATE
KINDS = ("words", "syllables", "phones")


def ends(result, tier):
    return [interval.end for interval in speech_in(result.tier(tier))]


def two_microphones(delay, leak):
    ann, bob = (np.pad(samples(), pad) for pad in ((0, round(delay * RATE)), (round(delay * RATE), 0)))
    hiss = np.random.default_rng(0).normal(0, 1e-4, (len(ann), 2))
    return np.stack([bob + leak * ann, ann + leak * bob], axis=1) + hiss


def test_each_tier_of_speech_is_a_speaker_and_others_are_passed_over(aligned):
    first, second = (0, LENGTH), (LENGTH, 2 * LENGTH)
    turns = grid(
        Ann=[(*first, TEXT)], Bob=[(*second, TEXT)], notes=[(1, 2, "door slams")],
        German=[(*first, "Luzie kaufte sechs gelbe Zitronen auf dem Wochenmarkt")],
    )  # fmt: skip
    result = align(np.tile(samples(), 2), turns, sample_rate=RATE)
    assert [tier.name for tier in result.tiers] == [
        f"{name} - {kind}" for name in ("Ann", "Bob") for kind in KINDS
    ]
    assert ends(result, "Bob - words") == pytest.approx([w.end + LENGTH for w in aligned.words], abs=0.05)
    assert ["'notes'" in result.warnings[0], "'German'" in result.warnings[1]] == [True, True]
    assert [word.label for word in result.words] == WORDS * 2
    chosen = align(np.tile(samples(), 2), turns, sample_rate=RATE, transcript_tier=["Bob"])
    assert [tier.name for tier in chosen.tiers] == list(KINDS) and not chosen.warnings


def test_speakers_who_overlap_are_aligned_on_their_own_microphones(aligned):
    turns = grid(Ann=[(0, LENGTH, TEXT)], Bob=[(1, LENGTH + 1, TEXT)])
    result = align(two_microphones(1, 0.05), turns, sample_rate=RATE)
    for name, shift in (("Ann", 0), ("Bob", 1)):
        assert ends(result, f"{name} - words")[:-1] == pytest.approx(
            [w.end + shift for w in aligned.words[:-1]], abs=0.04
        )
    rows = measure(result).summaries
    assert [(row["speaker"], row["syllables"]) for row in rows] == [
        ("Ann", SYLLABLE_COUNT),
        ("Bob", SYLLABLE_COUNT),
    ]


@pytest.mark.parametrize(("delay", "leak"), [(LENGTH, 0.1), (1, 0.02)])
def test_a_neighbours_voice_gives_no_syllables(delay, leak):
    result = segment(two_microphones(delay, leak), sample_rate=RATE, channel="each")
    assert min(ends(result, "syllables-1")) > delay and max(ends(result, "syllables-2")) < LENGTH
    assert all(abs(len(ends(result, f"syllables-{n}")) - SYLLABLE_COUNT) <= 1 for n in (1, 2))


def test_a_quiet_speaker_who_talks_at_the_same_time_is_not_taken_for_a_leak():
    result = segment(two_microphones(1, 0) * [0.1, 1], sample_rate=RATE, channel="each")
    assert len(ends(result, "syllables-1")) >= SYLLABLE_COUNT - 2


@pytest.fixture
def folder(tmp_path):
    shutil.copy(EXAMPLE, tmp_path / "a.wav")
    own = grid(LENGTH, speech=[(0, LENGTH, TEXT)], phones=[(1, 2, "mine")])
    tones = Tier("tones", (Interval(1, 1, "H*"),), 0, LENGTH, is_point_tier=True)
    Segmentation((*own.tiers, tones), 0, LENGTH).save(tmp_path / "a.TextGrid")
    return tmp_path


@pytest.mark.parametrize("function", [align, segment])
def test_kept_tiers_are_whole_even_where_names_clash(folder, function):
    own, result = (
        plain(read_labels(folder / "a.TextGrid")),
        plain(function(folder / "a.wav", keep_tiers=True)),
    )
    assert result[:3] == [own[0], ("phones (kept)", own[1][1]), own[2]] and result[-1][0] == "phones"


def test_writing_in_place_never_loses_the_transcript(folder):
    for command in ("segment", "align", "align"):
        run(command, folder / "a.wav", "-o", folder, "--overwrite")
        assert read_labels(folder / "a.TextGrid").tier("speech").intervals[0].label == TEXT
    assert [word.label for word in read_labels(folder / "a.TextGrid").words] == WORDS
    soundfile.write(folder / "a.wav", np.zeros(RATE), RATE)
    run("align", folder / "a.wav", "-o", folder / "a.TextGrid", "--overwrite", status=1)
    assert read_labels(folder / "a.TextGrid").has_tier("speech")


def test_several_speakers_are_scored_audited_drawn_and_learned_from(tmp_path):
    soundfile.write(tmp_path / "a.wav", np.tile(samples(), 2), RATE)
    result = align(tmp_path / "a.wav", f"Ann: {TEXT}\nBob: {TEXT}")
    result.save(path := tmp_path / "a.TextGrid")
    one_voice = align(tmp_path / "a.wav", f"{TEXT} {TEXT}")
    for other in (path, one_voice):
        scores = score(path, other).corpus
        assert (scores["tokens"].value, scores["syllable_f1_50ms"].value) == (2 * SYLLABLE_COUNT, 100)
    swapped = align(tmp_path / "a.wav", f"Bob: {TEXT}\nAnn: {TEXT}")
    assert score(path, swapped).corpus["syllable_f1_50ms"].value == 0
    assert len(audit(path).syllables) == 2 * SYLLABLE_COUNT
    assert plot(tmp_path / "a.wav", path, reference=path).axes[-1].get_ylabel() == "reference"
    assert calibrate(path).offsets.keys() >= {"vowel>nasal"}
    assert next(read_corpus([tmp_path])).labels.phones == result.phones
