"""Train an acoustic model, or fine-tune one, on labelled or transcribed recordings.

Each recording needs a .TextGrid, .eaf, .phn, .lab or .txt file of the same name, with its phones, its
utterances or its text. LibriSpeech and Common Voice are read as published.
After an interruption, the same command resumes.
"""

import shutil
from pathlib import Path

from segmenter.cli.messages import say
from segmenter.cli.options import Arguments, Parser, add_output, add_shared, amount, picked, positive
from segmenter.errors import SegmenterError

_OUR_MARK = ".made-by-segmenter"


def add_arguments(parser: Parser) -> None:
    parser.add_argument("sources", nargs="+", type=Path, metavar="CORPUS")
    add_output(parser, "MODEL", "the model file to write")
    parser.add_argument("--scorer", choices=("gmm", "network"), help="default: gmm; network needs PyTorch")
    parser.add_argument(
        "--fine-tune", metavar="NAME_OR_PATH", help="go on from this network, such as en or precise"
    )
    parser.add_argument("--phoneset", type=Path, metavar="TOML", help="phones, classes and syllable grammar")
    parser.add_argument(
        "--noise", type=Path, nargs="+", default=[], metavar="FOLDER", help="recordings without speech"
    )
    parser.add_argument("--steps", type=positive, metavar="N", help="for the network (default: 12 passes)")
    parser.add_argument("--learning-rate", type=amount, metavar="RATE", help="for the network")
    text = "keep features and checkpoints here (default: MODEL.work, removed at the end)"
    parser.add_argument("--work-folder", type=Path, metavar="FOLDER", help=text)
    add_shared(parser, "language", "dictionary", "spelling", "phone-tier", "audio", "seed", "jobs")


def run(args: Arguments) -> int:
    from segmenter.io.files import refuse_existing, write_bytes
    from segmenter.training.pipeline import train

    refuse_existing(args.output, args.overwrite)
    work = args.work_folder or Path(f"{args.output}.work")
    if not args.work_folder and not work.exists():
        write_bytes(work / _OUR_MARK, b"")
    names = ("scorer", "fine_tune", "dictionary", "phoneset", "noise", "phone_tier", "steps", "learning_rate")
    try:
        model = train(
            args.sources,
            **picked(args, *names, "language", "spelling", "audio", "seed", "jobs"),
            work_folder=work,
            progress=say,
        )
    except SegmenterError:
        if not any(work.glob("*.checkpoint")):
            _remove_if_ours(work)
        raise
    model.save(args.output, overwrite=args.overwrite)
    _remove_if_ours(work)
    say(f"Wrote {args.output}")
    return 0


def _remove_if_ours(work: Path) -> None:
    if (work / _OUR_MARK).exists():
        shutil.rmtree(work, ignore_errors=True)
