"""Other languages and speakers, beside the English model, pocketsphinx and findsylls."""

from functools import partial

from common import arguments, cpu_seconds, print_table
from dev_sets import recordings_of, scored

import segmenter

SETS = {"german": "de", "unseen-languages": "any", "world-words": "any", "children": "en", "learners": "en"}
FIGURES = {
    "syllables_f1_50ms": "Syllable F1 50 ms",
    "syllable_token_error": "Token error %",
    "syllable_count_error": "Count error %",
    "syllable_count_bias": "Bias %",
    "phones_f1_20ms": "Phone F1 20 ms",
    "refused": "Refused",
}


def main() -> None:
    parser = arguments(__doc__, SETS)
    parser.add_argument("--no-peers", action="store_true")
    args = parser.parse_args()

    def rows():
        for name in args.only:
            language = SETS[name]
            systems = {f"`segment --language {language}`": partial(segmenter.segment, language=language)}
            if text := {"german": "de", "world-words": "ipa"}.get(name):
                systems[f"`align --language {text}`"] = partial(segmenter.align, language=text)
            if language != "en":
                systems["`segment`, as English"] = segmenter.segment
            if not args.no_peers:
                import peers

                systems |= {"pocketsphinx": peers.pocketsphinx_phone_loop, "findsylls": peers.findsylls_sbs}
            for label, system in systems.items():
                figures, _ = scored(args.data, name, system)
                yield [f"`{name}`", label, *map(figures.get, FIGURES)]

    print_table("Other languages and speakers", ["Set", "System", *FIGURES.values()], rows())
    files = recordings_of(args.data, "timit-dev")
    seconds = {
        code: cpu_seconds(partial(segmenter.segment, language=code), files) for code in ("en", "de", "any")
    }
    speeds = ([code, seconds["en"] / own] for code, own in seconds.items())
    print_table("Speed on the same files", ["Language", "Share of `en`'s"], speeds, 2)


if __name__ == "__main__":
    main()
