"""Make a model that puts boundaries where your own labels put them.

A few minutes of TextGrids with a phone tier, or else a syllable tier, are enough.
"""

from pathlib import Path

from segmenter.cli.messages import say
from segmenter.cli.options import Arguments, Parser, add_output, add_shared, picked


def add_arguments(parser: Parser) -> None:
    parser.add_argument("sources", nargs="+", type=Path, metavar="TEXTGRID_OR_FOLDER")
    add_output(parser, "MODEL", "the model file to write")
    add_shared(parser, "audio", "language", "model", "phone-tier", "syllable-tier")


def run(args: Arguments) -> int:
    from segmenter.io.files import refuse_existing
    from segmenter.training.calibration import calibrate

    refuse_existing(args.output, args.overwrite)
    options = picked(args, "audio", "language", "model", "phone_tier", "syllable_tier")
    calibrate(args.sources, **options, progress=say).save(args.output, overwrite=args.overwrite)
    say(f"Wrote {args.output}")
    return 0
