"""`calibrate`: a model that follows the user's own labelling convention."""

from collections.abc import Callable, Iterable
from dataclasses import replace
from pathlib import Path

from segmenter.alignment.align import align
from segmenter.decoding.model import Model, choose_model
from segmenter.decoding.segmenting import segment
from segmenter.errors import SegmenterError
from segmenter.io.corpus import audio_for
from segmenter.io.files import PathLike, as_paths, beside, expand
from segmenter.io.labels import read_labels
from segmenter.records import Segmentation, speech_in
from segmenter.training.offset_fitting import Boundary, boundaries_of, differences, fit_offsets

_FEWEST_BOUNDARIES = 30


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
    """A copy of `model` whose boundaries are moved to where these labels put them.

    `labels` are TextGrids or `.phn` files, or folders of them. Their recordings lie beside them
    or below the folder `audio`. Without a phone tier, the syllable tier's edges are used.
    """
    report = progress or (lambda _: None)
    original, _ = choose_model(model, language)
    bare = replace(original, offsets={}, aligned_offsets={}, language=language or original.language)
    free: list[Boundary] = []
    aligned: list[Boundary] = []
    for path, relative in expand(as_paths(labels), frozenset({".textgrid", ".phn"})):
        try:
            reference = read_labels(path)
            if not (recording := audio_for(path, relative, audio)):
                raise SegmenterError(f"{path}: found no recording of the same name")
            tiers = (phone_tier, "phones") if reference.has_tier(phone_tier) else (syllable_tier, "syllables")
            free += _gaps(reference, segment(recording, model=bare, syllabifier=None), *tiers)
            if with_text := _aligned(recording, bare):
                aligned += _gaps(reference, with_text, *tiers)
        except SegmenterError as error:
            report(f"Skipped {error}")
    if len(free) < _FEWEST_BOUNDARIES:
        raise SegmenterError(f"only {len(free)} boundaries could be matched; {_FEWEST_BOUNDARIES} are needed")
    offsets = fit_offsets(free, original.offsets)
    moved = {
        pair: round(original.aligned_offsets.get(pair, 0.0) + offset - original.offsets.get(pair, 0.0), 4)
        for pair, offset in offsets.items()
    }
    report(f"Learned {len({pair for _, pair in free})} offsets from {len(free)} boundaries")
    return replace(
        original, offsets=offsets, aligned_offsets=fit_offsets(aligned, original.aligned_offsets | moved)
    )


def _aligned(recording: Path, model: Model) -> Segmentation | None:
    try:
        return align(recording, model=model) if beside(recording, ".txt", ".lab") else None
    except SegmenterError:
        return None  # the offsets for `align` then follow those for `segment`


def _gaps(reference: Segmentation, found: Segmentation, theirs: str, ours: str) -> list[Boundary]:
    wanted = boundaries_of(speech_in(reference.tier(theirs)))
    readable = sum("?" not in pair for _, pair in wanted) > 0.8 * len(wanted)
    return differences(wanted, boundaries_of(speech_in(found.tier(ours))), readable and ours == "phones")
