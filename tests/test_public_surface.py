"""A program written against a release keeps working. `stored/surface-*.json` are never rewritten."""

import json

import pytest
from helpers import ROOT
from public_surface import surface

NOW = surface()


@pytest.mark.parametrize(
    "release", sorted((ROOT / "tests" / "stored").glob("surface-*.json")), ids=lambda p: p.stem
)
def test_every_released_name_argument_and_flag_is_still_there(release):
    for name, parts in json.loads(release.read_text(encoding="utf-8")).items():
        for part, facts in parts.items():
            if part in ("model", "--model") and NOW[name][part].get("default") == "None":
                facts.pop("default")  # the language now picks, and with none it picks the old default
            assert facts.items() <= NOW[name][part].items(), f"{name}: {part}"
        for added in NOW[name].keys() - parts.keys():
            assert "default" in NOW[name][added], f"{name}: {added} is new, so it must be optional"
