import io
import json
import pickle
import zipfile
from pathlib import Path

import numpy as np
import pytest
from helpers import ROOT

from segmenter import Model, Pronouncer, SegmenterError, Syllabifier, SyllableClasses

STORED = ROOT / "tests" / "stored" / "gmm-v1.model"


def altered(path, changes, original=STORED):
    with zipfile.ZipFile(original) as source, zipfile.ZipFile(path, "w") as target:
        for name in source.namelist():
            target.writestr(name, changes.get(name, lambda data: data)(source.read(name)))
    return path


def test_a_newer_format_asks_for_an_upgrade(tmp_path):
    path = altered(
        tmp_path / "m", {"model.json": lambda data: json.dumps(json.loads(data) | {"version": 99})}
    )
    with pytest.raises(SegmenterError, match="version 99 is newer"):
        Model.load(path)


def test_damage_and_the_wrong_kind_are_refused(tmp_path):
    (tmp_path / "cut").write_bytes(STORED.read_bytes()[:2000])
    short = altered(tmp_path / "short", {"moves.npy": lambda data: data[:-8]})
    for path in (tmp_path / "cut", short):
        with pytest.raises(SegmenterError, match="damaged"):
            Model.load(path)
    with pytest.raises(SegmenterError, match="wrong kind"):
        Syllabifier.load(STORED)


def test_loading_runs_no_code(tmp_path):
    class Trap:
        def __reduce__(self):
            return Path.touch, (tmp_path / "sprung",)

    array = io.BytesIO()
    np.save(array, np.array([Trap()]))
    (tmp_path / "pickled").write_bytes(pickle.dumps(Trap()))
    for path in (tmp_path / "pickled", altered(tmp_path / "m", {"moves.npy": lambda _: array.getvalue()})):
        with pytest.raises(SegmenterError, match="damaged"):
            Model.load(path)
    assert not (tmp_path / "sprung").exists()


@pytest.mark.parametrize(
    ("kind", "name", "field", "value"),
    [
        (Model, "gmm", "note", {}),
        (Model, "gmm", "syllabifier", 1.5),
        (Model, "gmm", "weights", {"moves": float("nan")}),
        (Syllabifier, "syllabifier-sonority", "phones", [1]),
        (Syllabifier, "syllabifier-sonority", "parameters", [1]),
        (SyllableClasses, "classes", "alphabet", []),
        (Pronouncer, "pronouncer-graphones", "graphones", [["a", []]] * 99),
    ],
)
def test_fields_of_the_wrong_type_are_damage(tmp_path, kind, name, field, value):
    change = {"model.json": lambda data: json.dumps(json.loads(data) | {field: value})}
    with pytest.raises(SegmenterError, match="damaged"):
        kind.load(altered(tmp_path / "m", change, STORED.with_name(f"{name}-v1.model")))
