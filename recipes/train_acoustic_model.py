"""Rebuild `en-gmm` (about 10 minutes on two cores) or `en` (about 100 minutes).

    python recipes/train_acoustic_model.py en --speech ../shared/data/train \\
        --noise ../shared/data/noise/train --calibrate ../shared/data/timit-dev \\
        -o phone_models/pretrained/en.model

`--speech` takes LibriSpeech and Common Voice as published. Run the same command again to resume.
"""

import argparse
import sys
from dataclasses import replace
from functools import partial
from pathlib import Path

import segmenter

NOTES = {
    "en-gmm": "en-gmm: Gaussian mixtures for English, trained on LibriSpeech, Common Voice and ESC-10.",
    "en": "en: a network for English, trained on LibriSpeech, Common Voice and ESC-10.",
}


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawTextHelpFormatter)
    parser.add_argument("name", choices=NOTES)
    parser.add_argument("--speech", type=Path, nargs="+", required=True)
    parser.add_argument("--noise", type=Path, nargs="+", required=True)
    parser.add_argument("--calibrate", type=Path, help="a folder with audio/ and reference/")
    parser.add_argument("--work-folder", type=Path, default=Path("acoustic.work"))
    parser.add_argument("--jobs", type=int)
    parser.add_argument("-o", "--output", type=Path, required=True)
    args = parser.parse_args()
    progress = partial(print, file=sys.stderr, flush=True)
    train = partial(
        segmenter.train,
        args.speech,
        noise=args.noise,
        work_folder=args.work_folder,
        jobs=args.jobs,
        progress=progress,
    )
    if args.name == "en-gmm":
        model = train(scorer="gmm")
    else:
        # The first network realigns the data, and picks better pronunciations than the mixtures did.
        first = train(scorer="network", steps=2400)
        model = train(fine_tune=first, steps=4800, learning_rate=1.8e-3)
    if args.calibrate:
        labels, audio = args.calibrate / "reference", args.calibrate / "audio"
        model = segmenter.calibrate(labels, audio=audio, model=model, progress=progress)
    replace(model, note=NOTES[args.name]).save(args.output, overwrite=True)


if __name__ == "__main__":
    main()
