"""See, hear and correct recordings in the browser.

It prints its address and opens it. Only this computer can reach it, and it reads only inside FOLDER.
"""

import argparse
from pathlib import Path

from segmenter.cli.options import Arguments, Parser, whole

_HIGHEST_PORT = 65_535


def _port(text: str) -> int:
    if whole(text) > _HIGHEST_PORT:
        raise argparse.ArgumentTypeError(f"{text!r} is not a port, from 0 to {_HIGHEST_PORT}")
    return int(text)


def add_arguments(parser: Parser) -> None:
    text = "holds the recordings and their labels; it is made if need be (default: the current folder)"
    parser.add_argument("folder", nargs="?", type=Path, default=Path(), metavar="FOLDER", help=text)
    parser.add_argument("--port", type=_port, default=0, metavar="N", help="default: any that is free")
    parser.add_argument("--no-browser", action="store_true", help="only print the address")


def run(args: Arguments) -> int:
    from segmenter.app.serving import serve

    serve(args.folder, args.port, opens_browser=not args.no_browser)
    return 0
