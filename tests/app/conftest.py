import shutil

import pytest
from browsing import App, chromium, watched_page
from helpers import EXAMPLE


@pytest.fixture(scope="module")
def browser():
    with chromium() as browser:
        yield browser


@pytest.fixture
def page(browser):
    with watched_page(browser) as page:
        yield page


@pytest.fixture
def folder(tmp_path, aligned):
    """As the commands leave it: recordings in one folder, and their labels in another."""
    (tmp_path / "chosen/in").mkdir(parents=True)
    shutil.copy(EXAMPLE, tmp_path / "chosen/in/a.wav")
    aligned.save(tmp_path / "chosen/out/a.TextGrid")
    return tmp_path / "chosen"


@pytest.fixture
def app(folder):
    with App(folder) as app:
        yield app
