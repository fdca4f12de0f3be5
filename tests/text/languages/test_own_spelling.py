import csv
import shutil

import pytest
from helpers import EXAMPLE, SYLLABLE_COUNT, run
from hypothesis import given
from hypothesis import strategies as st

from segmenter import SegmenterError, align, pronounce, read_labels, train
from segmenter.text.languages.own_spelling import Spelling

PAIRS = [
    ("n", "n"),
    ("ng", "ŋ"),
    ("ngg", "ŋ ɡ"),
    ("a", "a"),
    ("aa", "aː"),
    ("'", "ʔ"),
    ("ë", "ə"),
    ("sh", "ʃ"),
]
FORMS = {
    "plain": "\n".join(f"{letters}\t{sound}" for letters, sound in PAIRS),
    "spreadsheet": "Our alphabet;\n\nLetter;Example;IPA\n"
    + "\n;;\n".join(f"{letters};a word;/{sound}/" for letters, sound in PAIRS),
    "CLDF": "Grapheme\tIPA\tFREQUENCY\n^\tNULL\t9\n$\tNULL\t9\n-\t+\t1\n"
    + "\n".join(f"{letters}\t{sound.replace('ə', 'ë/ə')}\t3" for letters, sound in PAIRS),
    "Elpis": "# a language\r\nngg N g\r\nng N\r\nn n\r\n\r\n#vowels\r\naa a:\r\na a\r\n' ?\r\në @\r\nsh S\r\n",
}
# The example's sentence, in a spelling that somebody might have made up for it.
OWN_WORDS = "Luusii pakt siks yelou lemynz in dhy wudyn baskyt"
OWN_TABLE = "uu u\nii i\nou oʊ\nei eɪ\naa ɑ\ndh ð\ny ə\n^y j\nu ʊ\ni ɪ\ne ɛ\na æ\nr ɹ\n" + "".join(
    f"{letter} {letter}\n" for letter in "lsbtkmnzdpw"
)


def table(tmp_path, text, encoding="utf-8"):
    (tmp_path / "letters.tsv").write_bytes(text.encode(encoding))
    return tmp_path / "letters.tsv"


def said(word, path):
    return [form.phones.replace(" .", "") for form in pronounce(word, spelling=path, n_best=9)]


@pytest.mark.parametrize("form", FORMS)
@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16"])
def test_every_form_of_table_and_the_longest_match_first(tmp_path, form, encoding):
    path = table(tmp_path, FORMS[form], encoding)
    assert said("“Nggaang-na’ë\u0073h,”", path) == ["ŋ ɡ aː ŋ n a ʔ ə ʃ"]
    assert said("'ane\u0308'", path) == ["ʔ a n ə ʔ"]


def test_edges_capitals_silent_letters_length_and_rivals(tmp_path):
    path = table(tmp_path, "t\tt\nT\tʈ\nt$\tʔ\na\ta\nh\t\n:\tː\nr\tr\nr\tɾ\n")
    assert (
        said("tat", path) == ["t a ʔ"]
        and said("Tha:", path) == ["ʈ aː"]
        and said("Ara", path) == ["a r a", "a ɾ a"]
    )


@pytest.mark.parametrize(
    ("text", "cause"), [("a\ta\nb\tbee!?\n", "line 2: 'bee!\\?' is neither"), ("# nothing\n", "no letters")]
)
def test_a_bad_table(tmp_path, text, cause):
    with pytest.raises(SegmenterError, match=f"letters.tsv: .*{cause}"):
        Spelling(table(tmp_path, text))


@given(st.text("nga'ësh q^$-\u0301", max_size=12))
def test_a_word_is_read_or_its_lacking_letters_are_named(tmp_path_factory, word):
    forms, lacking = Spelling(table(tmp_path_factory.mktemp("t"), FORMS["plain"])).read(word)
    assert ("q" in word) == ("q" in lacking) and (forms or not set(word) & set("na"))


def test_aligning_and_measuring_and_each_lacking_letter_once(tmp_path):
    path = table(tmp_path, OWN_TABLE.replace("k k\n", ""))
    for name in "ab":
        shutil.copy(EXAMPLE, tmp_path / f"{name}.wav")
        (tmp_path / f"{name}.txt").write_text(OWN_WORDS)
    told = run("align", tmp_path, "-o", tmp_path / "out", "--spelling", path).stderr
    assert told.count("lacks") == 1 and 'lacks "k", as in "pakt"' in told
    result = read_labels(tmp_path / "out/a.TextGrid")
    assert [word.label for word in result.words] == OWN_WORDS.split() and len(
        result.syllables
    ) == SYLLABLE_COUNT
    [row] = csv.DictReader(run("measure", tmp_path / "a.wav", "--spelling", path).stdout.splitlines())
    assert (row["source"], row["syllables"]) == ("transcript", str(SYLLABLE_COUNT))
    assert run("pronounce", "--spelling", path, "yelou").stdout == "yelou\tj ɛ . l oʊ\n"


def test_training(tmp_path, toy_corpus):
    letters = dict(zip("aimsu", ["aa", "y", "mh", "c", "w"], strict=True))
    for audio in sorted(toy_corpus.glob("*.wav"))[:12]:
        phones = read_labels(audio.with_suffix(".TextGrid")).phones
        shutil.copy(audio, tmp_path)
        (tmp_path / f"{audio.stem}.txt").write_text("".join(letters[phone.label] for phone in phones))
    path = table(tmp_path, "\n".join(f"{own}\t{sound}" for sound, own in letters.items()))
    model = train(tmp_path, spelling=path, jobs=1)
    found = align(tmp_path / audio.name, model=model, spelling=path, literal=True, partial=True)
    assert [phone.label for phone in found.phones] == [phone.label for phone in phones]


def test_a_dictionary_that_matches_no_word(tmp_path):
    for name, text in {"other": "zebra\tZ IY1 B R AH0", "used": "lucy\tL UW1 S IY0"}.items():
        (tmp_path / name).write_text(text)
        told = run("align", EXAMPLE, "-o", tmp_path / f"{name}-out", "--dictionary", tmp_path / name).stderr
        assert ("the dictionary has no word of the transcript" in told) == (name == "other")
