"""Transcripts as people and their programs write them."""

import json
import shutil

import pytest
from helpers import EXAMPLE, TEXT, WORDS, run
from hypothesis import given
from hypothesis import strategies as st

from segmenter import SegmenterError, align, measure
from segmenter.io.transcripts.finding import find_transcript, read_cues
from segmenter.io.transcripts.turns import turns_in
from segmenter.text.languages.markup import Kind, tokens_in

SAID = [
    "Where did you grow up?",
    "On a farm near the coast.",
    "And did you like it?",
    "Most of the time, yes.",
]


def turns(path):
    """(speaker, words) for each turn or cue that has words."""
    cues = read_cues(path).cues
    found = [
        (
            cue.speaker or turn.speaker,
            " ".join(token for token, kind in tokens_in(turn.text) if kind == Kind.WORD),
        )
        for cue, own in zip(cues, turns_in([cue.text for cue in cues]), strict=True)
        for turn in own
        if not turn.is_aside
    ]
    return [(name, words) for name, words in found if words]


def written(tmp_path, text, name="a.txt"):
    (tmp_path / name).write_text(text, encoding="utf-8")
    return tmp_path / name


@pytest.mark.parametrize(
    "layout",
    ["{name}: {text}", "{name}:{text}", "{name}\u00a0: {text}", "{name}:\u00a0{text}", "{name}\t{text}", "**{name}:** {text}", "**{name}**: {text}",
     "**{name}** {text}", "[{name}] {text}", "[{name}]: {text}", "({name}) {text}", "{name}:\n{text}\n", "{name}  0:0{n}\n{text}\n", "{name} (00:0{n}):\n{text}",
     "[{name}] 14:00:0{n}\n{text}", "00:00:0{n} {name}\n{text}", "[00:00:0{n}] {name}: {text}", "{n}\t{name}:\t{text}", "0:0{n}\t{name}\t{text}",
     "0:0:{n}.0 --> 0:0:{n}.9\n{name}\n{text}", "{name}\n{text}\n"],
)  # fmt: skip
@pytest.mark.parametrize(
    "names",
    [
        ("Mia", "Tom"),
        ("Speaker 1", "Speaker 2"),
        ("Okafor, Ngozi", "Dr. Jan van der Berg"),
        ("Zoë’s iPad", "Li Wei (he/him)"),
    ],
)
def test_every_layout_with_every_kind_of_name(tmp_path, layout, names):
    lines = [layout.format(name=names[n % 2], text=text, n=n) for n, text in enumerate(SAID)]
    assert turns(written(tmp_path, "\n".join(lines))) == list(zip(names * 2, SAID, strict=True))


@pytest.mark.parametrize("layout", ["{name} {text}", "{name}\n{text}"])
def test_names_in_capitals(tmp_path, layout):
    lines = [
        layout.format(name=name, text=text) for name, text in zip(("INT", "PATIENT") * 2, SAID, strict=True)
    ]
    assert turns(written(tmp_path, "\n".join(lines))) == list(zip(("INT", "PATIENT") * 2, SAID, strict=True))


@pytest.mark.parametrize(
    "head",
    ["Date: 3 May 2021\nPlace: Leeds\n\n", "Date: 3 May 2021\n", "Interview 7\nDate: 3.5.2021\nInterviewer: Mia\nTom: aged 71\n\n", "Speaker: Text\n",
     "Farming lives, recording 7\n3 May 2021\n\n"],
)  # fmt: skip
def test_the_head_names_no_speaker_and_one_name_has_one_case(tmp_path, head):
    body = "\n".join(f"{name}: {text}" for name, text in zip(("Mia", "Tom", "MIA", "Tom"), SAID, strict=True))
    assert turns(written(tmp_path, head + body)) == list(zip(("Mia", "Tom") * 2, SAID, strict=True))


@pytest.mark.parametrize(
    "text",
    ["Note: this is said.", "Heed\nHid\nHeed\nHid\nHad", "[laughs] well yes\n[noise] and no\n[laughs] so", "We:ll I think so\nSo:: do I", "He said: come in.\nShe said: no.",
     "I went home\nI saw Ann\nA dog came", "We met at 10:30\nand left at 11:15", "1, 2, 3, go", "IT WAS LATE\nHE WENT HOME\nIT WAS DARK"],
)  # fmt: skip
def test_plain_text_has_no_speakers(tmp_path, text):
    (cue,) = read_cues(written(tmp_path, text)).cues
    assert turns_in([cue.text]) == [[("", text, False)]]


@given(st.text("AB ab:\t\n[]()*0.", max_size=80))
def test_no_text_breaks_the_search_for_speakers(text):
    assert len(turns_in([text])) == 1


def test_a_title_is_not_aligned_and_the_speakers_are_said(tmp_path):
    shutil.copy(EXAMPLE, tmp_path / "a.wav")
    written(tmp_path, f"Fruit study, first meeting\n\nMia: {' '.join(WORDS[:5])}\nTom: {' '.join(WORDS[5:])}")
    result = align(tmp_path / "a.wav")
    assert [w.label for w in result.words] == WORDS and len(result.tiers) == 6
    assert "speakers: Mia; Tom" in run("align", tmp_path / "a.wav", "-o", tmp_path / "out").stderr


def test_brackets_of_overlap_hold_speech_and_others_do_not(tmp_path):
    text = (
        "Mia: Did you [like it?]\nTom: [Oh yes] I did [laughs]\nMia: Good [door opens]\nTom: [coughs] Sorry"
    )
    assert [words for _, words in turns(written(tmp_path, text))] == [
        "Did you like it?",
        "Oh yes I did",
        "Good",
        "Sorry",
    ]


@pytest.mark.parametrize("form", ["bold", "table", "headed table", "tracked"])
def test_word_documents(tmp_path, form):
    docx = pytest.importorskip("docx", reason="needs python-docx, to write one")
    document, rows = docx.Document(), list(zip(("Mia", "Tom") * 2, SAID, strict=True))
    if "table" in form:
        table = document.add_table(0, 2)
        for row in [("Speaker", "Text"), *rows] if "headed" in form else rows:
            for cell, text in zip(table.add_row().cells, row, strict=True):
                cell.text = text
    for name, text in rows if "table" not in form else ():
        paragraph = document.add_paragraph()
        paragraph.add_run(f"{name} " if form == "bold" else f"{name}: ").bold = True
        for kind, own in (("ins", text), ("del", "a slip")) if form == "tracked" else (("", text),):
            run_element = paragraph.add_run(own)._r
            if kind:
                paragraph._p.append(change := docx.oxml.OxmlElement(f"w:{kind}"))
                change.append(run_element)
    document.save(tmp_path / "a.docx")
    assert turns(tmp_path / "a.docx") == rows


@pytest.mark.parametrize(
    ("name", "head", "row", "has_names"),
    [("a.txt", "", "{a:.6f}\t{b:.6f}\t{text}\n\\\t100.0\t900.0", False), ("a.tsv", "start\tend\ttext\n", "{A}\t{B}\t{text}", False),
     ("a.tsv", "start\tend\ttext\n", "{A}.0\t{B}.0\t{text}", False),
     ("a.csv", "Text,Speaker,Start (s),End (s)\n", '"{text}",{name},{a},{b}', True), ("a.csv", "name;start_ms;end_ms;utterance\n", "{name};{A};{B};{text}", True),
     ("a.txt", "", "{name}\t\t00:00:0{a:.3f}\t{a}\t{A}\t00:00:0{b:.3f}\t{b}\t{B}\t00:00:01.250\t1.25\t1250\t{text}", True),
     ("a.tsv", "speaker\tstart\tduration\ttext\n", "{name}\t{a}\t1.25\t{text}", True), ("a.txt", "", "{n}\t{a}\t{b}\t{text}", False)],
)  # fmt: skip
def test_tables_of_times_and_text(tmp_path, name, head, row, has_names):
    wanted = [
        (text, 0.5 + 2 * n, 1.75 + 2 * n, ("Mia", "Tom")[n % 2] if has_names else "")
        for n, text in enumerate(SAID)
    ]
    rows = [
        row.format(text=t, a=a, b=b, A=int(1000 * a), B=int(1000 * b), name=who, n=n + 1)
        for n, (t, a, b, who) in enumerate(wanted)
    ]
    assert [cue[:4] for cue in read_cues(written(tmp_path, head + "\n".join(rows), name)).cues] == wanted


def test_our_own_table_is_no_transcript(tmp_path):
    written(tmp_path, "file,speaker,start,end,duration,label\na.wav,,0.1,0.3,0.2,L\n", "a.csv")
    assert find_transcript(tmp_path / "a.wav") is None


def subtitles(texts):
    return "WEBVTT\n\n" + "".join(
        f"00:{n:02}.000 --> 00:{n + 1:02}.000\n{text}\n\n" for n, text in enumerate(texts)
    )


@pytest.mark.parametrize(
    ("shown", "said"),
    [(["a b", "a b\nc d", "c d\ne f"], "a b c d e f"), (["a", "a b", "a b c", "d", "d e"], "a b c d e"), (["no", "no", "no"], "no no no"),
     (["<u>a</u> b", "a <u>b</u>", "<u>a</u> b", "a <u>b</u>"], "a b a b"), (["a b", "", "c"], "a b c"), (["a b", "\nNOTE gone", "c"], "a b c")],
)  # fmt: skip
def test_captions_say_each_line_once(tmp_path, shown, said):
    assert " ".join(words for _, words in turns(written(tmp_path, subtitles(shown), "a.vtt"))) == said


def test_an_empty_cue_does_not_take_the_next_ones_name_and_a_voice_may_have_any_space(tmp_path):
    text = "WEBVTT\n\n00:00.000 --> 00:01.000\n\nsecond cue\n00:01.000 --> 00:02.000\n<v\u00a0Mia\u00a0Lind>yes\n"
    assert turns(written(tmp_path, text, "a.vtt")) == [("Mia Lind", "yes")]


def test_chat_marks_inside_words(tmp_path):
    assert turns(written(tmp_path, "*CHI:\trhi^no goed@n$v dog$n ⌈2 yes ⌉2\n", "a.cha")) == [
        ("CHI", "rhino goed dog yes")
    ]


def test_one_bad_segment_does_not_fail_a_recognisers_file(tmp_path):
    segments = [
        {"start": 0, "end": 1, "text": "a"},
        {"start": 5, "end": 2, "text": "b"},
        None,
        {"start": 3, "end": 4, "text": "c"},
    ]
    found = read_cues(written(tmp_path, json.dumps({"segments": segments}), "a.json"))
    assert [cue[:3] for cue in found.cues] == [("a", 0, 1), ("b", 0, 4), ("c", 3, 4)] and len(
        found.warnings
    ) == 2


ELAN = """<ANNOTATION_DOCUMENT><HEADER>
<MEDIA_DESCRIPTOR MEDIA_URL="file:///x/camera.wav" MIME_TYPE="audio/x-wav" TIME_ORIGIN="9000"/>
<MEDIA_DESCRIPTOR MEDIA_URL="file:///x/my%20take.wav" MIME_TYPE="audio/x-wav" TIME_ORIGIN="500"/></HEADER>
<TIME_ORDER><TIME_SLOT TIME_SLOT_ID="t1" TIME_VALUE="1000"/><TIME_SLOT TIME_SLOT_ID="t2"/><TIME_SLOT TIME_SLOT_ID="t3" TIME_VALUE="2000"/></TIME_ORDER>
<TIER TIER_ID="id"><ALIGNABLE_ANNOTATION ANNOTATION_ID="p" TIME_SLOT_REF1="t1" TIME_SLOT_REF2="t3"><ANNOTATION_VALUE>7</ANNOTATION_VALUE></ALIGNABLE_ANNOTATION></TIER>
<TIER TIER_ID="timed" PARENT_REF="id">
<ALIGNABLE_ANNOTATION ANNOTATION_ID="b" TIME_SLOT_REF1="t2" TIME_SLOT_REF2="t3"><ANNOTATION_VALUE>two</ANNOTATION_VALUE></ALIGNABLE_ANNOTATION>
<ALIGNABLE_ANNOTATION ANNOTATION_ID="a" TIME_SLOT_REF1="t1" TIME_SLOT_REF2="t2"><ANNOTATION_VALUE>one</ANNOTATION_VALUE></ALIGNABLE_ANNOTATION></TIER>
<TIER TIER_ID="symbolic" PARENT_REF="id">
<REF_ANNOTATION ANNOTATION_ID="d" ANNOTATION_REF="p" PREVIOUS_ANNOTATION="c"><ANNOTATION_VALUE>two</ANNOTATION_VALUE></REF_ANNOTATION>
<REF_ANNOTATION ANNOTATION_ID="c" ANNOTATION_REF="p"><ANNOTATION_VALUE>one</ANNOTATION_VALUE></REF_ANNOTATION></TIER></ANNOTATION_DOCUMENT>"""


@pytest.mark.parametrize("tier", ["timed", "symbolic"])
def test_elan_by_its_specification(tmp_path, tier):
    assert [cue[:3] for cue in read_cues(written(tmp_path, ELAN, "my take.eaf"), [tier]).cues] == [
        ("one two", 1.5, 2.5)
    ]


@pytest.mark.parametrize(
    ("name", "text", "cause"),
    [("a.docx", "words", "not a Word document"), ("a.csv", "start,end,text\n0,1,a\n2,soon,b", "line 3.*'soon'"), ("a.tsv", "0.5\t0.1\ta", "line 1.*before its start")],
)  # fmt: skip
def test_what_cannot_be_understood_is_told_with_its_line(tmp_path, name, text, cause):
    with pytest.raises(SegmenterError, match=f"{name}: .*{cause}"):
        read_cues(written(tmp_path, text, name))


@pytest.mark.parametrize(
    ("audio", "listing", "text"),
    [("clips/x_1.wav", "validated.tsv", f"client_id\tpath\tsentence\nabc\tx_1.mp3\t{TEXT}\n"), ("7/9/7-9-0001.wav", "7/9/7-9.trans.txt", f"7-9-0000 NO\n7-9-0001 {TEXT}\n")],
)  # fmt: skip
def test_corpora_as_they_are_published(tmp_path, audio, listing, text):
    (tmp_path / audio).parent.mkdir(parents=True)
    shutil.copy(EXAMPLE, tmp_path / audio)
    written(tmp_path, text, listing)
    assert "1 written" in run("align", tmp_path, "-o", tmp_path / "out").stderr
    assert [row["label"] for row in measure(tmp_path / audio).words] == WORDS
