"""Long transcripts with errors, and times that are rough or wrong."""

from dataclasses import replace

import numpy as np
import pytest
import soundfile
from helpers import EXAMPLE, RATE, SYLLABLE_COUNT, TEXT, WORDS, agreement, grid, run, samples

from segmenter import align
from segmenter.alignment import search, transcripts
from segmenter.alignment.thresholds import USUAL
from segmenter.cli.align import prepared

OTHER = "She would rather walk home through the garden than wait for another train".split()


@pytest.fixture(scope="module")
def sentences(shared):
    paths = sorted(p for p in (shared / "timit-dev/audio").glob("*.wav") if "-sa" not in p.name)[:24]
    return [(soundfile.read(path)[0], path.with_suffix(".txt").read_text().strip()) for path in paths]


@pytest.fixture(scope="module")
def talk(sentences):
    """The sound, each sentence's span and text, and the words of the sentences aligned one by one."""
    edges = np.cumsum([0, *(len(sound) / RATE for sound, _ in sentences)])
    lines, words = [], []
    for start, (sound, text) in zip(edges, sentences, strict=False):
        own = [
            replace(w, start=w.start + start, end=w.end + start)
            for w in align(sound, text, sample_rate=RATE).words
        ]
        lines.append((own[0].start, own[-1].end, text))
        words += own
    return np.concatenate([sound for sound, _ in sentences]), lines, words


def as_typed(words, rng):
    typed = []
    for word in words:
        other = OTHER[rng.integers(len(OTHER))]
        typed += [[], [other], [other, word]][rng.integers(3)] if rng.random() < 0.15 else [word]
    first, second = sorted(rng.integers(len(typed), size=2))
    return " ".join(typed[:first] + OTHER * 2 + typed[first:second] + typed[second + 15 :])


@pytest.mark.parametrize("seed", range(4))
def test_the_corridor_and_its_pieces_find_what_an_exhaustive_search_finds(talk, seed, monkeypatch):
    sound, _, words = talk
    text = as_typed([word.label for word in words], np.random.default_rng(seed))
    whole = align(sound, text, sample_rate=RATE)
    monkeypatch.setattr(search, "_WORDS_AT_ONCE", 80)
    in_pieces = align(sound, text, sample_rate=RATE)
    monkeypatch.undo()
    monkeypatch.setattr(transcripts, "USUAL", replace(USUAL, widest_corridor=10_000))
    exhaustive = align(sound, text, sample_rate=RATE)
    assert whole == exhaustive
    assert [p.label for p in in_pieces.phones] == [p.label for p in whole.phones]
    assert agreement(in_pieces.phones, whole.phones) == 1


def test_a_recording_aligned_whole_agrees_with_its_parts(talk):
    sound, lines, words = talk
    result = align(sound, "\n".join(text for *_, text in lines), sample_rate=RATE)
    assert [w.label for w in result.words] == [w.label for w in words] and agreement(
        result.words, words, 0.05
    ) > 0.95


TIMES = {
    "whole seconds": lambda time, _: round(time),
    "rounded down": lambda time, _: int(time),
    "late": lambda time, _: time + 7.3,
    "drifting": lambda time, _: time * 25 / 23.976,
    "restarting": lambda time, start: time - 30 * (start // 30),
    "jittering": lambda time, _: max(0.0, time + 0.5 * np.sin(97 * time)),
    "of no use": lambda time, start: (start * 7919) % 300 + time - start,
}


@pytest.mark.parametrize("fault", TIMES)
def test_rough_or_wrong_times_do_no_harm(talk, tmp_path, fault):
    sound, lines, words = talk
    rows = [
        f"{TIMES[fault](start, start):.3f}\t{TIMES[fault](end, start):.3f}\t{text}"
        for start, end, text in lines
    ]
    (tmp_path / "a.tsv").write_text("\n".join(["start\tend\ttext", *rows]))
    result = align(sound, tmp_path / "a.tsv", sample_rate=RATE)
    assert [w.label for w in result.words] == [w.label for w in words] and agreement(
        result.words, words, 0.05
    ) > 0.95
    assert sum("were ignored" in warning for warning in result.warnings) == (fault == "of no use")


def test_exact_times_hold():
    result = align(EXAMPLE, grid(3.5, speech=[(0.0, 1.5, " ".join(WORDS[:4]))]))
    assert result.words[-1].end <= 1.5 and result.syllables[-1].end <= 1.5


DRAWN_OUT = pytest.mark.xfail(strict=True, reason='the L of "lemons" is drawn out over the "low" before it')


@pytest.mark.parametrize("said", [pytest.param("yellow", marks=DRAWN_OUT), "wooden"])
def test_a_wrong_word_gets_the_sounds_syllables_and_stays_as_typed(aligned, said):
    text = TEXT.replace(said, "photography")
    result, literal = align(EXAMPLE, text), align(EXAMPLE, text, literal=True)
    assert (
        [word.label for word in result.words]
        == [word.label for word in literal.words]
        == text.rstrip(".").split()
    )
    assert (len(result.syllables), len(literal.syllables)) == (SYLLABLE_COUNT, SYLLABLE_COUNT + 2)
    assert agreement(result.syllables, aligned.syllables, 0.05) > 0.9
    assert [(doubt.cause, doubt.detail) for doubt in result.doubts] == [("a wrong word", '"photography"')]


def test_a_word_that_was_not_said_stays_and_gets_no_syllables():
    result = align(EXAMPLE, TEXT.replace("yellow", "yellow crunchy"))
    assert "crunchy" in [word.label for word in result.words] and len(result.syllables) == SYLLABLE_COUNT
    assert [(doubt.cause, doubt.detail) for doubt in result.doubts] == [("not heard", '"crunchy"')]


def test_the_terminal_sums_doubts_up_and_the_report_keeps_them(tmp_path):
    soundfile.write(tmp_path / "a.wav", np.tile(samples(), 8), RATE)
    (tmp_path / "a.txt").write_text(f"{TEXT.replace('yellow', 'photography')} " * 8)
    printed = run("align", tmp_path / "a.wav", "-o", tmp_path / "out").stderr
    assert "8 doubts, over" in printed and "a wrong word (8)" in printed and printed.count("photography") == 3
    assert (tmp_path / "out/.segmenter/report.json").read_text().count("photography") >= 8


def test_a_folder_after_recognise_is_no_model(recordings):
    assert prepared(["align", "--recognise", str(recordings)])[1:] == [
        "--recognise=openai/whisper-base",
        str(recordings),
    ]
    assert prepared(["align", "x", "--recognise", "small"]) == ["align", "x", "--recognise", "small"]


def test_caution_does_not_turn_a_wrong_word_into_an_unsaid_one():
    talk = EXAMPLE.parent / "walkthroughs/typed/talk.flac"
    text = "Where did you grow up? We had a small house beside the harbour, and a boat that my father kept."
    result = align(talk, text)
    assert len(result.syllables) == 22 and [(d.cause, d.detail) for d in result.doubts] == [
        ("a wrong word", '"harbour"')
    ]
