"""Draw a stretch of a recording with its tiers, as PNG, SVG or PDF."""

from pathlib import Path

from segmenter.cli.messages import say
from segmenter.cli.options import Arguments, Parser, add_output, add_shared, amount, picked


def add_arguments(parser: Parser) -> None:
    parser.add_argument("audio", type=Path, metavar="AUDIO")
    text = "default: the one beside the recording; without one, the recording is segmented"
    parser.add_argument("labels", nargs="?", type=Path, metavar="TEXTGRID", help=text)
    add_output(parser, "PICTURE", "a .png, .svg or .pdf file")
    parser.add_argument("--reference", type=Path, metavar="TEXTGRID", help="drawn beneath, errors marked")
    parser.add_argument("--start", type=amount, default=0.0, metavar="SECONDS")
    parser.add_argument("--end", type=amount, metavar="SECONDS", help="default: up to 5 s after the start")
    parser.add_argument("--tiers", nargs="+", metavar="NAME", help="default: all")
    parser.add_argument("--pitch", action="store_true", help="draw the pitch over the spectrogram")
    parser.add_argument("--formants", action="store_true", help="draw the vowels' formant tracks over it")
    add_shared(parser, "ipa", "language", "model", "channel", "syllable-tier", "reference-tier")


def run(args: Arguments) -> int:
    from segmenter.display.plotting import plot
    from segmenter.io.labels import grid_path_beside
    from segmenter.io.pictures import check_picture_path, save_picture

    check_picture_path(args.output, args.overwrite)
    labels = args.labels or (args.audio.is_file() and grid_path_beside(args.audio)) or None
    names = (
        "reference",
        "start",
        "end",
        "tiers",
        "ipa",
        "pitch",
        "formants",
        "language",
        "model",
        "channel",
        "syllable_tier",
        "reference_tier",
    )
    for warning in save_picture(plot(args.audio, labels, **picked(args, *names)), args.output):
        say(f"warning: {args.output}: {warning}")
    say(f"Wrote {args.output}")
    return 0
