"""Von Neumann's verdicts, held to the textbooks' bounds and to scans by NumPy."""

import math
import random

import numpy as np
import pytest
import sympy

LETS = """
let R = aΔt/Δx, r = aΔt/Δx², Lx = 1 − ½R δ₀x + ½R² δx²
"""
LETS_2D = "let S = bΔt/Δy, q = bΔt/Δy², Ly = 1 − ½S δ₀y + ½S² δy²\n"
START = "start { u[n+1] = u }\n"


def periodic(step, dims=1, more="", fields="u", initial="u = sin(2πx)"):
    """On cells of 0.1, with a = 2, b = 3, c = 1 and Δt = τ."""
    grids = [f"grid {x}[{j}] in [0, 1], cells 10, periodic" for x, j in ("xj", "yk", "zl")]
    return "\n".join(
        [
            "param a = 2, b = 3, c = 1, τ = 0.001",
            *grids[:dims],
            "time t[n] in [0, 1], step τ",
            f"field {fields}",
            f"initial {initial}",
            LETS + (LETS_2D if dims > 1 else "") + more,
            START if "[n−1]" in step else "",
            f"step {step}" if step.startswith("by") else f"step {{ {step} }}",
        ]
    )


def formula(text):
    names = {name: sympy.Symbol(name) for name in ("a", "b", "c", "dt", "dx", "dy")}
    return sympy.sympify(text, locals=names)


def end_of_real_interval(*polynomial):
    """Where a Runge–Kutta polynomial, highest power first, returns to 1 on the negative axis."""
    return -min(root.real for root in np.roots(polynomial[:-1]) if abs(root.imag) < 1e-12)


THIRDS = "(1 − {0}) u[n+{3}] = (1 + {1} + {2}) u[n+{4}]"
PR_3D = "; ".join(
    THIRDS.format(*(f"⅓aΔt D2{axis}" for axis in axes), new, old)
    for axes, new, old in (("xyz", "⅓", "0"), ("yxz", "⅔", "⅓"), ("zxy", "1", "⅔"))
)
HOPSCOTCH = "u[n+1] = u + {0} u where even(j + n)\nu[n+1] = u + {0} u[n+1] otherwise"

BOUNDS = {
    "forward heat": ("u[n+1] = u + r δx² u", 1, 0.0025),
    "theta quarter": ("(1 − ¼r δx²) u[n+1] = (1 + ¾r δx²) u", 1, 0.005),
    "Adams–Bashforth": ("u[n+1] = u + ½r δx²(3u − u[n−1])", 1, 0.00125),
    "RK4 heat": (
        "by rk4 { u_t = a D2x u }",
        1,
        end_of_real_interval(1 / 24, 1 / 6, 1 / 2, 1, 1) / 800,
    ),
    "RK4 centred": ("by rk4 { u_t = −a D₀x u }", 1, 0.1 * math.sqrt(2)),
    "RK3 centred": ("by ssprk3 { u_t = −a D₀x u }", 1, 0.05 * math.sqrt(3)),
    "Heun third order": (
        "by heun { u_t = −a stencil(x, 1, −2..1) u }",
        1,
        0.05 * (2 / 3) ** (1 / 3),
    ),
    "long waves decide": ("u[n+1] = u + Δt (0.01 D2x − a D₀x) u", 1, 0.005),
    "Beam–Warming": ("u[n+1] = u − R δ₋x u − ½R (1 − R) δ₋x² u", 1, 0.1),
    "leapfrog": ("u[n+1] = u[n−1] − R δ₀x u", 1, 0.05),
    "hopscotch advection": (HOPSCOTCH.format("(−½R δ₀x)"), 1, 0.05),
    "irrational speed": ("u[n+1] = u − (sqrt(2)/2) R δ₀x u + R² δx² u", 1, 0.05 / math.sqrt(2)),
    "step in a param": ("u[n+1] = u + τ a D2x u", 1, 0.0025),
    "heat 2-D": ("u[n+1] = u + (r δx² + q δy²) u", 2, 0.001),
    "upwind 2-D": ("u[n+1] = u − (R δ₋x + S δ₋y) u", 2, 0.02),
    "Lax–Friedrichs 2-D": (
        "u[n+1] = u + ¼(δx² + δy²) u − ½(R δ₀x + S δ₀y) u",
        2,
        0.1 / math.sqrt(26),
    ),
    "Lax–Wendroff 2-D": (
        "u[n+1] = (Lx + Ly − 1 + ¼R S δ₀x δ₀y) u",
        2,
        (20 ** (2 / 3) + 30 ** (2 / 3)) ** -1.5,
    ),
    "split Lax–Wendroff": ("u[*] = Lx u; u[n+1] = Ly u[*]", 2, 1 / 30),
    "membrane": ("u[n+1] = 2u − u[n−1] + (R² δx² + S² δy²) u", 2, 0.1 / math.sqrt(13)),
    "thirds": (PR_3D, 3, 0.0075),
}


@pytest.mark.parametrize("name", BOUNDS)
def test_largest_stable_step(fdsc, name):
    step, dims, bound = BOUNDS[name]
    report = fdsc.json("analyze", fdsc.write(periodic(step, dims)))
    assert report["stability"] == "conditional" and report["stability_proved"]
    assert report["max_dt"] == pytest.approx(bound, rel=1e-8)
    assert report["stable"] is True


@pytest.mark.parametrize(
    ("step", "dims"),
    [
        ("(1 − ½r δx²) u[n+1] = (1 + ½r δx²) u", 1),
        ("u[n+1] = u[n−1] + 2r (u[j+1] − u[n+1] − u[n−1] + u[j−1])", 1),
        ("3u[n+1] − 4u + u[n−1] = 2r δx² u[n+1]", 1),
        ("(1 + R) u[n+1, j+1] + (1 − R) u[n+1] = (1 − R) u[j+1] + (1 + R) u", 1),
        (HOPSCOTCH.format("r δx²"), 1),
        ("(1 − r δx²) u[*] = (1 + q δy²) u; (1 − q δy²) u[n+1] = u[*] − q δy² u", 2),
        ("(1 + ¼R δ₀x)(1 + ¼S δ₀y) u[n+1] = (1 − ¼R δ₀x)(1 − ¼S δ₀y) u", 2),
    ],
)
def test_always_stable(fdsc, step, dims):
    report = fdsc.json("analyze", fdsc.write(periodic(step, dims)), "--set", "τ=1")
    assert (report["stability"], report["stable"]) == ("unconditional", True)
    assert report["stability_proved"] and report["max_dt"] is None
    assert report["max_amplification"] == 1


@pytest.mark.parametrize(
    ("step", "dims"),
    [
        ("u[n+1] = u − ½R δ₀x u", 1),
        ("u[n+1] = u − R δ₊x u", 1),
        ("u[n+1] = u[n−1] + 2r δx² u", 1),
        ("by heun { u_t = −a D₀x u }", 1),  # grows by R⁴/8 only
        ("by euler { u_t = −a stencil(x, 1, −2..1) u }", 1),  # only waves longer than 1/√Δt
        ("u[n+1] = u − ½sin(R) δ₀x u", 1),  # not rational in Δt
        ("u[n+1] = (Lx + Ly − 1) u", 2),  # no cross term
    ],
)
def test_never_stable(fdsc, step, dims):
    report = fdsc.json("analyze", fdsc.write(periodic(step, dims)))
    assert (report["stability"], report["stable"], report["max_dt"]) == ("unstable", False, None)


def test_on_the_limit_and_just_past_it(fdsc):
    path = fdsc.write(periodic("u[n+1] = (Lx + Ly − 1 + ¼R S δ₀x δ₀y) u", 2))
    limit = 1 / (2 * math.sqrt(2) * 20)
    for steps, stable in ((57, True), (56, False)):
        assert (1 / steps <= limit) == stable
        report = fdsc.json("analyze", path, "--set", "b=2", "--set", f"τ=1/{steps}")
        assert report["stable"] is stable and report["failing_mode"] == [0, 0]
    path = fdsc.write(periodic("u[n+1] = u + r δx² u"))
    assert fdsc.json("analyze", path, "--set", "τ=1/400")["stable"] is True
    report = fdsc.json("analyze", path, "--set", "τ=1/399")
    assert report["stable"] is False and report["failing_mode"] == [math.pi]
    assert report["max_amplification"] == pytest.approx(800 / 399 - 1, abs=1e-12)


def test_stable_for_large_steps_only(fdsc):
    path = fdsc.write(periodic("(1 + R δ₊x) u[n+1] = u"))
    report = fdsc.json("analyze", path)
    assert (report["stability"], report["max_dt"], report["stable"]) == ("conditional", 0, False)
    assert fdsc.json("analyze", path, "--set", "τ=0.1")["stable"] is True


@pytest.mark.parametrize(
    ("step", "dims", "lines"),
    [
        ("u[n+1] = u + (r δx² + q δy²) u", 2, ["r + q ≤ ½"]),
        ("u[n+1] = u − ½R δ₀x u + r δx² u", 1, ["R² ≤ 2r", "r ≤ ½"]),
        ("u[n+1] = Lx u", 1, ["|R| ≤ 1"]),
        ("u[n+1] = u − (R δ₋x + S δ₋y) u", 2, ["R + S ≤ 1"]),
        ("u[n+1] = u[n−1] − (R δ₀x + S δ₀y) u", 2, ["|R| + |S| ≤ 1"]),
        ("u[n+1] = 2u − u[n−1] + (R² δx² + S² δy²) u", 2, ["R² + S² ≤ 1"]),
        ("u[n+1] = Lx Ly u", 2, ["|R| ≤ 1", "|S| ≤ 1"]),
    ],
)
def test_condition_as_a_formula(fdsc, step, dims, lines):
    text = fdsc("analyze", fdsc.write(periodic(step, dims)), "--show-work").stdout
    shown = text.split("stable if and only if")[1].split("The scheme is")[0].replace("1/2", "½")
    assert [line.strip() for line in shown.splitlines() if line.strip()] == lines


def test_peaceman_rachford_looks_as_in_a_textbook(fdsc):
    step = "(1 − ½r δx²) u[*] = (1 + ½q δy²) u; (1 − ½q δy²) u[n+1] = (1 + ½r δx²) u[*]"
    text = fdsc("analyze", fdsc.write(periodic(step, 2))).stdout
    assert "(1 − 2r sin²(θ_x/2))(1 − 2q sin²(θ_y/2))" in text
    assert "(1 + 2r sin²(θ_x/2))(1 + 2q sin²(θ_y/2))" in text


def test_staggered_system(fdsc):
    step = """H[n+½] = H − Δt Dcy E; K[n+½] = K + Δt Dcx E
              E[n+1] = E + Δt (Dcx K[n+½] − Dcy H[n+½])"""
    text = periodic(step, 2, fields="E, H[n−½, k+½], K[n−½, j+½]", initial="E = 0, H = 0, K = 0")
    report = fdsc.json("analyze", fdsc.write(text))
    assert report["max_dt"] == pytest.approx(0.1 / math.sqrt(2), rel=1e-9)
    assert report["cfl_max_dt"] == pytest.approx(0.1 / math.sqrt(2), rel=1e-6)
    assert len(report["amplification_matrix"]) == 3 and report["modified_equation"] is None


def test_repeated_roots_are_noted(fdsc):
    path = fdsc.write(periodic("u[n+1] = u[n−1] − R δ₀x u"))
    assert not fdsc.json("analyze", path)["repeated_root"]
    assert "stay below the limit" in " ".join(fdsc("analyze", path).stdout.split())
    report = fdsc.json("analyze", path, "--set", "τ=0.05")
    assert report["stable"] and report["repeated_root"]


def test_growth_of_the_pde_is_allowed_for(fdsc):
    report = fdsc.json("analyze", fdsc.write(periodic("u[n+1] = u + r δx² u + Δt u")))
    assert report["stable"] and report["growth_rate"] == pytest.approx(1)
    bound = 0
    for _ in range(9):  # the shortest wave's factor, 1 − 799Δt, reaches −exp(2Δt)
        bound = (1 + math.exp(2 * bound)) / 799
    assert report["max_dt"] == pytest.approx(bound, rel=1e-6)


def test_ill_posed_pde_excuses_nothing(fdsc):
    report = fdsc.json("analyze", fdsc.write(periodic("u[n+1] = u − r δx² u")))
    assert (report["well_posed"], report["stability"]) == (False, "unstable")


def test_the_worst_frozen_point_counts(fdsc):
    """The bound 2ν/w² is least where neither coefficient has an extreme."""
    more = "let w = 2 + sin(2πx), ν = 0.01 (2 + cos(2πx))"
    report = fdsc.json(
        "analyze", fdsc.write(periodic("u[n+1] = u + Δt (ν D2x − w D₀x) u", 1, more))
    )
    angle = 2 * np.pi * np.arange(10) / 10
    bounds = 0.02 * (2 + np.cos(angle)) / (2 + np.sin(angle)) ** 2
    assert report["max_dt"] == pytest.approx(bounds.min(), rel=1e-6)
    assert report["frozen"] and not report["stability_proved"]


def test_loaded_coefficients(fdsc):
    path = fdsc.write(periodic('u[n+1] = u + Δt load("k.npy") D2x u'))
    assert "k.npy" in fdsc.json("analyze", path)["not_derived"]["stability"]
    np.save(fdsc.folder / "k.npy", [1, 2, 3, 8, 4, 1, 1, 1, 1, 1])
    assert fdsc.json("analyze", path)["max_dt"] == pytest.approx(0.01 / 16)


def test_nonlinear_system_is_linearized(fdsc):
    """Shallow water in two steps: the fastest wave, |v| + √h, may cross one cell."""
    more = "let U = [h, m], F = [m, m²/h + ½h²]"
    step = "U[n+½, j+½] = ½(U + U[j+1]) − ½Δt D₊x F; U[n+1] = U − Δt Dcx F[n+½]"
    text = periodic(step, 1, more, "h, m", "h = 2 + sin(2πx), m = cos(2πx)")
    report = fdsc.json("analyze", fdsc.write(text))
    angle = 2 * np.pi * np.arange(10) / 10
    speed = np.abs(np.cos(angle)) / (2 + np.sin(angle)) + np.sqrt(2 + np.sin(angle))
    assert report["max_dt"] == pytest.approx(0.1 / speed.max(), rel=1e-5)
    assert report["linearized"]


@pytest.mark.parametrize(
    ("step", "more", "reason"),
    [
        (
            "u[n+1] = u − R δ₋x(u + ½minmod(δ₋x u, δ₊x u))",
            "let minmod(p, q) = max(0, min(p, q)) + min(0, max(p, q))",
            "limiter",
        ),
        ("u[n+1] = u + if(mod(j, 3) == 0, 3, 1) r δx² u", "", "pattern"),
        ("(1 − D2x) u[*] = 100u; u[n+1] = u[*]/maxof(abs(u[*]))", "", "whole grid"),
    ],
)
def test_what_cannot_be_decided_says_why(fdsc, step, more, reason):
    path = fdsc.write(periodic(step, 1, more))
    report = fdsc.json("analyze", path)
    assert (report["stability"], report["stable"]) == ("unknown", None)
    assert reason in report["not_derived"]["stability"]
    assert "unstable" not in fdsc("check", path).stderr


def test_large_formulas_fall_back_on_a_scan(fdsc):
    slope = " + ".join(f"stencil({axis}, 1, −3..3)" for axis in "xyz")
    report = fdsc.json("analyze", fdsc.write(periodic(f"by rk4 {{ u_t = −({slope}) u }}", 3)))
    theta = np.linspace(0, np.pi, 100001)
    fastest = (1.5 * np.sin(theta) - 0.3 * np.sin(2 * theta) + np.sin(3 * theta) / 30).max()
    assert report["max_dt"] == pytest.approx(0.1 * math.sqrt(8) / (3 * fastest), rel=1e-5)
    assert not report["stability_proved"]


@pytest.mark.parametrize("seed", range(12))
def test_random_schemes_against_a_scan(fdsc, seed):
    """Three levels, with a random difference of second order in each."""
    chance = random.Random(seed)
    slope, lag, theta = chance.randint(-20, 20), chance.randint(1, 9), chance.randint(0, 3)
    ahead = f"u + {lag / 10} (u − u[n−1])"
    step = f"(1 − {theta / 10} r δx²) u[n+1] = u + (r δx² − {slope}Δt δ₀x)({ahead})"
    limit = fdsc.json("analyze", fdsc.write(periodic(step)))["max_dt"]

    def largest_root(dt):
        angle = np.linspace(0, np.pi, 4001)
        second = -4 * 200 * dt * np.sin(angle / 2) ** 2
        known = second - 2j * slope * dt * np.sin(angle)
        a, b, c = 1 - theta / 10 * second, 1 + known * (1 + lag / 10), known * lag / 10
        root = np.sqrt(b * b - 4 * a * c)
        return np.abs([(b + root) / (2 * a), (b - root) / (2 * a)]).max()

    assert all(largest_root(part * limit) <= 1 + 1e-12 for part in (0.1, 0.5, 0.9, 0.9999))
    assert largest_root(1.0001 * limit) > 1 + 1e-12


@pytest.mark.parametrize("seed", range(3))
def test_a_run_multiplies_a_mode_by_the_factor(fdsc, seed):
    chance = random.Random(seed)

    def operator(axis):
        return " + ".join(f"({chance.randint(-9, 9)}) Δt E{axis}^({k})" for k in range(-2, 3))

    step = f"""(1 + {operator("x")}) u[*] = (1 + {operator("y")}) u
               (1 + {operator("y")}) u[n+1] = u[*] + ({operator("x")}) u"""
    text = periodic(step, 2, "param p = 1, m = 1", initial="u = cos(2π(p x + m y))")
    path = fdsc.write(text.replace("time t[n] in [0, 1]", "time t[n] in [0, 3τ]"))
    factor = formula(fdsc.json("analyze", path, "--set", "τ=0.01")["amplification_factor"])
    x, y = np.meshgrid(np.arange(10), np.arange(10), indexing="ij")
    for _ in range(3):
        p, m = chance.randint(0, 9), chance.randint(0, 9)
        angles = {"theta_x": 0.2 * math.pi * p, "theta_y": 0.2 * math.pi * m}
        value = complex(factor.subs({**angles, "dt": 0.01}))
        u = fdsc.field(path, "u", "--set", "τ=0.01", "--set", f"p={p}", "--set", f"m={m}")
        mode = np.exp(1j * (angles["theta_x"] * x + angles["theta_y"] * y))
        np.testing.assert_allclose(u, (value**3 * mode).real, atol=1e-11)


@pytest.mark.parametrize(
    ("step", "root"),
    [
        ("u[n+1] = u − R δ₋x u", lambda R, angle: 1 - R * (1 - np.exp(-angle))),
        ("(1 + ½R δ₀x) u[n+1] = u", lambda R, angle: 1 / (1 + R * np.sinh(angle))),
        ("u[n+1] = u[n−1] − R δ₀x u", lambda R, angle: np.exp(-np.arcsinh(R * np.sinh(angle)))),
    ],
)
def test_modified_equation_against_cauchys_formula(fdsc, step, root):
    at = {"a": 1.4, "dt": 0.3, "dx": 0.75}
    k = 0.3 * np.exp(2j * np.pi * np.arange(64) / 64)
    rate = np.log(root(at["a"] * at["dt"] / at["dx"], k * at["dx"])) / at["dt"]
    terms = fdsc.json("analyze", fdsc.write(periodic(step)))["modified_equation"]
    for order in range(1, 7):
        found = float(formula(terms["u_" + "x" * order]).subs(at))
        assert found == pytest.approx(np.mean(rate / k**order).real, abs=1e-10)


def test_modified_equation_in_two_dimensions(fdsc):
    path = fdsc.write(periodic("u[n+1] = u − (R δ₋x + S δ₋y) u", 2))
    terms = fdsc.json("analyze", path)["modified_equation"]
    assert sympy.simplify(formula(terms["u_xy"]) - formula("-a*b*dt")) == 0
    assert sympy.simplify(formula(terms["u_yy"]) - formula("b*dy/2 - b^2*dt/2")) == 0
    assert len(terms) == 15


def test_dispersion_and_cfl_of_lax_wendroff(fdsc):
    report = fdsc.json("analyze", fdsc.write(periodic("u[n+1] = Lx u")), "--set", "τ=0.04")
    for row in report["dispersion"]["x"][:-1]:
        factor = 1 - 0.64 * (1 - np.cos(row["theta"])) - 0.8j * np.sin(row["theta"])
        assert row["damping"] == pytest.approx(abs(factor))
        assert row["exact_damping"] == pytest.approx(1)
        assert row["speed_ratio"] == pytest.approx(-np.angle(factor) / (0.8 * row["theta"]))
    assert report["cfl_max_dt"] == pytest.approx(0.05)


def test_cfl_is_not_sufficient_and_may_never_hold(fdsc):
    assert fdsc.json("analyze", fdsc.write(periodic("u[n+1] = u − ½R δ₀x u")))["cfl_max_dt"] == 0.05
    assert fdsc.json("analyze", fdsc.write(periodic("u[n+1] = u − R δ₊x u")))["cfl_max_dt"] == 0


def test_crank_nicolson_rings_at_large_steps(fdsc):
    path = fdsc.write(periodic("(1 − ½r δx²) u[n+1] = (1 + ½r δx²) u"))
    assert not fdsc.json("analyze", path)["ringing"]
    assert fdsc.json("analyze", path, "--set", "τ=0.1")["ringing"]


ROD = """
param N = 20, r = 0.4, h = 0, w = 0
grid x in [0, 1], cells N
time t in [0, 10 r Δx²], steps 10
field u
initial u = x
at x = 1: u = 0
at x = 0: {}
step {{ u[n+1] = u + Δt D2x u − w δ₀x u }}
"""


def test_matrix_method_with_held_ends(fdsc):
    path = fdsc.write(ROD.format("u = 0"))
    radius = fdsc.json("analyze", path)["spectral_radius"]
    assert radius == pytest.approx(1 - 1.6 * math.sin(math.pi / 40) ** 2, abs=1e-12)
    # Far from normal: a plain eigenvalue routine gets this one wrong.
    radius = fdsc.json("analyze", path, "--set", "N=150", "--set", "w=0.3")["spectral_radius"]
    assert radius == pytest.approx(0.2 + 2 * math.sqrt(0.07) * math.cos(math.pi / 150), abs=1e-10)
    assert "rows" in fdsc.json("analyze", path, "--set", "N=1e6")["not_derived"]["spectral_radius"]


def test_matrix_method_sees_an_unstable_boundary(fdsc):
    path = fdsc.write(ROD.format("u_x = h u"))
    matrix = 0.2 * np.eye(20) + 0.4 * (np.eye(20, k=1) + np.eye(20, k=-1))
    matrix[0, :2] = 0.2 - 0.8 * 60 / 20, 0.8
    report = fdsc.json("analyze", path, "--set", "h=60")
    assert report["stable"] and report["spectral_radius"] > 2
    assert report["spectral_radius"] == pytest.approx(np.abs(np.linalg.eigvals(matrix)).max())
    assert "boundary rows are the cause" in " ".join(
        fdsc("analyze", path, "--set", "h=60").stdout.split()
    )


@pytest.mark.parametrize(
    ("by", "omega"), [("jacobi", None), ("gauss_seidel", 1), ("sor(1.3)", 1.3)]
)
def test_steady_iterations(fdsc, by, omega):
    path = fdsc.write(f"""
        grid x in [0, 1], cells 8
        grid y in [0, 1], cells 6
        field u
        at boundary: u = x
        solve {{ D2x u + D2y u = 1, by {by} }}
    """)

    def second(n):
        return n * n * (np.eye(n - 1, k=1) + np.eye(n - 1, k=-1) - 2 * np.eye(n - 1))

    matrix = np.kron(np.eye(5), second(8)) + np.kron(second(6), np.eye(7))
    solved = np.diag(np.diag(matrix)) / (omega or 1) + (np.tril(matrix, -1) if omega else 0)
    radius = np.abs(np.linalg.eigvals(np.eye(35) - np.linalg.solve(solved, matrix))).max()
    assert fdsc.json("analyze", path)["iteration"]["spectral_radius"] == pytest.approx(radius)


def test_smoothing_factor_of_gauss_seidel(fdsc):
    """Brandt's ½."""
    path = fdsc.write("""
        grid x in [0, 1], cells 8
        grid y in [0, 1], cells 8
        field u
        at boundary: u = 0
        solve { D2x u + D2y u = 1, by gauss_seidel }
    """)
    assert fdsc.json("analyze", path)["iteration"]["smoothing_factor"] == pytest.approx(0.5)


def test_warning_before_an_unstable_run(fdsc):
    path = fdsc.write(periodic("u[n+1] = u + r δx² u"))
    assert fdsc("check", path, "--strict", "--set", "τ=1/400").stderr == ""
    said = fdsc("check", path, "--set", "τ=1/300").stderr
    assert "warning: the scheme is unstable" in said and "is 0.0025" in said
    assert "unstable" in fdsc("check", path, "--strict", "--set", "τ=1/300", status=1).stderr
    assert "unstable" in fdsc("run", path, "--strict", "--set", "τ=1/300", status=1).stderr


def test_warning_before_an_inconsistent_run(fdsc):
    path = fdsc.write(periodic("u[n+1] = u + R δ₊x u", more="pde u_t + a u_x = 0"))
    assert "inconsistent" in fdsc("check", path).stderr


@pytest.mark.parametrize(
    "step",
    [
        "u[n+1] = u + r δx² u + 100Δt u",
        "u[n+1] = u + r δx² u + 5Δt u (1 − u)",
        "(1 + Δt (D2x + 0.01 D2x²)) u[n+1] = u",  # the longest waves grow, and no constant
        "u[n+1] = 2u − u[n−1] + R² δx² u + 50Δt² u",
        "u[n+1] = u − Δt D₋x((2 + sin(2πx)) u)",
    ],
)
def test_no_warning_for_true_growth(fdsc, step):
    assert fdsc("check", fdsc.write(periodic(step)), "--strict").stderr == ""


@pytest.mark.parametrize("size", [1e-14, 1e14])
def test_a_limit_far_from_the_files_step(fdsc, size):
    report = fdsc.json("analyze", fdsc.write(periodic(f"u[n+1] = u + {size} Δt D2x u")))
    assert report["max_dt"] == pytest.approx(0.005 / size, rel=1e-9, abs=0)


def test_huge_weights_are_not_taken_for_rounding(fdsc):
    """Past the limit the weights soon pass 1e16. The sine keeps this from the exact method."""
    path = fdsc.write(periodic("u[n+1] = (1 + (Δt + sin(Δt)/1e9) D2x/20)^20 (1 + Δt D2x/20)^16 u"))
    assert fdsc.json("analyze", path)["max_dt"] == pytest.approx(0.1, rel=1e-5)
