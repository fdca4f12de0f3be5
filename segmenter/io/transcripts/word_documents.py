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
from segmenter.io.files import MAX_TEXT_BYTES, naming
from segmenter.io.xml_files import parse_xml

_SIGNS = {"tab": "\t", "br": "\n", "cr": "\n", "noBreakHyphen": "-"}
_NOT_SHOWN = ("del", "moveFrom", "drawing", "pict", "AlternateContent", "pPr", "rt")


def read_word_document(path: Path) -> str:
    try:
        with naming(path), zipfile.ZipFile(path) as archive:
            name = next(n for n in archive.namelist() if n.startswith("word/document") and n.endswith(".xml"))
            if archive.getinfo(name).file_size > MAX_TEXT_BYTES:
                raise SegmenterError(f"{path}: unpacks to more than the limit of 1 GiB")
            return "\n".join(_lines(parse_xml(archive.read(name), path, "a Word document")))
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
        else:
            cells = (
                " ".join(" ".join(_lines(cell)).replace("**", "").split()) for cell in _below(block, "tc")
            )
            yield "\t".join(cells)


def _paragraph(paragraph: Element) -> str:
    """Bold at its start is marked with asterisks, since that may be all that tells a name."""
    runs = [(_text_of(run), _is_bold(run)) for run in _below(paragraph, "r")]
    text = "".join(own for own, _ in runs)
    bold = "".join(own for own, _ in takewhile(lambda run: run[1] or not run[0].strip(), runs)).rstrip()
    if not bold.strip() or set(bold.strip()) & set(":\t\n"):
        return text
    return text.replace(bold.strip(), f"**{bold.strip()}**", 1)


def _text_of(run: Element) -> str:
    return "".join(_SIGNS.get(_kind(part), part.text or "") for part in _below(run, "t", *_SIGNS))


def _is_bold(run: Element) -> bool:
    return any(not {"0", "false"} & set(mark.attrib.values()) for mark in _below(run, "b"))
