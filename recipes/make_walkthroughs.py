"""Synthesise the recordings in examples/walkthroughs. No two runs give the same samples.

Needs `pip install piper-tts huggingface_hub python-docx`.
"""

import shutil
from dataclasses import replace
from functools import cache
from pathlib import Path

import docx
import numpy as np
import soundfile
import soxr
from huggingface_hub import hf_hub_download
from piper import PiperVoice, SynthesisConfig

from segmenter import Interval, Segmentation, read_labels
from segmenter.records import filled_tier

FOLDER = Path(__file__).parents[1] / "examples" / "walkthroughs"
RATE = 16_000
STORY = "The bus was late again. We walked along the river instead."
TURNS = [
    ("Interviewer", "john", "Where did you grow up?"),
    ("Guest", "ljspeech", "We had a small house beside the beach, and a boat that my father kept."),
]
FIELD_WORDS = {"malúka": "maˈluka", "shipo": "ˈʃipo", "tanyemi": "taˈɲemi"}  # made up
FIELD_LETTERS = {"sh": "ʃ", "ny": "ɲ", "ú": "ˈu"} | {letter: letter for letter in "aeioupktmnls"}


@cache
def voice(name: str) -> PiperVoice:
    path = f"en/en_US/{name}/medium/en_US-{name}-medium.onnx"
    return PiperVoice.load(
        *(hf_hub_download("rhasspy/piper-voices", file) for file in (path, f"{path}.json"))
    )


def said(text: str, name: str = "ljspeech", slowness: float = 1.0) -> np.ndarray:
    """Each sentence with a pause after it."""
    chunks = voice(name).synthesize(text, SynthesisConfig(length_scale=slowness))
    parts = [soxr.resample(0.6 * chunk.audio_float_array, chunk.sample_rate, RATE) for chunk in chunks]
    return np.concatenate([np.pad(part, (RATE // 10, RATE // 2)) for part in parts])


def save(name: str, parts: list[np.ndarray], tiers: list[tuple[str, str]] | None = None) -> Path:
    """`tiers` has a tier's name and a label for each part."""
    path, sound = FOLDER / name, np.concatenate(parts)
    path.parent.mkdir(parents=True, exist_ok=True)
    soundfile.write(path, sound + np.random.default_rng(0).normal(0, 2e-4, len(sound)), RATE)
    edges = (np.cumsum([0, *map(len, parts)]) / RATE).tolist()
    spans: dict[str, list[Interval]] = {}
    for (tier, label), start, end in zip(tiers or (), edges, edges[1:], strict=False):
        spans.setdefault(tier, []).append(Interval(start, end, label))
    if spans:
        filled = tuple(filled_tier(tier, own, 0, edges[-1]) for tier, own in spans.items())
        Segmentation(filled, 0, edges[-1]).save(path.with_suffix(".TextGrid"), overwrite=True)
    return path


def with_word_transcript(talk: Path) -> None:
    document = docx.Document()
    document.core_properties.author = document.core_properties.comments = ""
    document.add_paragraph("Date: 3 May")
    for who, _, text in TURNS:
        paragraph = document.add_paragraph()
        paragraph.add_run(f"{who}: ").bold = True
        paragraph.add_run(text)
    (FOLDER / "typed").mkdir(exist_ok=True)
    document.save(FOLDER / "typed" / "talk.docx")
    shutil.copy(talk, FOLDER / "typed")


def make_fieldwork() -> None:
    sounds = [said(f"[[{ipa}]].", slowness=1.2) for ipa in FIELD_WORDS.values()]
    words = save("fieldwork/words.flac", sounds, [("Speaker", word) for word in FIELD_WORDS])
    grid = words.with_suffix(".TextGrid")
    replace(read_labels(grid), source="").save(words.with_suffix(".eaf"), overwrite=True)
    grid.unlink()
    rows = ["Grapheme\tIPA", *(f"{letters}\t{sound}" for letters, sound in FIELD_LETTERS.items())]
    words.with_name("letters.tsv").write_text("\n".join(rows) + "\n", encoding="utf-8")


if __name__ == "__main__":
    save("rate/quick.flac", [said(STORY, slowness=0.85)])
    save("rate/slow.flac", [said(STORY, slowness=1.4)])
    talk = save(
        "interview/talk.flac",
        [said(text, name) for _, name, text in TURNS],
        [(who, text) for who, _, text in TURNS],
    )
    with_word_transcript(talk)
    make_fieldwork()
    trains = {"pa": "pˈɑ " * 6, "pa-ta-ka": "pˈɑtəkˌɑ " * 3}
    save(
        "pataka/trains.flac",
        [said(f"[[{train}]].") for train in trains.values()],
        [("task", name) for name in trains],
    )
