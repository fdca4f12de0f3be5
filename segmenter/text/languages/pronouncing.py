"""`pronounce`: how `align` reads a word."""

import os
from functools import lru_cache

from phone_models.phoneset import MULTILINGUAL
from segmenter.errors import SegmenterError
from segmenter.io.files import PathLike, stamps_of
from segmenter.io.lexicon import read_lexicon, read_phoneset
from segmenter.text.languages.catalogue import ACCENTS, find_language
from segmenter.text.languages.choice import AnyVocabulary, vocabulary_for
from segmenter.text.languages.own_spelling import Spelling
from segmenter.text.languages.words import Word, best_readings
from segmenter.text.phones.alphabets import label_in_ipa
from segmenter.text.pronunciation.guesser import Pronunciation


def pronounce(
    word: str,
    *,
    language: str = "en",
    dictionary: PathLike | None = None,
    spelling: PathLike | None = None,
    n_best: int = 1,
    ipa: bool = False,
) -> list[Pronunciation]:
    """The pronunciations that `align` tries for a word, the likeliest first.

    Parameters
    ----------
    word : str
        A word or a figure, as it is written.
    language : str
        A code such as "de".
    dictionary : path, optional
        Words with their phones, which replace the language's own pronunciations.
    spelling : path, optional
        A table of letters, or groups of letters, with their IPA.
    n_best : int
        The most pronunciations to give.
    ipa : bool
        Write English phones in IPA, and not in ARPAbet.

    Returns
    -------
    list of Pronunciation
        It is empty if the word cannot be read.

    Examples
    --------
    >>> segmenter.pronounce("cat")[0].phones
    'K AE1 T'
    """
    return pronunciations_of(words_read(word, language, dictionary, spelling), n_best, ipa, language)


def words_read(
    text: str, language: str, dictionary: PathLike | None, spelling: PathLike | None
) -> list[Word]:
    files = [os.fspath(path) if path else None for path in (dictionary, spelling)]
    vocabulary = _vocabulary(language, *files, stamps_of(*files))
    try:
        return [word for word in vocabulary.words(text) if not word.is_mark]
    except SegmenterError:
        return []


def pronunciations_of(words: list[Word], n_best: int, ipa: bool, language: str) -> list[Pronunciation]:
    readings = [(" ".join(phones), weight) for phones, weight in best_readings(words, n_best)]
    has_r = find_language(language) not in ACCENTS
    return [
        Pronunciation(label_in_ipa(phones, has_r) if ipa else phones, weight) for phones, weight in readings
    ]


@lru_cache(maxsize=2)
def _vocabulary(
    language: str, dictionary: PathLike | None, spelling: PathLike | None, _stamps: object
) -> AnyVocabulary:
    entries = read_lexicon(dictionary) if dictionary else ()
    table = Spelling(spelling) if spelling else None
    return vocabulary_for(find_language(language), read_phoneset(MULTILINGUAL), entries, table)
