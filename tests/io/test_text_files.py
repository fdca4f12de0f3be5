import csv
import io

import pytest

from segmenter import SegmenterError, read_labels
from segmenter.io.corpus import read_corpus
from segmenter.io.lexicon import read_counts, read_lexicon
from segmenter.io.tables import write_csv


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "cp1252"])
@pytest.mark.parametrize("newline", ["\n", "\r\n", "\r"])
def test_every_encoding_gives_the_same(tmp_path, encoding, newline):
    def saved(name, text):
        (tmp_path / name).write_bytes(text.replace("\n", newline).encode(encoding))
        return tmp_path / name

    lexicon = saved("a.tsv", "\n café \tk a . f é \n\nb\tb é\n")
    assert read_lexicon(lexicon) == [("café", ("k", "a", ".", "f", "é")), ("b", ("b", "é"))]
    assert read_counts(saved("n.tsv", "word\tcount\ncafé\t3 \n")) == {"café": 3}
    (phone,) = read_labels(saved("a.lab", "0 1000000 sil\n\n 1000000  2500000 é \n")).phones
    assert (phone.start, phone.end, phone.label) == (0.1, 0.25, "é")


def test_a_stray_byte_does_not_turn_utf8_into_windows_1252(tmp_path):
    (path := tmp_path / "d").write_bytes("été\te t e\n".encode() + b"caf\xe9\tk a f e\n")
    with pytest.raises(SegmenterError, match="line 2: a stray byte"):
        read_lexicon(path)


def test_other_aligners_dictionaries(tmp_path):
    (path := tmp_path / "d").write_text(";;; note\nA(2)  EY1 # letter\nb\t0.9\t0.1\t1.0\t1.0\tB IY1\n")
    assert read_lexicon(path) == [("A", ("EY1",)), ("b", ("B", "IY1"))]


def test_timit_closures_join_their_stops(tmp_path):
    (path := tmp_path / "a.PHN").write_text("0 1600 h#\n1600 2400 tcl\n2400 3200 t\n3200 4800 ix\n")
    assert [(p.start, p.end, p.label) for p in read_labels(path).phones] == [
        (0.1, 0.2, "T"),
        (0.2, 0.3, "IH"),
    ]


@pytest.mark.parametrize(("text", "cause"), [("", "empty"), ("5 1 a", "backwards"), ("0 1 a\nx", "line 2")])
def test_bad_label_files(tmp_path, text, cause):
    (path := tmp_path / "a.phn").write_text(text)
    with pytest.raises(SegmenterError, match=f"a.phn: .*{cause}"):
        read_labels(path)


def test_published_corpus_layouts(tmp_path):
    for name in ("19/198/19-198-0000.flac", "cv/clips/one.mp3", "cv/clips/two.mp3"):
        (tmp_path / name).parent.mkdir(parents=True, exist_ok=True)
        (tmp_path / name).touch()
    (tmp_path / "19/198/19-198.trans.txt").write_text("19-198-0000 GOOD DAY\n")
    (tmp_path / "cv/validated.tsv").write_text(
        'client_id\tpath\tsentence\nc7\tone.mp3\t"Yes," he said\nc8\ttwo.mp3\t"No\nc8\tthree.mp3\tthanks"\n'
    )
    found = [(utterance.speaker, utterance.text) for utterance in read_corpus([tmp_path])]
    assert found == [("19", "GOOD DAY"), ("c7", '"Yes," he said'), ("c8", '"No')]


def test_csv_cells_stay_text(tmp_path):
    labels = ["=1+1", " +A1", "@", "-x", 'a,"b"\n', "ʃ;=2"]
    write_csv(tmp_path / "a.csv", [{"label": label, "time": -0.5} for label in labels], ["label", "time"])
    data = (tmp_path / "a.csv").read_bytes()
    rows = list(csv.reader(io.StringIO(data.decode("utf-8-sig"))))[1:]
    assert data.startswith(b"\xef\xbb\xbf") and '"ʃ;=2"'.encode() in data
    assert rows == [[label, "-0.5"] for label in ["'=1+1", "' +A1", "'@", "'-x", *labels[4:]]]
