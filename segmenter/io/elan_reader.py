"""Reading ELAN's `.eaf`."""

import re
from dataclasses import replace
from pathlib import Path
from typing import NamedTuple
from urllib.parse import unquote
from xml.etree.ElementTree import Element

from segmenter.errors import SegmenterError
from segmenter.io.files import read_bytes
from segmenter.io.xml_files import parse_xml
from segmenter.records import Interval, Segmentation, filled_tier
from segmenter.tier_names import TierName

_DEEPEST = 20  # tiers under tiers; a file that claims more runs in a circle

Span = tuple[int, int]  # milliseconds


class _Annotation(NamedTuple):
    key: str
    text: str
    before: str | None  # the one that it follows, under the same parent or from the same slot


class ElanOrigin(NamedTuple):
    """Where a tier came from, so that writing it keeps what a `Tier` does not hold."""

    content: bytes  # of the file
    path: Path
    offset: int  # milliseconds of the recording before the file's time 0
    tier_id: str
    intervals: tuple[Interval, ...]  # the labelled ones, as they were read
    is_dependent: bool  # on a tier of speech, as a translation is


def read_elan(path: Path, recording: Path | None = None) -> Segmentation:
    """Every tier that has annotations with times, and any empty one that has the name of ours."""
    content = read_bytes(path)
    document = parse_xml(content, path, "an ELAN file")
    try:
        if document.tag != "ANNOTATION_DOCUMENT":
            raise ValueError(f"it is {document.tag[:40]}")
        elements = {tier.attrib["TIER_ID"]: tier for tier in document.iter("TIER")}
        spans, offset = annotation_spans(document), _origin(document, recording or path)
        found = {name: _in_order(tier) for name, tier in elements.items()}
    except (KeyError, ValueError) as error:
        raise SegmenterError(f"{path}: damaged, or not an ELAN file ({error})") from error
    intervals = {name: tuple(_intervals(annotations, spans, offset)) for name, annotations in found.items()}
    end = max((of_tier[-1].end for of_tier in intervals.values() if of_tier), default=0.0)
    # A parent that only numbers the utterances has no speech of its own.
    with_words = {
        n for n, of_tier in found.items() if any(a.text and not re.search(r"\d", a.text) for a in of_tier)
    }
    tiers = []
    for name, of_tier in intervals.items():
        if of_tier or (TierName.parse(name).is_ours and not elements[name].get("PARENT_REF")):
            origin = ElanOrigin(
                content, path, offset, name, of_tier, elements[name].get("PARENT_REF") in with_words
            )
            tiers.append(replace(filled_tier(name, of_tier, 0.0, end), _origin=origin))
    return Segmentation(tuple(tiers), 0.0, end, str(path))


def _origin(document: Element, recording: Path) -> int:
    """Each linked recording has its own. Ours is the one of its name; or else the first sound file."""

    def remoteness(media: Element) -> tuple[bool, bool, bool]:
        linked = Path(re.split(r"[/\\]", unquote(media.get("MEDIA_URL", "")))[-1])
        is_sound = "audio" in media.get("MIME_TYPE", "")
        return (
            linked.name != recording.name,
            linked.stem.casefold() != recording.stem.casefold(),
            not is_sound,
        )

    media = min(document.iter("MEDIA_DESCRIPTOR"), key=remoteness, default=None)
    return 0 if media is None else int(media.get("TIME_ORIGIN", 0))


def annotation_spans(document: Element) -> dict[str, Span]:
    """Annotations whose shared slots have no times all get the span between the slots that have."""
    times = {
        slot.attrib["TIME_SLOT_ID"]: int(slot.attrib["TIME_VALUE"])
        for slot in document.iter("TIME_SLOT")
        if "TIME_VALUE" in slot.attrib
    }
    spans: dict[str, Span] = {}
    for tier in document.iter("TIER"):
        starting = {a.attrib["TIME_SLOT_REF1"]: a for a in tier.iter("ALIGNABLE_ANNOTATION")}
        for first in [slot for slot in starting if slot in times]:
            slot, chain = first, []
            while slot in starting and (slot == first or slot not in times):
                annotation = starting.pop(slot)
                chain.append(annotation.attrib["ANNOTATION_ID"])
                slot = annotation.attrib["TIME_SLOT_REF2"]
            if slot in times:
                spans |= dict.fromkeys(chain, (times[first], times[slot]))
    parents = {a.attrib["ANNOTATION_ID"]: a.attrib["ANNOTATION_REF"] for a in document.iter("REF_ANNOTATION")}
    for _ in range(_DEEPEST):
        spans |= {key: spans[parent] for key, parent in parents.items() if parent in spans}
    return spans


def _in_order(tier: Element) -> list[_Annotation]:
    """The file may list them in any order."""
    elements = [*tier.iter("ALIGNABLE_ANNOTATION"), *tier.iter("REF_ANNOTATION")]
    ending = {a.get("TIME_SLOT_REF2", ""): a.attrib["ANNOTATION_ID"] for a in elements}
    annotations = [
        _Annotation(
            a.attrib["ANNOTATION_ID"],
            a.findtext("ANNOTATION_VALUE") or "",
            a.get("PREVIOUS_ANNOTATION") or ending.get(a.get("TIME_SLOT_REF1", "none")),
        )
        for a in elements
    ]
    following = {a.before: a for a in annotations if a.before}
    ordered: dict[str, _Annotation] = {}
    for first in sorted(annotations, key=lambda annotation: annotation.before is not None):
        current: _Annotation | None = first
        while current and current.key not in ordered:
            ordered[current.key] = current
            current = following.get(current.key)
    return list(ordered.values())


def _intervals(annotations: list[_Annotation], spans: dict[str, Span], origin: int) -> list[Interval]:
    """Annotations that share one span are joined."""
    texts: dict[Span, list[str]] = {}
    for key, text, _ in annotations:
        if key in spans and text and spans[key][0] < spans[key][1]:
            texts.setdefault(spans[key], []).append(text)
    return [
        Interval((a + origin) / 1000, (b + origin) / 1000, " ".join(texts[a, b])) for a, b in sorted(texts)
    ]
