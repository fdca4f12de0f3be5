import json

import numpy as np
import pytest
import soundfile
from helpers import RATE, TEXT, WORDS, grid, samples
from pympi import Eaf

from segmenter import SegmenterError, align
from segmenter.decoding.own_tiers import shifted
from segmenter.io.transcripts.finding import read_cues
from segmenter.records import speech_in
from segmenter.tier_names import TierName

LENGTH = len(samples()) / RATE
BARE, REST = " ".join(WORDS), " ".join(WORDS[1:])
FILES = {
    "srt": f"1\n00:00:00,500 --> 00:00:02,900\n<i>{TEXT}</i>\n\n2\n00:00:05,000 --> 00:00:07,600\n{{\\an8}}{TEXT}\n",
    "vtt": f"WEBVTT\n\nNOTE x\n\nintro\n00:00.400 --> 00:03.000 line:0\n<v Ann>{TEXT}\n\nNOTE y\n\n"
    f"00:05.000 --> 00:08.000\n<v.loud Bob>{WORDS[0]}<00:05.500> {REST}</v>\n",
    "json": json.dumps({"segments": [{"start": a, "end": a + 3, "text": f" {TEXT}"} for a in (0.3, 4.9)]}),
    "cha": f"@UTF8\n@Begin\n*CHI:\t<{BARE}> [!] &=laughs . \x150_3600\x15\n%mor:\tn|x\n*MOT:\t+< {WORDS[0]} (.) 0the\n"
    f"\t{REST} [% loud] +... \x154400_8000\x15\n@End\n",
    "untimed.cha": f"@Begin\n*CHI:\t{BARE} .\n*MOT:\t{BARE} ?\n@End\n",
    "fave.txt": f"A\tAnn\t0\t3.6\t{TEXT}\nB\tBob\t4.4\t8.0\t{TEXT}\n",
    "marks.txt": f"[00:00:01] Ann: {TEXT} (0.5)\nBob: ((laughs)) (.) .hh {TEXT.replace('yellow', 'ye::llow')}\n",
    "stamps.txt": f"0:00 {TEXT}\n0:04 {TEXT}\n",
}


def write_elan(path):
    document = Eaf()
    document.add_linguistic_type("under", "Symbolic_Association", timealignable=False)
    for name, span in (("Ann", (0, 3600)), ("Bob", (4400, 8000))):
        document.add_tier(name)
        document.add_annotation(name, *span, TEXT)
    document.add_tier("Deutsch", "under", "Ann")
    document.add_ref_annotation("Deutsch", "Ann", 1000, "sechs Zitronen")
    document.to_file(str(path))


@pytest.mark.parametrize("name", [*FILES, "eaf", "TextGrid"])
def test_every_format_gives_the_same_words_at_the_same_times(tmp_path, aligned, name):
    soundfile.write(tmp_path / "a.wav", np.concatenate([samples(), np.zeros(RATE), samples()]), RATE)
    path = tmp_path / f"a.{name.rpartition('.')[2]}"
    if name == "eaf":
        write_elan(path)
    elif name == "TextGrid":
        shifted(grid(2 * LENGTH + 1, speech=[(0, 3.6, TEXT), (4.4, 8, TEXT)]), 120).save(path)
    else:
        path.write_text(FILES[name], encoding="utf-8")
    result = align(tmp_path / "a.wav", keep_tiers=True)
    tiers = [tier for tier in result.tiers if TierName.parse(tier.name).kind == "words"]
    words = [word for tier in tiers for word in speech_in(tier)]
    assert [word.label.replace(":", "") for word in words] == WORDS * 2 and not result.has_tier("doubts")
    expected = [word.end + shift for shift in (0, LENGTH + 1) for word in aligned.words]
    assert [word.end for word in words] == pytest.approx(expected, abs=0.06)
    assert len(tiers) == (1 if name in ("srt", "json", "stamps.txt", "TextGrid") else 2)
    assert not TierName.parse(result.tiers[0].name).is_ours and len(result.warnings) == (name == "eaf")


def test_chat_keeps_what_was_said_and_not_what_was_meant(tmp_path):
    (path := tmp_path / "a.cha").write_text(
        "*CHI:\t&-um &+fr <I want> [/] I want (be)cause no [x 3] goed [: went] [*] ice+cream b@l xxx .\n"
    )
    assert read_cues(path).cues[0].text == "um fr- I want I want cause no no no goed ice-cream b xxx ."


@pytest.mark.parametrize(
    ("name", "text", "cause"),
    [
        ("a.srt", "1\n00:00:05,000 --> 00:00:01,000\nx", "line 2"), ("a.vtt", "WEBVTT", "no subtitles"),
        ("a.json", '{"a": 1}', "recogniser"), ("a.cha", "words", "not a CHAT"), ("a.eaf", "<a", "ELAN"),
        ("a.txt", "A\tAnn\t0\t1\tx\nA\tAnn\t2\t3\tx\nA\tAnn\tsoon\t4\tx", "line 3"),
        ("a.txt", "A\tAnn\tn/a\t1\tx\nA\tAnn\t2\t3\tx", "line 1"),
    ],
)  # fmt: skip
def test_a_damaged_transcript_is_refused_with_its_cause(tmp_path, name, text, cause):
    (tmp_path / name).write_text(text)
    with pytest.raises(SegmenterError, match=f"{name}: .*{cause}"):
        read_cues(tmp_path / name)
