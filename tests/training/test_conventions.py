from dataclasses import replace

import pytest
from helpers import EXAMPLE, ROOT, grid, in_a_row

import segmenter
from phone_models.phoneset import MULTILINGUAL
from segmenter import Interval, align, measure, segment
from segmenter.io.lexicon import read_phoneset
from segmenter.text.phones.stand_ins import stand_ins_of
from segmenter.text.syllabifiers.convention import as_spoken, recut
from segmenter.training.convention_fitting import cuts_in, fit_convention


def test_french_liaison_opens_the_next_syllable():
    phones = [Interval(*span) for span in in_a_row("l e z a m i k o p ɛ̃".split())]
    words, syllables = (
        [
            Interval(phones[a].start, phones[b - 1].end, " ".join(p.label for p in phones[a:b]))
            for a, b in zip(cuts, cuts[1:], strict=False)
        ]
        for cuts in ((0, 3, 6, 10), (0, 3, 4, 6, 8, 10))
    )
    found = recut(
        syllables, phones, words, as_spoken(stand_ins_of(read_phoneset(MULTILINGUAL)).syllable_starts)
    )
    assert [s.label for s in found] == ["l e", "z a", "m i", "k o", "p ɛ̃"]


def test_across_words_keeps_words_phones_and_the_tables_words(aligned):
    result = align(EXAMPLE, across_words=True)
    assert (result.words, result.phones) == (aligned.words, aligned.phones)
    assert "Z IH0 N" in [s.label for s in result.syllables]  # "lemons in"
    ours, usual = measure(result), measure(aligned)
    assert [row["word"] for row in ours.syllables] == [row["word"] for row in usual.syllables]
    assert [row["syllables"] for row in ours.words] == [row["syllables"] for row in usual.words]
    assert [row["phones"].replace(" .", "") for row in ours.words] == [
        row["phones"].replace(" .", "") for row in usual.words
    ]


def closed(junction):
    """A lab that gives every consonant to the vowel before it."""
    return len(junction.phones) - 1


def test_a_labs_convention_is_learned_saved_and_followed_on_other_speech(tmp_path):
    sounds, said = sorted((ROOT / "examples" / "walkthroughs").glob("[ri]*/*.flac")), []
    for copy in range(3):
        for sound in sounds:
            found = segment(sound, syllabifier=None)
            tiers = {"syllables": recut(found.syllables, found.phones, (), closed), "phones": found.phones}
            labels = grid(
                found.end, **{name: [(i.start, i.end, i.label) for i in own] for name, own in tiers.items()}
            )
            labels.save(tmp_path / f"{copy}{sound.stem}.TextGrid")
            (tmp_path / f"{copy}{sound.name}").write_bytes(sound.read_bytes())
    segmenter.calibrate(tmp_path, progress=said.append).save(tmp_path / "lab.model")
    assert "cross-validated. Yours are now followed" in said[-1]
    for command in (segment, align):
        result = command(EXAMPLE, model=tmp_path / "lab.model")
        wanted = recut(result.syllables, result.phones, (), closed)
        assert sum(a == b for a, b in zip(result.syllables, wanted, strict=True)) >= 0.7 * len(wanted)


@pytest.mark.parametrize("count", [0, 2])
def test_with_few_labels_the_default_stays(aligned, count):
    cuts = cuts_in(aligned, recut(aligned.syllables, aligned.phones, (), closed))[:count]
    model = replace(segmenter.Model.load("en"), aligned_cuts=fit_convention(cuts).convention)
    assert align(EXAMPLE, model=model) == aligned


@pytest.mark.parametrize(("theirs", "is_followed"), [(26, False), (45, True)])
def test_a_gain_that_may_be_luck_is_not_followed(aligned, theirs, is_followed):
    cuts = cuts_in(aligned, recut(aligned.syllables, aligned.phones, (), closed))
    other = next(cut for cut in cuts if cut.place != cut.junction.cut)
    usual = other._replace(place=other.junction.cut)
    # Each of five folds has the same 50 cuts, so the gain is 10 or 200 in 250.
    fitted = fit_convention(5 * ([other] * theirs + [usual] * (50 - theirs)))
    assert fitted.after > fitted.before
    assert bool(fitted.convention) == is_followed
