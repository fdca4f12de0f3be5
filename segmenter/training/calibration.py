"""`calibrate`: a model that follows the user's own labelling convention."""

from collections.abc import Callable, Iterable
from dataclasses import dataclass, field, replace
from pathlib import Path

from segmenter.aligning import align
from segmenter.decoding.model import Model, choose_model
from segmenter.errors import SegmenterError
from segmenter.io.corpus import audio_for
from segmenter.io.files import PathLike, as_paths, beside
from segmenter.io.labels import find_grids, read_labels
from segmenter.records import Segmentation, speech_in
from segmenter.segmenting import segment
from segmenter.speaker_tiers import as_one_voice
from segmenter.text.syllabifiers.convention import Convention
from segmenter.training.convention_fitting import Cut, cuts_in, fit_convention
from segmenter.training.offset_fitting import Boundary, boundaries_of, differences, fit_offsets

_FEWEST_BOUNDARIES = 30
_READABLE_SHARE = 0.8  # of the labels that must be phones, for their manners to count


def calibrate(
    labels: PathLike | Iterable[PathLike],
    *,
    audio: PathLike | None = None,
    language: str | None = None,
    model: Model | PathLike | None = None,
    phone_tier: str = "phones",
    syllable_tier: str = "syllables",
    progress: Callable[[str], None] | None = None,
) -> Model:
    """A copy of `model` that puts boundaries where these labels put them.

    From a tier of syllables it also learns which consonants go to which syllable, if that proves to help.

    Parameters
    ----------
    labels : path or list of paths
        TextGrids, ELAN files or `.phn` files, or folders of them.
    audio : path, optional
        The folder of the recordings. By default they are looked for beside the labels.
    language, model
        As for `segment`.
    phone_tier, syllable_tier : str
        The tiers to learn from. Without phones, the edges of the syllables are used.
    progress : callable, optional
        It is called with a line for each finding, and for each file that is skipped.

    Returns
    -------
    Model

    Examples
    --------
    >>> segmenter.calibrate("corrected/", audio="recordings/").save("mine.model")
    """
    report = progress or (lambda _: None)
    original, _ = choose_model(model, language)
    bare = replace(original, offsets={}, aligned_offsets={}, cuts={}, aligned_cuts={})
    bare = replace(bare, language=language or original.language)
    free, aligned = _Evidence(), _Evidence()
    for path, relative in find_grids(as_paths(labels), also=frozenset({".phn"})):
        try:
            reference = read_labels(path)
            if not (reference.has_tier(phone_tier) or reference.has_tier(syllable_tier)):
                reference = as_one_voice(reference)
            if not (recording := audio_for(path, relative, audio)):
                raise SegmenterError(f"{path}: found no recording of the same name")
            free.add(reference, segment(recording, model=bare, syllabifier=None), phone_tier, syllable_tier)
            if with_text := _aligned(recording, bare):
                aligned.add(reference, with_text, phone_tier, syllable_tier)
        except SegmenterError as error:
            report(f"Skipped {error}")
    if len(free.gaps) < _FEWEST_BOUNDARIES:
        raise SegmenterError(
            f"only {len(free.gaps)} boundaries could be matched; {_FEWEST_BOUNDARIES} are needed"
        )
    offsets = fit_offsets(free.gaps, original.offsets)
    moved = {
        pair: round(original.aligned_offsets.get(pair, 0.0) + offset - original.offsets.get(pair, 0.0), 4)
        for pair, offset in offsets.items()
    }
    report(f"Learned {len({pair for _, pair in free.gaps})} offsets from {len(free.gaps)} boundaries")
    cuts = _learned(free.cuts, "segment", report) if free.cuts else original.cuts
    return replace(
        original,
        offsets=offsets,
        aligned_offsets=fit_offsets(aligned.gaps, original.aligned_offsets | moved),
        cuts=cuts,
        aligned_cuts=_learned(aligned.cuts, "align", report)
        if aligned.cuts
        else original.aligned_cuts or cuts,
    )


@dataclass
class _Evidence:
    """How the labels differ from one command's results."""

    gaps: list[Boundary] = field(default_factory=list)
    cuts: list[Cut] = field(default_factory=list)

    def add(self, reference: Segmentation, found: Segmentation, phone_tier: str, syllable_tier: str) -> None:
        found = as_one_voice(found)
        has_phones = reference.has_tier(phone_tier)
        wanted = boundaries_of(speech_in(reference.tier(phone_tier if has_phones else syllable_tier)))
        is_readable = sum("?" not in pair for _, pair in wanted) > _READABLE_SHARE * len(wanted)
        ours = boundaries_of(found.phones if has_phones else found.syllables)
        self.gaps += differences(wanted, ours, is_readable and has_phones)
        if reference.has_tier(syllable_tier):
            self.cuts += cuts_in(found, speech_in(reference.tier(syllable_tier)))


def _learned(cuts: list[Cut], command: str, report: Callable[[str], None]) -> Convention:
    convention, before, after = fit_convention(cuts)
    verdict = "Yours are now followed" if convention else "The default stays"
    report(
        f"{command}: of {len(cuts)} cuts between syllables, {before:.1f} % agreed with yours before, and "
        f"{after:.1f} % after, cross-validated. {verdict}."
    )
    return convention


def _aligned(recording: Path, model: Model) -> Segmentation | None:
    try:
        transcript = beside(recording, ".txt", ".lab", ".docx")
        return align(recording, transcript, model=model) if transcript else None
    except SegmenterError:
        return None  # what is learned for `align` then follows that for `segment`
