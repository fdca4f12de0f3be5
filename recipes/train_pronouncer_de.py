"""Rebuild the German pronouncer.

python recipes/train_pronouncer_de.py ../shared/data/lexicons/de-marytts.tsv \\
    -o segmenter/text/pretrained/pronouncer-de.model
"""

import argparse
import tomllib
from pathlib import Path

from segmenter import Pronouncer, SyllableClasses
from segmenter.io.lexicon import Entry, read_lexicon
from segmenter.text.pronunciation.grammar_pronouncer import GrammarPronouncer
from segmenter.text.pronunciation.spelling_grammar import GERMAN, SpellingGrammar


def german_grammar() -> SpellingGrammar:
    return SpellingGrammar(tomllib.loads(GERMAN.read_text(encoding="utf-8")))


def fit_classes(entries: list[Entry], dimensions: int = 5, types: bool = False) -> SyllableClasses:
    return SyllableClasses.fit(entries, classes=50, dimensions=dimensions, frequencies="de", types=types)


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawTextHelpFormatter)
    parser.add_argument("lexicon", type=Path)
    parser.add_argument("-o", "--output", type=Path, required=True)
    args = parser.parse_args()
    words = read_lexicon(args.lexicon)
    guesser = GrammarPronouncer.fit(german_grammar(), fit_classes(words), words)
    Pronouncer(guesser).save(args.output, overwrite=True)
