"""Every syllabifier on every lexicon, beside the papers and NLTK. About a quarter of an hour.

Word accuracy, without stress unless said, on phone strings unseen in training: a tenth of them, or
7,000 for NETtalk. The papers' figures are on CELEX, except Bartlett's for NETtalk.
"""

import gc
import time
import warnings
from collections.abc import Callable, Iterator
from functools import cache
from pathlib import Path
from typing import Any

from common import arguments, print_table  # isort: skip

from nltk.tokenize import LegalitySyllableTokenizer, SyllableTokenizer

from segmenter import Syllabifier
from segmenter.io.lexicon import Entry, read_lexicon
from segmenter.text.phones.alphabets import manner
from segmenter.text.phones.structure import read_syllables
from segmenter.text.syllabifiers.learning import METHODS, inventory_of
from segmenter.text.syllabifiers.pcfg import GRAMMARS
from segmenter.text.syllabifiers.rules import SONORITY
from segmenter.text.syllabifiers.syllabifier import fit_with
from segmenter.text.syllabifiers.validation import count_results, grouped, phone_string, rates, try_on
from segmenter.text.syllabifiers.word_counts import token_counts

ALPHABETS = {"en-nettalk": "nettalk", "de-marytts": "sampa", "nl-wiktionary": "ipa", "en-cmudict": "arpabet"}
PAPERS = {
    "max-onset": "de 19.51, nl 23.44", "legality": "de 79.55, nl 64.31, NETtalk 54.14",
    "sonority": "de 76.32, nl 77.51", "joint-ngram": "de 99.85", "svm-hmm": "de 99.26, nl 97.79, NETtalk 93",
}  # fmt: skip
MUELLER = dict(zip(GRAMMARS, (94.89, 64.44, 93.52, 94.77, 96.49), strict=True))


class Split:
    def __init__(self, data: Path, name: str, related: bool = False) -> None:
        entries = read_lexicon(data / "lexicons" / f"{name}.tsv")
        groups = grouped(entries, related, 0)
        held = 7000 if name == "en-nettalk" else len(groups) // 10
        self.test, self.train = ([e for g in part for e in g] for part in (groups[:held], groups[held:]))
        words = (read_syllables(entry.phones) for entry in entries)
        self.inventory = inventory_of(words, ALPHABETS.get(name, "lexique"), None)
        self.accuracy = cache(self._accuracy)

    def fit(self, method: str, size: int | None = None, **options: Any) -> Syllabifier:
        return fit_with(self.train[:size], self.inventory, {"method": method, **options})

    def _accuracy(self, method: str, size: int | None = None, **options: Any) -> float:
        return rates(try_on(self.fit(method, size, **options), self.test))["word_accuracy"]

    def nltk(self, by_sonority: bool) -> float:
        """NLTK reads characters, so each phone becomes one."""
        letter = {phone: chr(0x4E00 + n) for n, phone in enumerate(self.inventory.phones)}
        sonority = {letter[phone]: SONORITY[manner(ipa)] for phone, ipa in self.inventory.ipa.items()}
        levels = ["".join(x for x in sonority if sonority[x] == level) for level in range(4, -1, -1)]

        def spelled(entry: Entry) -> str:
            return "".join(letter[phone] for phone in phone_string(entry))

        tokenizer = (
            SyllableTokenizer(sonority_hierarchy=levels)
            if by_sonority
            else LegalitySyllableTokenizer(list(map(spelled, self.train)), vowels=levels[0])
        )
        words = {tuple(s.phones for s in read_syllables(e.phones)): spelled(e) for e in self.test}
        with warnings.catch_warnings(action="ignore"):
            return rates(count_results(words, map(tokenizer.tokenize, words.values())))["word_accuracy"]


Splits = Callable[..., Split]


def methods(split: Splits) -> None:
    names = [*ALPHABETS, "fr-lexique"]

    def rows() -> Iterator[list[Any]]:
        for method in METHODS:
            yield [f"`{method}`", *(split(name).accuracy(method) for name in names), PAPERS.get(method)]
        for title, by_sonority in (("NLTK sonority", True), ("NLTK legality", False)):
            yield [title, *(split(name).nltk(by_sonority) for name in names), None]

    print_table("All training words", ["Method", *names, "Papers"], rows(), 2)


def curves(split: Splits) -> None:
    sizes = (200, 1000, 5000)
    rows = (
        [
            f"`{method}`",
            *(" / ".join(f"{split(n).accuracy(method, s):.1f}" for s in sizes) for n in ALPHABETS),
        ]
        for method in METHODS
    )
    print_table("With 200 / 1,000 / 5,000 training words", ["Method", *ALPHABETS], rows)


def ngrams(split: Splits) -> None:
    splits = {name: split(name) for name in ALPHABETS} | {
        "de, related forms apart": split("de-marytts", True)
    }
    rows = (
        [k, *(" / ".join(f"{s.accuracy('joint-ngram', k=k, stress=x):.1f}" for x in (False, True))
              for s in splits.values())]
        for k in range(2, 7)
    )  # fmt: skip
    print_table("`joint-ngram` without / with stress", ["k", *splits], rows)


def tokens(split: Splits) -> None:
    """Müller weighs words by frequency, and her test words may also occur in training."""
    german = split("de-marytts")

    def by_token(method: str, entries: list[Entry]) -> float:
        found = german.fit(method, frequencies="de").syllabify_all(map(phone_string, entries))
        counts = token_counts([entry.spelling for entry in entries], "de")
        right = [
            [s.phones for s in read_syllables(e.phones)] == f for e, f in zip(entries, found, strict=True)
        ]
        return 100 * sum(count for count, ok in zip(counts, right, strict=True) if ok) / sum(counts)

    rows = ([f"`{m}`", by_token(m, german.test), by_token(m, german.train), MUELLER[m]] for m in GRAMMARS)
    print_table(
        "German word tokens, by wordfreq", ["Grammar", "Unseen words", "Seen words", "Paper"], rows, 2
    )


def speed(split: Splits) -> None:
    english = split("en-cmudict")
    words = [phone_string(entry) for entry in english.test]

    def timed(work: Callable[[], object]) -> float:
        gc.freeze()  # the lexicons that this script holds are not the method's cost
        started = time.process_time()
        work()
        return time.process_time() - started

    def row(method: str) -> list[Any]:
        english.fit(method, 200).syllabify(words[0])
        models: list[Syllabifier] = []
        training = timed(lambda: models.append(english.fit(method, 100_000)))
        pace = len(words) / timed(lambda: models[0].syllabify_all(words))
        string = [phone for word in words for phone in word]
        short, long = (timed(lambda n=n: models[0].syllabify(string[:n])) / n * 1e6 for n in (8000, 80_000))
        return [f"`{method}`", training, round(pace, -3), f"{short:.1f} / {long:.1f}"]

    head = ["Method", "Seconds to train on 100,000", "Words a second", "µs a phone in 8,000 / 80,000"]
    print_table("Speed on one core", head, map(row, METHODS), 0)
    peer = SyllableTokenizer()
    spellings = [entry.spelling.lower() for entry in english.test if entry.spelling.isalpha()]
    seconds = timed(lambda: list(map(peer.tokenize, spellings)))
    print(f"\nNLTK sonority, on spellings: {len(spellings) / seconds:.0f} words a second")


PARTS = {part.__name__: part for part in (methods, curves, ngrams, tokens, speed)}

if __name__ == "__main__":
    args = arguments(__doc__, PARTS).parse_args()
    splits = cache(lambda *key: Split(args.data, *key))
    for chosen in args.only:
        PARTS[chosen](splits)
