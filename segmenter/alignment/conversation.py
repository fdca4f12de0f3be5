"""Aligning one recording with all its speakers."""

import math
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass, field, replace
from functools import cache

import numpy as np

from phone_models.phoneset import is_english
from segmenter.alignment import judgement, stretches
from segmenter.alignment.anchors import find_anchors
from segmenter.alignment.evidence import Fit, Placement
from segmenter.alignment.heard import Heard
from segmenter.alignment.levels import TranscriptLevels
from segmenter.alignment.search import Search
from segmenter.alignment.stretches import Line
from segmenter.alignment.syllables import regrouped_tiers
from segmenter.alignment.thresholds import Thresholds
from segmenter.alignment.times import Timing, checked_times, stated_roughness
from segmenter.decoding.crosstalk import loudest_channels
from segmenter.decoding.frame_scores import ScoreStore
from segmenter.decoding.hard_sound import hard_stretches
from segmenter.decoding.model import Model
from segmenter.decoding.path_reading import PathTiers
from segmenter.doubts import GUESSED, Doubt, quoted
from segmenter.errors import SegmenterError, UnreadableError
from segmenter.io.audio.recording import Recording
from segmenter.io.files import PathLike
from segmenter.io.lexicon import read_lexicon
from segmenter.io.transcripts.cues import Cue, Transcript
from segmenter.io.transcripts.tiers import passed_over
from segmenter.records import GARBAGE, Interval, group_within
from segmenter.text.languages.catalogue import Language, find_language
from segmenter.text.languages.choice import vocabulary_for
from segmenter.text.languages.own_spelling import Spelling
from segmenter.text.languages.words import UNUSED_DICTIONARY, Word, is_in_scripts, lookup_key
from segmenter.text.phones.stand_ins import stand_ins_of
from segmenter.text.syllabifiers.convention import Chooser, as_spoken, by_convention

Stores = Callable[[int | None], ScoreStore]  # a recording's scores, by channel
Hearing = Callable[[int | None], Heard]


@dataclass
class Alignment:
    """`speakers` has each one's tiers by kind; a lone speaker's name is empty."""

    duration: float
    speakers: dict[str, dict[str, list[Interval]]] = field(default_factory=dict)
    doubts: list[Doubt] = field(default_factory=list)
    refusal: str | None = None
    warnings: list[str] = field(default_factory=list)
    guessed_words: list[str] = field(default_factory=list)


class Aligner:
    def __init__(
        self,
        model: Model,
        language: Language | None,
        dictionary: PathLike | None,
        spelling: PathLike | None = None,
    ) -> None:
        phoneset = model.hmms.phoneset
        if not (dictionary or spelling or language or phoneset.is_universal or is_english(phoneset)):
            raise SegmenterError("this model's phones are not English ARPAbet, so it needs --dictionary")
        self._model, self._language = model, language
        entries = read_lexicon(dictionary) if dictionary else ()
        self._own_words = {lookup_key(entry.spelling) for entry in entries}
        self._spelling = Spelling(spelling) if spelling else None
        self._vocabulary = cache(lambda spoken: vocabulary_for(spoken, phoneset, entries, self._spelling))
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
        if self._language and self._language.caution and not self._spelling:
            result.warnings.append(self._language.caution)
        heard = cache(lambda channel: Heard(self._model, self._language, store(channel)))
        with _about(recording):
            lines = self._lines(transcript, result.warnings)
            by_voice, roughness, warning = self._timing(transcript, lines, heard(recording.channel), limits)
        if warning:
            result.warnings.append(warning)
        channels = _channels(recording, by_voice)
        # A recogniser was given the whole recording, so what it left out is its speaker's too.
        is_whole = transcript.recognised_in is not None and len(by_voice) == 1

        def place(name: str, limits: Thresholds = limits) -> Placement:
            sound = heard(channels[name])
            crowd = stretches.activity(_lines_of_others(name, by_voice), sound.store)
            search = Search(self._model, self._levels, sound, crowd, limits)
            with _about(recording):
                work = stretches.stretches_of(by_voice[name], roughness, sound.store, is_whole)
                placement = search.place(
                    work, limits.warier(limits.most_wariness) if limits.is_literal else limits.ready
                )
                if costs := judgement.warier_costs(placement, limits):
                    # An accent can make a word look wrong, but it cannot make it go unsaid.
                    placement = min(search.place(work, costs), placement, key=judgement.unsaid_words)
            return _without_others_noise(placement, crowd, sound.store)

        placements = {name: place(name) for name in by_voice}
        tiers = {
            name: _tier_evidence(voice_lines, placements[name]) for name, voice_lines in by_voice.items()
        }
        notes = judgement.tiers_that_are_not_speech(tiers, limits) if transcript.by_default else []
        if notes:  # they were taken for other voices, so the rest is placed again
            result.warnings += map(passed_over, notes)
            by_voice = {name: voice_lines for name, voice_lines in by_voice.items() if name not in notes}
            placements = {name: place(name) for name in by_voice}
        tokens = [token for voice_lines in by_voice.values() for _, said in voice_lines for token in said]
        placed = [word for placement in placements.values() for word in placement.words]
        talking = {word.token.speaker for word in placed}  # a title is nobody's
        named = [token.speaker for token in tokens if token.speaker in talking or not token.word.optional]
        speakers = list(dict.fromkeys(named)) or [""]
        shown = (
            {speaker: speaker or "unnamed" for speaker in speakers}
            if len(speakers) > 1
            else {speakers[0]: ""}
        )
        _share_out(result, placements, shown, self._choosers(across_words), limits.is_literal)
        for voice, placement in placements.items():
            for doubt in judgement.doubts_in(placement, limits):
                result.doubts.append(replace(doubt, speaker=shown.get(doubt.speaker or voice, "")))
        for channel in dict.fromkeys(channels[name] for name in by_voice):
            on_channel = [
                line
                for name, voice_lines in by_voice.items()
                if channels[name] == channel
                for line in voice_lines
            ]
            syllables = heard(channel).syllables(stretches.activity(on_channel, store(channel)))
            doubts, warnings = hard_stretches(
                PathTiers([], syllables), recording.on_channel(channel), self._model
            )
            result.doubts += doubts
            result.warnings += warnings
        if judgement.why_refused(list(placements.values()), limits):
            # A word that the sound replaced is not known to fit badly, so the words are placed again.
            literal = [place(name, replace(limits, is_literal=True)) for name in by_voice]
            result.refusal = judgement.why_refused(literal, limits)
        for token, span, *_ in (word for word in placed if word.token.word.guessed and word.fit is Fit.SAID):
            result.doubts.append(
                Doubt(span.start, span.end, GUESSED, shown[token.speaker], quoted([span.label]))
            )
        result.guessed_words = list(
            dict.fromkeys(word.span.label for word in placed if word.token.word.guessed)
        )
        return result

    def _timing(self, transcript: Transcript, lines: list[Line], heard: Heard, limits: Thresholds) -> Timing:
        store, roughness = heard.store, stated_roughness(transcript, limits)

        def locate(voice_lines: list[Line], margin: float) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
            words, windows = (
                [t.word for line in voice_lines for t in line.tokens],
                stretches.windows_of(voice_lines, margin, store),
            )
            found = find_anchors(words, windows, heard, self._model.hmms.phoneset, range(store.frames))
            return found.words, store.time_of(found.starts), store.time_of(found.ends)

        has_times = any(cue.start > 0 or cue.end < math.inf for cue, _ in lines)
        together = not stretches.speakers_overlap(lines, max(roughness, limits.roughness))
        timing = Timing(stretches.split_voices(lines, together), roughness)
        if has_times and transcript.recognised_in is None and not transcript.is_exact:
            timing = checked_times(timing.voices, roughness, locate, limits)
        if timing.roughness == math.inf and not together:
            return timing._replace(voices={"": lines})
        if timing.roughness == 0:
            by_time = {
                name: sorted(voice_lines, key=lambda line: line.cue.start)
                for name, voice_lines in stretches.split_voices(lines, False).items()
            }
            return timing._replace(voices=by_time)
        return timing

    def _choosers(self, across_words: bool) -> list[Chooser]:
        """A lab's convention comes first, since it was learned on syllables inside words."""
        model, choosers = self._model, []
        if model.aligned_cuts:
            choosers.append(by_convention(model.aligned_cuts))
        if across_words:
            choosers.append(as_spoken(stand_ins_of(model.hmms.phoneset).syllable_starts))
        return choosers

    def _lines(self, transcript: Transcript, warnings: list[str]) -> list[Line]:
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

        if not (lines := stretches.lines_of(transcript.cues, read)):
            raise UnreadableError(unusable[0] if unusable else "the transcript has no words")
        warnings += unusable
        tokens = [line.tokens for line in lines]
        words = [token.word for said in tokens for token in said]
        if self._spelling:
            warnings += self._spelling.warnings_for(dict.fromkeys(w.text for w in words if w.guessed))
        keys = {key for word in words for key in (lookup_key(word.text), *word.spellings)}
        if self._own_words and self._own_words.isdisjoint(keys):
            warnings.append(UNUSED_DICTIONARY)
        unread = [
            token.word.text
            for said in tokens
            for token in said
            if token.word.guessed and not token.word.readings
        ]
        if 2 * len(unread) > sum(map(len, tokens)) and not transcript.by_default:
            raise UnreadableError(
                f"most words, such as {unread[0][:40]!r}, cannot be read; "
                "check --language, --spelling and --dictionary"
            )
        return lines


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


def _channels(recording: Recording, by_voice: dict[str, list[Line]]) -> dict[str, int | None]:
    if len(by_voice) == 1 or recording.channel or recording.channels == 1:
        return dict.fromkeys(by_voice, recording.channel)
    spans = [[Interval(cue.start, cue.end, "") for cue, _ in lines] for lines in by_voice.values()]
    return dict(zip(by_voice, loudest_channels(recording, spans), strict=True))


def _lines_of_others(name: str, by_voice: dict[str, list[Line]]) -> list[Line]:
    return [line for other, lines in by_voice.items() if other != name for line in lines]


def _tier_evidence(voice: list[Line], placement: Placement) -> judgement.TierEvidence:
    tokens = [token for _, said in voice for token in said]
    return judgement.TierEvidence(
        placement.words,
        written=sum(not token.word.is_mark for token in tokens),
        words_an_interval=len(tokens) / len(voice),
        times={(round(cue.start, 2), round(cue.end, 2)) for cue, _ in voice},
    )


def _without_others_noise(placement: Placement, crowd: np.ndarray, store: ScoreStore) -> Placement:
    marks = {word.span.start for word in placement.words if not word.is_read}

    def is_theirs(phone: Interval) -> bool:
        is_noise = phone.label == GARBAGE and phone.start not in marks
        return is_noise and bool(crowd[store.frame_at(phone.start) : store.frame_at(phone.end) + 1].any())

    return replace(placement, phones=[phone for phone in placement.phones if not is_theirs(phone)])


def _share_out(
    result: Alignment,
    placements: dict[str, Placement],
    shown: dict[str, str],
    choosers: list[Chooser],
    is_literal: bool,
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
        if is_literal:
            tiers["words"] = [word.span for word in words if word.fit is not Fit.STRAY]
        for kind in kinds:
            for turn, inside in zip(turns, group_within(tiers[kind], turns), strict=True):
                result.speakers[turn.label][kind] += inside
