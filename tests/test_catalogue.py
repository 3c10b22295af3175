"""Holds every scheme under schemes/ to the row that the index gives it."""

import math
import re
from pathlib import Path
from types import SimpleNamespace

import numpy as np
import pytest
from conftest import parse_json

SCHEMES = Path(__file__).resolve().parent.parent / "schemes"
ROW = re.compile(r"\| \[\w+\]\((\S+)\.fds\) \| (.*?) \| (.*?) \| (.*?) \|$", re.M)
INDEX = {
    name: SimpleNamespace(equation=equation, order=order, stable=stable.replace("\\|", "|"))
    for name, equation, order, stable in ROW.findall((SCHEMES / "README.md").read_text())
}

# The largest stable Δt that each bound gives for a step h in space, at the files' own params.
BOUNDS = {
    "r ≤ ½": lambda p, h: h * h / (2 * p.get("κ", 1)),
    "r ≤ 1/(2 − 4θ)": lambda p, h: h * h / (2 - 4 * p["θ"]),
    "r ≤ 0.696": lambda p, h: 2.785293563405289 / 4 * h * h,
    "r ≤ 3/2": lambda p, h: 1.5 * h * h,
    "μx + μy ≤ ½": lambda p, h: h * h / 4,
    "R² ≤ 2r ≤ 1": lambda p, h: min(2 * p["ν"], h * h / (2 * p["ν"])),
    "|R| ≤ 1": lambda p, h: h,
    "R ≤ 2σ and 2σR ≤ 1": lambda p, h: h * min(2 * p["σ"], 1 / (2 * p["σ"])),
    "3Δt/Δx ≤ 1": lambda p, h: h / 3,
    "|Rx| + |Ry| ≤ 1": lambda p, h: h / (1 + p["b"]),
    "Rx² + Ry² ≤ ½": lambda p, h: h / math.sqrt(2 * (1 + p["b"] ** 2)),
    "Rx² + Ry² ≤ 1": lambda p, h: h / math.sqrt(2),
    "|Rx|^⅔ + |Ry|^⅔ ≤ 1": lambda p, h: h / (1 + p["b"] ** (2 / 3)) ** 1.5,
    "|Rx| ≤ 1 and |Ry| ≤ 1": lambda p, h: h,
}
FRACTIONS = {"¼": 0.25, "½": 0.5, "¾": 0.75}

# Where the index has no order, or runs need the steps to grow faster than the orders ask:
# the factor on M when N doubles, and the order that the error then shows.
REFINEMENTS = {
    "diffusion/du_fort_frankel": (4, 2),
    "diffusion/method_of_lines": (4, 2),
    "nonlinear/burgers_hopscotch": (4, 2),
    "nonlinear/kdv_method_of_lines": (8, 2),
    "nonlinear/kdv_zabusky_kruskal": (8, 2),
    "nonlinear/kdv_hopscotch": (8, 2),
    "steady/eigenvalue": (1, 2),
}
SHOCKS = [
    f"nonlinear/burgers_{name}"
    for name in ("lax_friedrichs", "lax_friedrichs_advective", "flux_splitting", "godunov")
]
# These have tests of their own below.
NOT_SMOOTH = {
    *SHOCKS,
    *(f"diffusion/{name}" for name in ("rod_held_ends", "rod_bump_and_ripple", "heated_plate")),
    *(name for name in INDEX if re.search("euler|shallow|cavity|upwind_advective", name)),
    "advection/upwind",
    "steady/heated_plate",
}


class Solver:
    """A scheme, built once."""

    def __init__(self, fdsc, name):
        self.fdsc, self.path = fdsc, SCHEMES / f"{name}.fds"
        self.program = fdsc.folder / "solver"
        fdsc("build", self.path, "-o", self.program)
        text = self.path.read_text()
        line = re.search(r"^param (.*)", text, re.M)[1]
        pairs = re.findall(r"(\w+) = ([\d.]+|[¼½¾])(?:,|$)", line)
        self.params = {key: FRACTIONS.get(value) or float(value) for key, value in pairs}
        ends = re.search(r"^grid \S+ in \[(.*?), (.*?)\]", text, re.M).groups()
        low, high = (
            eval(end.replace("−", "-").replace("2π", "2*π"), {"π": math.pi}) for end in ends
        )
        self.length = high - low

    def execute(self, *words, status=0, **params):
        settings = [word for key, value in params.items() for word in ("--set", f"{key}={value!r}")]
        return self.fdsc.execute(self.program, "--json", *words, *settings, status=status)

    def run(self, **params):
        return parse_json(self.execute(**params).stdout)

    def fields(self, **params):
        self.execute("--out", "all.npz", **params)
        return np.load(self.fdsc.folder / "all.npz")

    def error(self, **params):
        return max(field["error_max"] for field in self.run(**params)["fields"].values())

    def grows(self, cells, step, steps):
        done = self.execute(status=None, N=cells, M=steps, T=step * steps)
        if done.returncode:
            assert done.returncode == 3 and "not finite" in done.stderr, done.stderr
            return True
        fields = parse_json(done.stdout)["fields"].values()
        return max(max(field["max"], -field["min"]) for field in fields) > 1e4


def orders_of(name):
    return [int(order) for order in re.findall(r"\d", INDEX[name].order.split(";")[0])]


def test_the_index_lists_every_file_with_its_equation():
    files = {str(path.relative_to(SCHEMES))[:-4]: path for path in SCHEMES.glob("*/*.fds")}
    assert set(files) == set(INDEX)
    for name, path in files.items():
        assert path.read_text().splitlines()[1] == f"# {INDEX[name].equation}"


@pytest.mark.parametrize("name", [name for name, row in INDEX.items() if row.order])
def test_analyze_gives_the_order_and_the_stability(fdsc, name):
    report = fdsc.json("analyze", SCHEMES / f"{name}.fds")
    *time, space = orders_of(name)
    assert report["consistency"] != "inconsistent"
    assert [order for axis, order in report["order"].items() if axis == "t"] == time
    assert {order for axis, order in report["order"].items() if axis != "t"} == {space}
    stable = INDEX[name].stable
    if stable:
        words = {"always": "unconditional", "never": "unstable"}
        assert report["stability"] == words.get(stable, "conditional")
    if stable in BOUNDS:
        solver = Solver(fdsc, name)
        limit = BOUNDS[stable](solver.params, solver.length / solver.params["N"])
        assert report["max_dt"] == pytest.approx(limit, rel=1e-4)


@pytest.mark.parametrize("name", sorted(set(INDEX) - NOT_SMOOTH))
def test_runs_show_the_order(fdsc, name):
    solver = Solver(fdsc, name)
    if name in REFINEMENTS:
        more_steps, expected = REFINEMENTS[name]
    elif "converges at 1" in INDEX[name].order:
        more_steps, expected = 2, 1
    else:
        *time, expected = orders_of(name)
        more_steps = 2 ** math.ceil(expected / time[0]) if time else 1
        if name.endswith("lie_splitting"):
            more_steps, expected = 2, 1
    errors = []
    for level in (1, 2) if "converges" in INDEX[name].order or "disc" in name else (0, 1):
        sizes = {"N": solver.params["N"] * 2**level}
        if "M" in solver.params:
            sizes["M"] = solver.params["M"] * more_steps**level
        errors.append(solver.error(**sizes))
    assert expected - 0.25 < math.log2(errors[0] / errors[1]) < expected + 0.8, errors


@pytest.mark.parametrize("name", [name for name, row in INDEX.items() if row.stable])
def test_runs_show_the_stability(fdsc, name):
    solver = Solver(fdsc, name)
    cells = 10 if "3d" in name or "gunn" in name else 24
    h, stable = solver.length / cells, INDEX[name].stable
    if stable == "always":
        assert not solver.grows(cells, 50 * h, 100)
    elif stable == "never":
        assert solver.grows(cells, h / 4, 20000)
    else:
        limit = BOUNDS[stable](solver.params, h)
        assert not solver.grows(cells, 0.98 * limit, 30000)
        # Just past the bound of Lax–Wendroff in 2-D, only waves longer than this grid grow.
        assert solver.grows(cells, (1.25 if "⅔" in stable else 1.08) * limit, 30000)


def test_the_theta_methods_change_at_one_half(fdsc):
    for name, below in (("diffusion", "conditional"), ("advection", "unstable")):
        path = SCHEMES / name / "theta_method.fds"
        assert fdsc.json("analyze", path, "--set", "θ=0.49")["stability"] == below
        report = fdsc.json("analyze", path, "--set", "θ=1/2")
        assert (report["stability"], report["order"]["t"]) == ("unconditional", 2)


@pytest.mark.parametrize("speed", [1, -1])
def test_upwind_carries_a_square_wave(fdsc, speed):
    solver = Solver(fdsc, "advection/upwind")
    assert solver.error(a=speed, M=30, T=0.3) < 1e-13
    u = solver.run(a=speed)["fields"]["u"]
    assert 0 <= u["min"] and u["max"] <= 1 and u["integral"] == pytest.approx(0.5, abs=1e-13)


def test_the_rod_follows_the_worked_example(fdsc):
    """Chapra & Canale, Numerical Methods for Engineers, example 30.1."""
    u = Solver(fdsc, "diffusion/rod_held_ends").fields(M=2, T=0.2)["u"]
    assert u[1:5] == pytest.approx([4.0878, 0.043577, 0.021788, 2.0439], rel=1e-4)


def test_the_ripple_decays_as_its_sine_series(fdsc):
    u = Solver(fdsc, "diffusion/rod_bump_and_ripple").fields(N=800)["u"]
    x, modes = np.linspace(0, 1, 801), np.arange(1, 200)[:, None]
    first = np.exp(-((x - 0.25) ** 2) / 0.01) + 0.1 * np.sin(20 * np.pi * x)
    sines = np.sin(np.pi * modes * x)
    series = (sines @ first / 400 * np.exp(-((np.pi * modes[:, 0]) ** 2) * 0.001)) @ sines
    assert np.abs(u - series).max() < 3e-5


def test_the_plates_reach_the_same_steady_state(fdsc):
    second = 2 * np.eye(3) - np.eye(3, k=1) - np.eye(3, k=-1)
    edges = np.array([[75], [0], [50]]) + np.array([0, 0, 100])
    matrix = np.kron(second, np.eye(3)) + np.kron(np.eye(3), second)
    steady = np.linalg.solve(matrix, edges.ravel()).reshape(3, 3)
    assert Solver(fdsc, "steady/heated_plate").fields()["u"][1:4, 1:4] == pytest.approx(steady)
    late = Solver(fdsc, "diffusion/heated_plate").fields(M=300, T=3000)["u"]
    assert late[1:4, 1:4] == pytest.approx(steady)


@pytest.mark.parametrize("name", SHOCKS)
def test_a_conservative_scheme_moves_a_shock_at_the_mean_speed(fdsc, name):
    u = Solver(fdsc, name).fields()["u"]
    assert (u > 0.5).mean() == pytest.approx(0.25 + 0.5 * 0.8, abs=0.011)


def test_the_advective_upwind_scheme_leaves_the_shock_behind(fdsc):
    u = Solver(fdsc, "nonlinear/burgers_upwind_advective").fields()["u"]
    assert (u > 0.5).mean() == pytest.approx(0.25)


@pytest.mark.parametrize("name", ["lax_wendroff", "godunov"])
def test_sods_tube_reaches_the_star_state(fdsc, name):
    fields = Solver(fdsc, f"nonlinear/euler_{name}").fields(N=1000)
    density, velocity = fields["ρ"], fields["m"] / fields["ρ"]
    pressure = 0.4 * (fields["E"] - 0.5 * density * velocity**2)
    found = [pressure[700], velocity[700], density[590], density[770]]
    assert found == pytest.approx([0.30313, 0.92745, 0.42632, 0.26557], abs=1.5e-3)


@pytest.mark.parametrize(("name", "order"), [("two_step", 1), ("richtmyer", 2)])
def test_the_tank_keeps_its_water_and_converges(fdsc, name, order):
    solver = Solver(fdsc, f"nonlinear/shallow_water_{name}")
    depths = [solver.fields(N=n, M=n // 2, T=0.08, height=0.02)["h"] for n in (128, 256, 512)]
    assert depths[2].mean() == pytest.approx(1 + 0.02 * np.pi / 100, abs=1e-9)
    misses = [
        np.abs(coarse - fine.reshape(len(coarse), 2, -1, 2).mean(axis=(1, 3))).max()
        for coarse, fine in zip(depths, depths[1:], strict=False)
    ]
    assert order - 0.2 < math.log2(misses[0] / misses[1]) < order + 0.5


def test_the_cavity_matches_the_published_profile(fdsc):
    """Ghia, Ghia & Shin (1982), Re = 100: u on the vertical centre line."""
    u = Solver(fdsc, "nonlinear/lid_driven_cavity").fields()["u"][16]
    heights, published = [0.1719, 0.4531, 0.7344, 0.8516], [-0.1015, -0.2109, 0.00332, 0.23151]
    assert np.interp(heights, (np.arange(32) + 0.5) / 32, u) == pytest.approx(published, abs=0.01)


def test_the_iterations_rank_as_theory_says(fdsc):
    sweeps = {
        name: Solver(fdsc, f"steady/poisson_{name}").run(N=32)["iterations"]
        for name in ("jacobi", "gauss_seidel", "sor", "sor_estimated")
    }
    assert sweeps["jacobi"] / sweeps["gauss_seidel"] == pytest.approx(2, abs=0.15)
    assert sweeps["sor"] <= sweeps["sor_estimated"] < sweeps["gauss_seidel"] / 4
