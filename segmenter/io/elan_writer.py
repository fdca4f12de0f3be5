"""Writing ELAN's `.eaf`, version 3.0. Its times are whole milliseconds, and it has no empty intervals.

Tiers that were read from an ELAN file are written into a copy of that file, so that its participants, types,
parent links, vocabularies and media stay.
"""

import mimetypes
import os
import re
from bisect import bisect_left
from collections.abc import Iterator
from contextlib import suppress
from itertools import count
from pathlib import Path
from xml.etree.ElementTree import Element, SubElement, indent, tostring

from segmenter.errors import SegmenterError
from segmenter.io.elan_reader import ElanOrigin, Span, annotation_spans
from segmenter.io.xml_files import parse_xml
from segmenter.records import Segmentation, Tier
from segmenter.tier_names import TierName

_HEAD = {
    "AUTHOR": "",
    "DATE": "1970-01-01T00:00:00Z",  # so that equal labels make equal files
    "FORMAT": "3.0",
    "VERSION": "3.0",
    "xmlns:xsi": "http://www.w3.org/2001/XMLSchema-instance",
    "xsi:noNamespaceSchemaLocation": "http://www.mpi.nl/tools/elan/EAFv3.0.xsd",
}
_TYPE = "default-lt"
_NOT_XML = re.compile("[\x00-\x08\x0b\x0c\x0e-\x1f\ud800-\udfff\ufffe\uffff]")
_SLOT_ENDS = ("TIME_SLOT_REF1", "TIME_SLOT_REF2")


def elan_bytes(grid: Segmentation, path: Path) -> bytes:
    """`path` is where it will lie; the recording that it was made from is linked from there."""
    origin: ElanOrigin | None = next((tier._origin for tier in grid.tiers if tier._origin), None)
    root = (
        parse_xml(origin.content, origin.path, "an ELAN file")
        if origin
        else Element("ANNOTATION_DOCUMENT", _HEAD)
    )
    document = _Document(root, origin.offset if origin else 0)
    if origin:
        _relink(document.header, origin.path, path)
    if document.header.find("MEDIA_DESCRIPTOR") is None:
        _link(document.header, Path(grid.source), path)
    old_ids = [
        tier._origin.tier_id if origin and tier._origin and tier._origin.content == origin.content else None
        for tier in grid.tiers
    ]
    document.write(list(zip(grid.tiers, old_ids, strict=True)), path)
    indent(root)
    return bytes(tostring(root, "UTF-8", xml_declaration=True))


class _Document:
    def __init__(self, root: Element, offset: int) -> None:
        self._root, self._offset, self._spans = root, offset, annotation_spans(root)
        self.header = self._child("HEADER", MEDIA_FILE="", TIME_UNITS="milliseconds")
        self._slots = self._child("TIME_ORDER")
        self._elements = {tier.attrib["TIER_ID"]: tier for tier in root.iter("TIER")}
        taken = {e.get("TIME_SLOT_ID") or e.get("ANNOTATION_ID") for e in root.iter()}
        self._new_slots, self._new_annotations = _free_names("ts", taken), _free_names("a", taken)

    def _child(self, tag: str, **attributes: str) -> Element:
        found = self._root.find(tag)
        return SubElement(self._root, tag, attributes) if found is None else found

    def write(self, tiers: list[tuple[Tier, str | None]], path: Path) -> None:
        """Each tier comes with its name in the old file, if it is from there."""
        wanted = {old_id for _, old_id in tiers}
        written_ids = {tier.name for tier, _ in tiers}
        # A tier without text was never read, so it cannot have been deleted. A parent must stay too.
        parents = {self._elements[old_id].get("PARENT_REF") for old_id in wanted if old_id}
        staying = {
            name: element
            for name, element in self._elements.items()
            if name not in wanted | written_ids
            and (name in parents or not "".join(element.itertext()).strip())
        }
        elements, renamed = dict(staying), {name: name for name in staying}
        for tier, old_id in tiers:
            name = _NOT_XML.sub(" ", tier.name)
            while name in elements:  # Praat allows a name twice, and ELAN does not
                name += "'"
            is_old = old_id is not None and old_id not in renamed
            element = self._elements[str(old_id)] if is_old else self._new_tier()
            if is_old:
                renamed[str(old_id)] = name
            speaker, was = TierName.parse(name).speaker, TierName.parse(old_id or "").speaker
            if speaker and speaker != was and element.get("PARTICIPANT", was) == was:
                element.set("PARTICIPANT", speaker)
            element.set("TIER_ID", name)
            if not is_old or tuple(i for i in tier.intervals if i.label) != tier._origin.intervals:
                self._fill(element, tier)
            elements[name] = element
        for element in elements.values():
            if element.get("PARENT_REF") in renamed:
                element.set("PARENT_REF", renamed[element.attrib["PARENT_REF"]])
        self._finish(list(elements.values()), path)

    def _new_tier(self) -> Element:
        return Element("TIER", TIER_ID="", LINGUISTIC_TYPE_REF=self._plain_type())

    def _plain_type(self) -> str:
        types = {kind.get("LINGUISTIC_TYPE_ID"): kind for kind in self._root.iter("LINGUISTIC_TYPE")}
        name = _TYPE
        while name in types and (
            types[name].get("CONSTRAINTS") or types[name].get("CONTROLLED_VOCABULARY_REF")
        ):
            name += "'"
        if name not in types:
            last = max(
                at
                for at, child in enumerate(self._root)
                if child.tag in ("TIME_ORDER", "TIER", "LINGUISTIC_TYPE")
            )
            self._root.insert(
                last + 1, Element("LINGUISTIC_TYPE", LINGUISTIC_TYPE_ID=name, TIME_ALIGNABLE="true")
            )
        return name

    def _fill(self, element: Element, tier: Tier) -> None:
        """An annotation keeps its identity, and so whatever refers to it, through a change of its times or
        text.
        """
        if element.find("ANNOTATION/REF_ANNOTATION") is not None:  # it now has times of its own
            element.attrib.pop("PARENT_REF", None)
            element.set("LINGUISTIC_TYPE_REF", self._plain_type())
        old = [a for holder in element for a in holder if a.attrib["ANNOTATION_ID"] in self._spans]
        spans, labels, reached = list[Span](), list[str](), 0
        for interval in (interval for interval in tier.intervals if interval.label.strip()):
            start = max(reached, round(1000 * interval.start) - self._offset)
            reached = max(start + 1, round(1000 * interval.end) - self._offset)
            spans.append((start, reached))
            labels.append(_NOT_XML.sub(" ", interval.label))
        successors = self._successors(old, spans, labels)
        shared = self._parents_slots(element)
        element[:] = []
        for number, (span, label) in enumerate(zip(spans, labels, strict=True)):
            before = successors.get(number)
            attributes = {
                "ANNOTATION_ID": before.attrib["ANNOTATION_ID"]
                if before is not None
                else next(self._new_annotations)
            }
            if (
                before is not None
                and before.tag == "ALIGNABLE_ANNOTATION"
                and before.findtext("ANNOTATION_VALUE") == label
            ):
                attributes = dict(before.attrib)
            old_span = self._spans.get(attributes["ANNOTATION_ID"], (None, None))
            for end, time, old_time in zip(_SLOT_ENDS, span, old_span, strict=True):
                if time != old_time or end not in attributes:
                    attributes[end] = self._slot_at(time, shared)
            annotation = SubElement(SubElement(element, "ANNOTATION"), "ALIGNABLE_ANNOTATION", attributes)
            SubElement(annotation, "ANNOTATION_VALUE").text = label

    def _successors(self, old: list[Element], spans: list[Span], labels: list[str]) -> dict[int, Element]:
        """For new annotations, the old ones that they stand for: with the same text if possible, and
        overlapping.
        """
        candidates, ends = [], [end for _, end in spans]
        for number, annotation in enumerate(old):
            start, end = self._spans[annotation.attrib["ANNOTATION_ID"]]
            first = bisect_left(ends, start)
            for at in range(max(0, first - 1), min(len(spans), bisect_left(ends, end) + 2)):
                overlap = min(end, spans[at][1]) - max(start, spans[at][0])
                is_same = annotation.findtext("ANNOTATION_VALUE") == labels[at]
                if overlap > 0 or is_same:
                    candidates.append((not is_same, -overlap, number, at))
        successors, used = dict[int, Element](), set[int]()
        for *_, number, at in sorted(candidates):
            if number not in used and at not in successors:
                successors[at] = old[number]
                used.add(number)
        return successors

    def _parents_slots(self, element: Element) -> dict[int, str] | None:
        """By their times.

        A tier that subdivides its parent shares slots with it, and between its annotations.
        """
        types = {
            kind.get("LINGUISTIC_TYPE_ID"): kind.get("CONSTRAINTS")
            for kind in self._root.iter("LINGUISTIC_TYPE")
        }
        parent = self._elements.get(element.get("PARENT_REF", ""))
        if parent is None or types.get(element.get("LINGUISTIC_TYPE_REF")) != "Time_Subdivision":
            return None
        used = {
            annotation.get(end) for annotation in parent.iter("ALIGNABLE_ANNOTATION") for end in _SLOT_ENDS
        }
        timed = (slot.attrib for slot in self._slots if "TIME_VALUE" in slot.attrib)
        return {
            int(slot["TIME_VALUE"]): slot["TIME_SLOT_ID"] for slot in timed if slot["TIME_SLOT_ID"] in used
        }

    def _slot_at(self, time: int, shared: dict[int, str] | None) -> str:
        if shared is not None and time in shared:
            return shared[time]
        name = next(self._new_slots)
        SubElement(self._slots, "TIME_SLOT", TIME_SLOT_ID=name, TIME_VALUE=str(time))
        if shared is not None:
            shared[time] = name
        return name

    def _finish(self, elements: list[Element], path: Path) -> None:
        annotations = [(tier, annotation) for tier in elements for holder in tier for annotation in holder]
        names = {annotation.attrib["ANNOTATION_ID"] for _, annotation in annotations}
        for tier, annotation in annotations:
            if annotation.get("ANNOTATION_REF", annotation.attrib["ANNOTATION_ID"]) not in names:
                raise SegmenterError(
                    f"{path}: {annotation.findtext('ANNOTATION_VALUE')!r} in the tier "
                    f"{tier.get('TIER_ID')!r} belongs to an annotation that would be removed; "
                    "move or delete it in ELAN first"
                )
        used = {annotation.get(end) for _, annotation in annotations for end in _SLOT_ENDS}
        order, time = {}, 0
        for slot in self._slots:  # one with no time stays behind the slot that it followed
            order[slot] = time = int(slot.get("TIME_VALUE", time))
        self._slots[:] = sorted(
            (slot for slot in self._slots if slot.get("TIME_SLOT_ID") in used), key=order.__getitem__
        )
        others = [child for child in self._root if child.tag != "TIER"]
        after = others.index(self._slots) + 1
        self._root[:] = [*others[:after], *elements, *others[after:]]
        last = self.header.find("PROPERTY[@NAME='lastUsedAnnotationId']")
        if last is None:
            last = SubElement(self.header, "PROPERTY", NAME="lastUsedAnnotationId")
        last.text = str(max((int(name[1:]) for name in names if name[1:].isdecimal()), default=0))


def _free_names(prefix: str, taken: set[str | None]) -> Iterator[str]:
    return (name for number in count(1) if (name := f"{prefix}{number}") not in taken)


def _link(header: Element, recording: Path, path: Path) -> None:
    """ELAN writes a path as it is, and does not decode percent signs."""
    kind = mimetypes.guess_type(recording.name)[0] or ""
    if recording.suffix.lower() == ".wav":
        kind = "audio/x-wav"  # by this name ELAN knows to draw the waveform
    if kind.startswith(("audio/", "video/")):
        address = _NOT_XML.sub(" ", f"file:///{recording.absolute().as_posix().lstrip('/')}")
        header.insert(0, media := Element("MEDIA_DESCRIPTOR", MEDIA_URL=address, MIME_TYPE=kind))
        _set_relative_link(media, recording, path)


def _relink(header: Element, old_path: Path, path: Path) -> None:
    if old_path.absolute().parent != path.absolute().parent:
        for media in header.iter("MEDIA_DESCRIPTOR"):
            if relative := media.get("RELATIVE_MEDIA_URL"):
                _set_relative_link(media, old_path.parent / relative.removeprefix("file:"), path)


def _set_relative_link(media: Element, recording: Path, path: Path) -> None:
    with suppress(ValueError):  # on another drive
        relative = _NOT_XML.sub(" ", Path(os.path.relpath(recording, path.absolute().parent)).as_posix())
        media.set("RELATIVE_MEDIA_URL", relative if relative.startswith("../") else f"./{relative}")
