import json
import os
import shutil
from pathlib import Path

import pytest
from helpers import EXAMPLE, SHARED, synthetic_corpus
from hypothesis import settings

import segmenter
from segmenter.errors import UnavailableError
from segmenter.io.whisper_hub import whisper_folder

os.environ.setdefault("OMP_WAIT_POLICY", "PASSIVE")  # tests import PyTorch before `require_torch` sets this
settings.register_profile("seeded", derandomize=True, deadline=None, max_examples=60, database=None)
settings.load_profile("seeded")


def pytest_addoption(parser):
    """So that a second run, with the extras installed, does only what the first could not."""
    parser.addoption("--skipped-to", metavar="FILE", help="list the tests and modules that were skipped")
    parser.addoption("--only-those-in", metavar="FILE", help="run only the tests and modules of such a list")


def pytest_terminal_summary(terminalreporter, config):
    if path := config.getoption("--skipped-to"):
        skipped = [report.nodeid for report in terminalreporter.stats.get("skipped", [])]
        Path(path).write_text(json.dumps(skipped), encoding="utf-8")


def pytest_collection_modifyitems(config, items):
    if path := config.getoption("--only-those-in"):
        wanted = set(json.loads(Path(path).read_text(encoding="utf-8")))
        items[:] = [item for item in items if wanted & {item.nodeid, item.nodeid.partition("::")[0]}]


@pytest.fixture(scope="session")
def shared():
    if not SHARED.is_dir():
        pytest.skip("the research data in ../shared is absent")
    return SHARED


@pytest.fixture(scope="session")
def segmented():
    return segmenter.segment(EXAMPLE)


@pytest.fixture(scope="session")
def aligned():
    return segmenter.align(EXAMPLE)


@pytest.fixture
def recordings(tmp_path):
    folder = tmp_path / "in"
    (folder / "x").mkdir(parents=True)
    for name in ("a.wav", "x/Bé b.WAV"):
        shutil.copy(EXAMPLE, folder / name)
    return folder


@pytest.fixture(scope="session")
def toy_corpus(tmp_path_factory):
    return synthetic_corpus(tmp_path_factory.mktemp("toy"), 40, seed=0)


@pytest.fixture(scope="session")
def whisper_base():
    try:
        segmenter.segment(EXAMPLE, model="precise")
        return whisper_folder("base")
    except UnavailableError as error:
        pytest.skip(f"whisper-base cannot be had: {error}")
