"""Align a language's training speech, and rank its words and phones by how badly they fit.

What stands out is either misread or said otherwise than it is spelled. Surprise is a phone's negative log
posterior; the excess is its sum above the language's median.
"""

from collections import defaultdict
from statistics import median

from common import arguments

from phone_models.phoneset import UNKNOWN
from segmenter.alignment.levels import TranscriptLevels
from segmenter.decoding.best_path import SURPRISE, find_best_path
from segmenter.decoding.frame_scores import frame_scores
from segmenter.decoding.model import choose_model
from segmenter.hmm.graph import flatten
from segmenter.io.audio.recording import Recording
from segmenter.io.corpus import read_corpus
from segmenter.text.languages.catalogue import find_language
from segmenter.text.languages.choice import vocabulary_for

BEAM = 200.0


def main() -> None:
    parser = arguments(__doc__)
    parser.add_argument("codes", nargs="*", help="default: all")
    parser.add_argument("--model")
    parser.add_argument("--top", type=int, default=6)
    args = parser.parse_args()
    for folder in sorted((args.data / "train-languages").iterdir()):
        wanted = folder.is_dir() and folder.name in (args.codes or [folder.name])
        if not wanted or not find_language(folder.name).converter:
            continue
        model, language = choose_model(args.model, folder.name)
        vocabulary = vocabulary_for(language, model.hmms.phoneset, ())
        levels = TranscriptLevels(model.hmms, model.weights)
        by_word, by_phone, guessed = defaultdict(list), defaultdict(list), []
        for utterance in list(read_corpus([folder], "phones"))[:110]:
            words = vocabulary.words(utterance.text)
            guessed += [word.text for word in words if word.guessed]
            graph = flatten(levels.exact(words))
            path = find_best_path(
                model.hmms, graph, frame_scores(model.hmms, Recording(utterance.audio)), BEAM
            )
            for leaf, unit, surprise in zip(path.leaves, path.units, path.evidence[:, SURPRISE], strict=True):
                if unit > UNKNOWN:
                    word = words[graph.paths[leaf][1].value]
                    by_word[f"{word.text.lower()}={''.join(word.usual_phones)}"].append(surprise)
                    by_phone[graph.paths[leaf][-1].value or "…"].append(surprise)
        everything = [value for own in by_phone.values() for value in own]
        usual = median(everything)
        print(f"\n{language}: mean surprise {sum(everything) / len(everything):.2f}")
        for title, found in (("phones", by_phone), ("words", by_word)):
            excess = {name: sum(own) - 2 * usual * len(own) for name, own in found.items()}
            worst = sorted(excess, key=excess.get, reverse=True)[: args.top]
            print(f"  {title}:", *(f"{name} {sum(found[name]) / len(found[name]):.1f}," for name in worst))
        if guessed:
            print(f"  guessed ({len(guessed)}):", *list(dict.fromkeys(guessed))[: args.top])


if __name__ == "__main__":
    main()
