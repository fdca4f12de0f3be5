"""From what the page asks for, to the library's editing functions."""

from collections.abc import Callable

from segmenter.app.asked import Asked
from segmenter.editing import intervals, speakers
from segmenter.editing.tiers import labelled, tiers_of
from segmenter.errors import SegmenterError
from segmenter.records import Segmentation, voices_of
from segmenter.tier_names import Voice

Realigner = Callable[[Segmentation, Voice, float, float], Segmentation]
NAMES = {
    "move": "move a boundary", "split": "split", "merge": "merge", "relabel": "relabel", "delete": "delete",
    "add": "add a syllable", "retype": "retype words", "give": "change the speaker",
    "rename": "rename a speaker", "accept": "accept a doubt",
}  # fmt: skip
_LONGEST_RETYPED = 300.0  # seconds; more would hold up the page


def edited(grid: Segmentation, asked: Asked, realign: Realigner) -> Segmentation:
    action = asked.one_of("action", NAMES)
    if action == "accept":
        rank = asked.number("rank")
        if not (doubt := next((doubt for doubt in grid.doubts if doubt.rank == rank), None)):
            raise SegmenterError("that doubt is gone")
        return speakers.accept_doubt(grid, doubt)
    voices = {voice.name: voice for voice in voices_of(grid)}
    voice, kind, text = voices[asked.one_of("speaker", voices)], asked.text("kind"), asked.text("text")
    match action:
        case "move":
            return intervals.move_boundary(grid, voice, kind, asked.number("time"), asked.number("target"))
        case "split":
            return intervals.split(grid, voice, kind, asked.number("time"))
        case "merge":
            return intervals.merge(grid, voice, kind, asked.number("time"))
        case "relabel":
            return intervals.relabel(grid, voice, kind, asked.number("time"), text)
        case "delete":
            return _without(grid, voice, kind, *asked.span())
        case "add":
            return intervals.add_syllable(grid, voice, *asked.span(), text)
        case "give":
            return speakers.give_to_speaker(grid, voice, *asked.span(), voices.get(text, Voice(text)))
        case "rename":
            return speakers.rename_speaker(grid, voice, text)
    if not text.strip():
        raise SegmenterError("type the words that are said; Delete removes words")
    start, end = speakers.around_words(grid, voice, *asked.span(_LONGEST_RETYPED))
    return realign(speakers.retype_words(grid, voice, start, end, text), voice, start, end)


def _without(grid: Segmentation, voice: Voice, kind: str, start: float, end: float) -> Segmentation:
    tier = tiers_of(grid, voice).get(kind)
    middles = [(i.start + i.end) / 2 for i in labelled(tier, start, end)] if tier else []
    for middle in [time for time in middles if start <= time <= end] or [(start + end) / 2]:
        grid = intervals.delete(grid, voice, kind, middle)
    return grid
