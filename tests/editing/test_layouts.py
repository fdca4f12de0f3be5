"""Every command on every layout of tiers, in both formats; and nothing of a user's is lost."""

import shutil
from dataclasses import replace

import numpy as np
import pympi
import pytest
import soundfile
from helpers import EXAMPLE, RATE, SYLLABLE_COUNT, TEXT, WORDS, grid, run, samples

import segmenter
from segmenter import SegmenterError, read_labels
from segmenter.editing import intervals
from segmenter.io.corpus import read_corpus
from segmenter.tier_names import TierName, Voice

LAYOUTS = {
    "speakers": lambda kind, who: f"{['Ann', 'Bob'][who]} - {kind}",
    "channels": lambda kind, who: f"{kind}-{who + 1}",
    "FAVE": lambda kind, who: f"{['Ann', 'Bob'][who]} - {kind[:-1]}",
}


@pytest.fixture(scope="module")
def talk():
    silence = np.zeros(len(samples()))
    sound = np.column_stack([np.concatenate([samples(), silence]), np.concatenate([silence, samples()])])
    return sound, segmenter.align(sound, f"Ann: {TEXT}\nBob: {TEXT}", sample_rate=RATE)


@pytest.mark.parametrize("ending", [".TextGrid", ".eaf"])
@pytest.mark.parametrize("layout", LAYOUTS)
def test_every_command_takes_every_layout(tmp_path, talk, layout, ending):
    sound, result = talk
    names = [TierName.parse(tier.name) for tier in result.tiers]
    tiers = [
        replace(t, name=LAYOUTS[layout](n.kind, n.speaker == "Bob"))
        for t, n in zip(result.tiers, names, strict=True)
    ]
    replace(result, tiers=tuple(tiers)).save(path := tmp_path / f"a{ending}")
    soundfile.write(audio := tmp_path / "a.wav", sound, RATE)
    labels = read_labels(path)
    assert len(labels.speakers) == 2 and len(labels.syllables) == 2 * SYLLABLE_COUNT
    for source in (path, audio, tmp_path):
        rows = segmenter.measure(source).summaries
        assert [(row["source"], row["syllables"]) for row in rows] == [("syllables", SYLLABLE_COUNT)] * 2
    assert segmenter.score(tmp_path, tmp_path).corpus["tokens"].value == 2 * SYLLABLE_COUNT
    assert (
        len(segmenter.audit(tmp_path).syllables)
        == len(segmenter.audit(labels).syllables)
        == 2 * SYLLABLE_COUNT
    )
    assert segmenter.plot(audio, path, reference=path).axes[-1].get_ylabel() == "reference"
    assert segmenter.calibrate(tmp_path).offsets
    assert len(next(read_corpus([tmp_path])).labels.phones) == len(labels.phones)
    added = segmenter.add_syllables(path, syllable_tier="mine")
    assert [voice.has_tier("mine") for voice in added.by_speaker().values()] == [True, True]
    mended = segmenter.realign(audio, path, labels.words[10].start, labels.words[12].end)
    assert [t.name for t in mended.tiers] == [t.name for t in tiers] and len(
        mended.syllables
    ) == 2 * SYLLABLE_COUNT
    assert [word.label for word in segmenter.align(audio).words] == 2 * WORDS


@pytest.fixture
def fieldwork(tmp_path):
    shutil.copy(EXAMPLE, tmp_path / "a.wav")
    eaf = pympi.Eaf(author="Someone")
    eaf.add_linked_file("file:///elsewhere/a.wav", "./a.wav", "audio/x-wav")
    eaf.add_linguistic_type("utterance")
    eaf.add_linguistic_type("translation", "Symbolic_Association", timealignable=False)
    eaf.add_tier("tx", "utterance", part="Lucy")
    eaf.add_tier("free", "translation", parent="tx", part="Lucy")
    eaf.add_annotation("tx", 100, 3450, TEXT)
    eaf.add_ref_annotation("free", "tx", 200, "Luzie packte Zitronen ein")
    eaf.to_file(tmp_path / "a.eaf")
    return tmp_path


def test_participants_types_and_parents_survive(fieldwork):
    run("align", fieldwork / "a.wav", "-o", fieldwork, "--format", "eaf", "--overwrite")
    run("align", fieldwork / "a.wav", "-o", fieldwork, "--between", 0.8, 2.1, "--overwrite")
    eaf = pympi.Eaf(fieldwork / "a.eaf")
    free = eaf.get_parameters_for_tier("free")
    assert (free["PARENT_REF"], free["PARTICIPANT"], free["LINGUISTIC_TYPE_REF"]) == (
        "tx",
        "Lucy",
        "translation",
    )
    assert eaf.get_annotation_data_for_tier("free")[0][2:] == ("Luzie packte Zitronen ein", TEXT)
    assert (
        len(eaf.get_annotation_data_for_tier("syllables")) == SYLLABLE_COUNT
        and eaf.adocument["AUTHOR"] == "Someone"
    )


def test_a_gloss_follows_its_word_and_is_never_dropped(tmp_path, aligned):
    aligned.save(tmp_path / "a.eaf")
    eaf = pympi.Eaf(tmp_path / "a.eaf")
    eaf.constraints = dict(pympi.Eaf.CONSTRAINTS)
    eaf.add_linguistic_type("gloss", "Symbolic_Association", timealignable=False)
    eaf.add_tier("gloss", "gloss", parent="words")
    eaf.add_ref_annotation("gloss", "words", 300, "NAME")
    eaf.to_file(tmp_path / "b.eaf")
    labels = read_labels(tmp_path / "b.eaf")
    intervals.move_boundary(labels, Voice(), "words", labels.words[0].start, 0.15).save(tmp_path / "c.eaf")
    assert pympi.Eaf(tmp_path / "c.eaf").get_annotation_data_for_tier("gloss")[0][::2] == (150, "NAME")
    with pytest.raises(SegmenterError, match="'NAME' in the tier 'gloss'"):
        intervals.delete(labels, Voice(), "words", 0.3).save(tmp_path / "d.eaf")


def test_links_are_written_as_elan_reads_them(tmp_path):
    shutil.copy(EXAMPLE, tmp_path / "Tür 1.wav")
    segmenter.segment(tmp_path / "Tür 1.wav").save(tmp_path / "out" / "a.eaf")
    (media,) = pympi.Eaf(tmp_path / "out" / "a.eaf").media_descriptors
    assert media["RELATIVE_MEDIA_URL"] == "../Tür 1.wav" and media["MEDIA_URL"].endswith("/Tür 1.wav")


def test_turns_in_an_elan_file_are_no_transcript(tmp_path):
    shutil.copy(EXAMPLE, tmp_path / "a.wav")
    grid(3.5, speech=[(0, 3.5, TEXT)], who=[(0, 3.5, "Ann")]).save(tmp_path / "a.eaf")
    result = segmenter.align(tmp_path / "a.wav", turns="who")
    assert result.speakers == ["Ann"] and not result.warnings


def test_training_on_tiers_of_utterances_with_the_recordings_elsewhere(tmp_path, toy_corpus):
    sounds = [soundfile.read(toy_corpus / f"{number}.wav")[0] for number in range(20)]
    edges = np.cumsum([0, *(len(sound) / RATE for sound in sounds)]).tolist()
    texts = [(toy_corpus / f"{number}.txt").read_text() for number in range(20)]
    grid(speech=list(zip(edges, edges[1:], texts, strict=False))).save(tmp_path / "labels" / "a.eaf")
    (tmp_path / "sound").mkdir()
    soundfile.write(tmp_path / "sound" / "a.wav", np.concatenate(sounds), RATE)
    (tmp_path / "words.dict").write_text("mas m a s\nsi s i\nsumi s u m i\nmasu m a s u\nim i m\n")
    model = segmenter.train(tmp_path / "labels", audio=tmp_path / "sound", dictionary=tmp_path / "words.dict")
    found = segmenter.segment(toy_corpus / "30.wav", model=model).phones
    assert [p.label for p in found] == [p.label for p in read_labels(toy_corpus / "30.TextGrid").phones]


def test_a_stretch_is_one_recordings(recordings, tmp_path):
    done = run("align", recordings, "-o", tmp_path / "out", "--between", 1, 2, "--overwrite", status=2)
    assert "one recording" in done.stderr


def test_a_table_that_was_edited_is_kept_before_it_is_replaced(tmp_path):
    (tmp_path / "a.csv").write_text("my notes")
    assert "is kept as" in run("measure", EXAMPLE, "-o", tmp_path / "a.csv", "--overwrite").stderr
    assert (
        "is kept as"
        not in run(
            "measure", EXAMPLE, "-o", tmp_path / "a.csv", "--overwrite", "--min-pause", 0.01, "--acoustics"
        ).stderr
    )
    assert [path.read_text() for path in (tmp_path / ".segmenter/kept").iterdir()] == ["my notes"]


@pytest.mark.parametrize(
    ("function", "options"),
    [
        (segmenter.align, {"partial": True, "strict": True}),
        (segmenter.align, {"between": (2, 1)}),
        (segmenter.segment, {"channel": "each", "speakers": 2}),
        (segmenter.measure, {"pitch_floor": 80}),
    ],
)
def test_python_refuses_what_the_command_refuses(function, options):
    with pytest.raises(SegmenterError):
        function(EXAMPLE, **options)


def test_measuring_a_folder_goes_on_after_a_failure(recordings):
    (recordings / "bad.wav").touch()
    result = segmenter.measure(recordings)
    assert len(result.summaries) == 2 and "bad.wav" in result.failures[0]


def test_pronounce():
    assert segmenter.pronounce("cat")[0].phones == "K AE1 T"
    assert segmenter.pronounce("cat", ipa=True)[0].phones.replace("ˈ", "") == "k æ t"
