"""From a user's corpus to a phone set and examples, saying what is skipped and why."""

from collections.abc import Callable, Sequence
from functools import cache
from pathlib import Path

import numpy as np

from phone_models.frontend import FRAME_RATE
from phone_models.phoneset import ENGLISH, PhoneSet
from segmenter.errors import SegmenterError
from segmenter.io.corpus import Utterance
from segmenter.io.lexicon import Entry, read_phoneset
from segmenter.io.transcripts.turns import turns_in
from segmenter.records import is_speech
from segmenter.text.languages.choice import vocabulary_for
from segmenter.text.languages.dictionaries import in_phones
from segmenter.text.languages.own_spelling import Spelling
from segmenter.text.languages.words import Word
from segmenter.text.phones.alphabets import STRESS_MARKS, detect_alphabet, manners_of, to_ipa, unstressed
from segmenter.text.phones.onsets import initial_cluster
from segmenter.text.phones.runs import clean_label, word_stretches
from segmenter.text.phones.stand_ins import StandIns, stand_ins_of
from segmenter.text.phones.tones import is_tone
from segmenter.training.examples import Corpus, Example, labelled_spans
from segmenter.training.features import FeatureCache
from segmenter.training.workspace import in_threads

_LONGEST_TRANSCRIBED = 600  # seconds
_VOICELESS_FRICATIVES = "fθʃxχçɸɕʂħɬ"


def infer_phoneset(utterances: Sequence[Utterance], entries: Sequence[Entry], phone_tier: str) -> PhoneSet:
    """English for ARPAbet. Otherwise the paper's classes, filled by each phone's manner."""
    spoken = [entry.phones for entry in in_phones(entries, is_ipa=False)] + [
        tuple(clean_label(phone.label) for phone in run)
        for utterance in utterances
        if utterance.labels
        for run in word_stretches(utterance.labels, tier_of(utterance, phone_tier))
    ]
    words = [
        [unstressed(p) for p in word if is_speech(p) and p != "." and p not in STRESS_MARKS]
        for word in spoken
    ]
    phones = {phone for word in words for phone in word}
    english = read_phoneset(ENGLISH)
    alphabet = detect_alphabet(phones)
    manners = manners_of(phones, alphabet)
    if not phones or (manners and manners.keys() <= set(english.phones)):
        return english
    classes: dict[str, list[str]] = {"V": [], "Cu": [], "Cv": [], "S": []}
    for phone, manner in sorted(manners.items()):
        letter = (to_ipa(phone, alphabet) or "")[0]
        unvoiced = manner == "stop" or letter in _VOICELESS_FRICATIVES
        classes["V" if manner == "vowel" else "S" if letter == "s" else "Cu" if unvoiced else "Cv"].append(
            phone
        )
    if not classes["V"]:
        raise SegmenterError("found no vowel among the labels; describe the phones with --phoneset")
    clusters = {initial_cluster(word, classes["V"]) for word in words}
    return PhoneSet(classes, english.grammar, "V", sorted(" ".join(c) for c in clusters if len(c) > 1))


def tier_of(utterance: Utterance, phone_tier: str) -> str:
    """`.phn` and `.lab` files have one tier, whatever the TextGrids call theirs."""
    return phone_tier if utterance.labels and utterance.labels.has_tier(phone_tier) else "phones"


def prepare_examples(
    utterances: Sequence[tuple[Corpus, Utterance]],
    phoneset: PhoneSet,
    entries: Sequence[Entry],
    spelling: Spelling | None,
    phone_tier: str,
    features: FeatureCache,
    jobs: int,
    report: Callable[[str], None],
) -> list[Example]:
    vocabulary = cache(lambda language: vocabulary_for(language, phoneset, entries, spelling))
    stand_ins = stand_ins_of(phoneset)
    for corpus, utterance in utterances:
        if utterance.text:
            vocabulary(corpus.language)  # a missing converter stops the run before any work

    def count_frames(utterance: Utterance) -> int | str:
        try:
            return utterance.problem or len(np.load(features.prepare(utterance.audio), mmap_mode="r"))
        except SegmenterError as error:
            return str(error)

    examples, guessed = [], list[str]()
    counts = in_threads(count_frames, [utterance for _, utterance in utterances], jobs)
    for number, ((corpus, utterance), frames) in enumerate(zip(utterances, counts, strict=True), 1):
        try:
            if isinstance(frames, str):
                raise SegmenterError(frames)
            spans = words = None
            if utterance.labels:
                spans = labelled_spans(utterance.labels, tier_of(utterance, phone_tier), phoneset, frames)
            else:
                words = _words_of(utterance, vocabulary(corpus.language).words)
                guessed += [word.text for word in words if word.guessed]
                _check_words(utterance.audio, words, frames, stand_ins)
                words = _with_clitics_joined(words) if phoneset.is_universal else words
            examples.append(Example(utterance.audio, utterance.speaker, frames, words, spans, corpus))
        except SegmenterError as error:
            report(f"Skipped {error}")
        if number % 1000 == 0:
            report(f"Read {number} of {len(utterances)} recordings")
    for warning in spelling.warnings_for(dict.fromkeys(guessed)) if spelling else ():
        report(f"warning: {warning}")
    if not examples:
        raise SegmenterError("nothing to train on: no recording has usable labels or a transcript")
    return examples


def _words_of(utterance: Utterance, read: Callable[[str], list[Word]]) -> list[Word]:
    try:
        return [word for turn in turns_in([utterance.text or ""])[0] for word in read(turn.text)]
    except SegmenterError as error:
        raise SegmenterError(f"{utterance.audio}: {error}") from None


def _with_clitics_joined(words: list[Word]) -> list[Word]:
    """A word with no vowel, such as Czech "v", opens the next word's first syllable."""
    joined: list[Word] = []
    for word in words:
        before = joined[-1].usual_phones if joined else []
        if before and word.readings and "vowel" not in manners_of(before).values():
            readings = [
                [{(*before, *p): w for p, w in first.items()}, *rest] for first, *rest in word.readings
            ]
            joined[-1] = Word(f"{joined[-1].text} {word.text}", readings)
        else:
            joined.append(word)
    return joined


def _check_words(audio: Path, words: list[Word], frames: int, stand_ins: StandIns) -> None:
    if not words:
        raise SegmenterError(f"{audio}: the transcript has no words")
    if missing := [word.text for word in words if word.guessed and not word.readings]:
        raise SegmenterError(f"{audio}: not in the dictionary: {' '.join(missing[:10])}")
    if frames > _LONGEST_TRANSCRIBED * FRAME_RATE:
        raise SegmenterError(f"{audio}: over {_LONGEST_TRANSCRIBED} s; split it, or align it first")
    used = {p for w in words for reading in w.readings for forms in reading for form in forms for p in form}
    sounds = {p for p in used - {".", *STRESS_MARKS} if is_speech(p) and not is_tone(p)}
    if unknown := sorted(p for p in sounds if not stand_ins(p)):
        raise SegmenterError(f"{audio}: its words have phones not in the phone set: {' '.join(unknown)}")
