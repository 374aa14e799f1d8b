"""Traced functions are held to their own values: in every job, and here on seeded random ones."""

import random
import warnings

import basin_atlas as ba
import numpy as np
import pytest
import scipy.special
import sympy as sp

ANALYTIC = """sqrt exp log log2 log10 expm1 log1p exp2 square reciprocal negative sin cos tan sinh cosh tanh
arcsin arccos arctan arcsinh arccosh arctanh sinc""".split()
OF_COMPLEX = [
    f"np.{name}({{}})" for name in [*ANALYTIC, "abs", "real", "imag", "conj", "angle", "linalg.norm"]
]
ARITHMETIC = [
    "({} + {})",
    "({} - {})",
    "({} * {})",
    "({} / {})",
    "({})**3",
    "({})**-2",
    "({})**0.5",
    "2.5**({})",
]
OF_REALS = [
    *(f"np.{name}({{}})" for name in "cbrt sign floor ceil trunc deg2rad".split()),
    *(f"scipy.special.{name}({{}})" for name in "erf erfc gamma j0 y1 expit".split()),
    *(f"np.{name}({{}}, {{}})" for name in "hypot arctan2 minimum maximum mod fmod heaviside".split()),
    "np.fmax(np.log(x), {})",
    "np.fmin({}, np.arcsin(x) + x**0.25)",
    "np.clip({}, a_min=-0.5, a_max=2)",
    "np.where((x > 0.3) & ~(x >= 2) | (x == -1), {}, {})",
    "np.select([x < -1, x < 1], [{}, {}], 7)",
    "np.polyval([2, 0, -1], {})",
]


def random_text(chance, patterns, depth):
    if depth == 0:
        return chance.choice(["x", "x", "(0.7*x - 1.3)", "(x*x + 0.4)"])
    arguments = (random_text(chance, patterns, one) for one in (depth - 1, chance.randrange(depth)))
    return chance.choice(patterns).format(*arguments)


def image(problem, at, is_complex):
    """By our evaluator: Picard's iteration steps from a point to its image."""
    keys = {"kind": "complex", "period": 1} if is_complex else {"kind": "map"}
    stop = {"max_iterations": 1}
    points = (
        ba.trace(problem, **keys, variables=["x"], methods="picard", at=at, digits=30, stop=stop)
        .traces[0]
        .points
    )
    return complex(*points[-1])


@pytest.mark.parametrize("is_complex", [False, True])
def test_random_functions_keep_their_values(is_complex):
    chance, compared = random.Random(8), 0
    patterns = OF_COMPLEX + 2 * ARITHMETIC + ([] if is_complex else OF_REALS)
    for _ in range(120):
        text = random_text(chance, patterns, chance.randint(1, 3))
        function = eval(f"lambda x: 0.5*({text})", {"np": np, "scipy": scipy})
        x = (
            np.complex128(chance.uniform(-2, 2), chance.uniform(-2, 2))
            if is_complex
            else np.float64(chance.uniform(-3, 3))
        )
        with np.errstate(all="ignore"):
            expected = function(x)
        if np.isfinite(expected) and abs(expected) < 1e6:
            with warnings.catch_warnings():
                warnings.simplefilter("ignore", ba.BasinWarning)
                assert image(function, x, is_complex) == pytest.approx(expected, rel=1e-8, abs=1e-10), (
                    text,
                    x,
                )
            compared += 1
    assert compared > 70


def test_the_norm_of_a_complex_number_is_its_modulus():
    found = ba.solve(lambda z: z + np.linalg.norm(z) ** 2 - (3 + 1j), box=[[-4, 4], [-4, 4]])
    assert found.complete and found.points == pytest.approx(np.array([[-2, 1], [1, 1]]))


def test_fmax_passes_over_what_is_undefined():
    found = ba.solve(lambda x: np.fmax(np.sqrt(x), 0) + x + 1, box=[[-3, 3]])
    assert found.points == pytest.approx(np.array([[-1]])) and not found.warnings


def with_state():
    calls = []
    return lambda x: calls.append(x) or x - len(calls)


@pytest.mark.parametrize(
    "function",
    [
        # A comparison with NaN is false, so -2.995 is a solution. The formula is undefined there.
        lambda x: np.where(np.sqrt(x + 2.99) > 1, 5, x + 2.995),
        lambda z: z + np.array([z, 1]).imag.sum() - 1j,
        lambda z: np.linalg.norm([z, 1]) - z - 2,
        lambda x: x - (1 if isinstance(x, float) else 2),
        with_state(),
    ],
)
def test_a_function_that_tracing_misreads_gets_no_proof(function):
    box = [[-3, 3]] * (2 if "z" in function.__code__.co_varnames else 1)
    with pytest.warns(ba.BasinWarning, match="does not do what was traced"):
        search = ba.solve(function, box=box, search={"max_boxes": 500})
    with pytest.warns(ba.BasinWarning, match="does not do what was traced"):
        result = ba.render(function, grid={"x": [-3, 3], "size": 10})
    assert not search.complete
    assert {one.proof for one in search.solutions + result.solutions} <= {"none"}


def test_honest_functions_are_asked_at_their_solutions_and_keep_their_proofs():
    asked = []

    def lorenz(t, u, r=28):
        asked.append(u)
        return [10 * (u[1] - u[0]), u[0] * (r - u[2]) - u[1], u[0] * u[1] - ba.exact("8/3") * u[2]]

    def named(name, shift):
        return {"name": name, "equation": lambda z: z**2 - shift * ba.pi}

    with warnings.catch_warnings():
        warnings.simplefilter("error")
        # The section's variable is the first, so the equations are reordered.
        section = {"variable": "x", "at": 1}
        ba.solve(lorenz, variables=["x", "y", "z"], section=section, search={"max_boxes": 1})
        several = ba.render(problems=[named("a", 1), named("b", 2)], size=8)
        ba.render(lambda x, c=2: asked.append(x) or x**2 - c, parameters={"c": [4, 9]}, grid={"x": [1, 4]})
    assert {one.proof for result in several.problems.values() for one in result.solutions} == {"unique"}
    numbers = [one for one in asked if isinstance(one, float)]
    assert 2 in numbers and 3 in numbers and any(one.dtype == float for one in asked if np.ndim(one) == 1)


def test_a_search_shows_its_formula():
    search = ba.solve(lambda x, a=2: x**2 - a, box=[0, 5])
    assert search.formulas == ["x^2 - a = 0", "a = 2"]
    assert repr(search).startswith("x^2 - a = 0\na = 2\nRead as an equation in the real variable x.")
    assert "x^2 - a = 0" in search._repr_html_()


@pytest.mark.parametrize("at", [-1.5, 0, 0.25, 1, 2.5])
def test_sympys_steps_and_equalities_keep_their_values(at):
    x = sp.Symbol("x")
    for formula in [
        sp.Heaviside(x) + sp.Heaviside(x - 1, 0) + sp.ceiling(x) + sp.frac(x),
        sp.Piecewise((1, sp.Eq(x, 0)), (sp.sin(x) / x, True)) + sp.sinc(x - 1),
        sp.Piecewise((x, sp.Ne(x, 1) & (x > 0)), (-3, True)),
    ]:
        assert image(formula + 10, at, False) == pytest.approx(float(formula.subs(x, at)) + 10, rel=1e-14)


def test_a_branch_is_refused_though_the_function_catches_that():
    def forgiving(x):
        try:
            return x - 4 if x > 3.99 else x - 1
        except Exception:
            return x - 1

    with pytest.raises(ba.ConfigError, match="branches"):
        ba.solve(forgiving, box=[[0, 4]])
