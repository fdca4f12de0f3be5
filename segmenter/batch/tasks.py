"""What a batch does with each file: what it reads, and how the result is made."""

import json
from abc import ABC, abstractmethod
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any, ClassVar

import segmenter
from segmenter.decoding.own_tiers import with_own_tiers
from segmenter.errors import SegmenterError
from segmenter.io import ledger
from segmenter.io.audio.recording import AUDIO_SUFFIXES
from segmenter.io.files import beside, write_bytes
from segmenter.io.labels import GRID_SUFFIXES, grid_path_beside, is_aligned, read_labels
from segmenter.io.shipped import model_path, syllabifier_path
from segmenter.io.transcripts.finding import find_transcript, read_cues, transcript_beside
from segmenter.io.transcripts.subtitles import is_outdated, recognised_vtt
from segmenter.options import Options
from segmenter.records import Segmentation, tiers_of_kind
from segmenter.text.languages.catalogue import model_for
from segmenter.tier_names import TierName, Voice, tier_name
from segmenter.voices.turns import turns_file

_KEY_LENGTH = 12  # of the digest in a recognised transcript


@dataclass(frozen=True)
class Task(ABC):
    """`options` are the keyword arguments that every file gets."""

    options: dict[str, Any]
    name: ClassVar[str]  # in the ledger and the report
    suffixes: ClassVar[frozenset[str]] = GRID_SUFFIXES

    may_read_its_output: ClassVar[bool] = False  # which a failure must then leave where it is

    @property
    def has_slow_inputs(self) -> bool:
        return False

    def inputs(self, source: Path, output: Path) -> list[Path]:
        """The files that this one result depends on, the source first."""
        return [source]

    def shared_files(self) -> dict[str, Path]:
        """The options that name a file on which every result depends."""
        paths = {"syllabifier": syllabifier_path, "dictionary": Path, "spelling": Path, "classes": Path}
        chosen = {name: self.options[name] for name in paths if self.options.get(name) not in (None, "auto")}
        return {name: paths[name](choice) for name, choice in chosen.items()}

    @abstractmethod
    def make(self, inputs: list[Path]) -> Segmentation: ...

    def with_what_it_replaces(self, result: Segmentation, inputs: list[Path], output: Path) -> Segmentation:
        return result


class AddingSyllables(Task):
    name = "add_syllables"

    def make(self, inputs: list[Path]) -> Segmentation:
        return segmenter.add_syllables(inputs[0], **self.options)


class AddingClasses(Task):
    name = "add_classes"

    def make(self, inputs: list[Path]) -> Segmentation:
        options = dict(self.options)
        return segmenter.SyllableClasses.load(options.pop("classes")).add_tier(inputs[0], **options)


@dataclass(frozen=True)
class AudioTask(Task):
    keeps_own_tiers: bool = False  # of the output that is replaced, wherever it lies
    suffixes = AUDIO_SUFFIXES

    def inputs(self, source: Path, output: Path) -> list[Path]:
        grid = grid_path_beside(source) if self.options.get("keep_tiers") else None
        return list(
            dict.fromkeys(filter(None, [source, grid, turns_file(source, self.options.get("turns"))]))
        )

    def shared_files(self) -> dict[str, Path]:
        files = super().shared_files()
        if self.options.get("model"):
            files["model"] = model_path(model_for(self.options["model"], self.options.get("language")))
        return files

    def with_what_it_replaces(self, result: Segmentation, inputs: list[Path], output: Path) -> Segmentation:
        """The file beside a recording may hold the only copy of its transcript, so its own tiers stay."""
        grid = output if self.keeps_own_tiers and output.is_file() else beside(inputs[0], output.suffix)
        if self.options.get("keep_tiers") or not grid or grid.resolve() != output.resolve():
            return result
        try:
            old = read_labels(grid)
        except SegmenterError as error:
            return replace(result, warnings=(*result.warnings, str(error)))
        used = self.tiers_read(grid) if grid in inputs[1:2] else set()
        kept = [
            tier for tier in old.tiers if not TierName.parse(tier.name).is_ours or tier.name.strip() in used
        ]
        return with_own_tiers(result, replace(old, tiers=tuple(kept))) if kept else result

    def tiers_read(self, grid: Path) -> set[str]:
        return set()


class Segmenting(AudioTask):
    name = "segment"

    def make(self, inputs: list[Path]) -> Segmentation:
        return segmenter.segment(inputs[0], **self.options)


@dataclass(frozen=True)
class Aligning(AudioTask):
    transcript: Path | None = None  # in place of the one that would be found
    name = "align"

    @property
    def has_slow_inputs(self) -> bool:
        return bool(self.options.get("recognise"))

    def inputs(self, source: Path, output: Path) -> list[Path]:
        return list(
            dict.fromkeys([source, self._transcript(source, output), *super().inputs(source, output)])
        )

    def make(self, inputs: list[Path]) -> Segmentation:
        return segmenter.align(inputs[0], inputs[1], **self.options)

    def tiers_read(self, grid: Path) -> set[str]:
        cues = read_cues(
            grid, self.options.get("transcript_tier") or (), None, self.options.get("turns")
        ).cues
        return {name for cue in cues for name in (cue.speaker, tier_name("words", Voice(cue.speaker)))}

    def _transcript(self, source: Path, output: Path) -> Path:
        """The user's; or else the recognised one beside the output, which is made now if it has to be."""
        options, saved = self.options, output.with_suffix(".vtt")
        tiers = options.get("transcript_tier") or ()
        if not options.get("recognise"):
            return self.transcript or transcript_beside(source, tiers, options.get("turns"))
        if (
            found := find_transcript(source, tiers, options.get("turns"))
        ) and found.resolve() != saved.resolve():
            return found
        from segmenter.aligning import recognised

        language, channel, recogniser = options["language"], options["channel"], options["recognise"]
        made_from = json.dumps([ledger.file_digest(source), language, channel, recogniser])
        key = ledger.digest([made_from.encode()])[:_KEY_LENGTH]
        if not saved.is_file() or is_outdated(saved, key):
            text, old = recognised(source, Options.among(options)), ledger.look_at(saved)
            if copy := ledger.keep_copy(old):
                text = replace(text, warnings=(*text.warnings, ledger.where_kept(saved, copy)))
            content = recognised_vtt(text, Path(recogniser).name, key).encode()
            ledger.note(old, ledger.digest([content]), {})
            write_bytes(saved, content)
        return saved


class Realigning(AudioTask):
    """Mends the file that the user corrected: the output, or an aligned file beside the recording."""

    name = "align"
    may_read_its_output = True

    def inputs(self, source: Path, output: Path) -> list[Path]:
        paths = [path for path in (output, grid_path_beside(source)) if path and path.is_file()]
        grids = {path: grid for path in paths if tiers_of_kind(grid := read_labels(path), "words")}
        if not grids:
            raise SegmenterError(
                f"{source}: --between needs a file with a tier `words`, beside it or at {output}"
            )
        is_corrected = output in grids and ledger.look_at(output).protection
        aligned = [p for p, grid in grids.items() if is_aligned(grid) and not is_corrected]
        return [source, max(aligned, key=lambda path: path.stat().st_mtime, default=next(iter(grids)))]

    def make(self, inputs: list[Path]) -> Segmentation:
        return segmenter.align(inputs[0], inputs[1], **self.options)

    def with_what_it_replaces(self, result: Segmentation, inputs: list[Path], output: Path) -> Segmentation:
        return result
