"""The vocabulary that suits a language and a model's phones."""

from collections.abc import Sequence

from phone_models.phoneset import PhoneSet, is_english
from segmenter.errors import UnreadableError
from segmenter.extras import install_advice
from segmenter.io.lexicon import Entry
from segmenter.text.languages.catalogue import ACCENTS, ANY, ENGLISH, IPA, Language
from segmenter.text.languages.dictionaries import in_phones
from segmenter.text.languages.english import English
from segmenter.text.languages.english_accents import NonRhoticEnglish
from segmenter.text.languages.ipa_transcripts import IpaVocabulary
from segmenter.text.languages.own_spelling import SpelledVocabulary, Spelling
from segmenter.text.languages.vocabulary import Vocabulary
from segmenter.text.pronunciation.converters import missing_libraries

AnyVocabulary = Vocabulary | IpaVocabulary | SpelledVocabulary


def vocabulary_for(
    language: Language | None, phoneset: PhoneSet, entries: Sequence[Entry], spelling: Spelling | None = None
) -> AnyVocabulary:
    """With no language, the words are English, unless the phones are a user's own."""
    if spelling:
        return SpelledVocabulary(in_phones(entries, is_ipa=True), spelling, language or ANY)
    entries = in_phones(entries, is_ipa=language is not None and not language.is_english)
    if language and language in ACCENTS:
        return Vocabulary(entries, NonRhoticEnglish(language.tag.partition("-")[2]))
    if language == ENGLISH or (language is None and (is_english(phoneset) or phoneset.is_universal)):
        return Vocabulary(entries, English())
    if language is None:
        return Vocabulary(entries, None)
    if language == IPA:
        return IpaVocabulary(entries)
    from segmenter.text.languages.converted import Converted  # the taggers are slow to import

    if not entries:
        require_converter(language)
    return Vocabulary(entries, Converted(language, convert=not missing_libraries(language.converter)))


def require_converter(language: Language) -> None:
    if language.is_english or language == IPA:
        return
    if not language.converter:
        raise UnreadableError(
            f"there is no way to read the spelling of the language {language}: give --spelling with its "
            "letters, or --dictionary with each word in IPA; or write the transcript in IPA "
            "and use --language ipa"
        )
    if missing := missing_libraries(language.converter):
        raise UnreadableError(
            f"reading {language} needs {' and '.join(missing)}: {install_advice('languages')}; "
            "or give --dictionary"
        )
