"""Which column of a table holds what: by its heading where that is known, and else by its content."""

import re
from itertools import pairwise
from statistics import fmean
from typing import NamedTuple

from segmenter.io.table_reader import Row
from segmenter.io.transcripts.cues import times_in

_HEADINGS = {
    "start": r"(?:start|begin|beginning|onset)(?: ?time)?|from|t?min|xmin|time ?(?:stamp|code|span)?|in|"
    r"anfang|beginn|(?:start)?zeit|von|début|temps|inicio|tiempo|inizio|início|tijd|начало|время|开始|時間|时间",
    "end": r"(?:end|stop|offset)(?: ?time)?|to|t?max|xmax|out|ende|bis|fin|fine|fim|einde?|конец|结束",
    "duration": r"duration|dur|length|dauer|durée|duración|durata",
    "speaker": r"speaker(?: (?:name|id|label))?|participant|talker|who|name|tier|person|sprecher(?:\W?in)?|"
    r"locuteur|orateur|hablante|orador|falante|parlante|spreker|говорящий|说话人|話者",
    "text": r"text|transcript(?:ion)?|utterance|sentence|content|speech|dialogue|transkript(?:ion)?|"
    r"äusserung|inhalt|texte|texto|testo|tekst|transcripción|текст|文本|内容|発話|発言",
    "item": r"words?|annotation|label",  # the text, if no column has a better name
    "file": r"(?:audio |wav |sound )?file(?: ?name)?|recording|audio|path|datei",
    "other": r"notes?|comments?|remarks?|memo|codes?|(?:free |english )?translation|gloss|topic|confidence|"
    r"line|turn|no|nr|#|id|notiz(?:en)?|kommentare?|anmerkung(?:en)?|übersetzung|traduction|notas?",
}
_UNIT = re.compile(r"\(.*\)|\[.*\]| - .*|[ _](?:s|secs?|seconds|ms|msec|milliseconds)$")
_MILLISECONDS = re.compile(r"(?<![a-z.])(?:ms|msec|milliseconds)\b")
_MOST_ROWS_ABOVE = 8  # titles and a header
_ROWS_JUDGED, _MOST_COLUMNS = 300, 24
_MOST_WORDS_IN_A_NAME = 6
_FEWEST_WORDS = 3  # on average, in a column that neither a heading nor times show to be speech


class Columns(NamedTuple):
    first_row: int  # of the body
    start: int | None
    end: int | None
    duration: int | None
    speakers: list[int]  # the last that is filled names the speaker
    text: slice
    file: int | None = None
    in_milliseconds: bool = False
    are_tiers: bool = False  # so that some may not be speech
    known_headings: int = 0


def cell(row: Row, column: int | None) -> str:
    return row.cells[column] if column is not None and column < len(row.cells) else ""


def find_columns(rows: list[Row], delimiter: str, is_a_table: bool) -> Columns | None:
    """Unless it `is_a_table` by its format, it may be prose, and takes a header or two columns of times."""
    header, named = _header(rows, is_a_table)
    body = [(at, row) for at, row in enumerate(rows[:_ROWS_JUDGED]) if at > header and len(row.cells) > 1]
    if header >= 0 and "text" in named and not body:
        return Columns(header + 1, None, None, None, [], slice(named["text"], None))
    width = min(_MOST_COLUMNS, max((len(row.cells) for _, row in body), default=0))
    cells = [[cell(row, column) for _, row in body] for column in range(width)]
    timed = [n for n in range(width) if _holds_times(cells[n]) and n not in named.values()]
    if header < 0 and body:
        # A row with no figure under any column of times is a title, or a header in words that we do not know.
        first = next((at for at, row in body if any(times_in(cell(row, n)) for n in timed)), body[0][0])
        if first > _MOST_ROWS_ABOVE:
            return None
        cells = [column_cells[sum(at < first for at, _ in body) :] for column_cells in cells]
        header = first - 1
    times = _times_among(timed, cells, named)
    if times and not (named or is_a_table):  # the date above a dialogue has commas and figures too
        timed_rows = sum(bool(times_in(content)) for content in cells[times[0]])
        if 2 * timed_rows < len(rows[header + 1 : _ROWS_JUDGED]):
            return None
    others = [n for n in range(width) if n not in (*times, *named.values()) and any(cells[n])]
    wordy = [n for n in others if n not in timed]
    text = named.get("text", _text_among(wordy, times, cells, is_a_table))
    if text is None and len(times) > 2:  # the text is figures
        text = times.pop()
    if text is None or text >= width:
        return None
    if "text" not in named and not _is_speech(cells, text, times, delimiter, is_a_table):
        return None
    start, end, duration = (named.get(kind) for kind in ("start", "end", "duration"))
    if start is None and times:
        start, end, duration = _start_end_and_duration(times, cells, end, duration)
    names = [n for n in others if n != text and _holds_names(cells[n], is_counted=n in timed)]
    if "speaker" in named:
        speakers = [named["speaker"]]
    else:  # FAVE's and ELAN's have a code and then a name before the times
        speakers = [n for n in names if times and n < times[0]] or (names[:1] if len(cells[text]) > 1 else [])
    last = max([*named.values(), *times, *speakers, len(rows[header].cells) - 1 if named else 0])
    is_open_ended = text >= last and (
        bool(named) or not is_a_table or len({len(row.cells) for _, row in body}) > 1
    )
    headings = rows[header].cells if header >= 0 else []
    return Columns(
        header + 1,
        start,
        end,
        duration,
        speakers,
        slice(text, None if is_open_ended else text + 1),  # a comma that was not quoted must lose no words
        named.get("file"),
        in_milliseconds=bool(_MILLISECONDS.search("".join(headings[start or 0 :][:1]).casefold())),
        are_tiers="tier" in map(str.casefold, headings) or (not named and len(times) > 2),
        known_headings=len(named),
    )


def _header(rows: list[Row], is_a_table: bool) -> tuple[int, dict[str, int]]:
    """Its place, or -1; and the column of each kind that it names."""
    for at, row in enumerate(rows[:_MOST_ROWS_ABOVE]):
        named: dict[str, int] = {}
        for column, heading in enumerate(row.cells[:_MOST_COLUMNS]):
            name = _UNIT.sub("", heading.casefold()).replace("_", " ").strip(" *:.")
            kind = next((kind for kind, pattern in _HEADINGS.items() if re.fullmatch(pattern, name)), None)
            if kind:
                named[f"{kind} {column}" if kind in named else kind] = column
        if "item" in named:
            named.setdefault("text", named["item"])
        if {"text", "start"} <= named.keys() or (is_a_table and len(set(named.values())) > 1):
            return at, named
        if {"text", "speaker"} <= named.keys() and len(row.cells) > 2:
            return at, named
    return -1, {}


def _holds_times(cells: list[str]) -> bool:
    filled = [text for text in cells if text]
    return bool(filled) and 2 * sum(bool(times_in(text)) for text in filled) >= len(filled)


def _counts_rows(cells: list[str]) -> bool:
    numbers = [int(text.rstrip(".")) for text in cells if re.fullmatch(r"\d{1,9}\.?", text)]
    return len(numbers) > 1 and all(b == a + 1 for a, b in pairwise(numbers))


def _times_among(timed: list[int], cells: list[list[str]], named: dict[str, int]) -> list[int]:
    """ELAN may give each time in several forms, and the numbers of rows or speakers are no times."""
    if "start" in named:
        return []
    exact = [n for n in timed if any(re.search(r"[.,:]\d", text) for text in cells[n])]
    pair = [n for n in timed if n + 1 in timed][-1:]
    if len(exact) > 1 or not pair or (exact and _counts_rows(cells[pair[0]])):
        return exact
    run = [n for n in timed if all(between in timed for between in range(n, pair[0]))]
    return run if run[-1] == len(cells) - 1 and len(run) > 2 else [pair[0], pair[0] + 1]


def _text_among(columns: list[int], times: list[int], cells: list[list[str]], is_a_table: bool) -> int | None:
    """The one that follows the times, unless it holds names and another has more to say."""
    columns = [
        n for n in columns if 2 * sum(map(bool, cells[n])) > len(cells[n])
    ] or columns  # notes are sparse
    following = [n for n in columns if times and n > times[-1]]
    if following and (len(columns) == 1 or not _holds_names(cells[following[0]], is_counted=False)):
        return following[0]
    if following and not is_a_table and not _recur(cells[following[0]]):
        return following[0]
    # A name recurs, so each text counts once. A translation or a note stands to the right of the speech.
    letters = {n: sum(map(len, set(cells[n]))) for n in columns}
    most = max(letters.values(), default=0)
    speech = [n for n in columns if 2 * letters[n] > most and not _holds_names(cells[n], is_counted=False)]
    return speech[0] if speech else max(following or columns, default=None)


def _recur(cells: list[str]) -> bool:
    filled = [text.casefold() for text in cells if text]
    return len(set(filled)) < len(filled)


def _holds_names(cells: list[str], is_counted: bool) -> bool:
    """`is_counted` says that they are figures."""
    filled = [text for text in cells if text]
    if not cells[0] or (is_counted and (_counts_rows(cells) or not _recur(cells))):
        return False
    are_short = all(len(text.split()) <= _MOST_WORDS_IN_A_NAME and text[-1] not in "?!" for text in filled)
    are_files = all(re.search(r"\.\w{3,4}$", text) for text in filled)
    are_sentences = 2 * sum(text.endswith(".") and " " in text for text in filled) > len(filled)
    are_few = len(set(map(str.casefold, filled))) <= max(3, len(filled) // 2)
    return are_short and are_few and not (are_files or are_sentences)


def _is_speech(cells: list[list[str]], text: int, times: list[int], delimiter: str, is_a_table: bool) -> bool:
    has_spans = len(times) > 1 or any(len(times_in(content)) > 1 for n in times for content in cells[n])
    if not has_spans:
        return is_a_table and fmean(len(content.split()) for content in cells[text]) >= _FEWEST_WORDS
    are_exact = any(re.search("[.,:]", content) for n in times for content in cells[n])
    return delimiter == "\t" or times[0] > 1 or (len(cells[text]) > 1 and (are_exact or is_a_table))


def _start_end_and_duration(
    times: list[int], cells: list[list[str]], end: int | None, duration: int | None
) -> tuple[int, int | None, int | None]:
    if len(times) == 1 or end is not None or duration is not None:
        return times[0], end, duration
    both = {n: zip(map(times_in, cells[times[0]]), map(times_in, cells[n]), strict=True) for n in times}
    pairs = {n: [(a[0], b[0]) for a, b in in_rows if a and b] for n, in_rows in both.items()}
    second = next((n for n in times if any(abs(a - b) > 1e-3 for a, b in pairs[n])), times[1])
    is_duration = 2 * sum(b < a for a, b in pairs[second]) > max(2, len(pairs[second]))
    return (times[0], None, second) if is_duration else (times[0], second, None)
