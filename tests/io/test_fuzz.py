"""Damaged files give a result or our own error: never a traceback, a hang or runaway memory."""

import io
import os
import random
import tracemalloc
from contextlib import suppress

import pytest
import soundfile
from helpers import RATE, grid, in_a_row, samples
from parselmouth import read
from pympi import Eaf

from segmenter import SegmenterError, read_labels
from segmenter.io.audio.recording import Recording
from segmenter.io.lexicon import read_counts, read_lexicon
from segmenter.io.transcripts.finding import read_cues
from segmenter.io.transcripts.turns import turns_in
from segmenter.text.languages.english import English
from segmenter.text.languages.ipa_transcripts import IpaVocabulary
from segmenter.text.languages.vocabulary import Vocabulary

ROUNDS = int(os.environ.get("FUZZ_ROUNDS", 120))
PIECES = [
    *(bytes([byte]) for byte in b'\0\xff\x7f"\n\t,;.-:[]<>()\\ 09'), b"9" * 400, b"1e999", b"nan", b"\xff" * 4,
    b"\0" * 4, b"-->", b"///", "²٣ː͡".encode(), b"(" * 3000, b'"' * 3001, b"a" * 5000,
]  # fmt: skip


class NoGuessing(English):
    def guess(self, word):
        return {}


def as_words(path, vocabulary=Vocabulary((), NoGuessing())):  # noqa: B008
    for turns in turns_in([cue.text for cue in read_cues(path).cues]):
        for turn in turns:
            vocabulary.words(turn.text)


TEXTS = {
    "lab": ("0 1000000 sil\n1000000 2500000 a-b+c -3.5 word\n///\n0 1 x\n", read_labels),
    "phn": ("0 1600 h#\n1600 2400 tcl\n2400 3200 t\n3200 4800 q\n", read_labels),
    "mlf": ('#!MLF!#\n"*/a.lab"\n0 1000000 "a b"\n.\n', read_labels),
    "dict": ('Title\n\nword,phones,note\n"a, b",AH0 . B,"x\ny"\nzork,k l ae1,\n', read_lexicon),
    "counts": ("sep=;\nword;count\nthe;12.000\na;5,5\n", read_counts),
    "txt": (
        "A: Henry IV (0.5) at 3:30 on 3/5/20, May 3 ((x)) [y] $1,200.50 th- 1/2 U.S.A\nB: xxx\n",
        as_words,
    ),
    "ipa.txt": (
        "ˈtʰaː.ɡ͡ba ⁿdá | k'a <x>",
        lambda path: IpaVocabulary(()).words(read_cues(path).cues[0].text),
    ),
    "tsv": ("A\tAnn\t0\t1.5\thello there\nB\tBob\t1:02,5\t70\tyes\n", as_words),
    "srt": (
        "1\n00:00:00,500 --> 00:00:02,900\n<i>hello</i>\n\n2\n00:05.000 --> 00:07.600\n<v A>yes\n",
        as_words,
    ),
    "cha": ("@Begin\n*CHI:\t<a b> [x 3] &+c (.) . \x150_3600\x15\n*MOT:\tyes\n\tno .\n", as_words),
    "json": ('{"segments": [{"start": 0.5, "end": 2, "text": "hello", "speaker": "A"}]}', as_words),
}
SOUNDS = ["WAV", "RF64", "AIFF", "NIST", "FLAC", "OGG", "MP3"]


def seed_file(kind, folder):
    if kind in TEXTS:
        return TEXTS[kind][0].encode(), TEXTS[kind][1]
    if kind in SOUNDS:
        soundfile.write(buffer := io.BytesIO(), samples()[:6000], RATE, format=kind)
        return buffer.getvalue(), lambda path: sum(map(len, Recording(path).blocks(RATE)))
    if kind == "eaf":
        document = Eaf()
        document.add_annotation("default", 0, 900, "hello")
        document.to_file(str(folder / "seed"))
        return (folder / "seed").read_bytes(), as_words
    grid(speech=in_a_row(["a", 'é"'])).save(folder / "seed")
    if kind.startswith("binary"):
        read(str(folder / "seed")).save_as_binary_file(str(folder / "seed"))
    return (folder / "seed").read_bytes(), as_words


def damaged(data, rng):
    for _ in range(rng.randint(1, 4)):
        at = rng.randrange(1 + (min(len(data), 120) if rng.random() < 0.5 else len(data)))
        piece = rng.choice([*PIECES, rng.randbytes(2), data[max(0, at - 20) : at], b""])
        data = (
            data[:at] + piece + (data[at + rng.choice([0, 1, len(piece)]) :] if rng.random() < 0.95 else b"")
        )
    return data


@pytest.mark.timeout(120 + ROUNDS // 10)
@pytest.mark.parametrize("kind", [*TEXTS, *SOUNDS, "eaf", "TextGrid", "binary.TextGrid"])
def test_damaged_files(tmp_path, kind):
    (data, parse), rng, path = seed_file(kind, tmp_path), random.Random(kind), tmp_path / f"a.{kind}"
    path.write_bytes(data)
    parse(path)
    tracemalloc.start()
    try:
        for _ in range(ROUNDS):
            path.write_bytes(damaged(data, rng))
            with suppress(SegmenterError):
                parse(path)
        assert tracemalloc.get_traced_memory()[1] < 100e6
    finally:
        tracemalloc.stop()
