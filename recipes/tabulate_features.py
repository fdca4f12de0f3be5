"""Write the articulatory features of each IPA letter, from panphon, which is too heavy to depend on.

python recipes/tabulate_features.py -o segmenter/text/phones/features.tsv
"""

import argparse
from pathlib import Path

import panphon

from segmenter.text.phones.alphabets import MANNERS

_NEAR = {"ᵻ": "ɨ", "ᵿ": "ʉ", "ɩ": "ɪ", "ɷ": "ʊ", "ɿ": "ɨ", "ʅ": "ɨ", "ɚ": "ə˞", "ɝ": "ɜ˞", "ʜ": "ħ", "ʢ": "ʕ"}
_NEAR |= {"ʡ": "ʔ", "ⱱ": "ʋ", "ȵ": "ɲ", "ȶ": "c", "ȡ": "ɟ", "ʧ": "t͡ʃ", "ʤ": "d͡ʒ", "ʦ": "t͡s", "ʣ": "d͡z"}
_NEAR |= {"ʨ": "t͡ɕ", "ʥ": "d͡ʑ"}


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("-o", "--output", type=Path, required=True)
    table = panphon.FeatureTable()
    names = [name for name in table.names if "tone" not in name and name != "hireg"]
    lines = [f"# From panphon (Mortensen et al. 2016, MIT licence): {' '.join(names)}"]
    for letter in "".join(MANNERS.values()):
        features = table.word_fts(_NEAR.get(letter, letter))[0]
        lines.append(f"{letter}\t{''.join('0+-'[features[name]] for name in names)}")
    parser.parse_args().output.write_text("\n".join(lines) + "\n", encoding="utf-8")


if __name__ == "__main__":
    main()
