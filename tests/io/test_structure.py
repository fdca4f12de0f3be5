"""Tables and exports are read by their structure, and the sound decides what was not said."""

import csv
import io
import itertools
import random
import shutil
import subprocess
import zipfile

import pytest
from helpers import COMMAND, EXAMPLE, WORDS

from segmenter import SegmenterError, align
from segmenter.io.transcripts.finding import read_cues
from segmenter.io.transcripts.turns import turns_in
from segmenter.text.languages.markup import tokens_in

SAID = [
    "Where did you grow up?",
    "On a farm, near the coast.",
    "And did you like it?",
    "Most of the time, yes.",
]
NAMES = ["Mia Lind", "Tom"] * 2
COLUMNS = {
    "speaker": NAMES, "text": SAID, "start": ["0.5", "2.5", "4.5", "6.5"], "end": ["1.75", "3.75", "5.75", "7.75"],
    "line": ["1", "2", "3", "4"], "notes": ["", "", "sounds tired", ""],
}  # fmt: skip
CLEAN = [
    (text, 0.5 + 2 * n, 1.75 + 2 * n, name) for n, (text, name) in enumerate(zip(SAID, NAMES, strict=True))
]
HEADERS = {
    "English": dict(zip(COLUMNS, ["Speaker", "Text", "Start", "End", "Line", "Notes"], strict=True)),
    "French": dict(zip(COLUMNS, ["Locuteur", "Texte", "Début", "Fin", "Ligne", "Remarques"], strict=True)),
    "Finnish, which is not listed": dict(
        zip(COLUMNS, ["Puhuja", "Puhe", "Alku", "Loppu", "Rivi", "Huom"], strict=True)
    ),
    "none": None,
}


def saved(path, rows, delimiter=",", encoding="utf-8"):
    csv.writer(text := io.StringIO(), delimiter=delimiter).writerows(rows)
    path.write_bytes(text.getvalue().encode(encoding))
    return path


def cues(path):
    return [cue[:4] for cue in read_cues(path).cues]


@pytest.mark.parametrize("language", HEADERS)
def test_columns_in_any_order_and_language(tmp_path, language):
    for parts in itertools.permutations([["speaker"], ["text"], ["start", "end"]]):
        for order in (sum(parts, []), ["line", *sum(parts, []), "notes"]):
            header = [[HEADERS[language][name] for name in order]] if HEADERS[language] else []
            assert (
                cues(saved(tmp_path / "a.csv", header + list(zip(*map(COLUMNS.get, order), strict=True))))
                == CLEAN
            ), order


def test_tables_as_people_save_them(tmp_path):
    chance = random.Random(0)
    for _ in range(60):
        delimiter = chance.choice(",;\t")
        times = {
            name: [t.replace(".", "," if delimiter == ";" else ".") for t in COLUMNS[name]]
            for name in ("start", "end")
        }
        rows = [
            ["Speaker", "Start", "End", "Text"],
            *zip(NAMES, times["start"], times["end"], SAID, strict=True),
        ]
        rows.insert(chance.randint(1, 4), chance.choice([[], ["", "", "", ""]]))
        rows = (
            chance.choice([[], [["Interview 7"], []], [["Interview 7, café", "", "", ""]]])
            + rows
            + chance.choice([[], [["End of interview"]]])
        )
        assert (
            cues(saved(tmp_path / "a.csv", rows, delimiter, chance.choice(["utf-8", "utf-8-sig", "utf-16"])))
            == CLEAN
        ), rows


@pytest.mark.parametrize(
    ("written", "times"),
    [
        ("0:01.5 - 0:03", (1.5, 3)),
        ("00:00:01,500 --> 00:00:03,000", (1.5, 3)),
        ("00:00:01:05–00:00:03:00", (1.2, 3)),
        ("1.5-3.0", (1.5, 3)),
        ("00;00;01;05 - 00;00;03;00", (1.2, 3)),
        ("0:01.5 to 0:03", (1.5, 3)),
        ("59.5s - 1m3s", (59.5, 63)),
        ("11:59:58 AM - 12:00:03 PM", (43198, 43203)),
        ("2025-03-04 00:00:01 - 2025-03-04 00:00:03", (1, 3)),
    ],
)
def test_ranges_and_frame_codes(tmp_path, written, times):
    assert cues(saved(tmp_path / "a.csv", [["Time", "Text"], [written, SAID[0]]]))[0][1:3] == pytest.approx(
        times
    )


@pytest.mark.parametrize("has_header", [True, False])
@pytest.mark.parametrize("delimiter", ",\t|")
def test_semicolons_in_frame_codes_part_no_cells(tmp_path, delimiter, has_header):
    rows = [[NAMES[n], f"00;00;0{2 * n};05", f"00;00;0{2 * n + 1};10", SAID[n]] for n in range(4)]
    header = [["Speaker Name", "Start Time", "End Time", "Text"]] if has_header else []
    found = cues(saved(tmp_path / "a.csv", header + rows, delimiter))
    assert found == [(SAID[n], 2 * n + 0.2, 2 * n + 1.4, NAMES[n]) for n in range(4)]


def test_a_table_in_markdown_with_a_time_that_is_not_known(tmp_path):
    times = ["0:01", "n/a", "0:05", "0:07"]
    rows = [["Time", "Speaker", "Text"], ["---", ":---", "---"], *zip(times, NAMES, SAID, strict=True)]
    (path := tmp_path / "a.txt").write_text("".join(f"| {' | '.join(row)} |\n" for row in rows))
    found = [(text, start, name) for text, start, _, name in cues(path)]
    assert found == list(zip(SAID, [1, 1, 5, 7], NAMES, strict=True))


def test_a_speaker_beside_the_number_of_a_cue(tmp_path):
    blocks = [f'{n} "{NAMES[n]}" (4711)\n00:0{n}.000 --> 00:0{n}.900\n{SAID[n]}\n\n' for n in range(4)]
    (path := tmp_path / "a.vtt").write_text("WEBVTT\n\n" + "".join(blocks))
    assert [(text, name) for text, _, _, name in cues(path)] == list(zip(SAID, NAMES, strict=True))


def test_blank_speakers_letter_case_and_missing_times(tmp_path):
    rows = [
        ["Time", "Speaker", "Text"],
        ["0:01", "Mia", "a"],
        ["", "", "b"],
        ["-", "Tom", "c"],
        ["0:09", "MIA", "d"],
    ]
    found = cues(saved(tmp_path / "a.tsv", rows, "\t"))
    assert [(text, start, name) for text, start, _, name in found] == [
        ("a", 1, "Mia"),
        ("b", 1, "Mia"),
        ("c", 1, "Tom"),
        ("d", 9, "Mia"),
    ]


@pytest.mark.parametrize(
    "name", ["Tom Lee | ACME", "20231187", "Bob’s iPhone (2)", "tom.lee@example.org", "Tom 🌻", "李 伟"]
)
@pytest.mark.parametrize("layout", ["{name}: {text}", "{name}  0:0{n}\n{text}"])
def test_a_name_is_whatever_stands_in_its_place(name, layout):
    lines = [
        layout.format(name=who, text=text, n=n)
        for n, (who, text) in enumerate(zip(["Mia", name] * 2, SAID, strict=True))
    ]
    assert [(turn.speaker, turn.text.strip()) for turn in turns_in(["\n".join(lines)])[0]] == list(
        zip(["Mia", name] * 2, SAID, strict=True)
    )


A, B, C, D = (" ".join(WORDS[first:end]) for first, end in ((0, 2), (2, 5), (5, 7), (7, None)))


@pytest.mark.parametrize(
    "text",
    [f"Weekly call\nSummary: lemons, yellow, market\n\nMia: {A}\nTom: {B}\nMia: {C}\nTom: {D}.\nMia stopped transcription",
     f"Mia: {A}\nTom: {B}\nTom left the meeting\nMia: {C}\nTom: {D}.\n\nTranscribed by https://example.org",
     f"Mia: (door closes) {A}\nTom: ({B})\nMia: {C} (a phone rings twice)\nTom: {D}"],
)  # fmt: skip
def test_what_is_not_spoken_is_left_out_and_no_spoken_word_with_it(text):
    result = align(EXAMPLE, text)
    assert (
        [word.label for word in result.words] == WORDS
        and result.speakers == ["Mia", "Tom"]
        and not result.doubts
    )


@pytest.mark.parametrize(
    "layout",
    [
        "00:00:0{n} {name} – {text}\n",
        "{name} - {text}\n",
        "[{n}.00s -> {n}.90s] {name}: {text}\n",
        "00;00;0{n};05 - 00;00;0{n};20\n{name}: {text}\n\n",
        "00:00:0{n}:05 - 00:00:0{n}:20\n{name}: {text}\n\n",
    ],
)
def test_names_and_times_are_never_words(layout):
    lines = [layout.format(n=n, name=NAMES[n], text=text) for n, text in enumerate((A, B, C, D))]
    result = align(EXAMPLE, "".join(lines))
    assert [word.label for word in result.words] == WORDS
    assert result.speakers == NAMES[:2]
    assert not result.doubts


def test_frame_codes_above_a_name_are_no_names():
    blocks = [f"00;00;0{n};05 - 00;00;0{n};20\n{NAMES[n]}\n{SAID[n]}\n\n" for n in range(4)]
    assert [turn.speaker for turn in turns_in(["".join(blocks)])[0] if turn.speaker] == NAMES


@pytest.mark.parametrize("date", ["March 4, 2025, 10:02AM", "March 4, 2025, 10:02"])
def test_a_date_with_commas_makes_no_table(tmp_path, date):
    text = f"Call\n{date}\n\n" + "".join(f"{NAMES[n]}  0:0{n}\n{SAID[n]}\n" for n in range(3))
    (path := tmp_path / "a.txt").write_text(text)
    assert [cue[0].split() for cue in cues(path)] == [text.split()]


def test_a_word_before_a_dash_is_no_name():
    lines = ["Well – I left.", "It was late.", "Yes – it was.", "We walked home.", "Well – we ran.", *SAID]
    assert [turn.speaker for turn in turns_in(["\n".join(lines)])[0]] == [""]


def test_a_title_above_plain_text():
    assert [word.label for word in align(EXAMPLE, f"Take two\n\n{' '.join(WORDS)}.").words] == WORDS


def test_struck_and_hidden_text_and_ruby(tmp_path):
    docx = pytest.importorskip("docx", reason="needs python-docx, to write one")
    paragraph = (document := docx.Document()).add_paragraph("one ")
    for style in ("strike", "double_strike", "hidden"):
        setattr(paragraph.add_run("gone ").font, style, True)
        setattr(paragraph.add_run("kept ").font, style, False)
    document.save(tmp_path / "a.docx")
    assert cues(tmp_path / "a.docx")[0][0].split() == ["one", "kept", "kept", "kept"]
    assert [
        token
        for token, _ in tokens_in("<ruby>夜<rp>(</rp><rt>よる</rt><rp>)</rp></ruby> <ruby>朝<rt>あさ</ruby>")
    ] == ["夜", "朝"]


@pytest.mark.parametrize(
    ("name", "text", "cause"),
    [
        ("a.csv", "age,sex\n34,f\n", "no column of speech"),
        ("a.json", '{"rate": 1}', "no `segments`"),
        ("a.rtf", "x", "save it as .docx"),
    ],
)
def test_a_file_that_cannot_be_read_is_named(tmp_path, name, text, cause):
    (tmp_path / name).write_text(text)
    with pytest.raises(SegmenterError, match=f"{name}: .*{cause}"):
        align(shutil.copy(EXAMPLE, tmp_path / "a.wav"))


def swollen_document(path):
    with (
        zipfile.ZipFile(path, "w", zipfile.ZIP_DEFLATED) as archive,
        archive.open("word/document.xml", "w") as part,
    ):
        for _ in range(300):
            part.write(b"<p/>" * 250_000)


@pytest.mark.parametrize(
    ("name", "write"),
    [("a.docx", swollen_document), ("a.txt", lambda path: path.write_text("so " * 1_000_000)), ("a.txt", lambda path: path.write_text("A: so\nB: no\n" * 200_000)),
     ("a.csv", lambda path: path.write_text("start,end,text\n" + "1,2,so\n" * 400_000)), ("a.srt", lambda path: path.write_text("1\n0:01 --> 0:02\nso\n\n" * 400_000))],
)  # fmt: skip
def test_limits_refuse_under_a_cap_on_memory_and_time(tmp_path, name, write):
    resource = pytest.importorskip("resource", reason="needs limits on a process")

    def capped():
        resource.setrlimit(resource.RLIMIT_DATA, (900 << 20,) * 2)
        resource.setrlimit(resource.RLIMIT_CPU, (20, 20))

    write(tmp_path / name)
    command = [*COMMAND, "align", shutil.copy(EXAMPLE, tmp_path / "a.wav"), "-o", tmp_path / "out"]
    done = subprocess.run(command, capture_output=True, text=True, preexec_fn=capped)
    assert done.returncode == 1 and f"{name}: " in done.stderr and "over the limit of" in done.stderr
