"""Continuations and boundaries."""

import pickle

import basin_atlas as ba
import numpy as np
import pytest


def logistic(x, r=2.8):
    return r * x * (1 - x)


def test_a_function_is_followed_and_its_result_is_stored(tmp_path):
    found = ba.continuation(logistic, kind="map", grid={"x": [0, 1]}, parameter="r", range=[2.5, 3.5])
    exact = [3, 1 + np.sqrt(6)]
    assert [one.parameter for one in found.bifurcations] == pytest.approx(exact, abs=1e-13)
    assert {(one.kind, one.proof) for one in found.bifurcations} == {("flip", "unique")}
    fixed = next(one for one in found.branches if one.period == 1 and one.states.max() > 0.5)
    assert fixed.states[:, 0, 0] == pytest.approx(1 - 1 / fixed.parameter)
    assert (fixed.unstable[fixed.parameter > 3.001] == 1).all()
    for copy in (ba.load(found.save(tmp_path / "saved")), pickle.loads(pickle.dumps(found))):
        assert copy.to_dict() == found.to_dict()
    assert list(found.to_pandas()["period"]) == [1, 2]
    [flips] = (line for line in found.plot().lines if line.get_label() == "flip")
    assert flips.get_xdata() == pytest.approx(exact)
    assert "<img" in found._repr_html_()


def test_boundaries_come_as_arrays():
    flow = ["dx/dt = x - x^3", "dy/dt = -y"]
    result = ba.render(problem={"equations": flow}, size=20, boundaries=True)
    [edge] = result.edge_states
    assert edge.points.tolist() == [[0, 0]] and edge.proof == "unique"
    stable = np.vstack([one.curve for one in result.manifolds if one.kind == "stable"])
    assert np.abs(stable[:, 0]).max() < 1e-9 and np.ptp(stable[:, 1]) > 4
    assert [one.minimal_shock for one in result.attractors] == pytest.approx([1, 1], abs=1e-3)
    ax = result.plot()
    assert sum(line.get_linestyle() == "-" for line in ax.lines) == len(result.manifolds)
    assert ax.get_ylim() == (-2, 2)
