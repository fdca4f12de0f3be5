"""Nothing is lost, and nobody else gets in."""

import json
import os
import random
import shutil
import signal
import socket
import time

import numpy as np
import pytest
import soundfile
from browsing import App
from helpers import EXAMPLE, ROOT, WORDS, run, samples

from segmenter import read_labels
from segmenter.app.folder import Folder
from segmenter.app.notes import read_notes
from segmenter.app.sounds import Sound
from segmenter.errors import SegmenterError

A = {"recording": "in/a.wav"}


def merged(app, aligned, status=200, revision=None):
    revision = revision or app.get("labels", **A)["revision"]
    return app.post(
        "edit",
        status,
        **A,
        revision=revision,
        action="merge",
        kind="syllables",
        time=aligned.syllables[0].end,
    )


def finished(app):
    while any(piece["state"] in ("waiting", "running") for piece in app.get("work")["pieces"]):
        time.sleep(0.1)
    return app.get("work")["pieces"]


def test_only_its_own_page_gets_in(app):
    good = app.path("samples", **A, start=0, end=1)
    status, _, headers = app.send("GET", good)
    assert (
        status == 200
        and "default-src 'none'" in headers["content-security-policy"]
        and "unsafe" not in headers["content-security-policy"]
    )
    assert (
        "set-cookie" not in headers and "access-control-allow-origin" not in headers and len(app.token) >= 32
    )
    for path in ("/", "/api/recordings", good.replace(app.token, ""), good[:-1], "/?token=%C3%A9"):
        assert app.send("GET", path)[0] == 403
    for header in (
        {"Host": f"rebound.example:{app.port}"},
        {"Host": "127.0.0.1"},
        {"Origin": "http://127.0.0.1:1"},
        {"Origin": "null"},
    ):
        assert (
            app.send("GET", good, headers=header)[0]
            == app.send("POST", app.path("example"), "{}", header)[0]
            == 403
        )
    for path in ("/app/page/../routes.py", "/app/page/../../api/recordings", "/app/page/%2e%2e/routes.py"):
        assert app.send("GET", path)[0] == 404
    assert app.send("GET", app.path("example"))[0] == 405


def test_it_listens_on_loopback_only(app):
    if not os.path.exists("/proc/net/tcp"):
        pytest.skip("needs Linux's table of sockets")
    with open("/proc/net/tcp") as table:
        listening = [
            row[1] for row in map(str.split, table) if row[3] == "0A" and row[1].endswith(f":{app.port:04X}")
        ]
    assert listening == [f"0100007F:{app.port:04X}"]


def test_nothing_outside_the_folder_is_reached(app, tmp_path, aligned):
    (outside := tmp_path / "private").mkdir()
    shutil.copy(EXAMPLE, outside / "secret.wav")
    (outside / "secret.txt").write_text("confidential")
    aligned.save(outside / "secret.TextGrid")
    shutil.copy(EXAMPLE, app.folder / "b.wav")
    for link, target in {
        "link.wav": "secret.wav",
        "door": "",
        "b.txt": "secret.txt",
        "b.TextGrid": "secret.TextGrid",
    }.items():
        (app.folder / link).symlink_to(outside / target)
    before = {path: path.read_bytes() for path in outside.iterdir()}
    assert app.get("recordings")["recordings"] == ["b.wav", "in/a.wav"]
    for name in (
        "link.wav",
        "door/secret.wav",
        "../private/secret.wav",
        str(outside / "secret.wav"),
        "in/../../private/secret.wav",
        "a\0.wav",
        "",
    ):
        app.get("samples", 400, recording=name, start=0, end=1)
        assert (
            app.send("PUT", app.path("upload", name=name.replace("secret", "new"), replace="true"), b"x")[0]
            == 400
        )
    assert "confidential" not in json.dumps(
        [
            app.get("transcript", recording="b.wav"),
            app.get("transcript", **A, transcript="../private/secret.txt"),
        ]
    )
    app.get("download", 400, recording="b.wav", labels="b.TextGrid", what="TextGrid")
    app.post("start", 400, recordings=["b.wav"], words="transcript")
    app.post(
        "start",
        400,
        recordings=["in/a.wav"],
        words="recognise",
        replace=True,
        spelling="../private/secret.txt",
    )
    for place in ("out", "in"):
        (app.folder / place / ".segmenter").symlink_to(outside)
    app.post("mark", 400, **A, is_checked=True)
    app.post("edit", 400, **A, labels="out/a.TextGrid", action="undo")
    assert {path: path.read_bytes() for path in outside.iterdir()} == before


def test_uploads_are_limited_whole_and_replace_nothing_unasked(app):
    def upload(name, body, **more):
        return app.send("PUT", app.path("upload", name=name, **more), body)[0]

    assert [
        upload("t.txt", b"one"),
        upload("t.txt", b"two"),
        upload("in/a.wav", b"x", replace="true"),
        upload("run.py", b"x"),
    ] == [200, 409, 400, 400]
    assert upload("t.txt", b"two", replace="true") == 200 and [
        path.read_text() for path in (app.folder / ".segmenter/kept").iterdir()
    ] == ["one"]
    assert (
        app.send("PUT", app.path("upload", name="huge.wav"), b"", {"Content-Length": str(9 << 30)})[0] == 413
    )
    with socket.create_connection(("127.0.0.1", app.port)) as connection:
        connection.sendall(
            f"PUT {app.path('upload', name='cut.wav')} HTTP/1.1\r\nHost: 127.0.0.1:{app.port}\r\nContent-Length: 999\r\n\r\nRIFF".encode()
        )
    time.sleep(0.5)
    assert sorted(path.name for path in app.folder.iterdir()) == [".segmenter", "in", "out", "t.txt"]


def test_a_full_disk_is_reported_and_leaves_the_file_whole(folder, aligned):
    resource = pytest.importorskip("resource", reason="needs limits on a process")
    original = (folder / "out/a.TextGrid").read_bytes()
    with App(folder, preexec_fn=lambda: resource.setrlimit(resource.RLIMIT_FSIZE, (2000, 2000))) as app:
        assert "out/a.TextGrid: File too large" in merged(app, aligned, 400)["error"]
        assert app.get("labels", **A)["undo"] is None
        assert "no room" in app.get("samples", 400, **A, start=0, end=1)["error"]
    assert (folder / "out/a.TextGrid").read_bytes() == original and not list(folder.rglob("*.partial"))


def test_a_file_that_praat_saved_is_not_overwritten(app, aligned, segmented):
    revision = app.get("labels", **A)["revision"]
    segmented.save(app.folder / "out/a.TextGrid", overwrite=True)
    merged(app, aligned, 409, revision)
    assert read_labels(app.folder / "out/a.TextGrid").syllables == segmented.syllables


def test_the_commands_respect_its_edits_and_it_knows_their_language(tmp_path):
    shutil.copy(EXAMPLE, tmp_path / "a.wav")
    (tmp_path / "a.txt").write_text("Guten Morgen liebe Sonne heute ist es wunderbar")
    command = ("align", tmp_path / "a.wav", "-o", tmp_path / "out", "--language", "de", "--partial")
    run(*command)
    with App(tmp_path) as app:
        state = app.get("labels", recording="a.wav")
        app.post(
            "edit",
            recording="a.wav",
            revision=state["revision"],
            action="retype",
            start=0,
            end=3.4,
            text="schön ist es hier",
        )
    assert state["language"] == "de" and "ʃ" in read_labels(tmp_path / "out/a.TextGrid").phones[0].label
    assert "was edited" in run(*command, status=1).stderr


def test_typed_words_that_do_not_fit_are_refused_and_not_dropped(app, aligned):
    revision, word = app.get("labels", **A)["revision"], aligned.words[5]
    answer = app.post(
        "edit",
        400,
        **A,
        revision=revision,
        action="retype",
        start=word.start,
        end=word.end,
        text=" ".join(WORDS),
    )
    assert (
        "select a longer stretch" in answer["error"] and read_labels(app.folder / "out/a.TextGrid") == aligned
    )


def test_an_elan_file_is_corrected_in_place(app, aligned):
    (app.folder / "out/a.TextGrid").unlink()
    aligned.save(app.folder / "out/a.eaf")
    before = read_labels(app.folder / "out/a.eaf")
    state = app.post("edit", **A, revision=merged(app, before)["revision"], action="rename", text="Ann")
    assert (
        len(read_labels(app.folder / "out/a.eaf").by_speaker()["Ann"].syllables) == len(aligned.syllables) - 1
    )
    while state["undo"]:
        state = app.post("edit", **A, revision=state["revision"], action="undo")
    assert read_labels(app.folder / "out/a.eaf") == before


def test_a_table_of_letters_is_used_and_remembered(tmp_path):
    shutil.copytree(ROOT / "examples/walkthroughs/fieldwork", tmp_path, dirs_exist_ok=True)
    with App(tmp_path) as app:
        app.post(
            "start", recordings=["words.flac"], language="en", words="transcript", spelling="letters.tsv"
        )
        assert [piece["state"] for piece in finished(app)] == ["done"]
        word, revision = (
            read_labels(tmp_path / "words.TextGrid").words[1],
            app.get("labels", recording="words.flac")["revision"],
        )
        app.post(
            "edit",
            recording="words.flac",
            revision=revision,
            action="retype",
            start=word.start,
            end=word.end,
            text="shinyo",
        )
    assert [s.label for s in read_labels(tmp_path / "words.TextGrid").syllables[3:5]] == ["ʃ i", "ɲ o"]


def test_ctrl_c_stops_it_quietly(app):
    if os.name == "nt":
        pytest.skip("Windows cannot send Ctrl-C to one process")
    app.post("results", **A, start=True)
    app.process.send_signal(signal.SIGINT)
    assert app.process.wait(60) == 0


def test_the_two_tasks_are_offered(app):
    app.post("results", **A, task="ddk", start=True)
    finished(app)
    assert (
        app.post("results", **A, task="ddk")["findings"]["speakers"][0]["groups"][0]["title"]
        == "Longest train"
    )


def test_random_requests_never_fail_inside_and_can_all_be_undone(app):
    original, chance = (app.folder / "out/a.TextGrid").read_bytes(), random.Random(0)
    state = app.get("labels", **A)
    tiers, done = state["tiers"], 0
    for _ in range(300):
        edge = chance.choice(chance.choice(tiers)["items"])[0]
        values = {
            "action": chance.choice("move move split merge relabel delete add give rename accept".split()),
            "speaker": chance.choice(tiers)["speaker"], "kind": chance.choice(["words", "syllables", "phones", "other"]),
            "time": edge, "target": edge + chance.uniform(-0.2, 0.2), "start": edge, "end": edge + chance.uniform(-0.1, 0.5),
            "text": chance.choice([*WORDS, "", '"', "a b"]), "rank": 1,
        }  # fmt: skip
        if chance.random() < 0.2:
            values[chance.choice(list(values))] = chance.choice([None, [], {}, -1e99, "nan", True])
        status, body, _ = app.send(
            "POST", app.path("edit"), json.dumps(A | values | {"revision": state["revision"]})
        )
        assert status in (200, 400)
        if status == 200:
            state, done = json.loads(body), done + 1
            tiers = state.get("tiers", tiers)
            for at, first, removed, items in state.get("patches", ()):
                tiers[at]["items"][first : first + removed] = items
    assert done > 50 and [tier["items"] for tier in tiers] == [
        [[i.start, i.end, i.label] for i in tier.intervals]
        for tier in read_labels(app.folder / "out/a.TextGrid").tiers
    ]
    while state["undo"]:
        state = app.post("edit", **A, revision=state["revision"], action="undo")
    assert (app.folder / "out/a.TextGrid").read_bytes() == original


def test_a_busy_port_and_a_file_for_a_folder(app):
    assert (
        "choose another with --port"
        in run("app", app.folder, "--no-browser", "--port", app.port, status=1).stderr
    )
    assert "give the folder" in run("app", EXAMPLE, "--no-browser", status=1).stderr


def test_labels_go_to_the_recording_whose_path_is_most_alike(tmp_path):
    names = "in/ann/1.wav in/bob/1.wav out/ann/1.TextGrid out/bob/1.eaf 1.TextGrid p/in/2.mp3 q/in/2.mp3 p/out/2.TextGrid 3.wav x/3.wav 3.TextGrid"
    for name in names.split():
        (tmp_path / name).parent.mkdir(parents=True, exist_ok=True)
        (tmp_path / name).touch()
    (folder := Folder(tmp_path)).scan()
    assert {name: found for name, found in folder.labels.items() if found} == {
        "3.wav": ["3.TextGrid"], "in/ann/1.wav": ["out/ann/1.TextGrid"], "in/bob/1.wav": ["out/bob/1.eaf"], "p/in/2.mp3": ["p/out/2.TextGrid"],
    }  # fmt: skip
    assert folder.labels_without_sound == 1


@pytest.mark.parametrize("gain", [1e-4, 1, 30000])
def test_any_stretch_of_a_sound_at_any_level(tmp_path, gain):
    both = gain * np.column_stack([samples(), samples()[::-1]])
    soundfile.write(tmp_path / "a.wav", both, 16000, "FLOAT")
    sound = Sound(tmp_path / "a.wav")
    for start, end in ((0, 0.001), (0.9, 2.1), (3, 9), (8, 9)):
        np.testing.assert_allclose(
            sound.read(start, end), both[round(16000 * start) : round(16000 * end)], atol=gain * 2e-5
        )
    assert sound.peaks(0, sound.duration(), 7).max() == pytest.approx(np.abs(both).max())


def test_notes_1(tmp_path):
    notes = read_notes(ROOT / "tests/stored/app-notes-v1.json")
    assert (
        notes.is_checked
        and notes.settings["language"] == "de"
        and notes.spot_check["verdicts"] == ["wrong", ""]
    )
    (tmp_path / "later.json").write_text('{"kind": "segmenter-app-notes", "version": 99}')
    with pytest.raises(SegmenterError, match="later release"):
        read_notes(tmp_path / "later.json")
