"""How often each language's reading has Wiktionary's number of vowels: `agreement` in languages.toml."""

import sys

from common import arguments

from phone_models.phoneset import MULTILINGUAL
from segmenter.io.lexicon import read_phoneset
from segmenter.text.languages.catalogue import find_language
from segmenter.text.languages.choice import vocabulary_for


def main() -> None:
    data = arguments(__doc__).parse_args().data
    sys.path.append(str(data.parent))
    from check_pronunciations import groups_by_word, vowel_groups

    for table in sorted((data / "pronunciations").glob("*.tsv")):
        wanted = groups_by_word(table.read_text(encoding="utf-8").splitlines())
        vocabulary, right = vocabulary_for(find_language(table.stem), read_phoneset(MULTILINGUAL), ()), 0
        for word, counts in wanted.items():
            phones = " ".join(phone for part in vocabulary.words(word) for phone in part.usual_phones)
            # The counter would take German "ɛɐ̯", one phone here and two in Wiktionary, for a consonant.
            right += vowel_groups(phones.replace("ɐ̯", " ɐ̯")) in counts
        print(table.stem, round(100 * right / len(wanted)), flush=True)


if __name__ == "__main__":
    main()
