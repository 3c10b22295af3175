"""`fdsc stencil`, against SymPy and published tables."""

from fractions import Fraction

import numpy as np
import pytest
from sympy import Rational
from sympy.calculus.finite_diff import finite_diff_weights


def stencil(fdsc, line):
    return fdsc.json("stencil", *line.split())


@pytest.mark.parametrize(
    ("derivative", "offsets"),
    [(0, "-1/2,1/2,3/2"), (1, "-1,0,1/3,2.5"), (3, "-3..4"), (4, "-5/2..5/2"), (2, "2,-1,0")],
)
def test_weights_are_sympys(fdsc, derivative, offsets):
    got = stencil(fdsc, f"--derivative {derivative} --offsets={offsets}")
    places = [Rational(s) for s in got["offsets"]]
    assert [Rational(w) for w in got["weights"]] == finite_diff_weights(derivative, places, 0)[-1][
        -1
    ]


@pytest.mark.parametrize(
    ("line", "alpha", "last", "order"),
    [
        # Lele (1992): the last weight is a/2 or b/4 for u_x, and a or b/4 for u_xx.
        ("--derivative 1 --offsets=-1..1", "1/4", "3/4", 4),
        ("--derivative 1 --offsets=-2..2", "1/3", "1/36", 6),
        ("--derivative 2 --offsets=-1..1", "1/10", "6/5", 4),
        ("--derivative 2 --offsets=-2..2", "2/11", "3/44", 6),
        ("--derivative 1 --offsets=-1/2,1/2", "1/22", "12/11", 4),
        ("--derivative 0 --offsets=-1/2,1/2", "1/6", "2/3", 4),
    ],
)
def test_compact_formulas(fdsc, line, alpha, last, order):
    got = stencil(fdsc, f"{line} --compact=-1..1")
    assert got["compact_weights"] == [alpha, "1", alpha]
    assert (got["weights"][-1], got["order"]) == (last, order)


def test_the_error_of_a_compact_formula_is_that_of_the_derivative(fdsc):
    # Its modified wavenumber is 3 sin θ/(2 + cos θ) = θ − θ⁵/180 + …
    assert stencil(fdsc, "--derivative 1 --offsets=-1..1 --compact=-1..1")["error"] == "-1/180"


@pytest.mark.parametrize(
    ("line", "weights", "error"),
    [
        ("--integral=-1/2..1/2 --offsets=0", ["1"], "-1/24"),  # midpoint
        ("--integral=0..1 --offsets=0,1", ["1/2", "1/2"], "1/12"),  # trapezoid
        ("--integral=-1..1 --offsets=-1..1", ["1/3", "4/3", "1/3"], "1/90"),  # Simpson
        ("--integral=0..3 --offsets=0..3", ["3/8", "9/8", "9/8", "3/8"], "3/80"),
        ("--integral=0..1 --offsets=-2..0", ["5/12", "-4/3", "23/12"], "-3/8"),  # Adams–Bashforth
        ("--integral=-1/2..1/2 --offsets=-1/2,1/2 --derivative 1", ["-1", "1"], "0"),
    ],
)
def test_quadrature(fdsc, line, weights, error):
    got = stencil(fdsc, line)
    assert (got["weights"], got["error"]) == (weights, error)


def test_the_work_shows_the_system_and_the_error(fdsc):
    words = ("stencil", "--derivative", "2", "--offsets=-1..1")
    assert "w₋₁ + w₀ + w₁" not in fdsc(*words).stdout
    shown = fdsc(*words, "--show-work").stdout
    assert "w₋₁ + w₀ + w₁" in shown and "(Δx²/12) u_xxxx" in shown


def test_the_lines_can_be_pasted(fdsc):
    compact = stencil(fdsc, "--derivative 1 --offsets=-1..1 --compact=-1..1")["fds"]
    path = fdsc.write(f"""
        grid x in [0, 2π], cells 16, periodic
        time t in [0, 1], steps 1
        field u
        initial u = sin(x)
        {compact}
        step {{ M u[n+1] = L u }}
    """)
    h = 2 * np.pi / 16
    expected = 3 * np.sin(h) / (2 + np.cos(h)) / h * np.cos(h * np.arange(16))
    assert fdsc.field(path) == pytest.approx(expected, abs=1e-12)
    assert stencil(fdsc, "--derivative 1 --offsets=0,1/3")["fds"] is None


def test_the_widest_stencil(fdsc):
    got = stencil(fdsc, "--derivative 1 --offsets=-100..100")
    assert got["order"] == 200 and Fraction(got["weights"][101]) == Fraction(100, 101)


@pytest.mark.parametrize(
    ("line", "cause"),
    [
        ("--offsets=0,1", "--derivative"),
        ("--derivative 1", "--offsets"),
        ("--derivative -1 --offsets=0,1", "whole number"),
        ("--derivative 2 --offsets=0,1", "at least 3"),
        ("--derivative 1 --offsets=0,1,2/2", "twice"),
        ("--derivative 1 --offsets=2..-2", "must rise"),
        ("--derivative 1 --offsets=0..1/2", "steps of 1"),
        ("--derivative 1 --offsets=0,1/0", "zero"),
        ("--derivative 1 --offsets=0,,1", "missing"),
        ("--derivative 1 --offsets=0,1x", "`x`"),
        ("--derivative 1 --offsets=0..999999", "limit"),
        ("--derivative 1 --offsets=0,12345678901234567890", "digits"),
        ("--derivative 1 --offsets=0,1 --compact=1,2", "include 0"),
        ("--derivative 1 --offsets=0..60 --compact=0,1", "limit"),
        ("--integral=1..0 --offsets=0,1", "above"),
        ("--integral=0..1 --offsets=0,1 --compact=0,1", "cannot go"),
    ],
)
def test_bad_requests(fdsc, line, cause):
    assert cause in fdsc("stencil", *line.split(), status=2).stderr
