import errno
import json
import os
import shutil
import signal
import subprocess
import sys
import time
from concurrent.futures import ThreadPoolExecutor
from functools import partial

import pytest
from helpers import COMMAND, EXAMPLE, grid, in_a_row, run

from segmenter import read_labels
from segmenter.batch import jobs, tasks
from segmenter.batch.pool import Crash, run_all

ON_WINDOWS = sys.platform == "win32"


def counts(folder):
    return {
        k: n for k, n in json.loads((folder / ".segmenter/report.json").read_text())["counts"].items() if n
    }


def outputs(folder):
    return {path.relative_to(folder).as_posix(): path.read_bytes() for path in folder.rglob("*.TextGrid")}


def wait_for(condition):
    deadline = time.monotonic() + 120
    while not condition():
        assert time.monotonic() < deadline
        time.sleep(0.005)


@pytest.fixture(scope="module")
def many(tmp_path_factory):
    folder = tmp_path_factory.mktemp("many")
    for number in range(150):
        shutil.copy(EXAMPLE, folder / f"{number}.wav")
    run("segment", folder, "-o", folder.with_name("expected"))
    return folder, outputs(folder.with_name("expected"))


def test_a_bad_file_fails_alone(tmp_path, recordings, segmented):
    (recordings / "bad.wav").write_text("text")
    (recordings / "._a.wav").write_text("macOS")
    done = run("segment", recordings, "-o", tmp_path / "out", status=1)
    assert "bad.wav: not audio" in done.stderr and "3 files: 2 written, 1 failed" in done.stderr
    assert set(outputs(tmp_path / "out")) == {"a.TextGrid", "x/Bé b.TextGrid"}
    assert read_labels(tmp_path / "out/a.TextGrid") == segmented


def test_only_what_is_out_of_date_is_done_again(tmp_path, recordings):
    def after(*options, status=0):
        run("segment", recordings, "-o", tmp_path / "out", "--jobs", 1, *options, status=status)
        return counts(tmp_path / "out")

    assert [after(), after()] == [{"written": 2}, {"current": 2}]
    assert after("--ipa") == after("--model", "en-gmm") == after() == {"written": 2}
    data = EXAMPLE.read_bytes()
    (recordings / "a.wav").write_bytes(data[:-2000] + bytes([9]) * 2000)
    assert after() == {"written": 1, "current": 1}
    (recordings / "a.wav").write_bytes(data[:2000])
    assert after(status=1) == {"failed": 1, "current": 1} and "a.TextGrid" not in outputs(tmp_path / "out")


def test_a_users_labels_are_kept_until_asked(recordings):
    (recordings / "a.TextGrid").write_text("years of work")
    run("segment", recordings, "-o", recordings, status=1)
    edited = recordings / "x/Bé b.TextGrid"
    edited.write_text(edited.read_text().replace("S IH", "Z IH"))
    before = outputs(recordings)
    messages = run("segment", recordings, "-o", recordings, status=1).stderr
    assert "not written by segmenter" in messages and "was edited" in messages
    assert outputs(recordings) == before and before["a.TextGrid"] == b"years of work"
    messages = run("segment", recordings, "-o", recordings, "--overwrite").stderr
    copies = sorted(recordings.rglob(".segmenter/kept/*"))
    assert sorted(path.read_bytes() for path in copies) == sorted(before.values())
    assert all(f"is kept as {path}" in messages for path in copies)
    assert counts(recordings) == {"written": 2}


@pytest.mark.parametrize("option", ["--model", "--dictionary"])
def test_a_bad_shared_file_stops_the_run_and_leaves_outputs_alone(tmp_path, option):
    run("align", EXAMPLE, "-o", tmp_path)
    (tmp_path / "bad").write_text("junk")
    assert "error: " in run("align", EXAMPLE, "-o", tmp_path, option, tmp_path / "bad", status=1).stderr
    assert list(outputs(tmp_path)) == ["example.TextGrid"]


def test_labels_changed_in_place_stay_the_users(recordings):
    grid(phones=in_a_row(["B", "IY1"])).save(recordings / "a.TextGrid")
    run("syllabify", recordings, "-o", recordings, status=1)
    run("syllabify", recordings, "-o", recordings, "--overwrite")
    before = outputs(recordings)
    assert "1 already up to date" in run("syllabify", recordings, "-o", recordings).stderr
    run("syllabify", recordings, "-o", recordings, "--ipa", "--overwrite", status=1)
    assert "your own labels" in run("segment", recordings / "a.wav", "-o", recordings, status=1).stderr
    assert outputs(recordings) == before


def test_clashing_names_stop_all_work(tmp_path, recordings):
    (recordings / "a.flac").touch()
    assert "would both become" in run("segment", recordings, "-o", tmp_path / "out", status=1).stderr
    assert not (tmp_path / "out").exists()


def test_a_full_disk_leaves_no_half_file(tmp_path, monkeypatch):
    def until_full(*_):
        yield b"File type"
        raise OSError(errno.ENOSPC, "No space left on device")

    job = jobs.Job(EXAMPLE, tmp_path / "a.TextGrid", tasks.Segmenting({}), False)
    with monkeypatch.context() as patch:
        patch.setattr(jobs, "label_bytes", until_full)
        assert "a.TextGrid: No space left" in jobs.run_job(job).reason
    assert not list(tmp_path.iterdir()) and jobs.run_job(job).status == "written"


def test_a_worker_that_dies_fails_only_its_item():
    items = ["1", "__import__('os')._exit(9)", "3", "4"]  # as abrupt as being killed, on any system
    results = dict(run_all(eval, items, 2))
    assert [isinstance(results[item], Crash) for item in items] == [False, True, False, False]


# Windows sends Ctrl-C only to a whole console, so there the program is given it from inside.
INTERRUPTED_FROM_INSIDE = """
import glob, signal, sys, threading, time
from segmenter.cli import main
def interrupt():
    while len(glob.glob("*.TextGrid", root_dir=sys.argv[-1])) <= 3:
        time.sleep(0.02)
    signal.raise_signal(signal.SIGINT)
threading.Thread(target=interrupt, daemon=True).start()
sys.exit(main(sys.argv[1:]))
"""


@pytest.mark.parametrize("name", ["SIGINT", "SIGKILL"])
def test_the_same_command_finishes_the_rest(tmp_path, many, name):
    folder, expected = many
    command, options = COMMAND, {"preexec_fn": lambda: signal.signal(signal.SIGINT, signal.SIG_DFL)}
    if ON_WINDOWS:
        options = {}
        if name == "SIGINT":
            command = [sys.executable, "-P", "-c", INTERRUPTED_FROM_INSIDE]
    arguments = [*command, "segment", folder, "-o", tmp_path]
    with subprocess.Popen(arguments, stderr=subprocess.PIPE, start_new_session=True, **options) as process:
        wait_for(lambda: len(list(tmp_path.glob("*.TextGrid"))) > 3)
        if not ON_WINDOWS:
            os.killpg(process.pid, getattr(signal, name))
        elif name == "SIGKILL":
            process.kill()  # its workers must notice, or the pipe below never ends
        assert b"Traceback" not in process.stderr.read()
    done = len(outputs(tmp_path))
    assert process.returncode != 0 and done < len(expected)
    run("segment", folder, "-o", tmp_path)
    assert outputs(tmp_path) == expected and counts(tmp_path)["current"] == done
    assert not list(tmp_path.rglob("*.partial"))


def test_a_cluster_that_loses_a_worker(tmp_path, many):
    folder, expected = many
    contact, out = tmp_path / "scheduler.json", tmp_path / "out"
    processes = []

    def start(*arguments):
        processes.append(subprocess.Popen(arguments, cwd=tmp_path, stderr=subprocess.DEVNULL))

    local = ("--host", "127.0.0.1", "--no-dashboard", "--dashboard-address", "127.0.0.1:0")
    try:
        start(sys.executable, "-m", "dask", "scheduler", "--port", "0", "--scheduler-file", contact, *local)
        wait_for(lambda: contact.exists() and contact.read_text().strip().endswith("}"))
        address = json.loads(contact.read_text())["address"]
        for _ in range(2):
            start(sys.executable, "-m", "dask", "worker", address, "--nthreads", "2", "--no-nanny", *local)
        start(*COMMAND, "segment", folder, "-o", "out", "--scheduler", address)
        wait_for(lambda: len(list(out.glob("*.TextGrid"))) > 30)
        assert processes[3].poll() is None
        processes[1].kill()
        assert processes[3].wait(120) == 0
    finally:
        for process in processes:
            process.kill()
            process.wait()
    assert outputs(out) == expected


def test_an_output_that_another_program_holds_open(tmp_path, monkeypatch):
    def refuse(*_):
        raise PermissionError(errno.EACCES, "Access is denied")

    output = tmp_path / "a.TextGrid"
    assert jobs.run_job(jobs.Job(EXAMPLE, output, tasks.Segmenting({}), False)).status == "written"
    before, again = output.read_bytes(), jobs.Job(EXAMPLE, output, tasks.Segmenting({"ipa": True}), False)
    with output.open("rb"), monkeypatch.context() as patch:
        if not ON_WINDOWS:  # elsewhere, an open file may be replaced
            real = os.replace
            patch.setattr(os, "replace", lambda a, b: refuse() if output in (a, b) else real(a, b))
        assert "another program has it open" in jobs.run_job(again).reason
    assert output.read_bytes() == before and not list(tmp_path.glob(".*.partial"))
    assert jobs.run_job(again).status == "written"


def test_patterns_are_expanded_where_the_shell_does_not(tmp_path, recordings):
    shutil.copy(EXAMPLE, recordings / "take [1].wav")
    run("segment", recordings / "*.wav", "-o", tmp_path / "out", "--jobs", 1)
    assert set(outputs(tmp_path / "out")) == {"a.TextGrid", "take [1].TextGrid"}
    assert "*.flac" in run("segment", recordings / "*.flac", "-o", tmp_path / "out", status=1).stderr


def test_jobs_give_on_threads_what_they_give_alone(tmp_path):
    """As on a Dask worker. Two espeak-ng voices take turns in one library."""
    pytest.importorskip("espeakng_loader", reason="needs the languages extra")
    sound = shutil.copy(EXAMPLE, tmp_path / "a.wav")
    (tmp_path / "a.txt").write_text("lusi pakt siks jelo lemons in de wuden basket")
    kinds = [tasks.Segmenting({"language": code}) for code in ("en", "de")]
    kinds += [tasks.Aligning({"language": code, "partial": True}) for code in ("en", "es", "nl", "pl")]

    def made(name, number):
        output = tmp_path / name / f"{number}.TextGrid"
        assert jobs.run_job(jobs.Job(sound, output, kinds[number % len(kinds)], False)).status == "written"
        return output.read_bytes()

    with ThreadPoolExecutor(6) as pool:
        together = list(pool.map(partial(made, "threads"), range(5 * len(kinds))))
    assert together == 5 * [made("alone", number) for number in range(len(kinds))]


def test_workers_leave_nothing_in_the_temporary_folder(tmp_path, recordings):
    pytest.importorskip("espeakng_loader", reason="needs the languages extra")
    (scratch := tmp_path / "scratch").mkdir()
    for sound in recordings.rglob("*.[wW][aA][vV]"):
        sound.with_suffix(".txt").write_text("lusi pakt siks jelo lemons")
    environment = os.environ | dict.fromkeys(("TMPDIR", "TEMP", "TMP"), str(scratch))
    run("align", recordings, "-o", tmp_path / "out", "--language", "es", "--partial", env=environment)
    assert not list(scratch.iterdir())


def test_elan_files_are_written_and_other_endings_refused(tmp_path, recordings, aligned):
    from pympi import Eaf

    run("align", EXAMPLE, "-o", tmp_path / "x.eaf")
    theirs = Eaf(str(tmp_path / "x.eaf"))
    assert list(theirs.get_tier_names()) == ["words", "syllables", "phones"]
    assert theirs.get_annotation_data_for_tier("words") == [
        (round(1000 * word.start), round(1000 * word.end), word.label) for word in aligned.words
    ]
    assert theirs.media_descriptors[0]["MEDIA_URL"] == EXAMPLE.as_uri()
    run("segment", recordings, "-o", tmp_path / "all", "--format", "eaf", "--doubts-tier", "--jobs", 1)
    assert "doubts" in Eaf(str(tmp_path / "all" / "a.eaf")).get_tier_names()
    for sources, name in ((EXAMPLE, "x.csv"), (recordings, "y.eaf")):
        assert name in run("segment", sources, "-o", tmp_path / name, status=1).stderr
        assert not (tmp_path / name).exists()


def doubled_or_dead(number):
    return os._exit(3) if number == 150 else 2 * number


def test_a_worker_that_dies_among_many_short_items_fails_only_its_own():
    results = dict(run_all(doubled_or_dead, range(400), 2))
    assert isinstance(results.pop(150), Crash) and results == {n: 2 * n for n in range(400) if n != 150}
