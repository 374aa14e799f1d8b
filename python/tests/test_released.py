"""The names of the second release are all still there, and what it stored opens."""

import functools
import inspect
import pickle
import shutil

import basin_atlas as ba
import pytest


@pytest.fixture
def stored(root):
    return root / "tests/formats/release-2"


def test_every_name_and_keyword_is_still_there(stored):
    for line in (stored / "python.txt").read_text().splitlines():
        name, *keywords = line.split()
        found = functools.reduce(getattr, name.split("."), ba)
        assert not keywords or set(keywords) <= set(inspect.signature(found).parameters), line


def test_pickled_results_open_whole(stored, tmp_path):
    made = pickle.loads((stored / "results.pickle").read_bytes())
    result, cycle = made["render"], made["render"].attractors[0]
    assert (cycle.kind, cycle.period, cycle.proof) == ("cycle", 2, "unique")
    assert "cycle of period 2" in repr(result) and "<img" in result._repr_html_()
    for run in (result.runs["dynamics"], made["run"], ba.load(result.save(tmp_path)).runs["dynamics"]):
        assert (run.labels == 0).mean() == run.attractors[0]["share"] and run.exponents is None
        assert run.plot().get_legend().get_texts()[0].get_text().startswith("cycle")
    assert result.runs["newton"].iterations.shape == (12, 12)
    assert made["search"].complete and "1.414" in repr(made["search"])
    assert made["solution"].point == pytest.approx([2**0.5])
    assert made["traces"].runs["newton"].points[1, 0] == 1.5
    assert made["geometry"].basin_entropy > 0


def test_a_table_of_errors_and_shards_open(stored, tmp_path):
    shutil.copy(stored / "errors.json", tmp_path)
    # Newton's step for z³ − 1 takes 1 + i to 2/3 + i/2.
    assert ba.load(tmp_path).runs["newton"].points[1] == pytest.approx([2 / 3, 1 / 2])
    assert ba.load(stored / "plane-shards").runs["dynamics"].exponents[0, 0] < 0
