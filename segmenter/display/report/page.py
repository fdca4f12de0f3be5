"""Filling the page. Users' text travels as JSON, and the scripts show it only as text."""

import json
import re
from pathlib import Path
from typing import Any

from segmenter.io.files import write_bytes

WORST_FILES = 8
_MOST_PROBLEMS = 500
_HERE = Path(__file__).parent
_MODULE = re.compile(r'^import \{[^}]*\} from "([^"]+)";\n', re.MULTILINE)


def write_page(path: Path, content: dict[str, Any]) -> None:
    """`content` has the keys that `page.js` reads."""
    problems = content["problems"]
    more = [f"and {len(problems) - _MOST_PROBLEMS} more"] if len(problems) > _MOST_PROBLEMS else []
    data = json.dumps(content | {"problems": problems[:_MOST_PROBLEMS] + more}, separators=(",", ":"))
    styles = (_HERE.parent / "viewer" / "theme.css", _HERE / "page.css")
    page = _text(_HERE / "page.html").replace("/*STYLE*/", "".join(map(_text, styles)))
    page = page.replace("/*SCRIPT*/", _joined(_HERE / "page.js", set()))
    write_bytes(path, page.replace("/*DATA*/", data.replace("<", "\\u003c")).encode())


def _text(path: Path) -> str:
    return path.read_text(encoding="utf-8")


def _joined(module: Path, seen: set[Path]) -> str:
    """A page that is opened as a file cannot import, so each module's text takes the place of its import."""
    if module in seen:
        return ""
    seen.add(module)
    return _MODULE.sub(lambda found: _joined((module.parent / found[1]).resolve(), seen), _text(module))
