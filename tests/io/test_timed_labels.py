import pytest
import soundfile
import textgrid
from helpers import grid, in_a_row, plain, samples
from parselmouth.praat import call

from segmenter import SegmenterError, add_syllables, measure, read_labels, score
from segmenter.io.trigraphs import _table, from_trigraphs

PHONES = in_a_row("s a m i t u".split(), 0.5, 0.5)


def written(path, ticks):
    path.write_text("".join(f"{a * ticks:.10g} {b * ticks:.10g} {label}\n" for a, b, label in PHONES))
    return path


@pytest.mark.parametrize("suffix", ["lab", "phn"])
@pytest.mark.parametrize("ticks", [1, 1000, 8000, 16000, 44100, 10**6, 10**7])
def test_other_units_are_read_rightly_or_refused(tmp_path, suffix, ticks):
    path = written(tmp_path / f"a.{suffix}", ticks)
    try:
        assert score(grid(phones=PHONES), path).corpus["phone_f1_20ms"].value == 100
    except SegmenterError as error:
        assert "unit" in str(error) and ticks not in (1, {"lab": 10**7, "phn": 16000}[suffix])


def test_the_recording_beside_them_tells_the_rate(tmp_path):
    soundfile.write(tmp_path / "a.wav", samples().repeat(3), 48000)
    assert plain(read_labels(written(tmp_path / "a.phn", 48000))) == plain(grid(phones=PHONES))


def test_htk_alternatives_triphones_and_words(tmp_path):
    (path := tmp_path / "a.lab").write_text(
        "0 2200000 ay+s -30.5 ice\n2200000 3600000 ay-s+k -9\n3600000 4300000 s-k -1.5 caf\\303\\251\n///\n0 4300000 x\n"
    )
    labels = read_labels(path)
    assert [(p.end, p.label) for p in labels.phones] == [(0.22, "ay"), (0.36, "s"), (0.43, "k")]
    assert [(w.end, w.label) for w in labels.words] == [(0.36, "ice"), (0.43, "café")]


def test_a_master_label_file_is_scored_as_a_folder(tmp_path):
    body = written(tmp_path / "body", 10**7).read_text()
    (path := tmp_path / "all.mlf").write_text(f'#!MLF!#\n"*/a.lab"\n{body}.\n"/data/b.rec"\n{body}.\n')
    for name in "ac":
        grid(phones=PHONES).save(tmp_path / "grids" / f"{name}.TextGrid")
    scores = score(path, tmp_path / "grids")
    assert list(scores.files) == ["a"] and scores.corpus["phone_f1_20ms"].value == 100
    assert scores.unpaired_references == [f"b in {path}"]
    assert score(tmp_path / "grids" / "a.TextGrid", path).corpus["phone_f1_20ms"].value == 100
    with pytest.raises(SegmenterError, match="2 recordings"):
        read_labels(path)


def test_trigraphs_are_praats():
    text, theirs = " ".join(_table()), call("Create TextGrid", 0, 1, "t", "")
    call(theirs, "Set interval text", 1, 1, text)
    call(theirs, "Convert to Unicode")
    assert (
        from_trigraphs(text) == call(theirs, "Get label of interval", 1, 1)
        and from_trigraphs(r"\sw\:f") == "əː"
    )


def test_trigraphs_are_classed_and_other_symbols_are_named():
    result = measure(grid(phones=in_a_row(["b", r"\sw", r"\ng", r"\ae\:f"] * 2)))
    assert (result.summary["syllables"], result.summary["percent_v"], result.warnings) == (4, 50, ())
    odd = measure(grid(syllables=[(0, 0.2, "x")], phones=in_a_row(["cons", "vowel"])))
    assert odd.summary["percent_v"] is None and "cons vowel" in odd.warnings[0]


def test_textgrid_objects_go_out_and_come_back(tmp_path, segmented):
    theirs = segmented.to_textgrid()
    assert isinstance(theirs, textgrid.TextGrid) and theirs.getNames() == ["syllables", "canonical", "phones"]
    theirs.write(str(tmp_path / "a.TextGrid"))
    assert plain(read_labels(tmp_path / "a.TextGrid"))[2][1][:-1] == plain(segmented)[2][1][:-1]
    assert score(theirs, segmented).corpus["syllable_f1_20ms"].value == 100
    assert measure(theirs).summary["syllables"] == len(add_syllables(theirs, syllable_tier="new").syllables)
