"""Rebuild the shipped syllabifiers.

    python recipes/train_syllabifiers.py --lexicons ../shared/data/lexicons \\
        --text ../shared/data/train -o segmenter/text/pretrained
"""

import argparse
import random
from collections.abc import Iterator
from math import exp
from pathlib import Path

from phone_models.phoneset import ENGLISH
from segmenter import Syllabifier
from segmenter.alignment.levels import syllables_of
from segmenter.io.corpus import read_corpus
from segmenter.io.lexicon import read_phoneset
from segmenter.text.languages.english import English
from segmenter.text.languages.vocabulary import Vocabulary

LEXICONS = {"en": "en-cmudict", "de": "de-marytts", "nl": "nl-wiktionary", "fr": "fr-lexique"}
MISHEARD_SHARE = 0.08


def running_text(corpus: Path) -> Iterator[tuple[str, str]]:
    """Phrases with no word boundaries, in varied pronunciations, and misheard as a recogniser would."""
    rng, vocabulary, phoneset = random.Random(0), Vocabulary((), English()), read_phoneset(ENGLISH)
    vowels = sorted(phoneset.vowels)

    def heard(phone: str) -> str:
        is_vowel = phone[-1].isdigit()
        return rng.choice(vowels) if is_vowel and rng.random() < MISHEARD_SHARE else phone

    for utterance in read_corpus([corpus]):
        words = [word for word in vocabulary.words(utterance.text or "") if word.readings]
        for _ in range(2):
            first = 0
            while phrase := words[first : (first := first + rng.randint(5, 14))]:
                forms = [forms for word in phrase for forms in word.readings[0]]
                said = [rng.choices(list(f), [exp(weight) for weight in f.values()])[0] for f in forms]
                syllables = [s for phones in said for s in syllables_of(phones, phoneset)]
                yield "", " . ".join(" ".join(map(heard, syllable)) for syllable in syllables)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawTextHelpFormatter)
    parser.add_argument("--lexicons", type=Path)
    parser.add_argument("--text", type=Path, help="a speech corpus, for its transcripts")
    parser.add_argument("-o", "--output", type=Path, required=True)
    args = parser.parse_args()
    for name, lexicon in LEXICONS.items() if args.lexicons else ():
        model = Syllabifier.fit(args.lexicons / f"{lexicon}.tsv")
        model.save(args.output / f"syllabifier-{name}.model", overwrite=True)
    if args.text:
        model = Syllabifier.fit(running_text(args.text))
        model.save(args.output / "syllabifier-en-running.model", overwrite=True)


if __name__ == "__main__":
    main()
