"""Other tools, wrapped to give our records so that they are written and scored alike."""

import re
from functools import cache
from pathlib import Path

import pocketsphinx
import soundfile
from common import RATE

from phone_models.phoneset import ENGLISH
from segmenter import Interval, Segmentation
from segmenter.io.lexicon import read_phoneset
from segmenter.records import filled_tier
from segmenter.text.phones.onsets import maximal_onsets
from segmenter.text.phones.runs import joined, regrouped, stretches

_FRAME_SHIFT = 0.0078  # pocketsphinx counts frames from the start of their 25.6 ms windows
_PHONES = read_phoneset(ENGLISH)


def _segmentation(path: Path, **tiers: list[Interval]) -> Segmentation:
    end = soundfile.info(path).duration
    clipped = {
        name: [Interval(i.start, min(i.end, end), i.label) for i in intervals if i.start < min(i.end, end)]
        for name, intervals in tiers.items()
    }
    return Segmentation(tuple(filled_tier(name, i, 0, end) for name, i in clipped.items()), 0, end)


def _with_syllables(path: Path, phones: list[Interval], words: list[Interval]) -> Segmentation:
    """By the longest legal onset, inside words where they are known."""
    phones = [Interval(p.start + _FRAME_SHIFT, p.end + _FRAME_SHIFT, p.label) for p in phones]
    runs = stretches([phone for phone in phones if phone.label in _PHONES.phones], words)
    syllables = regrouped(runs, lambda run: maximal_onsets(run, _PHONES.vowels, _PHONES.onsets.__contains__))
    return _segmentation(path, syllables=list(map(joined, syllables)), phones=[p for r in runs for p in r])


def _listen(decoder: pocketsphinx.Decoder, path: Path) -> None:
    decoder.start_utt()
    decoder.process_raw(soundfile.read(path, dtype="int16")[0].tobytes(), full_utt=True)
    decoder.end_utt()


@cache
def _decoder(phone_loop: bool) -> pocketsphinx.Decoder:
    bigram = pocketsphinx.get_model_path("en-us/en-us-phone.lm.bin")
    options = {"allphone": bigram, "beam": 1e-20, "pbeam": 1e-20, "lw": 2.0} if phone_loop else {}
    return pocketsphinx.Decoder(samprate=RATE, lm=None, bestpath=False, loglevel="FATAL", **options)


def pocketsphinx_phone_loop(path: Path) -> Segmentation:
    _listen(decoder := _decoder(True), path)
    phones = [Interval(s.start_frame / 100, (s.end_frame + 1) / 100, s.word) for s in decoder.seg()]
    return _with_syllables(path, phones, [])


def pocketsphinx_alignment(path: Path) -> Segmentation:
    """Words that its dictionary lacks are left out."""
    decoder = _decoder(False)
    words = re.findall("[a-z']+", path.with_suffix(".txt").read_text(encoding="utf-8").lower())
    decoder.set_align_text(" ".join(filter(decoder.lookup_word, words)))
    _listen(decoder, path)
    decoder.set_alignment()
    _listen(decoder, path)
    alignment = decoder.get_alignment()
    phones, spans = (
        [Interval(x.start / 100, (x.start + x.duration) / 100, x.name) for x in level]
        for level in (alignment.phones(), alignment.words())
    )
    return _with_syllables(path, phones, spans)


def findsylls_sbs(path: Path) -> Segmentation:
    from findsylls.segmentation.presets import SBSPeakdetectSegmenter

    found = SBSPeakdetectSegmenter().segment(*soundfile.read(path, dtype="float32"))
    return _segmentation(path, syllables=[Interval(float(start), float(end), "x") for start, _, end in found])
