"""Print the manual's table of languages, from the catalogue and the shipped model."""

from segmenter import Model
from segmenter.text.languages.catalogue import catalogue

READERS = {
    "espeak": "espeak-ng", "pinyin": "pypinyin", "openjtalk": "Open JTalk",
    "pronouncer": "built in", "letters": "built in", "": "none",
}  # fmt: skip


def table() -> str:
    minutes = {code: counts.minutes for code, counts in Model.load("multilingual").languages.items()}
    groups: dict[tuple[str, str, bool], list[str]] = {}
    for row in sorted(catalogue().values(), key=lambda row: (-minutes.get(row.code, 0), row.name)):
        heard = minutes.get(row.code, 0)
        amount = f"{heard:.0f}" if heard >= 15 else "4 to 14" if heard else "0"
        kind = (amount, READERS[row.converter.partition(" ")[0]], bool(row.syllabifier))
        agreement = "" if row.agreement is None else f" ({row.agreement})"
        groups.setdefault(kind, []).append(f"{row.name} `{row.tag}`{agreement}")
    lines = [
        "| Languages (% read right) | Minutes trained on | Spelling read by | Syllables by |",
        "|---" * 4 + "|",
    ]
    for (amount, reader, has_tagger), names in groups.items():
        cells = [", ".join(sorted(names)), amount, reader, "tagger" if has_tagger else "rule"]
        lines.append(f"| {' | '.join(cells)} |")
    return "\n".join(lines)


if __name__ == "__main__":
    print(table())
