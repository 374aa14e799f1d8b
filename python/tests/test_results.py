"""Plots, tables, notebook views, stored folders, and statistics of labels."""

import pickle
import shutil

import basin_atlas as ba
import matplotlib.pyplot as plt
import numpy as np
import pytest

HOSTILE = "=<b>$\\x$ & NA"


@pytest.fixture(scope="module")
def result():
    return ba.render(
        "z^2 + 1",
        title=HOSTILE,
        grid={"x": [-1, 3], "y": [-2, 4], "size": [60, 90]},
        methods=["newton", {"name": "halley", "label": "=1/2"}],
        solutions=[{"at": 1j, "name": HOSTILE, "color": "#ff0000"}, {"at": -1j, "color": "#0000ff"}],
        picture={"shading": "flat"},
    )


def contents(folder):
    return {path.relative_to(folder): path.read_bytes() for path in folder.rglob("*") if path.is_file()}


def test_a_plot_has_each_basin_in_its_place(result):
    figure, ax = plt.subplots()
    assert result.plot(ax=ax) is ax
    assert (ax.get_xlim(), ax.get_ylim()) == ((-1, 3), (-2, 4))
    figure.canvas.draw()
    pixels = np.asarray(figure.canvas.buffer_rgba())[::-1]
    for place, color in [((2, 0.3), [255, 0, 0]), ((2, -0.3), [0, 0, 255])]:
        x, y = ax.transData.transform(place).astype(int)
        assert list(pixels[y, x, :3]) == color
    legend = ax.get_legend()
    assert "<b>" in legend.get_texts()[0].get_text()
    assert legend.get_patches()[0].get_facecolor() == (1, 0, 0, 1)


def test_users_text_stays_text(result):
    page = result._repr_html_()
    assert page.count("<img") == 2 and "<b>" not in page and "&lt;b&gt;" in page
    assert list(result.to_pandas()["name"]) == list(result.runs)
    assert result.to_pandas("solutions")["name"][0] == HOSTILE


def test_a_result_survives_saving_and_pickling(result, tmp_path):
    (tmp_path / "a").mkdir()
    (tmp_path / "a/index.html").write_text("mine")
    loaded = ba.load(result.save(tmp_path / "a"))
    assert (tmp_path / "a/index.html.~1~").read_text() == "mine"
    for again in (loaded, pickle.loads(pickle.dumps(result))):
        assert (again.runs["newton"].labels == result.runs["newton"].labels).all()
        assert repr(again) == repr(result)


@pytest.mark.parametrize(
    "config",
    [
        "problem: {equation: z^2 - c, parameters: {c: [1, 4]}}\ngrid: 12",
        "problems: [{name: a/b, equation: z^2 - 1}, {name: =c, equation: z^2 - 4}]\ngrid: 12",
    ],
)
def test_series_and_problems_are_saved_as_the_command_writes_them(config, command, tmp_path):
    (tmp_path / "a.yaml").write_text(config)
    assert command("render", "a.yaml", "--data", "--out", "theirs").returncode == 0
    for name, result in [("ours", ba.render(tmp_path / "a.yaml")), ("copy", ba.load(tmp_path / "theirs"))]:
        assert contents(result.save(tmp_path / name)) == contents(tmp_path / "theirs")
        parts = result.frames or list(result.problems.values())
        assert [complex(part.solutions[0]) for part in parts] == [1, 2]
        assert result.runs["newton"].labels.shape == (12, 12)
        assert len(result.to_pandas("series" if result.frames else "runs")) == 2
        assert "<img" in result._repr_html_()


def test_every_released_format_opens(root, tmp_path):
    formats = root / "tests/formats"
    old = ba.load(formats / "1")
    with np.load(formats / "1/newton.npz") as arrays:
        assert (old.runs["newton"].labels == arrays["label"]).all()
    assert old.plot().get_legend() and len(old.to_pandas("solutions")) == len(old.solutions) > 0
    for shards in ("shards-1", "shards-1-earlier"):
        merged = ba.load(formats / shards)
        assert all(run.labels.shape == merged.grid.size[::-1] for run in merged.runs.values())
    shutil.copy(formats / "release-1/solve-undecided.json", tmp_path / "solve.json")
    search = ba.load(tmp_path)
    assert not search.complete and search.undecided[0].reason and "<img" in search._repr_html_()


def test_searches_and_traces_are_stored(tmp_path):
    ba.solve("x^2 - 4", box=[0, 5]).save(tmp_path)
    ba.trace("x^2 - 4", at=1).save(tmp_path)
    assert ba.load(tmp_path).points.tolist() == [[2]]
    traces = ba.load(tmp_path / "errors.json")
    assert list(traces.to_pandas()["x1"][:2]) == [1, 2.5] and "<img" in traces._repr_html_()


def test_a_folder_that_changed_is_not_mixed_up(tmp_path):
    first = ba.render("z^2 - 1", size=4, out=tmp_path)
    ba.render("z^3 - 1", size=4, out=tmp_path)
    with pytest.raises(OSError, match="changed"):
        _ = first.runs["newton"].labels
    (tmp_path / "results.json").write_text('{"format": 1}')
    with pytest.raises(ba.ConfigError, match="results.json"):
        ba.load(tmp_path)


def test_attractors_have_their_kinds():
    result = ba.render(lambda z, c=-1: z**2 + c, period=1, methods="dynamics", size=40)
    table = result.to_pandas("attractors").set_index("kind")
    assert table.loc["cycle", "period"] == 2 and table["share"].sum() == pytest.approx(1)
    assert result.plot().figure.axes[1].get_xlabel() == "escape time"


def test_a_half_plane_has_the_closed_form():
    labels = np.where(np.arange(240) < 102, 7.0, np.nan) * np.ones((240, 1))
    geometry = ba.statistics(labels, entropy_box=4, scaling_boxes=[5, 10, 20])
    assert geometry.boundary_entropy == pytest.approx(np.log(2))
    assert geometry.basin_entropy == pytest.approx(np.log(2) / 60)
    assert geometry.uncertainty_exponent == pytest.approx(1) and geometry.wada is None


def test_the_entropy_is_its_definition_in_any_layout():
    labels = np.random.default_rng(1).choice([3, 10**12, 8], size=(40, 65), p=[0.8, 0.15, 0.05])
    boxes = labels.reshape(8, 5, 13, 5).swapaxes(1, 2).reshape(-1, 25)
    shares = np.concatenate([np.unique(box, return_counts=True)[1] / 25 for box in boxes])
    for view in (labels, labels.T, labels[::-1], labels.tolist()):
        assert ba.statistics(view).basin_entropy == pytest.approx(-(shares @ np.log(shares)) / len(boxes))


def test_newtons_basins_are_wada_and_stripes_are_not():
    run = ba.render("z^3 - 1", size=300).runs["newton"]
    geometry = ba.statistics(run.labels)
    assert geometry.wada.holds and geometry.uncertainty_exponent == pytest.approx(run.uncertainty_exponent)
    assert not ba.statistics(np.tile(np.arange(300) // 102, (300, 1))).wada.holds


@pytest.mark.parametrize("labels", [[1, 2], [[]], [[0.5]], [["a"]], [[1], [1, 2]], [[np.inf]]])
def test_other_arrays_are_refused(labels):
    with pytest.raises(ba.ConfigError):
        ba.statistics(labels)


def test_an_indicator_has_its_values_in_memory_and_in_its_files(tmp_path):
    result = ba.render(
        lambda x, y: [2 * x + y, x + y],
        kind="map",
        wrap={"x": [0, 1], "y": [0, 1]},
        grid={"x": [0, 1], "y": [0, 1], "size": [6, 4]},
        methods=["ftle"],
    )
    result.save(tmp_path / "cat")
    for one in (result, ba.load(tmp_path / "cat"), pickle.loads(pickle.dumps(result))):
        run = one.runs["ftle"]
        assert run.value.shape == (4, 6) and run.chaotic_share == 1
        np.testing.assert_allclose(run.value, np.log((3 + np.sqrt(5)) / 2), rtol=1e-6)
    assert result.plot().images


def test_a_render_in_memory_needs_no_temporary_folder(tmp_path, monkeypatch):
    monkeypatch.setenv("TMPDIR", str(tmp_path / "missing"))
    monkeypatch.setattr("tempfile.tempdir", str(tmp_path / "missing"))
    labels = ba.render("z^2 - 1", methods=["newton"], size=4).runs["newton"].labels
    assert labels.tolist() == [[1, 1, 0, 0]] * 4
