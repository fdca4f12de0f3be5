import os
import subprocess
import sys

import pytest
from helpers import EXAMPLE, run

from segmenter import read_labels
from segmenter.display import praat_plugin
from segmenter.extras import install_advice

KERNEL = """
import pathlib, sys, tempfile
from phone_models.kernels import kernel
tempfile.tempdir = sys.argv[1]

@kernel()
def double(x):
    return 2 * x

print(double(21))
"""


@pytest.mark.parametrize("has_scratch", [True, False])
def test_kernels_run_where_neither_the_install_nor_home_can_be_written(tmp_path, has_scratch):
    """A file stands where each folder would be made, which stops even root."""
    for blocked in ("__pycache__", "home"):
        (tmp_path / blocked).touch()
    (tmp_path / "script.py").write_text(KERNEL)
    environment = {k: v for k, v in os.environ.items() if k not in ("XDG_CACHE_HOME", "NUMBA_CACHE_DIR")}
    command = [sys.executable, tmp_path / "script.py", tmp_path if has_scratch else tmp_path / "home"]
    environment["HOME"] = str(tmp_path / "home")
    assert subprocess.check_output(command, env=environment, text=True) == "42\n"
    # Windows names the user's cache folder itself, so it cannot be taken away there.
    assert any(tmp_path.glob("segmenter-kernels-*/**/*.nbi")) == (has_scratch and sys.platform != "win32")


def test_telemetry_is_off_before_onnx_runtime_is_imported_and_no_socket_is_opened():
    script = f"""
import os, sys
def watch(event, arguments):
    if event == "import" and arguments[0] == "onnxruntime":
        print(os.environ.get("ORT_DISABLE_TELEMETRY"))
    if event == "socket.connect":
        print(event)
sys.addaudithook(watch)
import segmenter
segmenter.align({str(EXAMPLE)!r})
"""
    environment = {k: v for k, v in os.environ.items() if k != "ORT_DISABLE_TELEMETRY"}
    assert subprocess.check_output([sys.executable, "-P", "-c", script], env=environment, text=True) == "1\n"


def test_one_named_output_is_a_file(tmp_path, segmented):
    run("segment", EXAMPLE, "-o", tmp_path / "new" / "mine.TextGrid")
    assert read_labels(tmp_path / "new" / "mine.TextGrid") == segmented


@pytest.mark.parametrize(
    ("platform", "folders"),
    [
        ("linux", [".praat-dir", ".config/praat"]),
        ("darwin", ["Library/Preferences/Praat Prefs", "Library/Application Support/Praat"]),
        ("win32", ["Praat", "AppData/Roaming/Praat"]),
    ],
)
def test_the_plug_in_goes_to_the_folders_of_praat_6_and_7(tmp_path, monkeypatch, platform, folders):
    monkeypatch.setattr(sys, "platform", platform)
    monkeypatch.setattr(os, "environ", {"HOME": str(tmp_path), "USERPROFILE": str(tmp_path)})
    praat_plugin.install_plugin(None)
    assert all((tmp_path / folder / "plugin_segmenter" / "setup.praat").is_file() for folder in folders)


def test_the_advice_for_an_extra_needs_no_checkout(tmp_path):
    """pip must take it as it is, and with no index: so it never looks for our name there."""
    pytest.importorskip("pip", reason="needs pip")
    pytest.importorskip("parselmouth", reason="needs the acoustics extra")
    requirement = install_advice("acoustics").split('"')[-2]
    command = [sys.executable, "-m", "pip", "install", "--dry-run", "--no-index", requirement]
    assert "praat-parselmouth" in subprocess.check_output(command, cwd=tmp_path, text=True)
