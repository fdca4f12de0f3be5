"""How many rows of the table of syllables are doubted, and how many of the large errors they hold."""

from collections.abc import Iterator
from itertools import product
from typing import Any

from common import arguments, print_table  # isort: skip

import numpy as np
from dev_sets import folder_of, recordings_of

import segmenter

LARGE = 0.1  # seconds by which an edge differs from that of the nearest syllable in the reference


def main() -> None:
    data = arguments(__doc__).parse_args().data

    def rows() -> Iterator[list[Any]]:
        for name, command in product(("timit-dev", "spontaneous"), (segmenter.segment, segmenter.align)):
            flags = []
            for path in recordings_of(data, name):
                reference = segmenter.read_labels(
                    folder_of(data, name) / "reference" / f"{path.stem}.TextGrid"
                )
                edges = np.array([(syllable.start, syllable.end) for syllable in reference.syllables])
                for row in segmenter.measure(command(path)).syllables:
                    error = np.abs(edges - (row["start"], row["end"])).max(axis=1).min()
                    flags.append((bool(row["doubt"]), error > LARGE))
            doubted, wrong = np.transpose(flags)
            shares = doubted.mean(), wrong.mean(), doubted[wrong].mean(), wrong[doubted].mean()
            yield [f"`{name}`", f"`{command.__name__}`", len(flags), *(100 * share for share in shares)]

    head = ["Rows", "Doubted %", "Large errors %", "% of these doubted", "% of the doubted that are such"]
    print_table("Doubts", ["Set", "From", *head], rows())


if __name__ == "__main__":
    main()
