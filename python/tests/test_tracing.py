"""Problems and steps as Python functions and as SymPy expressions."""

import math
import random
from fractions import Fraction

import basin_atlas as ba
import numpy as np
import pytest
import scipy.special
import sympy as sp


def value_at(function, x):
    """By our evaluator: Picard's iteration steps from x to its image."""
    stop = {"max_iterations": 1}
    traces = ba.trace(function, kind="map", variables=["x"], methods="picard", at=x, digits=30, stop=stop)
    return traces.traces[0].points[1, 0]


def encloses(solution, number):
    low, high = solution.enclosure[0]
    return Fraction(low) <= number <= Fraction(high)


def test_a_lambda_gives_the_map_of_its_formula():
    traced, typed = (ba.render(problem, size=50) for problem in (lambda z: z**3 - 1, "z^3 - 1"))
    assert (traced.runs["newton"].labels == typed.runs["newton"].labels).all()
    assert [one.proof for one in traced.solutions] == ["unique"] * 3


@pytest.mark.parametrize(
    "function",
    [
        lambda x: np.sin(x) * np.arctan2(x, -2) + np.hypot(x, 3) - np.log2(x) + np.expm1(x) + np.log1p(x),
        lambda x: np.arcsinh(x) + np.cbrt(-x) + np.deg2rad(x) + np.exp2(x) + np.square(-x) + np.ceil(x),
        lambda x: (-x) % 0.3 + 2 // x + abs(-x) + (-2) ** 2 * x**-2 + 2**-x + (x**2) ** 0.3 + -(x**2),
        lambda x: np.where((x > 0.5) & ~(x >= 1) | (x < -1), x, 5) + (x < 0.9) * 2 + np.clip(x, 0, 0.5),
        lambda x: np.polyval([2, 0, -1], x) + np.sum(np.array([1.0, 2.0]) * x) + np.float64(3) / x,
        lambda x: np.polynomial.Polynomial([1, 2, 3])(x) + np.maximum(x, 1) + np.heaviside(x - 1, 0.5),
        lambda x: (
            scipy.special.erf(x) + scipy.special.j1(x) + scipy.special.gamma(x) + scipy.special.expit(x)
        ),
    ],
)
def test_a_traced_function_has_numpys_value(function):
    assert value_at(function, 0.7) == pytest.approx(function(np.float64(0.7)), rel=1e-13)


def test_random_arithmetic_keeps_its_brackets():
    chance = random.Random(5)

    def formula(depth):
        if depth == 0:
            return chance.choice(["x", "x", "F(-3)", "F(2, 7)", "F(-5, 3)"])
        left, right = formula(depth - 1), formula(chance.randrange(depth))
        patterns = [
            "({} + {})",
            "({} - {})",
            "({} * {})",
            "({} / (9 + {}**2))",
            "(-{} * -{})",
            "({}**2 / -F(3))",
        ]
        return chance.choice(patterns).format(left, right)

    for _ in range(40):
        function = eval(f"lambda x: x / 7 + {formula(4)}", {"F": Fraction})
        assert value_at(function, 0.75) == pytest.approx(float(function(Fraction(3, 4))), rel=1e-13)


def test_loops_give_deep_and_shared_graphs():
    def logistic(x):
        for _ in range(900):
            x = 2.5 * x * (1 - x)
        return x

    def series(x):
        return sum(x**k / (k + 1) for k in range(1200))

    def nested(x):
        for _ in range(600):
            x = np.cos(x)
        return x

    for function in (logistic, series, nested):
        assert value_at(function, 0.25) == pytest.approx(function(0.25), rel=1e-13)


def test_a_float_is_its_shortest_decimal_or_a_multiple_of_pi():
    # The double nearest to 0.1 is 5.6e-18 more.
    [tenth] = ba.solve(lambda x: x - 1e17 * (ba.exact("1/10") - 0.1)).solutions
    assert encloses(tenth, 0) and abs(tenth.point[0]) < 1e-9
    [third] = ba.solve(lambda x: x - 3e16 * (ba.exact("1") / 3 - 1 / 3)).solutions
    assert encloses(third, 1)
    [turn] = ba.solve(lambda x: x - 1e16 * (2 * ba.pi / 3 - 2 * np.pi / 3)).solutions
    assert abs(turn.point[0]) < 1e-9


def test_arguments_name_variables_and_parameters():
    search = ba.solve(lambda v, u, c=4: [u * u - c, v - 3 * u], box=[[0, 9], [0, 9]], parameters={"c": 9 / 4})
    assert search.variables == ["v", "u"] and search.points.tolist() == [[4.5, 1.5]]


def test_a_flow_in_scipys_style():
    def rates(t, y):
        return np.array([[0, 1], [-2, -1]]) @ y + np.array([0, np.cos(t)])

    # y″ + y′ + 2y = cos t has the periodic solution (cos t + sin t)/2.
    search = ba.solve(rates, variables=["y", "v"], section={"time": 2 * np.pi})
    assert search.complete and search.points == pytest.approx(np.array([[0.5, 0.5]]), abs=1e-12)


@pytest.mark.parametrize(
    "function, cause",
    [
        (lambda x: x if x > 0 else -x, "where"),
        (lambda x: max(x, 1), "np.maximum"),
        (lambda x: 1 if x == 0 else x, "where"),
        (lambda x: math.sin(x), "np.sin"),
        (lambda x: x[0] + x[1], "variables"),
        (lambda x: scipy.special.airy(x), "airy"),
    ],
)
def test_what_cannot_be_traced_is_refused_at_its_line(function, cause):
    with pytest.raises(ba.ConfigError, match=cause) as raised:
        ba.solve(function)
    assert "| (lambda x:" in str(raised.value)


def test_sympy_keeps_its_exact_numbers():
    x, y, a = sp.symbols(r"x y \alpha")
    equations = [sp.Eq(x**2, a / 3), sp.Piecewise((y - sp.sqrt(2) / x, x > 0), (1, True))]
    search = ba.solve(equations, parameters={a: sp.Rational(1, 3)}, box=[[0.1, 1], [0, 3 * sp.pi]])
    [solution] = search.solutions
    assert search.complete and encloses(solution, Fraction(1, 3))
    assert solution.point[1] == pytest.approx(3 * math.sqrt(2), rel=1e-15)
    z = sp.Symbol("z")
    assert {complex(one) for one in ba.solve(sp.Poly((z - sp.I) * (z + 2))).solutions} == {1j, -2}


def test_a_step_in_one_variable():
    def halley(w, f, df, d2f, half=0.5):
        return w - f(w) / (df(w) - half * f(w) * d2f(w) / df(w))

    z, f = sp.Symbol("z"), sp.Function("f")
    secant = {"name": "chord", "formula": lambda z, z_prev, f: z - f(z) * (z - z_prev) / (f(z) - f(z_prev))}
    runs = ba.trace("z^2 - 2", methods=[halley, z - f(z) / f(z).diff(z), secant], at=1, digits=300).runs
    assert runs["halley"].points[1, 0] == pytest.approx(7 / 5)
    assert runs["step"].points[2, 0] == pytest.approx(17 / 12)
    assert runs["chord"].orders[10] == pytest.approx((1 + 5**0.5) / 2, abs=0.01)


def test_a_step_in_a_system_follows_numpys_rules():
    def step(x, F, J, d2f):
        s = np.linalg.solve(J(x).T @ J(x) + 0.1 * np.eye(2) + 0.01, J(x).T @ F(x))
        s = s + np.linalg.inv(J(x)) @ (d2f(x) @ s @ s) / 2
        s[0] *= 0.9
        return x - np.where(np.linalg.norm(s) > 0.1, s * np.abs(x) / (1 + x @ x), s)

    exact = step(
        np.array([1.5, 0.5]),
        lambda x: np.array([x[0] ** 2 * x[1] - 2, x[0] - 3 * x[1] ** 2]),
        lambda x: np.array([[2 * x[0] * x[1], x[0] ** 2], [1, -6 * x[1]]]),
        lambda x: np.array([[[2 * x[1], 2 * x[0]], [2 * x[0], 0]], [[0, 0], [0, -6]]]),
    )
    traces = ba.trace(lambda x, y: [x**2 * y - 2, x - 3 * y**2], methods=step, at=[1.5, 0.5])
    assert traces.runs["step"].points[1] == pytest.approx(exact, rel=1e-13)


def test_a_function_of_one_vector_needs_only_its_length():
    matrix, right = np.array([[2.0, 1, 0], [1, 3, 1], [0, 1, 4]]), np.array([1.0, 2, 3])
    for variables in (3, "u[1..3]"):
        result = ba.render(lambda u: matrix @ u - right, variables=variables, size=4)
        assert np.allclose(result.solutions[0].point, np.linalg.solve(matrix, right))


def test_the_signature_of_solve_ivp_is_a_flow():
    result = ba.render(lambda t, y: [y[1], y[0] - y[0] ** 3 - y[1]], variables=2, size=12)
    wells = sorted(attractor.points[0][0] for attractor in result.attractors)
    assert np.allclose(wells, [-1, 1])
