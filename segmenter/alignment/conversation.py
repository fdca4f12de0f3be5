"""Aligning one recording with all its speakers."""

from collections.abc import Callable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass, field
from functools import cache

import numpy as np

from phone_models.frontend import FRAME_RATE
from phone_models.phoneset import is_english
from segmenter.alignment import judgement, stretches
from segmenter.alignment.doubts import Doubt
from segmenter.alignment.evidence import Placement
from segmenter.alignment.levels import TranscriptLevels
from segmenter.alignment.search import Search
from segmenter.alignment.stretches import Voice
from segmenter.alignment.syllables import regrouped_tiers
from segmenter.alignment.thresholds import Thresholds
from segmenter.decoding.crosstalk import band_powers, own_channel
from segmenter.decoding.frame_scores import ScoreStore
from segmenter.decoding.model import Model
from segmenter.errors import SegmenterError, UnreadableError
from segmenter.io.audio.recording import Recording
from segmenter.io.files import PathLike
from segmenter.io.lexicon import read_lexicon
from segmenter.io.transcripts.cues import Cue, Transcript
from segmenter.io.transcripts.tiers import passed_over
from segmenter.records import GARBAGE, Interval, group_within
from segmenter.text.languages.catalogue import Language, find_language
from segmenter.text.languages.choice import vocabulary_for
from segmenter.text.languages.words import Word, is_in_scripts
from segmenter.text.phones.stand_ins import stand_ins_of
from segmenter.text.syllabifiers.convention import Chooser, as_spoken, by_convention

MAX_WORDS = 200_000  # in one utterance: about twenty hours of speech

Stores = Callable[[int | None], ScoreStore]  # a recording's scores, by channel


@dataclass
class Alignment:
    """`speakers` has each one's tiers by kind; a lone speaker's name is empty."""

    duration: float
    speakers: dict[str, dict[str, list[Interval]]] = field(default_factory=dict)
    doubts: list[tuple[str, Doubt]] = field(default_factory=list)
    strays: dict[str, list[Interval]] = field(default_factory=dict)
    refusal: str | None = None
    warnings: list[str] = field(default_factory=list)
    guessed: list[tuple[str, Interval]] = field(default_factory=list)  # words, by their speaker


class Aligner:
    def __init__(self, model: Model, language: Language | None, dictionary: PathLike | None) -> None:
        phoneset = model.hmms.phoneset
        if not (dictionary or language or phoneset.is_universal or is_english(phoneset)):
            raise SegmenterError("this model's phones are not English ARPAbet, so it needs --dictionary")
        self._model, self._language = model, language
        entries = read_lexicon(dictionary) if dictionary else ()
        self._vocabulary = cache(lambda own: vocabulary_for(own, phoneset, entries))
        self._levels = TranscriptLevels(model.hmms, model.weights)

    def check_language(self) -> None:
        """Raises UnreadableError if there is no way to read it, before any sound is scored."""
        self._vocabulary(self._language)

    def align(
        self,
        recording: Recording,
        store: Stores,
        transcript: Transcript,
        limits: Thresholds,
        across_words: bool,
    ) -> Alignment:
        whole = store(recording.channel)
        transcript = stretches.on_recordings_clock(transcript, whole.duration)
        result = Alignment(whole.duration, warnings=list(transcript.warnings))
        if self._language and self._language.caution:
            result.warnings.append(self._language.caution)
        with _about(recording):
            by_voice = self._voices(transcript, result.warnings)
        active = {
            name: stretches.activity([cue for cue, _ in own], whole.frames) for name, own in by_voice.items()
        }
        channels = _channels(recording, active)
        placements = {name: Placement() for name in by_voice}
        work = [
            (s, n)
            for n, own in by_voice.items()
            for s in stretches.stretches_of(own, transcript.rough, whole.frames)
        ]
        for stretch, name in sorted(work, key=lambda item: item[0].first):  # the scores may be on disk
            search = Search(self._model, self._language, self._levels, store(channels[name]), limits)
            with _about(recording):
                placements[name].extend(search.place(stretch))
        tiers = {name: _tier_evidence(own, placements[name]) for name, own in by_voice.items()}
        for name in judgement.tiers_that_are_not_speech(tiers, limits) if transcript.by_default else ():
            result.warnings.append(passed_over(name))
            del placements[name], by_voice[name], active[name]
        for name, placement in placements.items():
            _forget_other_voices(placement, _others(name, active))
        tokens = [token for own in by_voice.values() for _, said in own for token in said]
        placed = [word.token for placement in placements.values() for word in placement.words]
        heard = {token.speaker for token in placed}  # a title is nobody's
        named = [token.speaker for token in tokens if token.speaker in heard or not token.word.optional]
        speakers = list(dict.fromkeys(named)) or [""]
        shown = (
            {speaker: speaker or "unnamed" for speaker in speakers}
            if len(speakers) > 1
            else {speakers[0]: ""}
        )
        _share_out(result, placements, shown, self._choosers(across_words))
        for voice, placement in placements.items():
            name = shown.get(voice, "") if voice else ""
            result.doubts += [(name, doubt) for doubt in judgement.doubts_in(placement, limits)]
        result.refusal = judgement.why_refused(list(placements.values()), limits)
        result.guessed = [
            (shown[word.token.speaker], word.span)
            for placement in placements.values()
            for word in placement.words
            if word.token.word.guessed
        ]
        return result

    def _choosers(self, across_words: bool) -> list[Chooser]:
        """A lab's convention comes first, since it was learned on syllables inside words."""
        model, choosers = self._model, []
        if model.aligned_cuts:
            choosers.append(by_convention(model.aligned_cuts))
        if across_words:
            choosers.append(as_spoken(stand_ins_of(model.hmms.phoneset).syllable_starts))
        return choosers

    def _voices(self, transcript: Transcript, warnings: list[str]) -> dict[str, Voice]:
        unusable: list[str] = []

        def read(cue: Cue, text: str) -> list[Word]:
            language = find_language(cue.language) if cue.language else self._language
            if transcript.recognised_in is None:
                return self._vocabulary(language).words(text)
            try:
                return _if_usable(self._vocabulary(language).words(text), language)
            except UnreadableError as error:
                unusable.append(
                    f"{cue.start:.2f}-{cue.end:.2f} s: no words, only syllables from the sound: {error}"
                )
                return []

        if not (by_voice := stretches.split_voices(transcript, read)):
            raise UnreadableError(unusable[0] if unusable else "the transcript has no words")
        warnings += unusable
        tokens = [said for own in by_voice.values() for _, said in own]
        if any(len(said) > MAX_WORDS for said in tokens):
            raise SegmenterError(f"the transcript is over the limit of {MAX_WORDS:,} words")
        unread = [
            token.word.text
            for said in tokens
            for token in said
            if token.word.guessed and not token.word.readings
        ]
        if 2 * len(unread) > sum(map(len, tokens)) and not transcript.by_default:
            raise UnreadableError(
                f"most words, such as {unread[0][:40]!r}, cannot be read; check --language and --dictionary"
            )
        return by_voice


def _if_usable(words: list[Word], language: Language | None) -> list[Word]:
    """A recogniser may write a language in another's script."""
    scripts = language.scripts if language else "Latin"
    foreign = [
        word for word in words if word.guessed and not (word.readings and is_in_scripts(word.text, scripts))
    ]
    if 2 * len(foreign) > len(words):
        raise UnreadableError(
            f"the recogniser wrote {foreign[0].text[:40]!r} and the like, which is not {language}"
        )
    return [word for word in words if word.readings or word.is_mark]  # the others' sound is filled in


@contextmanager
def _about(recording: Recording) -> Iterator[None]:
    try:
        yield
    except SegmenterError as error:
        raise type(error)(f"{recording.name}: {error}") from None


def _channels(recording: Recording, active: dict[str, np.ndarray]) -> dict[str, int | None]:
    if len(active) == 1 or recording.channel or recording.channels == 1:
        return dict.fromkeys(active, recording.channel)
    powers = band_powers(recording.each_channel()).sum(axis=2)
    return {name: own_channel(powers, own, _others(name, active)) for name, own in active.items()}


def _others(name: str, active: dict[str, np.ndarray]) -> np.ndarray:
    """The frames in which another speaker talks."""
    return np.asarray(sum(active.values()) > active[name])


def _tier_evidence(voice: Voice, placement: Placement) -> judgement.TierEvidence:
    tokens = [token for _, said in voice for token in said]
    return judgement.TierEvidence(
        placement.words,
        written=sum(not token.word.is_mark for token in tokens),
        words_an_interval=len(tokens) / len(voice),
        times={(round(cue.start, 2), round(cue.end, 2)) for cue, _ in voice},
    )


def _forget_other_voices(placement: Placement, crowd: np.ndarray) -> None:
    def is_theirs(span: Interval) -> bool:
        return bool(crowd[int(span.start * FRAME_RATE) : int(span.end * FRAME_RATE) + 1].any())

    if crowd.any():
        marks = {word.span.start for word in placement.words if not word.token.word.readings}
        placement.strays = [stray for stray in placement.strays if not is_theirs(stray)]
        placement.phones = [
            p for p in placement.phones if p.label != GARBAGE or p.start in marks or not is_theirs(p)
        ]


def _share_out(
    result: Alignment, placements: dict[str, Placement], shown: dict[str, str], choosers: list[Chooser]
) -> None:
    """What lies between words goes to the speaker of the word before."""
    kinds = ["words", "syllables", "tones", "phones"]
    if not any(placement.tones for placement in placements.values()):
        kinds.remove("tones")
    result.speakers = {name: {kind: [] for kind in kinds} for name in shown.values()}
    for placement in placements.values():
        words = placement.words
        edges = [-np.inf, *(word.span.start for word in words[1:]), np.inf]
        turns = [
            Interval(a, b, shown[word.token.speaker])
            for word, a, b in zip(words, edges, edges[1:], strict=False)
        ]
        tiers = regrouped_tiers(placement, choosers)
        for kind in kinds:
            for turn, inside in zip(turns, group_within(tiers[kind], turns), strict=True):
                result.speakers[turn.label][kind] += inside
        for turn, strays in zip(turns, group_within(placement.strays, turns), strict=True):
            result.strays.setdefault(turn.label, []).extend(strays)
