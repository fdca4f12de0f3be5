import numpy as np
import pytest
from helpers import EXAMPLE, RATE, SYLLABLE_COUNT, TEXT, grid, in_a_row, samples

from segmenter import align, measure, read_labels


def test_the_aligners_doubts_reach_the_tables_by_way_of_the_textgrid(tmp_path):
    align(EXAMPLE, TEXT.replace("yellow", "chapter").replace("basket", "basskitt")).save(
        tmp_path / "a.TextGrid"
    )
    result = measure(read_labels(tmp_path / "a.TextGrid"))
    doubts = {row["label"]: row["doubt"] for row in result.words}
    assert (doubts["Lucy"], doubts["chapter"], doubts["basskitt"]) == (
        "",
        "a wrong word",
        "a guessed pronunciation",
    )
    assert 0.1 < result.summary["doubt_share"] < 0.7
    for table in (result.summaries, result.runs, result.words, result.syllables, result.phones):
        assert list(table[0])[-1] == "doubt" and any(row["doubt"] for row in table)


def test_a_doubt_is_one_speakers_and_quoted_words_are_no_causes():
    tiers = {f"{name} - phones": in_a_row(["a"] * 4, start) for name, start in (("Ann", 0), ("Bob", 1))}
    doubts = [(0, 2, 'Bob: a poor fit: "overlap; x" | 0.4 s of speech is not in the transcript')]
    result = measure(grid(**tiers, doubts=doubts))
    assert [row["doubt"] for row in result.summaries] == [
        "speech without text",
        "a poor fit; speech without text",
    ]


@pytest.mark.parametrize(
    ("count", "length", "has_rates"), [(1, 0.016, False), (2, 0.3, False), (4, 0.05, False), (3, 0.1, True)]
)
def test_too_little_speech_gives_no_rate(count, length, has_rates):
    result = measure(grid(2, phones=in_a_row(["p", "a"] * count, 0, length / 2)))
    values = [result.summary[name] for name in ("speech_rate", "articulation_rate", "percent_v")]
    assert [value is not None for value in (*values, result.runs[0]["rate"])] == [has_rates] * 4
    assert result.summary["doubt"] == ("" if has_rates else "too little speech")


def test_a_voice_that_nobody_transcribed_is_no_pause(aligned):
    length, silence = aligned.end, np.zeros(len(samples()), np.float32)
    own = grid(3 * length, speech=[(0, length, TEXT), (2 * length, 3 * length, TEXT)])
    rows = [
        measure(own, audio=np.concatenate([samples(), middle, samples()]), sample_rate=RATE).summary
        for middle in (samples(), silence)
    ]
    assert [(row["syllables"], row["pauses"], row["turns"]) for row in rows] == [(28, 0, 2), (28, 1, 1)]
    speaking = aligned.words[-1].end - aligned.words[0].start
    assert rows[0]["turn_rate"] == pytest.approx(SYLLABLE_COUNT / speaking, rel=0.03)
    assert rows[0]["speaking_time"] == pytest.approx(2 * speaking, rel=0.03)
