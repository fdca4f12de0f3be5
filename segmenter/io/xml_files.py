"""XML from users' files."""

from xml.etree import ElementTree

from segmenter.errors import SegmenterError
from segmenter.io.files import PathLike


def parse_xml(data: bytes, source: PathLike, kind: str) -> ElementTree.Element:
    if b"<!ENTITY" in data.replace(b"\0", b""):  # a few lines of them can fill the memory
        raise SegmenterError(f"{source}: not {kind}: it defines XML entities")
    try:
        return ElementTree.fromstring(data)
    except (ElementTree.ParseError, ValueError, LookupError) as error:
        raise SegmenterError(f"{source}: damaged, or not {kind} ({error})") from error
