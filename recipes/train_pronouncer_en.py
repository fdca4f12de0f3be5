"""Measure the English pronouncer on held-out words, then train the shipped one on all of them.

python recipes/train_pronouncer_en.py -o segmenter/text/pretrained/pronouncer-en.model
"""

import argparse
import random
import re
from pathlib import Path

from segmenter import Pronouncer
from segmenter.text.phones.alphabets import unstressed
from segmenter.text.pronunciation.cmudict import cmu_dictionary
from segmenter.text.pronunciation.graphones import GraphonePronouncer


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("-o", "--output", type=Path)
    output = parser.parse_args().output
    dictionary = cmu_dictionary()
    words = sorted(word for word in dictionary if re.fullmatch("[a-z']+", word))
    random.Random(0).shuffle(words)
    held_out, rest = words[: len(words) // 10], words[len(words) // 10 :]

    def fit(chosen: list[str]) -> GraphonePronouncer:
        return GraphonePronouncer.fit((w, phones) for w in chosen for phones in dictionary[w])

    model = fit(rest)
    right = sum(
        [unstressed(phone) for phone in guess.phones.split()]
        in [[unstressed(phone) for phone in phones] for phones in dictionary[word]]
        for word in held_out
        for guess in model.pronounce(word)
    )
    print(f"{100 * right / len(held_out):.1f} % of {len(held_out)} held-out words right, stress aside")
    if output:
        Pronouncer(fit(words)).save(output, overwrite=True)


if __name__ == "__main__":
    main()
