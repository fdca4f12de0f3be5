"""Find, show, apply and test syllable classes."""

import json
from pathlib import Path

from segmenter.cli.messages import input_lines, print_table, printable, say
from segmenter.cli.options import Arguments, Parser, UsageError, add_output, add_shared, picked, positive
from segmenter.errors import SegmenterError

_DATA_OPTIONS = ("frequencies", "alphabet", "vowels", "syllable_tier", "phone_tier")


def add_arguments(parser: Parser) -> None:
    actions = parser.add_subparsers(title="actions", metavar="ACTION", required=True)
    parsers = {}
    for function in (_train, _show, _apply, _test):
        name, text = function.__name__[1:], function.__doc__
        parsers[name] = actions.add_parser(name, help=text, description=text, allow_abbrev=False)
        parsers[name].set_defaults(action=function, parser=parsers[name])
    train, show, apply, test = parsers.values()
    for action in (train, test):
        action.add_argument("source", type=Path, metavar="LEXICON_OR_FOLDER")
        action.add_argument("--types", action="store_true", help="count each distinct syllable once")
        action.add_argument("--restarts", type=positive, default=3, metavar="N", help="default: 3")
        add_shared(action, "seed", *(name.replace("_", "-") for name in _DATA_OPTIONS))
    add_output(train, "MODEL", "the model file to write")
    train.add_argument("--classes", type=positive, default=12, metavar="N", help="default: 12")
    train.add_argument("--dimensions", type=int, choices=(3, 5), default=3, help="5 adds position and stress")
    train.add_argument("--iterations", type=positive, default=50, metavar="N", help="default: 50")
    test.add_argument("--classes", type=positive, nargs="+", metavar="N", help="default: from 1 to 200")
    test.add_argument("--hard", action="store_true", help="draw rival parts by how common they are")
    add_shared(test, "json")
    for action in (show, apply):
        action.add_argument("model", type=Path, metavar="MODEL")
    show.add_argument("--top", type=positive, default=5, metavar="N", help="values to list (default: 5)")
    add_shared(show, "ipa")
    for action in (show, test):
        add_output(action, "PICTURE", "also draw it, as .png, .svg or .pdf", required=False)
    apply.add_argument("sources", nargs="*", metavar="FILE")
    add_output(apply, "OUT_FOLDER", "where the TextGrids go", required=False)
    apply.add_argument("--position", choices=("ONE", "INI", "MED", "FIN"), help="default: summed over")
    add_shared(apply, "syllable-tier", "phone-tier", "jobs", "scheduler", "report")


def run(args: Arguments) -> int:
    return int(args.action(args) or 0)


def _train(args: Arguments) -> None:
    """Cluster the syllables of a lexicon or of TextGrids."""
    from segmenter.io.files import refuse_existing
    from segmenter.text.classes.syllable_classes import SyllableClasses

    refuse_existing(args.output, args.overwrite)
    options = picked(args, "classes", "dimensions", "types", "restarts", "iterations", "seed", *_DATA_OPTIONS)
    SyllableClasses.fit(args.source, **options).save(args.output, overwrite=args.overwrite)
    say(f"Wrote {args.output}")


def _show(args: Arguments) -> None:
    """Print or draw the classes. NOP is an empty onset or coda."""
    from segmenter.text.classes.syllable_classes import SyllableClasses

    model = SyllableClasses.load(args.model)
    if args.output:
        from segmenter.io.pictures import check_picture_path, save_picture

        check_picture_path(args.output, args.overwrite)
        for warning in save_picture(model.plot(top=args.top, ipa=args.ipa), args.output):
            say(f"warning: {args.output}: {warning}")
    print(printable(model.describe(top=args.top, ipa=args.ipa)))


def _apply(args: Arguments) -> int:
    """Give the class and probability of syllables: one a line, or in TextGrids with -o."""
    from segmenter.batch.tasks import AddingClasses
    from segmenter.cli.batch import run_batch
    from segmenter.io.labels import is_textgrid_or_folder
    from segmenter.text.classes.syllable_classes import SyllableClasses

    model, failures = SyllableClasses.load(args.model), 0
    if bool(args.output) != any(map(is_textgrid_or_folder, args.sources)):
        raise UsageError("TextGrids and folders need -o OUT_FOLDER, and -o needs them")
    if args.output:
        options = picked(args, "syllable_tier", "phone_tier") | {"classes": str(args.model.absolute())}
        return run_batch(args, AddingClasses(options))
    for name, lines in map(input_lines, args.sources or ["-"]):
        for number, line in enumerate(lines, 1):
            try:
                if syllable := " ".join(line.split()):
                    found = model.classify(syllable, position=args.position)
                    print(f"{syllable}\t{found}\t{model.probability(syllable, position=args.position):.3g}")
            except SegmenterError as error:
                say(f"error: {name}: line {number}: {error}")
                failures += 1
    return int(failures > 0)


def _test(args: Arguments) -> None:
    """Run the pseudo-disambiguation test for several numbers of classes."""
    from segmenter.io.pictures import check_picture_path, save_picture
    from segmenter.text.classes.disambiguation import CLASS_COUNTS, pseudo_disambiguation
    from segmenter.text.classes.syllable_classes import MAX_CLASSES
    from segmenter.text.classes.syllable_counts import count_syllables
    from segmenter.text.classes.views import draw_accuracies

    if max(args.classes or [0]) > MAX_CLASSES:
        raise UsageError(f"the limit is {MAX_CLASSES} classes")
    if args.output:
        check_picture_path(args.output, args.overwrite)
    counts, _ = count_syllables(args.source, dimensions=3, **picked(args, *_DATA_OPTIONS))
    counts = dict.fromkeys(counts, 1.0) if args.types else counts
    results = pseudo_disambiguation(counts, args.classes or CLASS_COUNTS, args.restarts, args.seed, args.hard)
    if args.json:
        print(json.dumps(results))
    else:
        rows = [[classes, *(f"{value:.1f}" for value in row.values())] for classes, row in results.items()]
        print_table([["Classes", "Onset %", "Nucleus %", "Coda %"], *rows], ">>>>")
    if args.output:
        save_picture(draw_accuracies({args.source.stem: results}), args.output)
