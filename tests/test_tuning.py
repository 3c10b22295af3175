"""Tuned against plain, on grids large enough for slabs, tiles and several steps in a pass."""

import platform
from pathlib import Path

import numpy as np
import pytest
from conftest import parse_json

START = "initial u = 2 + sin(7x + 3) cos(5y) + x y"
WALLS = "at boundary: u = 2 + sin(t + x + y)"
# The endings of the grid lines, and the rest of the file.
SCHEMES = {
    "one-sided flux round a ring": (
        [", periodic", ", periodic"],
        f"field u\n{START}\nlet f = sqrt(u)\nstep {{ u[n+1] = u + 0.1 (δ₊x f − δ₋y f) }}",
    ),
    "flux in a periodic cube": (
        [", periodic", ", periodic", ", periodic"],
        f"field u\n{START} + z\nlet f = 1/u\nstep {{ u[n+1] = u − 0.1 (δ₊x f + δ₊y f + δz² f) }}",
    ),
    "three levels, wide, with a speed": (
        ["", ", periodic", ", centred"],
        f"""field u\n{START} z
        at x = 0, x = 1: u = t + y, u_x = 0
        at z = 0, z = 1: u_z = 0
        let L = (1 + 0.1 sin(x y z)) (Δx² stencil(x, 2, −2..2) + δy² + δz²)/10
        start {{ u[n+1] = u + ½L u }}
        step {{ u[n+1] = 2u − u[n−1] + L u }}""",
    ),
    "water on faces": (
        [", centred", ", periodic"],
        """field u, p, q
        let U = [u, p, q], F = [p, p²/u + ½u², p q/u], G = [q, p q/u, q²/u + ½u²]
        initial U = [2 + sin(7x) cos(2πy), 0, 0.1]
        at boundary: u_x = 0, p = 0, q_x = 0
        step {
          U[n+½, j+½] = ½(U[j] + U[j+1]) − 0.05 δ₊x F
          U[n+½, k+½] = ½(U[k] + U[k+1]) − 0.05 δ₊y G
          U[n+1] = U − 0.1 (δx F[n+½] + δy G[n+½])
        }""",
    ),
    "runge kutta with a compact operator": (
        ["", ", periodic"],
        f"""field u\n{START}\n{WALLS}
        step by rk4 {{ (1 + δx²/12) u_t = (δx² + δy²) u + cos(y − t) }}""",
    ),
    "hopscotch": (
        ["", ""],
        f"""field u\n{START}\n{WALLS}
        step {{
          u[n+1] = u + 0.3 (δx² + δy²) u where even(j + k + n)
          u[n+1] = u + 0.3 (δx² + δy²) u[n+1] otherwise
        }}""",
    ),
    "bands along both axes": (
        ["", ", periodic"],
        f"""field u\n{START}\nat boundary: u = 2, u_x = t
        step {{ (1 + δx⁴)(1 + (1 + sin²(2πy)) δy⁴) u[n+1] = u }}""",
    ),
    "blocks in factors": (
        ["", ""],
        """field u, v
        let U = [u, v], J = [[0.1, −1], [1, 0.1]]
        initial U = [sin(7x) y, x cos(5y)]
        at boundary: U = [t x, y]
        step { (1 − J δx²)(1 − J δy²) U[n+1] = (1 + J δx²)(1 + J δy²) U }""",
    ),
    "two fields in turn, stiff": (
        [", periodic", "", ""],
        f"""field u, v\n{START} z, v = x + z\n{WALLS}, v_n = 0
        step {{
          (1 − 1000δx²)(1 − δy²)(1 − δz²) u[n+1] = u + Δt v
          (1 − δz²)(1 − δx²) v[n+1] = v − Δt u[n+1]
        }}""",
    ),
    "weights that follow the field": (
        ["", ", centred"],
        f"field u\n{START}\n{WALLS}\nstep {{ (1 − u δx²) u[*] = u; (1 − u[*] δy²) u[n+1] = u[*] }}",
    ),
    "a conductivity, with a side that leaks": (
        ["", ", centred"],
        f"""field u\n{START}\n{WALLS}
        at x = 1: u_x = −(1 + y) u
        at y = 0: u_y = (1 + x) u
        let a = 3 + 2 sin(9x y + x), X = δx(a δx) + y δ₀x, Y = δy(a δy)
        step {{ (1 − X) u[*] = u; (1 − Y) u[n+1] = u[*] }}""",
    ),
    "a conductivity in a cube, upwind": (
        [", periodic", "", ""],
        f"""field u\n{START} + z\nat y = 0, y = 1: u = x + t\nat z = 0: u = 2
        let a = 3 + 2 sin(2πx + y z)
        step {{ (1 − a δx²)(1 − a δy²)(1 + a δ₋z) u[n+1] = u }}""",
    ),
    "fixed sides that differ by stage and field": (
        ["", ""],
        f"""field u, v\n{START}, v = x − y
        at boundary: u = 1 + x, v = 3, u[*] = 1 + x
        at x = 0: u[*] = 7
        step {{
          u[*] = u + 0.1 (δx² + δy²) v
          u[n+1] = u[*] + 0.1 (δx² + δy²) u[*]
          v[n+1] = v + 0.1 (δx² + δy²) u[n+1]
        }}""",
    ),
    "fixed sides and ghosts in three levels": (
        ["", ", periodic", ""],
        f"""field u\n{START} z
        at x = 0: u = sin(2πy), u[j−1] = z
        at x = 1: u = t, u_x = 0
        at z = 0: u_z = 0
        at z = 1: u = 5
        let L = (δx² − δx⁴/12 + δy² + δz²)/10
        start {{ u[n+1] = u + ½L u }}
        step {{ u[n+1] = 2u − u[n−1] + L u }}""",
    ),
    "a long ring": (
        [", periodic"],
        """field u\ninitial u = sin(2πx) + mod(j, 3)
        step { (1 − 50δx² + δ₀x) u[n+1] = (1 + δx²/8) u }""",
    ),
}
SIZES = {
    1: [[50], [90001]],
    2: [[20, 18], [150, 3000], [700, 130]],
    3: [[12, 9, 10], [50, 70, 160]],
}


def tuning_scheme(endings, rest):
    axes = list(zip("xyz", "jkl", endings, strict=False))
    lines = ["param " + ", ".join(f"N{axis} = 8" for axis, _, _ in axes)]
    lines += [f"grid {axis}[{index}] in [0, 1], cells N{axis}{end}" for axis, index, end in axes]
    return "\n".join([*lines, "time t[n] in [0, 1], steps 19", rest])


def sizes_for(cells):
    return [f"--set=N{axis}={count}" for axis, count in zip("xyz", cells, strict=False)]


@pytest.mark.parametrize("name", SCHEMES)
def test_tuning_changes_only_the_rounding(fdsc, name):
    path = fdsc.write(tuning_scheme(*SCHEMES[name]))
    fdsc("build", path, "-o", "tuned")
    fdsc("build", path, "-o", "plain", "--plain")
    for cells in SIZES[len(SCHEMES[name][0])]:
        sizes, results = sizes_for(cells), []
        for solver, threads in (("plain", "2"), ("tuned", "1"), ("tuned", "3")):
            fdsc.execute(f"./{solver}", *sizes, "--threads", threads, "--out", "u=u.npy")
            results.append(np.load(fdsc.folder / "u.npy"))
        for tuned in results[1:]:
            assert np.abs(tuned - results[0]).max() < 1e-10 * np.abs(results[0]).max(), cells


@pytest.mark.parametrize("ending", ["", ", periodic"])
def test_seams_that_move_leave_no_trace(fdsc, ending):
    scheme = f"""field u\n{START}\nat y = 0: u = sin(2πx)\nat y = 1: u_y = 1
        {"" if ending else "at x = 0, x = 1: u = y"}
        step {{ u[n+1] = u + 0.1 (δx² + δy² − δ₋x) u }}"""
    text = tuning_scheme([ending, ""], scheme).replace("steps 19", "steps 150")
    fdsc("build", fdsc.write(text), "-o", "solver")
    for cells in ([400, 300], [300, 2500]):  # whole rows, and tiles
        results = set()
        for threads in "12457":
            fdsc.execute("./solver", *sizes_for(cells), "--threads", threads, "--out", "u=u.npy")
            results.add((fdsc.folder / "u.npy").read_bytes())
        assert len(results) == 1, cells


ADI = """
    grid x in [0, 1], cells 420
    grid y in [0, 1], cells 611
    time t in [0, 0.01], steps 11
    field u
    let U = (1 + t)(x² + 3y²), F = U_t − U_xx − U_yy, X = ½Δt D2x, Y = ½Δt D2y
    initial u = U
    exact u = U
    at boundary: u = U
    at y = 1: u_y = U_y
    step {
      (1 − X) u[n+½] = (1 + Y) u + ½Δt F[n+½]
      (1 − Y) u[n+1] = (1 + X) u[n+½] + ½Δt F[n+½]
    }
"""


def vector_widths():
    flags = Path("/proc/cpuinfo").read_text() if platform.machine() == "x86_64" else ""
    return [cpu for cpu, flag in (("x86-64", "sse2"), ("haswell", "avx2")) if flag in flags]


@pytest.mark.parametrize("cpu", vector_widths())
def test_narrower_vectors_give_the_exact_solution_too(fdsc, cpu):
    fdsc("build", fdsc.write(ADI), "-o", "adi", "--cpu", cpu)
    report = parse_json(fdsc.execute("./adi", "--json", "--threads", "2").stdout)
    assert report["fields"]["u"]["error_max"] < 1e-11


def test_passes_that_straddle_steps_can_be_cut_anywhere(fdsc):
    path = fdsc.write(ADI)
    whole = fdsc.field(path, "u", "--threads", "2")
    fdsc("run", path, "--threads", "2", "--max-steps", "5", "--checkpoint", "state")
    resumed = fdsc.field(path, "u", "--threads", "2", "--resume", "state")
    assert resumed.tobytes() == whole.tobytes()
    x, y = np.meshgrid(np.linspace(0, 1, 421), np.linspace(0, 1, 612), indexing="ij")
    assert np.abs(whole - 1.01 * (x**2 + 3 * y**2)).max() < 1e-11


@pytest.mark.parametrize("right", ["(1 + X)(1 + Y)", "(1 + X + Y + X Y)"])
def test_a_huge_mesh_ratio_costs_no_digits(fdsc, right):
    scheme = f"""
        grid x in [0, 1], cells 1024
        grid y in [0, 1], cells 1024
        time t[n] in [0, 0.1], steps 7
        field u
        let X = ½Δt D2x, Y = ½Δt D2y, s = 2Δt sin²(πΔx/2)/Δx²
        initial u = sin(πx) sin(πy)
        exact u = ((1 − s)/(1 + s))^(2n) sin(πx) sin(πy)
        at boundary: u = 0
        step {{ (1 − X)(1 − Y) u[n+1] = {right} u }}
    """
    report = parse_json(fdsc("run", fdsc.write(scheme), "--json").stdout)
    assert report["fields"]["u"]["error_max"] < 1e-10


@pytest.mark.parametrize("cells", [300, 100003])
def test_one_line_can_be_resumed_to_the_last_bit(fdsc, cells):
    path = fdsc.write(
        """
        param N = 8
        grid x in [0, 1], cells N
        time t[n] in [0, 1], steps 9
        field u
        let s = 12 sin²(πΔx/2)
        initial u = sin(πx)
        exact u = ((1 − s)/(1 + s))^n sin(πx)
        at boundary: u = 0
        step { (1 − 3δx²) u[n+1] = (1 + 3δx²) u }
        """
    )
    options = ["--threads=2", f"--set=N={cells}"]
    assert fdsc.json("run", path, *options)["fields"]["u"]["error_max"] < 1e-13
    for stop in (2, 5):
        fdsc("run", path, *options, f"--max-steps={stop}", "--checkpoint=state")
        resumed = fdsc.field(path, "u", *options, "--resume=state")
        assert resumed.tobytes() == fdsc.field(path, "u", *options).tobytes()
