import pytest

from segmenter import SegmenterError
from segmenter.io.files import decode_text
from segmenter.io.lexicon import read_counts, read_lexicon

ENTRIES = [("zork", ("K", "L", "AE1", "S", "P")), ("a", ("AH0",))]


@pytest.mark.parametrize(
    "text",
    [
        "zork,K L AE1 S P\na,AH0", '"zork";"K L AE1 S P"\n"a";"AH0"', "sep=;\nword;phones\nzork;K L AE1 S P\n;\na;AH0",
        "zork k l ae1 s p\na  ah0", "zork\t1\tK L AE1 S P\na\t0.5\t1\t0\t1\tAH0", "zork 1 K L AE1 S P\na 1.0 AH0",
        "My words\n\nword\tphones\tnote\nzork\tK L AE1 S P\ta name\na\tAH0\t", "zork\tK L AE1 S P\ta name\na\tAH0\tshort",
        'Note,Pronunciation,Word\n"x, y\nz",K L AE1 S P,zork\n,AH0,a', "My words, 2024,\n,\nzork,K L AE1 S P\na,AH0",
        "zork\tK\tL\tAE1\tS\tP\na\tAH0", "zork\tK L AE1 S P\na AH0", ",zork,K L AE1 S P\n,a,AH0",
    ],
)  # fmt: skip
def test_dictionaries_as_people_save_them(tmp_path, text):
    (path := tmp_path / "d").write_text(text)
    assert read_lexicon(path) == ENTRIES


def test_sampas_digits_and_stress_marks_are_phones(tmp_path):
    (path := tmp_path / "d").write_text("Öl 2: l\nun 1\noeuf 9 f\n", encoding="utf-8")
    assert [entry.phones for entry in read_lexicon(path)] == [("2:", "l"), ("1",), ("9", "f")]
    path.write_text('ja\t"j a:\nso\t"z o:\n')
    assert [entry.phones for entry in read_lexicon(path)] == [('"j', "a:"), ('"z', "o:")]


@pytest.mark.parametrize(
    "text",
    [
        "the\t12.000\na\t5",
        'the,"12,000"\na,5',
        "the;12 000\na;5,0",
        "count;word\n12'000;the\n5;a",
        "the 1.2e4\na 5",
        "the,12000\na,5\nTotal,12005",
        "the\t12000.000\na\t5.000",
    ],
)
def test_counts(tmp_path, text):
    (path := tmp_path / "n").write_text(text)
    assert read_counts(path) == {"the": 12000, "a": 5}


def test_a_row_that_is_no_entry_is_named(tmp_path):
    (path := tmp_path / "d").write_text("word,phones\na,AH0\nzork,\n")
    with pytest.raises(SegmenterError, match="line 3: 'zork' has no phones"):
        read_lexicon(path)
    path.write_text("K L AE1 S P,zork\n")
    with pytest.raises(SegmenterError, match="phones seem to come first"):
        read_lexicon(path)


@pytest.mark.parametrize(
    ("text", "code_page", "must_be_read"),
    [
        ("très bien, déjà", "cp1252", True), ("naïve café", "cp1252", True), ("señor, ¿qué?", "cp1252", True), ("don’t “go”", "cp1252", True),
        ("Straße über", "mac-roman", True), ("café déjà", "cp850", True), ("żółw na łące", "cp1250", True),
        ("Příliš žluťoučký kůň úpěl", "cp1250", True), ("kočka", "cp1250", False), ("erő", "cp1250", False),
        ("ışık ve dağ", "cp1254", False), ("привет", "koi8-r", False), ("καλημέρα", "cp1253", False),
        ("Мы по-прежнему просим вас делать больше, чтобы люди могли спокойно жить и работать дома", "cp1251", True),
        ("その荷物はわたしが持ちましょう", "cp932", False), ("мир m i r", "cp1251", False), ("я j a", "cp1251", False),
    ],
)  # fmt: skip
def test_a_code_page_is_found_or_refused_and_never_mistaken(text, code_page, must_be_read):
    try:
        assert decode_text(text.encode(code_page), "a") == text
    except SegmenterError as error:
        assert not must_be_read and "save it as UTF-8" in str(error)
