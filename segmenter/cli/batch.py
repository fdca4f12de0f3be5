"""Running a batch that writes TextGrids, and telling the user how it went."""

import time
from collections import Counter
from collections.abc import Callable
from contextlib import closing
from pathlib import Path
from typing import Any

from segmenter.batch.jobs import Job, Outcome, retire, run_job
from segmenter.batch.plan import names_one_grid, plan_jobs, sweep_partials
from segmenter.batch.pool import Crash, run_all
from segmenter.batch.summary import refuse_foreign, report_row, write_report
from segmenter.batch.tasks import AudioTask, Task
from segmenter.cli.messages import counted, say, with_progress
from segmenter.cli.options import Arguments, checked_options
from segmenter.cli.run_warnings import RunWarnings
from segmenter.io import ledger
from segmenter.io.archive import open_archive
from segmenter.io.files import as_paths
from segmenter.io.shipped import model_path
from segmenter.text.languages.catalogue import find_language, model_for

_MOST_GUESSES_SHOWN = 40
_SYLLABLES_TO_TELL_A_LANGUAGE = 80
_CLEAR_ENGLISH = 0.8  # mean confidence
_LIVE_PARTIAL = 2.0  # seconds; a newer half-written file may be another run's


def checked_model(choice: str, locate: Callable[[str], Path], kind: str) -> str:
    """A shipped model's name, or a path that holds in any worker's folder.

    A user's file is opened now: a bad one would otherwise fail every file, and retire good outputs.
    """
    if locate(choice) != Path(choice):
        return choice
    with open_archive(choice, kind):
        return str(Path(choice).absolute())


def checked_acoustic_model(args: Arguments) -> str:
    """An encoder is fetched now, so that its lack is told once, and the workers do not all fetch it."""
    model = checked_model(str(model_for(args.model, args.language)), model_path, "acoustic-model")
    if args.model:
        with open_archive(model_path(model), "acoustic-model") as (fields, _):
            if "encoder" in fields:
                from segmenter.io.whisper_weights import encoder_name_from, load_encoder

                load_encoder(encoder_name_from(fields["encoder"]))
    return model


def audio_options(args: Arguments) -> dict[str, Any]:
    """The keyword arguments of `segment` or `align`, from the command's options of the same names."""
    return checked_options(args) | {"model": checked_acoustic_model(args)}


def check_text_options(language: str | None, dictionary: Path | None, spelling: Path | None) -> None:
    """A bad dictionary or table, or a language that cannot be read, stops the run before any work."""
    from segmenter.io.lexicon import read_lexicon
    from segmenter.text.languages.choice import require_converter
    from segmenter.text.languages.own_spelling import Spelling

    if dictionary:
        read_lexicon(dictionary)
    if spelling:
        Spelling(spelling)
    if language and not (dictionary or spelling):
        require_converter(find_language(language))


def run_batch(args: Arguments, task: Task) -> int:
    sources, folder = as_paths(args.sources), args.output
    if args.scheduler:
        sources, folder = [source.absolute() for source in sources], folder.absolute()
    report = (
        args.report
        or (folder.parent if names_one_grid(sources, folder) else folder) / ledger.FOLDER / "report.json"
    )
    html = getattr(args, "html", None)
    for path in filter(None, (args.report, html)):
        refuse_foreign(path, args.overwrite)
    jobs = plan_jobs(
        sources, folder, task, args.overwrite, ".eaf" if getattr(args, "format", "") == "eaf" else ".TextGrid"
    )
    started, warnings = time.time(), RunWarnings(task.options.get("language"))
    outcomes: list[tuple[Job, Outcome]] = []
    try:
        with closing(run_all(run_job, jobs, args.jobs, args.scheduler)) as results:
            for job, result in with_progress(results, len(jobs)):
                if isinstance(result, Crash):
                    retire(job)
                    result = Outcome("failed", f"{job.source}: {result}")
                outcomes.append((job, result))
                _tell(job, result, warnings)
    finally:
        outcomes.sort(key=lambda item: item[0].source)
        counts = _summarise(outcomes, len(jobs), folder)
        sweep_partials(jobs, max(started, time.time() - _LIVE_PARTIAL))
        write_report(report, task.name, counts, outcomes)
    warnings.tell_the_rest()
    if isinstance(task, AudioTask) and not (args.language or args.model):
        _mention_another_language(outcomes)
    if html:
        from segmenter.display.report.batches import write_batch_page

        channel = None if args.channel == "each" else args.channel
        write_batch_page(html, counts, [report_row(*item) for item in outcomes], channel)
    return int(counts["failed"] + counts["kept"] > 0)


def _mention_another_language(outcomes: list[tuple[Job, Outcome]]) -> None:
    made = [(job, outcome.facts) for job, outcome in outcomes if outcome.status == "written"]
    syllables = sum(facts.get("syllables", 0) for _, facts in made)
    sure = sum(facts.get("syllables", 0) * facts.get("confidence", 0) for _, facts in made)
    # Listening again costs a second, which short runs and clear English are spared.
    if syllables >= _SYLLABLES_TO_TELL_A_LANGUAGE and sure < _CLEAR_ENGLISH * syllables:
        from segmenter.decoding.foreign_speech import sounds_foreign

        if sounds_foreign(job.source for job, facts in made if facts.get("syllables")):
            say("This does not sound like English. If it is not, give --language CODE or --language any.")


def _tell(job: Job, outcome: Outcome, warnings: RunWarnings) -> None:
    if outcome.reason:
        say(f"{outcome.status}: {outcome.reason}")
    if speakers := outcome.facts.get("speakers"):
        say(f"{job.source}: speakers: {'; '.join(speakers)}")
    if copy := outcome.facts.get("copy"):
        say(ledger.where_kept(job.output, copy))
    if not outcome.reason:
        warnings.tell_own(job.source, outcome.facts.get("told") or outcome.facts.get("warnings", ()))


def _summarise(outcomes: list[tuple[Job, Outcome]], total: int, folder: Path) -> dict[str, int]:
    guessed = Counter(word for _, outcome in outcomes for word in outcome.facts.get("guessed_words", ()))
    if guessed:
        more = " ... (all are in the report)" if len(guessed) > _MOST_GUESSES_SHOWN else ""
        shown = ", ".join(word for word, _ in guessed.most_common(_MOST_GUESSES_SHOWN))
        say(f"Not in the dictionary, so guessed: {shown}{more}")
    seen = Counter(outcome.status for _, outcome in outcomes)
    counts: dict[str, int] = {status: seen[status] for status in ("written", "current", "kept", "failed")}
    counts["unfinished"] = total - len(outcomes)
    words = {"current": "already up to date", "kept": "kept as they were"}
    parts = [f"{n} {words.get(status, status)}" for status, n in counts.items() if n or status == "written"]
    say(f"{counted(total, 'file')}: {', '.join(parts)}. Output: {folder}")
    return counts
