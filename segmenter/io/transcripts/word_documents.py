"""The text of Word's `.docx`: a line for each paragraph, and a table's cells apart by tabs.

python-docx leaves out text that was inserted as a tracked change, and corrected transcripts are full of it.
"""

import zipfile
import zlib
from collections.abc import Iterator
from itertools import takewhile
from pathlib import Path
from xml.etree.ElementTree import Element

from segmenter.errors import SegmenterError
from segmenter.io.files import naming
from segmenter.io.transcripts.cues import Cue, Transcript
from segmenter.io.transcripts.limits import MOST_BYTES
from segmenter.io.transcripts.tables import read_table
from segmenter.io.xml_files import parse_xml

_SIGNS = {"tab": "\t", "br": "\n", "cr": "\n", "noBreakHyphen": "-"}
_NOT_SHOWN = ("del", "moveFrom", "drawing", "pict", "AlternateContent", "pPr", "rt", "rPrChange")
_NOT_SAID = ("strike", "dstrike", "vanish")  # struck out, or hidden


def read_word_document(path: Path) -> Transcript:
    body = _body_of(path)
    text = "\n".join(_lines(body))
    # With two columns it is names and speech, which the search for speakers reads in any layout.
    has_columns = any(len(list(_below(row, "tc"))) > 2 for row in _below(body, "tr"))
    return read_table(path, text, is_a_table=has_columns) or Transcript([Cue(text)])


def _body_of(path: Path) -> Element:
    try:
        with naming(path), zipfile.ZipFile(path) as archive:
            name = next(n for n in archive.namelist() if n.startswith("word/document") and n.endswith(".xml"))
            if archive.getinfo(name).file_size > MOST_BYTES:
                raise SegmenterError(f"{path}: its text unpacks to over the limit of {MOST_BYTES >> 20} MB")
            return parse_xml(archive.read(name), path, "a Word document")
    except (zipfile.BadZipFile, zlib.error, StopIteration, EOFError, RuntimeError, ValueError) as error:
        raise SegmenterError(
            f"{path}: damaged, locked by a password, or not a Word document; save it again as .docx"
        ) from error


def _kind(element: Element) -> str:
    return element.tag.rpartition("}")[2]


def _below(element: Element, *kinds: str) -> Iterator[Element]:
    """The outermost elements of these kinds that a reader sees."""
    for child in element:
        if _kind(child) in kinds:
            yield child
        elif _kind(child) not in _NOT_SHOWN:
            yield from _below(child, *kinds)


def _lines(element: Element) -> Iterator[str]:
    for block in _below(element, "p", "tr"):
        if _kind(block) == "p":
            yield _paragraph(block)
        elif len(list(_below(block, "tc"))) == 1:  # a frame around the text, or a heading across a table
            yield from _lines(block)
        else:
            cells = (
                " ".join(" ".join(_lines(cell)).replace("**", "").split()) for cell in _below(block, "tc")
            )
            yield "\t".join(cells)


def _paragraph(paragraph: Element) -> str:
    """Bold at its start is marked with asterisks, since that may be all that tells a name."""
    runs = [(_text_of(run), _has(run, "b")) for run in _below(paragraph, "r") if not _has(run, *_NOT_SAID)]
    text = "".join(part for part, _ in runs)
    bold = "".join(part for part, _ in takewhile(lambda run: run[1] or not run[0].strip(), runs)).rstrip()
    if not bold.strip() or set(bold.strip()) & set(":\t\n"):
        return text
    return text.replace(bold.strip(), f"**{bold.strip()}**", 1)


def _text_of(run: Element) -> str:
    return "".join(_SIGNS.get(_kind(part), part.text or "") for part in _below(run, "t", *_SIGNS))


def _has(run: Element, *styles: str) -> bool:
    return any(not {"0", "false", "off"} & set(mark.attrib.values()) for mark in _below(run, *styles))
