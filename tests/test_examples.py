import os
import re
import runpy
import shlex
import shutil

import pytest
from helpers import ROOT, run

import segmenter

PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md"))]


def blocks(page, language):
    return re.findall(rf"```{language}\n(.*?)```", page.read_text(encoding="utf-8"), re.DOTALL)


@pytest.fixture
def checkout(tmp_path, monkeypatch):
    shutil.copytree(ROOT / "examples", tmp_path / "examples")
    monkeypatch.chdir(tmp_path)
    return tmp_path


@pytest.mark.parametrize("script", sorted((ROOT / "examples").glob("*.py")), ids=lambda path: path.name)
def test_example_scripts(script, checkout, capsys):
    runpy.run_path(str(script), run_name="__main__")
    assert capsys.readouterr().out.strip()


@pytest.mark.parametrize("page", [p for p in PAGES if blocks(p, "(?:console|python)")], ids=lambda p: p.name)
def test_what_the_manual_shows(page, checkout):
    """`console` blocks run as they stand, and print what is shown; `sh` blocks need the user's own data."""
    for block in blocks(page, "console"):
        for command, shown in re.findall(r"^\$ (.*)\n((?:[^$].*\n)*)", block, re.MULTILINE):
            piped, _, arguments = command.partition("segmenter ")
            done = run(*shlex.split(arguments), stdin=" ".join(shlex.split(piped)[1:-1]))
            printed = (done.stdout + done.stderr).replace(os.sep, "/")
            assert set(shown.split()) - {"..."} <= set(printed.split())
    for block in blocks(page, "python"):
        exec(block, {})


def test_links_lead_somewhere():
    for page in PAGES:
        for target in re.findall(r"\]\((?!http)([^)#]+)", page.read_text(encoding="utf-8")):
            assert (page.parent / target).exists(), f"{page.name}: {target}"


def test_every_public_name_loads_and_is_documented():
    manual = (ROOT / "docs" / "python.md").read_text(encoding="utf-8")
    assert all(getattr(segmenter, name) and f"`{name}" in manual for name in segmenter.__all__)


@pytest.mark.parametrize("arguments", [[], ["segment", "a.wav"], ["segment", "a", "-o", "b", "--jobs", "0"]])
def test_wrong_usage_exits_with_2(arguments):
    assert "usage:" in run(*arguments, status=2).stderr
