"""Syllable classes and German pronunciation beside Müller, Möbius and Prescher (2000).

The paper used CELEX with newspaper counts, and took names, foreign words, acronyms and verbs out of
its test words. Here the lexicons are CMUdict and MaryTTS's, the counts wordfreq's, and no word is out.
"""

import time
from collections import defaultdict
from collections.abc import Iterator
from pathlib import Path
from typing import Any

from common import arguments, print_table  # isort: skip

from train_pronouncer_de import fit_classes, german_grammar

from segmenter import SyllableClasses
from segmenter.io.lexicon import Entry, read_lexicon
from segmenter.io.pictures import save_picture
from segmenter.text.class_views import draw_accuracies
from segmenter.text.disambiguation import CLASS_COUNTS, pseudo_disambiguation
from segmenter.text.grammar_pronouncer import (
    GrammarPronouncer,
    Ranker,
    SyllableModel,
    best_paths,
    class_model,
    letters_of,
)
from segmenter.text.spelling_grammar import path_of
from segmenter.text.structure import read_syllables
from segmenter.text.syllable_counts import count_syllables
from segmenter.text.validation import grouped

LANGUAGES = {
    "English": ("en-cmudict", "en", "76 / 84 / 92"),
    "German": ("de-marytts", "de", "77 / 88–90 / 88–90"),
}
UNSEEN_SHARE = 0.1  # of its class probability, for a syllable that training never showed


def disambiguation(args: Any) -> None:
    results, rows = {}, []
    for language, (name, code, paper) in LANGUAGES.items():
        lexicon = args.data / "lexicons" / f"{name}.tsv"
        counts, _ = count_syllables(lexicon, dimensions=3, frequencies=code)
        for title, data in ((language, counts), (f"{language}, types", dict.fromkeys(counts, 1.0))):
            results[title] = found = pseudo_disambiguation(data, CLASS_COUNTS, 10, 0)
            cells = [" / ".join(f"{x:.0f}" for x in found[n].values()) for n in (1, 12, 50, 200)]
            rows.append([title, *cells, paper if data is counts else "75 / 75 / 80" * (code == "de")])
        started = time.perf_counter()
        SyllableClasses.fit(lexicon, classes=50, dimensions=5, frequencies=code)
        print(f"{language}: 50 classes in five dimensions take {time.perf_counter() - started:.1f} s")
    print_table("% right for onset / nucleus / coda", ["Data", "1 class", "12", "50", "200", "Paper"], rows)
    if args.picture:
        save_picture(draw_accuracies({language: results[language] for language in LANGUAGES}), args.picture)


def split_words(entries: list[Entry]) -> tuple[list[Entry], list[Entry]]:
    """A tenth for testing, whose spellings and phone strings are not in the rest."""
    by_spelling = defaultdict(list)
    for group in grouped(entries, False, 0):
        by_spelling[letters_of(group[0].spelling)] += group
    groups = list(by_spelling.values())
    test, rest = (
        [e for g in part for e in g] for part in (groups[: len(groups) // 10], groups[len(groups) // 10 :])
    )
    unseen = {letters_of(entry.spelling) for entry in test}
    return [e for e in test if e.phones.count(".") < 3], [
        e for e in rest if letters_of(e.spelling) not in unseen
    ]


def pronunciation(args: Any) -> None:
    test, training = split_words(read_lexicon(args.data / "lexicons" / "de-marytts.tsv"))
    grammar, right = german_grammar(), defaultdict(list)
    for spelling, phones in test:
        right[letters_of(spelling)].append([syllable.phones for syllable in read_syllables(phones)])
    lattices = {word: grammar.lattice(word) for word in right}

    def percent(hits: Iterator[bool]) -> float:
        return 100 * sum(hits) / len(right)

    def ranked_by(model: SyllableModel) -> float:
        ranker = Ranker(model)
        return percent(
            [edge.phones for edge in path] in right[word]
            for word, edges in lattices.items()
            for _, path in best_paths(edges, ranker.scores(edges, len(word)), 1)
        )

    def systems(dimensions: int, types: bool, papers: tuple[float, float]) -> list[Any]:
        counts, _ = count_syllables(training, dimensions=dimensions, frequencies="de")
        counts = dict.fromkeys(counts, 1.0) if types else counts
        total, classes = sum(counts.values()), class_model(fit_classes(training, dimensions, types))
        baseline = ranked_by(lambda syllable: counts.get(syllable[:dimensions], 0) / total)
        both = ranked_by(lambda s: counts.get(s[:dimensions], 0) / total or UNSEEN_SHARE * classes(s))
        title = f"{dimensions} dimensions, {'types' if types else 'tokens'}"
        return [title, baseline, ranked_by(classes), both, "{} / {}".format(*papers)]

    offered = percent(any(path_of(lattices[w], len(w), reading) for reading in right[w]) for w in right)
    print(f"\n{len(right)} unseen words of up to three syllables; the grammar offers {offered:.1f} % rightly")
    cases = ((3, False, (66.8, 67.4)), (5, False, (72.5, 75.3)), (5, True, (52.8, 66.0)))
    head = ["Model", "Baseline", "Classes alone", "Classes behind the baseline", "Paper: baseline / classes"]
    print_table("% of words with right phones and syllables", head, (systems(*case) for case in cases))
    pronouncer = GrammarPronouncer.fit(grammar, fit_classes(training), training)
    guesses = {
        word: [
            [s.phones for s in read_syllables(g.phones.split())] for g in pronouncer.pronounce(word, n_best=5)
        ]
        for word in right
    }
    first, five = (percent(any(g in right[w] for g in guesses[w][:n]) for w in right) for n in (1, 5))
    written = {(letters_of(entry.spelling), " ".join(entry.phones)) for entry in test}
    stressed = percent((w, guess.phones) in written for w in right for guess in pronouncer.pronounce(w))
    print(
        f"\nWith learned pair weights: {first:.1f} %; with stress too, {stressed:.1f} %; "
        f"in the best five, {five:.1f} %"
    )


PARTS = {part.__name__: part for part in (disambiguation, pronunciation)}

if __name__ == "__main__":
    parser = arguments(__doc__, PARTS)
    parser.add_argument("--picture", type=Path, help="where to draw the figure")
    options = parser.parse_args()
    for chosen in options.only:
        PARTS[chosen](options)
