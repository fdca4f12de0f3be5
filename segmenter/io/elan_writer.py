"""Writing ELAN's `.eaf`, version 3.0. Its times are whole milliseconds, and it has no empty intervals."""

import mimetypes
import os
import re
from contextlib import suppress
from pathlib import Path
from urllib.parse import quote
from xml.etree.ElementTree import Element, SubElement, indent, tostring

from segmenter.records import Segmentation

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


def elan_bytes(grid: Segmentation, path: Path) -> bytes:
    """`path` is where it will lie; the recording that it was made from is linked from there."""
    document = Element("ANNOTATION_DOCUMENT", _HEAD)
    header = SubElement(document, "HEADER", MEDIA_FILE="", TIME_UNITS="milliseconds")
    _link(header, Path(grid.source), path)
    slots, count, names = SubElement(document, "TIME_ORDER"), 0, set()
    for tier in grid.tiers:
        name = _NOT_XML.sub(" ", tier.name)
        while name in names:  # Praat allows a name twice, and ELAN does not
            name += "'"
        names.add(name)
        element = SubElement(document, "TIER", TIER_ID=name, LINGUISTIC_TYPE_REF=_TYPE)
        if speaker := name.rpartition(" - ")[0]:
            element.set("PARTICIPANT", speaker)
        reached = 0
        for interval in (interval for interval in tier.intervals if interval.label.strip()):
            start = max(reached, round(1000 * interval.start))
            reached, count = max(start + 1, round(1000 * interval.end)), count + 1
            ends = {"TIME_SLOT_REF1": f"ts{2 * count - 1}", "TIME_SLOT_REF2": f"ts{2 * count}"}
            for slot, time in zip(ends.values(), (start, reached), strict=True):
                SubElement(slots, "TIME_SLOT", TIME_SLOT_ID=slot, TIME_VALUE=str(time))
            holder = SubElement(element, "ANNOTATION")
            annotation = SubElement(holder, "ALIGNABLE_ANNOTATION", {"ANNOTATION_ID": f"a{count}", **ends})
            SubElement(annotation, "ANNOTATION_VALUE").text = _NOT_XML.sub(" ", interval.label)
    slots[:] = sorted(slots, key=lambda slot: int(slot.attrib["TIME_VALUE"]))
    SubElement(header, "PROPERTY", NAME="lastUsedAnnotationId").text = str(count)
    SubElement(document, "LINGUISTIC_TYPE", LINGUISTIC_TYPE_ID=_TYPE, TIME_ALIGNABLE="true")
    indent(document)
    return bytes(tostring(document, "UTF-8", xml_declaration=True))


def _link(header: Element, recording: Path, path: Path) -> None:
    kind = mimetypes.guess_type(recording.name)[0] or ""
    if recording.suffix.lower() == ".wav":
        kind = "audio/x-wav"  # by this name ELAN knows to draw the waveform
    if kind.startswith(("audio/", "video/")):
        media = SubElement(
            header, "MEDIA_DESCRIPTOR", MEDIA_URL=recording.absolute().as_uri(), MIME_TYPE=kind
        )
        with suppress(ValueError):  # on another drive
            relative = Path(os.path.relpath(recording, path.absolute().parent)).as_posix()
            media.set(
                "RELATIVE_MEDIA_URL", quote(os.fsencode(relative if relative[0] == "." else f"./{relative}"))
            )
