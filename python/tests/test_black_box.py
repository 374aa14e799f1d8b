"""Functions that are only called, and solvers of the user's own."""

import math

import basin_atlas as ba
import numpy as np
import pytest
from matplotlib.figure import Figure
from scipy import integrate, optimize, special


def render(*arguments, **keys):
    with pytest.warns(ba.BasinWarning, match="nothing is proved"):
        return ba.render(*arguments, **keys)


def test_newtons_basins_are_those_of_the_traced_function_and_arrays_come_in_batches():
    calls = []

    def cubic(z):
        calls.append(z)
        return z**3 - 1

    found = render(cubic, black_box=True, size=60, methods=["newton", "broyden"])
    assert len(calls) < 1000
    traced = ba.render("z^3 - 1", size=60)
    ours, theirs = (
        np.array([*map(complex, one.solutions), 9])[one.runs["newton"].labels] for one in (found, traced)
    )
    assert (np.abs(ours - theirs) < 1e-9).mean() > 0.99
    assert {one.proof for one in found.solutions} == {"none"}
    assert found.runs["broyden"].converged > 0.89
    assert found.runs["newton"].basin_entropy == pytest.approx(traced.runs["newton"].basin_entropy, abs=0.01)


def test_a_quadrature_is_refused_with_advice_and_then_solved(tmp_path):
    def area(x):
        return integrate.quad(lambda t: math.exp(-t * t), 0, x)[0] - 0.5

    with pytest.raises(ba.ConfigError, match="black_box=True"):
        ba.render(area)
    found = render(area, black_box=True, grid={"x": [0, 1], "size": 40})
    [root] = found.solutions
    assert root.point[0] == pytest.approx(special.erfinv(1 / math.sqrt(math.pi)), abs=1e-10)
    assert (np.load(found.save(tmp_path) / "run-1.npz")["label"] == 0).all()


def test_a_solver_is_a_method_and_is_not_believed():
    def system(x, y):
        return [x**2 - 1e12, y - 1e-6]

    def lazy(f, start):
        return start

    methods = [ba.solver(optimize.root), ba.solver(lazy), "newton"]
    found = render(system, methods=methods, grid={"x": [-2e6, 2e6], "y": [-2e-6, 2e-6], "size": 8})
    assert np.allclose([one.point for one in found.solutions], [[-1e6, 1e-6], [1e6, 1e-6]], rtol=1e-9, atol=0)
    assert (found.runs["newton"].labels == [0] * 4 + [1] * 4).all()
    assert found.runs["root"].converged > 0.9 and found.runs["root"].mean_evaluations > 3
    assert list(found.to_pandas()["converged"])[1] == 0
    assert "<img" in found._repr_html_()


@pytest.mark.parametrize(
    ("keys", "cause"),
    [({"methods": ["halley"]}, "no method"), ({"noise": 1}, "takes no `noise`"), ({"size": 0}, "size")],
)
def test_what_a_black_box_cannot_do_is_refused(keys, cause):
    with pytest.raises(ba.ConfigError, match=cause):
        ba.render(lambda z: z, black_box=True, **keys)


def test_plots_fit_a_grid_of_small_axes():
    results = [ba.render("z^3 - 1", size=20), render(lambda z: z**3 - 1, black_box=True, size=20)]
    figure = Figure(figsize=(6, 4), layout="constrained")
    for index, ax in enumerate(figure.subplots(2, 3).flat):
        results[index % 2].plot(ax=ax)
    figure.draw_without_rendering()
    assert len(figure.axes) == 6
    assert all(ax.get_window_extent().width > 1.2 * figure.dpi for ax in figure.axes)
