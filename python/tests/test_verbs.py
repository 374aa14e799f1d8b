"""Render, solve and trace, from paths and from keywords."""

import doctest
import inspect
import json
import os
import signal
import subprocess
import sys
import threading
from decimal import Decimal, localcontext

import basin_atlas as ba
import numpy as np
import pytest
from basin_atlas import _verbs

# Seconds of work, which the tests cut short.
LONG = {"problem": {"preset": "henon"}, "methods": ["cauchy", "dfp"], "size": 4000}


def test_newton_on_a_square_root_follows_cayley():
    result = ba.render(problem={"kind": "complex", "equation": "z^2 - 1"}, grid={"size": [40, 30]})
    labels = result.runs["newton"].labels
    assert labels.shape == result.runs["newton"].iterations.shape == (30, 40)
    roots = np.array([complex(one) for one in result.solutions])
    assert (roots[labels[:, :20]] == -1).all() and (roots[labels[:, 20:]] == 1).all()
    assert {one.proof for one in result.solutions} == {"unique"}


def test_the_main_job_has_the_commands_bytes(root, command, tmp_path):
    config = root / "configs/henon.yaml"
    assert command("render", config, "--size", 24, "--data", "--out", "theirs").returncode == 0
    result = ba.render(config, size=24)
    assert len(result.runs) == 11
    for name, run in result.runs.items():
        with np.load(tmp_path / f"theirs/{name}.npz") as arrays:
            assert (run.labels == arrays["label"]).all()
            assert (run.evaluations == arrays["evaluations"]).all()
    assert result.to_dict() == json.loads((tmp_path / "theirs/results.json").read_text())


def test_the_commands_keep_their_exit_statuses(command, tmp_path):
    (tmp_path / "curve.yaml").write_text("problem: [x*y, 0]")
    assert command("basins", "solve", "curve.yaml").returncode == 3
    assert command("basins", "solve", "missing.yaml").returncode == 2
    assert command("basins", "--version").stdout == f"basins {ba.__version__}\n"


def test_keywords_change_a_file(tmp_path):
    path = tmp_path / "a.yaml"
    path.write_text(
        "problem: {equation: z^2 - c, parameters: {c: 1}}\nmethods: [newton, {name: king, beta: 2, label: k}]"
    )
    result = ba.render(path, parameters={"c": -4}, methods=["k"], size=8)
    assert {complex(one) for one in result.solutions} == {2j, -2j}
    assert [run.method for run in result.runs.values()] == ["king"]


def test_a_search_proves_that_nothing_is_missing():
    search = ba.solve("sin(x)", box=np.array([-1, 7]))
    assert search.complete and not search.undecided
    assert search.points[:, 0] == pytest.approx([0, np.pi, 2 * np.pi], abs=1e-15)
    assert list(search.to_pandas()["proof"]) == ["unique"] * 3


def test_a_trace_has_its_digits():
    trace = ba.trace("x^2 - 2", at=1, digits=900).runs["newton"]
    assert trace.points[:3, 0] == pytest.approx([1, 3 / 2, 17 / 12])
    assert trace.orders[8] == pytest.approx(2)
    with localcontext() as context:
        context.prec = 900
        # The error after k steps is 2√2·q/(1 − q), with q = ((√2 − 1)/(√2 + 1))^(2^k).
        root = Decimal(2).sqrt()
        exact = 2 * root * ((root - 1) / (root + 1)) ** 512
    assert trace.log10_errors[9] == pytest.approx(float(exact.log10()))
    assert ba.trace("z^2 + 1", at=1 + 1j).runs["newton"].points[1] == pytest.approx([0.25, 0.75])


def test_a_bad_config_is_underlined():
    with pytest.raises(ba.ConfigError) as raised:
        ba.render("z^3 - sinn(z)")
    line, carets = next(
        pair
        for lines in [str(raised.value).splitlines()]
        for pair in zip(lines, lines[1:], strict=False)
        if "^^" in pair[1]
    )
    assert line[carets.index("^") :].startswith("sinn")


def cyclic():
    table = {}
    table["x"] = table
    return table


@pytest.mark.parametrize(
    "arguments, keywords, cause",
    [
        ((), {}, "no problem"),
        (("missing.yaml",), {}, "missing.yaml"),
        (("z^2",), {"metods": ["newton"]}, "methods"),
        (("z^2",), {"size": -3}, "size"),
        (("z^2",), {"threads": -1}, "threads"),
        (("z^2",), {"backend": "gpu"}, "back end"),
        (("z^2",), {"stop": {"tolerance": float("nan")}}, "stop.tolerance"),
        (("z^2",), {"title": object()}, "title"),
        (("z^2",), {"grid": cyclic()}, "nested"),
        (("z^2",), {"methods": []}, "method"),
        (("z^2",), {"problem": "z^3"}, "twice"),
        (("(" * 10**4 + "z" + ")" * 10**4,), {}, "nests"),
    ],
)
def test_every_mistake_is_a_config_error(arguments, keywords, cause):
    with pytest.raises(ba.ConfigError, match=cause):
        ba.render(*arguments, **keywords)


def test_warnings_reach_the_caller():
    with pytest.warns(ba.BasinWarning, match="only c = 1") as caught:
        search = ba.solve("x^2 - c", parameters={"c": [1, 4]})
    assert caught[0].filename == __file__ and search.warnings


def test_other_threads_run_and_an_interrupt_ends_the_work(tmp_path):
    under_way, shares = threading.Event(), []

    def listen(share, _):
        shares.append(share)
        if share > 0:
            under_way.set()

    def interrupt():
        under_way.wait()
        os.kill(os.getpid(), signal.SIGINT)

    # A shell starts a background job with this signal ignored.
    signal.signal(signal.SIGINT, signal.default_int_handler)
    threading.Thread(target=interrupt, daemon=True).start()
    with pytest.raises(KeyboardInterrupt):
        ba.render(LONG, out=tmp_path, progress=listen)
    assert max(shares) < 0.5 and not (tmp_path / "results.json").exists()


def test_a_long_search_shows_a_bar(capsys):
    endless = {"box": [[0, 100], [0, 100]], "max_seconds": 1}
    assert not ba.solve(["sin(300*x)", "sin(300*y)"], search=endless, progress=True).complete
    assert "% " in capsys.readouterr().err


def test_numpy_is_enough():
    script = """
import sys
sys.modules.update(dict.fromkeys(["matplotlib", "pandas", "sympy", "scipy"]))
import basin_atlas as ba
assert "<img" in ba.render(lambda z: z**2 - 1, size=4)._repr_html_()
assert "<table" in ba.solve("x - 1")._repr_html_()
ba.solve("x - 1").to_pandas()
"""
    run = subprocess.run([sys.executable, "-c", script], capture_output=True, text=True)
    assert run.stderr.endswith("needs pandas: pip install pandas\n")


def test_every_public_name_has_a_docstring():
    for name in ba.__all__:
        public = getattr(ba, name)
        members = vars(public).items() if inspect.isclass(public) else []
        for own, member in [(name, public), *members]:
            assert own.startswith("_") or member.__doc__, f"{name}.{own}"


def test_the_examples_in_the_docstrings_hold():
    for module in (ba, _verbs):
        failed, tried = doctest.testmod(module)
        assert tried and not failed


def test_the_notebook_runs(root, tmp_path):
    import nbclient
    import nbformat

    notebook = nbformat.read(root / "examples/tour.ipynb", as_version=4)
    nbclient.execute(notebook, cwd=tmp_path, timeout=300)
    shown = {
        kind
        for cell in notebook.cells
        for output in cell.get("outputs", [])
        for kind in output.get("data", {})
    }
    assert {"text/html", "image/png"} <= shown


@pytest.mark.filterwarnings("ignore:.*nothing is proved")
def test_the_manuals_examples_run(root, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "configs").symlink_to(root / "configs")
    names = {}
    for page in ("README.md", "docs/python.md"):
        for block in (root / page).read_text().split("```python\n")[1:]:
            exec(block.partition("```")[0], names)
    assert names["result"].solutions[0].proof == "unique"


def test_proved_basins_are_arrays_and_are_saved(tmp_path):
    result = ba.render("z^2 - 1", grid={"x": [-1, 3], "y": [-1, 1], "size": [40, 10]}, prove_basins=True)
    run = ba.load(result.save(tmp_path)).runs["newton"]
    # Cayley's boundary is the edge between columns 9 and 10.
    assert np.array_equal(np.nonzero((run.proved < 0).all(axis=0))[0], [9, 10])
    assert np.array_equal(run.proved[run.proved >= 0], run.labels[run.proved >= 0])
    assert run.proved_share == (run.proved >= 0).mean() > 0.9
    assert sorted(low <= 0.25 <= high for low, high in (one["share_bounds"] for one in run.basins)) == [0, 1]
    assert (tmp_path / "proved/newton.png").is_file()
    assert ba.render("z^2 - 1", size=4).runs["newton"].proved is None
