"""Syllable classes and German pronunciation beside Müller, Möbius and Prescher (2000).

The paper used CELEX with newspaper counts, and took names, foreign words, acronyms and verbs out of
its test words. Here the lexicons are CMUdict and MaryTTS's, the counts wordfreq's, and no word is out.
"""

import time
from collections import defaultdict
from collections.abc import Iterable
from itertools import product
from pathlib import Path
from typing import Any

from common import arguments, print_table  # isort: skip

from train_pronouncer_de import fit_classes, german_grammar

from segmenter import SyllableClasses
from segmenter.io.lexicon import Entry, read_lexicon
from segmenter.io.pictures import save_picture
from segmenter.text.classes.disambiguation import CLASS_COUNTS, pseudo_disambiguation
from segmenter.text.classes.syllable_counts import count_syllables
from segmenter.text.classes.views import draw_accuracies
from segmenter.text.phones.structure import read_syllables
from segmenter.text.pronunciation.grammar_pronouncer import (
    GrammarPronouncer,
    Ranker,
    SyllableModel,
    best_paths,
    class_model,
    letters_of,
)
from segmenter.text.pronunciation.spelling_grammar import path_of, rare_spellings
from segmenter.text.syllabifiers.validation import grouped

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
        for hard, types in product((False, True), repeat=2):
            title = language + ", types" * types + ", hard" * hard
            data = dict.fromkeys(counts, 1.0) if types else counts
            results[title] = found = pseudo_disambiguation(data, CLASS_COUNTS, 10, 0, hard)
            cells = [" / ".join(f"{x:.0f}" for x in found[n].values()) for n in (1, 12, 50, 200)]
            rows.append(
                [title, *cells, "" if hard else ("75 / 75 / 80" if code == "de" else "") if types else paper]
            )
        started = time.perf_counter()
        SyllableClasses.fit(lexicon, classes=50, dimensions=5, frequencies=code)
        print(f"{language}: 50 classes in five dimensions take {time.perf_counter() - started:.1f} s")
    print_table("% right for onset / nucleus / coda", ["Data", "1 class", "12", "50", "200", "Paper"], rows)
    if args.picture:
        save_picture(
            draw_accuracies({t: results[t] for t in ("English", "German", "English, types, hard")}),
            args.picture,
        )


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

    paths = {w: [p for x in right[w] if (p := path_of(lattices[w], len(w), x))] for w in right}
    regular = [w for w in right if any(not any(rare_spellings(lattices[w][e]) for e in p) for p in paths[w])]

    def percent(hits: Iterable[str]) -> str:
        found = set(hits)
        return "{:.1f} ({:.1f})".format(
            *(100 * len(found & set(some)) / len(some) for some in (right, regular))
        )

    def ranked_by(model: SyllableModel) -> str:
        ranker = Ranker(model)
        return percent(
            word
            for word, edges in lattices.items()
            for _, path in best_paths(edges, ranker.scores(edges, len(word)), 1)
            if [edge.phones for edge in path] in right[word]
        )

    def systems(dimensions: int, types: bool, papers: tuple[float, float]) -> list[Any]:
        counts, _ = count_syllables(training, dimensions=dimensions, frequencies="de")
        counts = dict.fromkeys(counts, 1.0) if types else counts
        total, classes = sum(counts.values()), class_model(fit_classes(training, dimensions, types))
        baseline = ranked_by(lambda syllable: counts.get(syllable[:dimensions], 0) / total)
        both = ranked_by(lambda s: counts.get(s[:dimensions], 0) / total or UNSEEN_SHARE * classes(s))
        title = f"{dimensions} dimensions, {'types' if types else 'tokens'}"
        return [title, baseline, ranked_by(classes), both, "{} / {}".format(*papers)]

    print(f"\n{len(right)} unseen words of up to three syllables ({len(regular)} with no rare spelling)")
    print(f"The grammar offers the right reading for {percent(filter(paths.get, right))} %")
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
    first, five = (percent(w for w in right if any(g in right[w] for g in guesses[w][:n])) for n in (1, 5))
    written = {(letters_of(entry.spelling), " ".join(entry.phones)) for entry in test}
    stressed = percent(w for w in right for guess in pronouncer.pronounce(w) if (w, guess.phones) in written)
    print(f"\nLearned pair weights: {first} %; with stress too, {stressed} %; in the best five, {five} %")


PARTS = {part.__name__: part for part in (disambiguation, pronunciation)}

if __name__ == "__main__":
    parser = arguments(__doc__, PARTS)
    parser.add_argument("--picture", type=Path, help="where to draw the figure")
    options = parser.parse_args()
    for chosen in options.only:
        PARTS[chosen](options)
