"""The truncation error, stencils, fluxes and monotonicity that `analyze` derives.

Orders and formulas are those of the textbooks, or are found here with SymPy or in 60 digits.
"""

import re

import mpmath
import pytest
import sympy

X = "grid x[j] in [0, 1], cells 10, periodic\n"
Y = "grid y[k] in [0, 1], cells 10, periodic\n"
Z = "grid z[l] in [0, 1], cells 10, periodic\n"
TIME = "time t[n] in [0, 1], steps 1000\n"
U = "field u\ninitial u = 1 + ½ sin(2πx)\n"
LINE = X + TIME + U
PLANE = X + Y + TIME + U
ROD = "grid x[j] in [0, 1], cells 10\n" + TIME + U
SQUARE = "grid x[i] in [0, 1], cells 8\ngrid y[j] in [0, 1], cells 8\nfield u\nat boundary: u = 0\n"
START = "start { u[n+1] = u }\n"
HEAT = "param a = 2\npde u_t = a u_xx\nlet r = aΔt/Δx²\n"
ADVECTION = "param a = 2\npde u_t + a u_x = 0\nlet R = aΔt/Δx\n"
HEAT_2D = "param a = 2, b = 3\npde u_t = a u_xx + b u_yy\nlet μx = aΔt/Δx², μy = bΔt/Δy²\n"
PEACEMAN_RACHFORD = (
    PLANE
    + HEAT_2D
    + "step { (1 − ½μxδx²) u[n+½] = (1 + ½μyδy²) u; (1 − ½μyδy²) u[n+1] = (1 + ½μxδx²) u[n+½] }"
)
TWO_STEP_BURGERS = (
    LINE + "let f = u²/2\npde u_t + f_x = 0\n"
    "step { u[n+½] = ½(u[j−½] + u[j+½]) − ½Δt Dcx f; u[n+1] = u − Δt Dcx f[n+½] }"
)
SPLIT = PLANE + "let a = 2 + sin(2πy), b = 2 + sin(2πx), A = a D2x, B = b D2y\n"


def analyze(fdsc, text, *options):
    return fdsc.json("analyze", fdsc.write(text + "\n"), *options)


def printed(fdsc, text, *options):
    return " ".join(fdsc("analyze", fdsc.write(text + "\n"), *options).stdout.split())


def formula(text):
    names = {name: sympy.Symbol(name) for name in re.findall(r"\b[^\W\d]\w*\b(?!\()", text)}
    return sympy.sympify(text.replace("^", "**"), locals=names, rational=True)


def assert_same(got, wanted):
    assert sympy.simplify(formula(got) - formula(wanted)) == 0, got


CONSISTENT = {
    "forward": (LINE + HEAT + "step { u[n+1] = u + r δx² u }", 1, 2),
    "bdf2": (LINE + HEAT + START + "step { 3u[n+1] − 4u + u[n−1] = 2r δx² u[n+1] }", 2, 2),
    "simpson": (LINE + ADVECTION + "step { (1 + δx²/6)(u[n+1] − u) + ½R δ₀x u = 0 }", 1, 4),
    "compact rk4": (LINE + "step by rk4 { (1 + δx²/6) u_t = −D₀x u }", 4, 4),
    "sixteenth order": (LINE + "step by ssprk3 { u_t = stencil(x, 1, −8..8) u }", 3, 16),
    "kdv": (LINE + "step by rk4 { u_t = −6u D₀x u − D₀x D2x u }", 4, 2),
    "two-step burgers": (TWO_STEP_BURGERS, 2, 2),
    "maccormack": (
        LINE + "let f = u^1.5\npde u_t + f_x = 0\n"
        "step { u[*] = u − Δt D₊x f; u[n+1] = ½(u + u[*] − Δt D₋x f[*]) }",
        2,
        2,
    ),
    "crouzeix": (
        LINE + "param g = ½ + sqrt(3)/6\nlet L = Δt D2x\nstep { (1 − g L) u[*] = L u\n"
        "(1 − g L) u[**] = L (u + (1 − 2g) u[*]); u[n+1] = u + ½(u[*] + u[**]) }",
        3,
        2,
    ),
    "crouzeix in decimals": (
        LINE + "param g = 0.788675134594813\nlet L = Δt D2x\nstep { (1 − g L) u[*] = L u\n"
        "(1 − g L) u[**] = L (u + (1 − 2g) u[*]); u[n+1] = u + ½(u[*] + u[**]) }",
        3,
        2,
    ),
    "adams-bashforth with a stored slope": (
        X + TIME + "field u, f\ninitial u = sin(2πx), f = 0\n"
        "step { f[n+1] = −D₀x(u²/2); u[n+1] = u + Δt (1.5 f[n+1] − ½ f[n]) }",
        2,
        2,
    ),
    "a field that only keeps a score": (
        X + TIME + "field u, e\ninitial u = sin(2πx), e = 0\n"
        "step { u[n+1] = u + Δt D2x u; e[n+1] = integral((D₀x u[n+1])²) }",
        1,
        2,
    ),
    "the wave equation as a system": (
        X + TIME + "field u, v\ninitial u = sin(2πx), v = 0\npde u_tt = u_xx\n"
        "step { v[n+1] = v + Δt D2x u; u[n+1] = u + Δt v[n+1] }",
        1,
        2,
    ),
    "yee": (
        X + TIME + "field E, H[n−½, j+½]\ninitial E = sin(2πx), H = 0\npde E_t = H_x, H_t = E_x\n"
        "step { H[n+½] = H + Δt Dcx E; E[n+1] = E + Δt Dcx H[n+½] }",
        2,
        2,
    ),
    "a mass matrix": (
        X + TIME + "field u, v\ninitial u = sin(2πx), v = 0\nlet W = [u, v], M = [[2, 1], [1, 3]]\n"
        "pde M W_t = W_xx\nstep by heun { M W_t = D2x W }",
        2,
        2,
    ),
    "a manufactured source": (
        LINE + "let V = exp(−t) sin(2πx), c = 2 + cos(2πx) sin(t), f = V_t − ∂x(c V_x)\n"
        "pde u_t = ∂x(c u_x) + f\n"
        "step { u[n+1] − u = ½Δt Dcx(c[n+½] Dcx(u[n+1] + u)) + Δt f[n+½] }",
        2,
        2,
    ),
    "a source that lags": (
        LINE + "let f = sin(t + 2πx)\nstep { u[n+1] − u = ½Δt D2x(u + u[n+1]) + Δt f }",
        1,
        2,
    ),
    "identities": (
        LINE + "let V = exp(−t) sin(x + 1), f = V_t − V_xx\npde u_t = u_xx (sin²(x) + cos²(x))\n"
        "step { u[n+1] = u + Δt (D2x u + f) }",
        1,
        2,
    ),
    "upwind for a wind that turns": (
        LINE + "let a = sin(2πx)\npde u_t + a u_x = 0\n"
        "step { u[n+1] = u − Δt a if(a > 0, D₋x, D₊x) u }",
        1,
        1,
    ),
    "the worse branch counts": (
        LINE + "step by heun { u_t = −u if(u > 0, D₀x, D₊x) u }",
        2,
        1,
    ),
    "van leer with a guard": (
        LINE + ADVECTION + "let q = (δ₋x u)/(δ₊x u + 1e-12), φ = (q + abs(q))/(1 + abs(q))\n"
        "step { u[n+1] = u − R δ₋x(u + ½(1 − R) φ δ₊x u) }",
        2,
        2,
    ),
    "a floor under a positive field": (
        LINE + HEAT + "step { u[n+1] = max(0, u + r δx² u) }",
        1,
        2,
    ),
    "flux splitting": (
        LINE + "let α = maxof(abs(u))\npde u_t + u u_x = 0\n"
        "step { u[n+1] = u − ½Δt (D₋x(u²/2 + α u) + D₊x(u²/2 − α u)) }",
        1,
        1,
    ),
    "steps under other names": (
        "param N = 10, h = 1/N, k = 0.001, r = k/h²\ngrid x in [0, 1], cells N, periodic\n"
        "time t in [0, 1], step k\n" + U + "pde u_t = u_xx\nstep { u[n+1] = u + r δx² u }",
        1,
        2,
    ),
    "a step of 1/N": (
        "param N = 8\ngrid x in [0, 1], step 1/N, periodic\n" + TIME + U + "pde u_t = u_xx\n"
        "step { u[n+1] = u + Δt N² δx² u }",
        1,
        2,
    ),
    "peaceman-rachford": (PEACEMAN_RACHFORD, 2, 2, 2),
    "lie": (
        SPLIT + "step { u[*] − u = ½Δt A (u[*] + u); u[n+1] − u[*] = ½Δt B (u[n+1] + u[*]) }",
        1,
        2,
        2,
    ),
    "strang": (
        SPLIT + "step { u[*] − u = ¼Δt A (u[*] + u); u[**] − u[*] = ½Δt B (u[**] + u[*])\n"
        "u[n+1] − u[**] = ¼Δt A (u[n+1] + u[**]) }",
        2,
        2,
        2,
    ),
    "projection": (
        X + Y + TIME + "field u[k+½], v[j+½], p[j+½, k+½]\ninitial u = 0, v = 0, p = 0\n"
        "pde u_t + p_x = u_xx + u_yy, v_t + p_y = v_xx + v_yy, u_x + v_y = 0\nlet L = D2x + D2y\n"
        "step { u[*] = u + Δt L u; v[*] = v + Δt L v; L p[n+1] = (Dcx u[*] + Dcy v[*])/Δt\n"
        "u[n+1] = u[*] − Δt Dcx p[n+1]; v[n+1] = v[*] − Δt Dcy p[n+1] }",
        1,
        2,
        2,
    ),
    "douglas-gunn": (
        X + Y + Z + TIME + U + "let A = ½Δt D2x, B = ½Δt D2y, C = ½Δt D2z\n"
        "step { (1 − A)(1 − B)(1 − C)(u[n+1] − u) = 2(A + B + C) u }",
        2,
        2,
        2,
        2,
    ),
    "nine points": (
        SQUARE + "let f = sin(x y)\npde u_xx + u_yy = f\n"
        "solve { (D2x + D2y + (Δx² + Δy²)/12*D2x D2y) u = (1 + δx²/12 + δy²/12) f }",
        4,
        4,
    ),
    "five points solved for the centre": (
        SQUARE + "pde u_xx + u_yy = 0\n"
        "solve { u = (Δy² (u[i+1] + u[i−1]) + Δx² (u[j+1] + u[j−1]))/(2(Δx² + Δy²)) }",
        2,
        2,
    ),
    "a triangle": (
        SQUARE
        + "pde u_xx + u_yy = 0\nsolve { u = x where i + j ≥ 8\nD2x u + D2y u = 0 otherwise }",
        2,
        2,
    ),
}

CONDITIONAL = {
    "lax-friedrichs": (
        LINE + ADVECTION + "step { u[n+1] = ½(u[j+1] + u[j−1]) − ½R δ₀x u }",
        "Δx²/Δt → 0",
    ),
    "du fort-frankel, solved": (
        LINE + HEAT + START + "step { u[n+1] = ((1 − 2r) u[n−1] + 2r (u[j+1] + u[j−1]))/(1 + 2r) }",
        "Δt²/Δx² → 0",
    ),
    "hopscotch": (
        LINE + HEAT + "step { u[n+1] = u + r δx² u where even(j + n)\n"
        "u[n+1] = u + r δx² u[n+1] otherwise }",
        "Δt²/Δx² → 0",
    ),
    "saulyev": (
        ROD + HEAT + "at boundary: u = 0\n"
        "step { u[n+1] = u + r (u[j+1] − u − u[n+1] + u[n+1, j−1]) }",
        "Δt/Δx → 0",
    ),
    "a filter of high order": (
        LINE + ADVECTION + "step { u[n+1] = u − R δ₋x u + δx² δx² δx² u/64 }",
        "Δx⁶/Δt → 0",
    ),
    "a square grid": (
        SQUARE + "pde u_xx + u_yy = 0\nsolve { u = ¼(u[i+1] + u[i−1] + u[j+1] + u[j−1]) }",
        "Δy = Δx",
    ),
    "a number for the mesh ratio": (
        LINE + HEAT + "step { u[n+1] = u + 0.2 δx² u }",
        "Δt = Δx²/10",
    ),
}

INCONSISTENT = {
    "the wrong sign": LINE + ADVECTION + "step { u[n+1] = u + R δ₊x u }",
    "a factor of two": LINE + ADVECTION + "step { u[n+1] = u − R δ₀x u }",
    "no Δt": LINE + HEAT + "step { u[n+1] = u + a D2x u }",
    "no Δx": LINE + HEAT + "step { u[n+1] = u + aΔt δx² u }",
    "the wrong number": LINE + HEAT + "step { u[n+1] = u + 0.3 δx² u }",
    "no source": LINE + "pde u_t = u_xx + sin(2πx)\nstep { u[n+1] = u + Δt D2x u }",
    "a coefficient outside": LINE + "let c = 2 + sin(2πx)\npde u_t = ∂x(c u_x)\n"
    "step { u[n+1] = u + Δt c D2x u }",
}


@pytest.mark.parametrize("name", CONSISTENT)
def test_orders(fdsc, name):
    text, *orders = CONSISTENT[name]
    report = analyze(fdsc, text)
    assert report["consistency"] == "consistent"
    assert list(report["order"].values()) == orders
    assert "consistent" not in fdsc("check", "scheme.fds").stderr


@pytest.mark.parametrize("name", CONDITIONAL)
def test_conditions_are_named(fdsc, name):
    text, condition = CONDITIONAL[name]
    assert f"consistent only if {condition}." in printed(fdsc, text)
    assert "consistent" not in fdsc("check", "scheme.fds").stderr


@pytest.mark.parametrize("name", INCONSISTENT)
def test_slips_are_found(fdsc, name):
    assert analyze(fdsc, INCONSISTENT[name])["consistency"] == "inconsistent"
    assert "consistent" in fdsc("check", "scheme.fds").stderr


def test_a_slip_in_one_branch(fdsc):
    text = X + TIME + "field u\ninitial u = sin(2πx)\npde u_t + u u_x = 0\n"
    step = "step { u[n+1] = u − Δt abs(u) if(u > 0, D₋x, D₊x) u }"
    assert analyze(fdsc, text + step)["consistency"] == "inconsistent"
    assert "hold where u < 0" in printed(fdsc, text + step)


def test_a_scheme_without_a_limit_needs_no_pde(fdsc):
    assert analyze(fdsc, LINE + "step { u[n+1] = 0.99u }")["consistency"] == "inconsistent"


def test_the_order_is_read_at_the_params(fdsc):
    text = LINE + HEAT + "param θ = ¼\nstep { (1 − θ r δx²) u[n+1] = (1 + (1 − θ) r δx²) u }"
    report = analyze(fdsc, text)
    assert report["order"] == {"t": 1, "x": 2}
    assert_same(report["truncation"]["u"]["error"], "((1/2 - θ)*a^2*dt - a*dx^2/12)*u_xxxx")
    assert analyze(fdsc, text, "--set", "θ=1/2")["order"] == {"t": 2, "x": 2}


@pytest.mark.parametrize(
    ("text", "limit", "error"),
    [
        (
            LINE + ADVECTION + "step { u[n+1] = u − R δ₋x u }",
            "u_t + a*u_x",
            "a*(a*dt - dx)*u_xx/2",
        ),
        (
            LINE + ADVECTION + "step { u[n+1] = (1 − ½R δ₀x + ½R² δx²) u }",
            "u_t + a*u_x",
            "a*(dx^2 - a^2*dt^2)*u_xxx/6",
        ),
        (
            LINE + "param c = 2\n" + START + "step { u[n+1] = 2u − u[n−1] + c²Δt² D2x u }",
            "u_tt - c^2*u_xx",
            "c^2*(c^2*dt^2 - dx^2)*u_xxxx/12",
        ),
        (
            PEACEMAN_RACHFORD,
            "u_t - a*u_xx - b*u_yy",
            "-(dt^2*(a^3*u_xxxxxx + b^3*u_yyyyyy) + a*dx^2*u_xxxx + b*dy^2*u_yyyy)/12",
        ),
        (
            SQUARE + "solve { D2x u + D2y u = x }",
            "u_xx + u_yy - x",
            "(dx^2*u_xxxx + dy^2*u_yyyy)/12",
        ),
    ],
)
def test_textbook_errors(fdsc, text, limit, error):
    found = analyze(fdsc, text)["truncation"]["u"]
    assert_same(found["limit"], limit)
    assert_same(found["error"], error)


def at_origin(text, functions, x, **steps):
    """The formula's value, each of u, u_x, c_xx, … being that of its function at 0."""
    values = {sympy.Symbol(name): step for name, step in steps.items()}
    for name, function in functions.items():
        for k in range(7):
            symbol = sympy.Symbol(name + ("_" + "x" * k if k else ""))
            values[symbol] = function.diff(x, k).subs(x, 0)
    return formula(text).subs(values)


def test_a_varying_coefficient_against_sympy(fdsc):
    text = LINE + "let c = 2 + sin(2πx)\nstep { u[n+1] = u + Δt Dcx(c Dcx u) }"
    error = analyze(fdsc, text)["truncation"]["u"]["error"]
    x, dt, dx = sympy.symbols("x dt dx")
    u, c = 1 / (2 - x), 3 + x + 5 * x**2 + 7 * x**3

    def flux(at):
        return c.subs(x, at) * (u.subs(x, at + dx / 2) - u.subs(x, at - dx / 2)) / dx

    def rate(f):
        return (c * f.diff(x)).diff(x)

    difference = sympy.series((flux(dx / 2) - flux(-dx / 2)) / dx, dx, 0, 3).removeO()
    wanted = (rate(u) + dt / 2 * rate(rate(u))).subs(x, 0) - difference
    assert sympy.expand(at_origin(error, {"u": u, "c": c}, x) - wanted) == 0


@pytest.mark.parametrize(("dt", "dx"), [("1e-8", "1e-14"), ("1e-14", "1e-8")])
def test_a_nonlinear_error_against_one_real_step(fdsc, dt, dx):
    error = analyze(fdsc, TWO_STEP_BURGERS)["truncation"]["u"]["error"]
    x = sympy.Symbol("x")
    data = 2 + sympy.sin(x + sympy.Rational(1, 3))
    start = sympy.lambdify(x, data, "mpmath")
    with mpmath.workdps(60):
        k, h = mpmath.mpf(dt), mpmath.mpf(dx)

        def half(at):
            left, right = start(at - h / 2), start(at + h / 2)
            return (left + right) / 2 - k / (4 * h) * (right**2 - left**2)

        stepped = start(0 * h) - k / (2 * h) * (half(h / 2) ** 2 - half(-h / 2) ** 2)
        exact = mpmath.findroot(lambda u: u - start(-u * k), 2)
        wanted = float((exact - stepped) / k)
    got = float(at_origin(error, {"u": data}, x, dt=float(dt), dx=float(dx)))
    assert got == pytest.approx(wanted, rel=1e-5, abs=0)


@pytest.mark.parametrize(
    ("grid", "condition", "error", "row"),
    [
        ("", "u = 1", "0", None),
        ("", "u_x = 1", "dx^2*u_xxx/6", "-dx*u_xxx/3"),
        ("", "u_x = 1, by one_sided", "dx*u_xx/2", "-u_xx/2"),
        ("", "u_x = 1, by one_sided(2)", "-dx^2*u_xxx/3", "2*dx*u_xxx/9"),
        (", centred", "u = 1", "dx^2*u_xx/8", "u_xx/4"),
        (", centred", "u_x = 1", "dx^2*u_xxx/24", "-dx*u_xxx/24"),
        ("", "u[j] = 2u[j+1] − u[j+2]", "-dx^2*u_xx", "u_xx"),
    ],
)
def test_boundary_rows(fdsc, grid, condition, error, row):
    text = f"grid x[j] in [0, 1], cells 10{grid}\n{TIME}{U}at x = 0: {condition}\nat x = 1: u = 0\n"
    report = analyze(fdsc, text + "step { u[n+1] = u + Δt D2x u }")
    (found,) = [entry for entry in report["boundary_errors"] if entry["side"] == "x = 0"]
    assert_same(found["error"], error)
    assert (
        found["row_error"] is None if row is None else formula(found["row_error"]) == formula(row)
    )


def test_what_is_not_decided_says_why(fdsc):
    report = analyze(fdsc, LINE + "step by rk4 { (1 − D2x) u_t = −u D₀x u }")
    assert report["consistency"] == "unknown"
    assert report["order"] == {"t": None, "x": None}
    assert "differential equation of its own" in report["order_reason"]


@pytest.mark.parametrize(
    "text",
    [
        PLANE + "pde u_t = u_xx + u_yy\nstep { u[n+1] = u + 2Δt if(even(n), D2x, D2y) u }",
        LINE + "pde u_xx = 0\nstep { u[n+1] = u + Δt D2x u }",
    ],
)
def test_no_false_alarm_where_one_step_does_not_tell(fdsc, text):
    assert analyze(fdsc, text)["consistency"] == "unknown"
    assert "consistent" not in fdsc("check", "scheme.fds").stderr


def test_a_scheme_without_error_has_only_bounds(fdsc):
    report = analyze(fdsc, LINE + "step { u[n+1] = u + Δt }")
    assert report["order"] == {"t": None, "x": None}
    assert min(report["order_at_least"].values()) > 8


def test_the_work_is_bounded(fdsc):
    lets = "".join(f"let a{i + 1} = a{i} + sin(a{i}) exp(a{i}[j+1])\n" for i in range(25))
    report = analyze(fdsc, LINE + "let a0 = u\n" + lets + "step by rk4 { u_t = D₀x a25 }")
    assert report["order"]["t"] is None
    assert "too large" in report["order_reason"]


def test_adi_as_one_step(fdsc):
    text = printed(fdsc, PEACEMAN_RACHFORD)
    assert "(1 − μx δx²/2)(1 − μy δy²/2) u[n+1] = (1 + μx δx²/2)(1 + μy δy²/2) u[n]" in text
    assert "(1 − μx δx²/2 − μy δy²/2) u[n+1] = (1 + μx δx²/2 + μy δy²/2) u[n]" in text
    assert "(μx μy δx² δy²/4) (u[n+1] − u[n])" in text


def test_two_half_steps_are_lax_wendroff(fdsc):
    stages = "step { u[*] = ½(u[j−½] + u[j+½]) − ½R δx u; u[n+1] = u − R δx u[*] }"
    assert "u[n+1] = (1 − R δ₀x/2 + R² δx²/2) u[n]" in printed(fdsc, LINE + ADVECTION + stages)


def test_weights_name_where_a_coefficient_is_taken(fdsc):
    text = printed(fdsc, LINE + "let c = 2 + sin(2πx)\nstep { u[n+1] = u + Δt Dcx(c Dcx u) }")
    assert re.search(r"c\[j−½\] Δt/Δx² 1 − \(c\[j.½\] \+ c\[j.½\]\) Δt/Δx² c\[j\+½\] Δt/Δx²", text)


def test_the_work_shows_the_table_and_each_substitution(fdsc):
    text = printed(fdsc, CONSISTENT["forward"][0], "--show-work")
    assert "Δx⁴ u_xxxx 0 1/24 0 1/24 −r/12" in text
    assert "u_tt = a² u_xxxx" in text


@pytest.mark.parametrize(
    ("step", "conservative"),
    [
        ("u − Δt D₋x(u²/2)", True),
        ("u − Δt u D₋x u", False),
        ("u − Δt (u[j+1] + u + u[j−1])/3*D₀x u", True),
        ("u − Δt (D₀x u)²", False),
        ("u + Δt Dcx((2 + sin(2πx)) Dcx u)", True),
        ("u − Δt sin(u) D₀x u", None),
    ],
)
def test_conservation(fdsc, step, conservative):
    assert analyze(fdsc, LINE + f"step {{ u[n+1] = {step} }}")["conservative"] is conservative


def test_the_flux_keeps_the_files_names(fdsc):
    assert "[j+½] = f[n+½, j+½]" in printed(fdsc, TWO_STEP_BURGERS)


@pytest.mark.parametrize(
    ("text", "monotone", "max_dt"),
    [
        (CONSISTENT["forward"][0], True, 0.0025),
        (CONDITIONAL["lax-friedrichs"][0], True, 0.05),
        (LINE + ADVECTION + "step { u[n+1] = (1 − ½R δ₀x + ½R² δx²) u }", False, None),
        (PLANE + HEAT_2D + "step { u[n+1] = u + 2(μxδx² + μyδy²) u }", False, 0.0005),
        (LINE + HEAT + "step by heun { u_t = a D2x u }", True, 0.0025),
        (LINE + "let a = cos(2πx)\nstep { u[n+1] = u − Δt a if(a > 0, D₋x, D₊x) u }", True, 0.1),
        (
            X + TIME + "field u\ninitial u = 2 + 2cos(2πx)\nstep { u[n+1] = u − Δt D₋x(u²/2) }",
            True,
            0.025,
        ),
        (PEACEMAN_RACHFORD, None, None),
    ],
)
def test_monotonicity(fdsc, text, monotone, max_dt):
    report = analyze(fdsc, text)
    assert report["monotone"] is monotone
    assert report["monotone_max_dt"] == (max_dt and pytest.approx(max_dt, rel=1e-6))
